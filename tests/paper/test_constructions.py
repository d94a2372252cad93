from fractions import Fraction
from itertools import permutations

import pytest
from hypothesis import given, settings, strategies as st

from exactefs import Contract, InputError, Instance, LimitError, paper, solve, verify
from exactefs.paper.families import FAMILIES
from exactefs.paper.partition import random_numbers
from exactefs.strategies import instances
from proofs_check.certificate import check
from tests.support import case


def test_the_families_equal_the_saved_cases():
    assert paper.example("1/100") == case("example-delta-0.01")
    for n in (3, 4, 6, 8, 10):
        assert paper.lower_bound(n) == case(f"lower-bound-{n}")
    for n in (2, 3, 5):
        assert paper.sharp(n, "1e-8") == case(f"sharp-{n}")


@pytest.mark.parametrize("n", range(2, 51))
def test_the_lower_bound_optimum_has_its_closed_form(n):
    solution = solve(paper.lower_bound(n))
    assert solution.status == "optimal"
    assert solution.revenue == Fraction(1, 2 * (n * (n - 1)) ** (n - 1))
    assert solution.opt / solution.revenue == Fraction(n * n, n + 1) ** (n - 1)


@pytest.mark.parametrize("n", range(2, 16))
def test_the_lower_bound_optimum_has_an_accepted_certificate(n, tmp_path):
    solve(paper.lower_bound(n), certificate=tmp_path / "proof")
    with (tmp_path / "proof").open("rb") as stream:
        proved = check(stream)
    assert proved.status == "optimal"
    assert proved.header.revenue == Fraction(1, 2 * (n * (n - 1)) ** (n - 1))


@pytest.mark.parametrize(("n", "supremum"), [(2, 3), (3, 13), (4, 85), (5, 781), (6, 9331)])
def test_the_sharp_family_comes_within_a_hundredth_of_a_percent(n, supremum):
    for instance in (paper.sharp(n, "1e-10"), paper.sharp(n)):
        solution = solve(instance, method="branch")
        assert supremum * Fraction(9999, 10000) < solution.opt / solution.revenue < supremum


@pytest.mark.parametrize("n", [2, 3, 4])
def test_the_sharp_optimum_has_its_closed_form_at_the_largest_t(n):
    t = Fraction(1, n + 1)
    unit = t**n * (n - 1) / (n**n - 1)
    assert solve(paper.sharp(n, t), method="enumerate").revenue == unit * (1 + n**n * t / (1 - t))


@settings(max_examples=25)
@given(instances(max_agents=3, max_tasks=2), st.sampled_from([1, 1, 7]))
def test_the_reduction_shifts_the_optimum_by_m_plus_n_and_maps_contracts(drawn, scale):
    costs = [[scale * cost for cost in row] for row in drawn.cost]
    instance = Instance([scale * reward for reward in drawn.reward], drawn.probability, costs)
    reduced = paper.reduce_to_ef(instance)
    efs, ef = solve(instance), solve(reduced, fairness="ef")
    shift = len(instance.agents) + len(instance.tasks)
    assert max(reduced.reward) == 1
    assert ef.revenue == efs.revenue / max(1, *instance.reward) + shift
    forward = paper.to_ef_contract(instance, efs.contract)
    assert verify(reduced, forward, fairness="ef").verdict == "optimal"
    assert verify(instance, paper.to_efs_contract(instance, ef.contract)).verdict == "optimal"


def test_a_subsidy_above_one_spreads_over_tasks_and_comes_back():
    instance = Instance([1], [[1], [1]], [[0], [0]], tasks=["subsidy1"])
    contract = Contract({"subsidy1": "a1"}, {"subsidy1": 0}, {"a1": 0, "a2": "3/2"})
    forward = paper.to_ef_contract(instance, contract)
    assert list(forward.shares.values()) == [0, 1, Fraction(1, 2), 0]
    assert paper.to_efs_contract(instance, forward) == contract
    for subsidy, words in ((4, "do not fit"), (-1, "negative")):
        with pytest.raises(InputError, match=words):
            paper.to_ef_contract(
                instance, Contract({"subsidy1": "a1"}, {"subsidy1": 0}, {"a2": subsidy})
            )


def has_partition(numbers):
    """Every order of the numbers, cut into threes."""
    target = 3 * sum(numbers) // len(numbers)
    return any(
        all(sum(order[at : at + 3]) == target for at in range(0, len(order), 3))
        for order in permutations(numbers)
    )


SIX_NUMBERS = (
    st.lists(st.integers(11, 16), min_size=5, max_size=5)
    .map(lambda five: [*five, 80 - sum(five)])
    .filter(lambda six: 10 < six[-1] < 20)
)


@settings(max_examples=25)
@given(SIX_NUMBERS)
def test_the_gadget_reaches_a_half_exactly_when_a_partition_exists(numbers):
    solution = solve(paper.partition_gadget(numbers))
    triples = paper.read_partition(numbers, solution.contract)
    if has_partition(numbers):
        assert solution.revenue == Fraction(1, 2)
        assert sorted(sum(triples, ())) == sorted(numbers)
        assert [sum(triple) for triple in triples] == [40, 40]
    else:
        assert solution.revenue < Fraction(1, 2)
        assert triples is None


@pytest.mark.parametrize("seed", range(4))
def test_seeded_gadgets_have_a_partition_or_not_as_named(seed):
    assert has_partition(random_numbers(2, seed, True))
    assert not has_partition(random_numbers(2, seed, False))
    assert solve(paper.generate("partition-yes", seed=seed)).revenue == Fraction(1, 2)
    assert solve(paper.generate("partition-no", seed=seed)).revenue < Fraction(1, 2)


@pytest.mark.parametrize(
    ("numbers", "words"),
    [
        ([3, 4, 5], "3 is not strictly between"),
        ([10, 6, 6, 6, 6, 6], "10 is not strictly between"),
        ([4, 4, 4, 4, 4, 5], "no multiple of 2"),
        ([4, 4], "found 2"),
        ([], "found 0"),
        ([4, 4, "4.5"], "not a whole number"),
        ([0, 0, 0], "too small"),
    ],
)
def test_the_gadget_refuses_numbers_that_break_its_conditions(numbers, words):
    with pytest.raises(InputError, match=words):
        paper.partition_gadget(numbers)


@pytest.mark.parametrize("family", ["uniform", "tiered"])
def test_random_families_follow_their_description_and_their_seed(family):
    instance = paper.generate(family, agents=5, tasks=40, seed=3)
    assert instance == paper.generate(family, agents=5, tasks=40, seed=3)
    assert instance != paper.generate(family, agents=5, tasks=40, seed=4)
    assert "Made up" in instance.note
    for i, row in enumerate(zip(instance.probability, instance.cost, strict=True), 1):
        for p, c, r in zip(*row, instance.reward, strict=True):
            assert 100 * r in range(50, 101)
            assert (1000 * c).denominator == 1
            if family == "uniform":
                assert 100 * p in range(5, 101)
                low, high = p * r / 20, p * r * 9 / 10
            else:
                assert abs(100 * p - 19 * i) <= 8
                low, high = p * p * r * 3 / 10, p * p * r / 2
            assert low - Fraction(1, 1000) < c <= high


def test_every_family_is_generated_by_name():
    needed = {"numbers": [4, 4, 5], "instance": paper.example()}
    made = [
        paper.generate(family, **{key: needed[key] for key in options if key in needed})
        for family, options in FAMILIES.items()
    ]
    assert len(set(made)) == len(FAMILIES)


@pytest.mark.parametrize(
    ("family", "options", "error", "words"),
    [
        ("tierd", {}, InputError, "Did you mean 'tiered'"),
        ("lower-bound", {"tasks": 2}, InputError, "takes no --tasks"),
        ("lower-bound", {"agents": 1}, InputError, "The least is 2"),
        ("example", {"delta": "0.2"}, InputError, "at most 1/10"),
        ("sharp", {"t": "1/3"}, InputError, "1/4"),
        ("uniform", {"seed": -1}, InputError, "seed"),
        ("partition", {}, InputError, "needs --numbers"),
        ("partition-no", {"agents": 2}, InputError, "The least is 3"),
        ("reduction", {}, InputError, "needs --instance"),
        ("sharp", {"agents": 200}, LimitError, "10,000 digits"),
        ("lower-bound", {"agents": 10**9}, LimitError, "agents"),
        ("uniform", {"agents": 200, "tasks": 10_000}, LimitError, "pairs"),
    ],
)
def test_generate_refuses_bad_options(family, options, error, words):
    with pytest.raises(error, match=words):
        paper.generate(family, **options)


@pytest.mark.parametrize("n", [2, 3, 4])
@pytest.mark.parametrize("t", [Fraction(1, 4), Fraction(1, 1000)])
def test_the_crowd_earns_one_good_task_under_ef1(n, t):
    solution = solve(paper.generate("crowd", agents=n, t=t), "ef1")
    assert (solution.opt, solution.revenue) == (Fraction(n, 4), Fraction(1, 4) + (n - 1) * t)


@pytest.mark.parametrize(
    ("numbers", "splits"), [([3, 1, 1, 2, 2, 1], True), ([2, 2, 2], False), (["1/2", 0.5], True)]
)
def test_two_agents_earn_5_16_exactly_when_the_numbers_split(numbers, splits):
    revenue = solve(paper.generate("two-agents", numbers=numbers)).revenue
    assert revenue == Fraction(5, 16) if splits else revenue < Fraction(5, 16)


@pytest.mark.parametrize(
    ("family", "options"),
    [
        ("crowd", {"t": "1/3"}),
        ("crowd", {"t": 0}),
        ("crowd", {"agents": 1}),
        ("two-agents", {}),
        ("two-agents", {"numbers": []}),
        ("two-agents", {"numbers": [1, 0]}),
    ],
)
def test_the_new_families_refuse_what_their_proofs_do_not_cover(family, options):
    with pytest.raises(InputError):
        paper.generate(family, **options)


@pytest.mark.parametrize(
    ("family", "options", "option", "whole"),
    [
        ("example", {}, "delta", "0 < x <= 1/10"),
        ("sharp", {"agents": 4}, "t", "0 < x <= 1/5"),
        ("crowd", {"agents": 3}, "t", "0 < x <= 1/4"),
    ],
)
def test_a_family_left_open_is_the_same_family_at_each_value(family, options, option, whole):
    left_open = paper.generate(family, parameter="x", **options)
    assert left_open.parameter == whole
    assert left_open.at("1/17") == paper.generate(family, **options, **{option: "1/17"})
    assert paper.generate(family, parameter="x < 1/50", **options).parameter == "0 < x < 1/50"


@pytest.mark.parametrize(
    ("family", "options", "words"),
    [
        ("uniform", {"parameter": "t"}, "no parameter"),
        ("sharp", {"parameter": "t", "t": "1/10"}, "not both"),
        ("sharp", {"parameter": "t <= 1"}, "not within"),
        ("sharp", {"parameter": "1/10"}, "expected one name"),
        ("sharp", {"parameter": "t", "agents": 10**9}, "at most 50 agents"),
    ],
)
def test_a_parameter_is_left_open_only_where_the_family_holds(family, options, words):
    with pytest.raises(InputError, match=words):
        paper.generate(family, **options)
