"""Searches whose extremes need identical agents and copied tasks, and searches from a start."""

from fractions import Fraction
from random import Random

import pytest

from exactefs import InputError, Instance, refute, solve, worst
from exactefs.explore.conjectures.copies import folded, grown, merged
from exactefs.explore.conjectures.drafts import Space, size, to_draft, to_instance
from exactefs.explore.conjectures.moves import neighbour
from exactefs.paper.extremes import crowd, example

CROWD = to_draft(crowd(3))


def ratio(instance):
    return solve(instance, "none").revenue / solve(instance, "ef1", method="enumerate").revenue


def largest_denominator(instance):
    rows = (instance.reward, *instance.probability, *instance.cost)
    return max(number.denominator for row in rows for number in row)


def test_a_draft_folds_to_its_kinds_and_grows_back():
    core, pattern = folded(CROWD)
    assert (size(core), pattern.spread(core)) == ((2, 1), CROWD)
    assert CROWD in grown(core, 3, 3)


def test_most_moves_change_all_copies_as_one():
    random, space = Random(0), Space(range(3, 4), range(3, 4))
    kinds = [size(folded(neighbour(random, space, CROWD))[0]) for _ in range(200)]
    assert 140 < kinds.count((2, 1)) < 195


def test_the_nearest_agents_are_merged_first():
    near = to_draft(Instance([1], [[1], ["0.01"], ["0.0101"]], [["3/4"], [0], [0]]))
    assert to_instance(next(merged(near))).probability[:2] == ((1,), (Fraction("0.0101"),))


def test_the_search_finds_the_crowd_unaided():
    result = refute("opt <= 2.97 * ef1", agents=3, tasks="1..4", families=False, instances=3000)
    assert ratio(result.instance) > Fraction("2.97")


def test_the_crowd_is_a_known_family():
    assert refute("opt <= 2.99 * ef1", agents=3, tasks=3, instances=7).refuted


def test_tasks_that_balance_at_tiny_welfares_shrink_to_plain_copies():
    probability = [
        ["1e-8", "2e-12", "3e-9"],
        ["1/4300000", "1e-8", "1/7500"],
        ["2/3", "1/4", "2/3"],
    ]
    welfare = [
        ["3e-26", "2e-26", "1e-26"],
        ["1e-26", "4e-26", "2e-26"],
        ["1e-24", "11e-25", "1e-24"],
    ]
    cost = [
        [Fraction(p) - Fraction(w) for p, w in zip(*rows, strict=True)]
        for rows in zip(probability, welfare, strict=True)
    ]
    result = refute(
        "opt <= 2.5 * ef1", start=Instance([1] * 3, probability, cost), agents=3, tasks=3
    )
    assert (result.tried, result.minimal) == (1, True)
    assert ratio(result.instance) > 2.5
    assert largest_denominator(result.instance) <= 1000
    assert size(folded(to_draft(result.instance))[0]) == (2, 1)


@pytest.mark.parametrize(
    "start",
    [
        crowd(4),
        Instance([1], [["1/3"]], [["1/7"]]),
        Instance([0, 5000], [["1/2", "1/3"], [1, 0]], [[0, "7/3"], [2, 9000]]),
    ],
)
def test_the_start_is_tried_first_as_it_is(start):
    seen = []
    worst(lambda instance: seen.append(instance) or 0, start=start, stop=lambda: bool(seen))
    assert seen == [start]


def test_a_start_grows_by_copying_to_the_sizes_asked_for():
    result = worst("opt / ef1", start=crowd(2), agents=3, tasks=3, families=False, instances=2)
    assert result.value >= ratio(crowd(3, "1/1000")) * Fraction("0.9999")


def test_plainer_numbers_never_cost_any_of_the_starts_own_value():
    start = Instance([1], [["0.50001"]], [[0]])
    assert worst("1 - abs(opt - 0.50001)", start=start, instances=1).value == 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"start": crowd(4), "agents": "2..3"}, "has 4 agents, and --agents allows at most 3"),
        ({"start": crowd(31)}, "31 agents is past a search's limit of 30"),
        ({"start": example(), "zero_costs": True}, "the search is for zero costs"),
        ({"start": Instance([1], [[0]], [[1]])}, "task 't1'.*Leave such tasks out"),
        ({"start": [[1]]}, "expected an Instance, found a list"),
    ],
)
def test_a_start_outside_the_search_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        refute("efs >= 0", **options)
