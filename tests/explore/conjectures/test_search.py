import pickle
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from itertools import count, product

import pytest

from exactefs import InputError, Instance, solve
from exactefs.explore.conjectures.drafts import DraftLine, DraftTask, Space
from exactefs.explore.conjectures.shrinking import Shrinker
from exactefs.explore.conjectures.targets import Trial
from exactefs.explore.counterexamples import refute, worst
from exactefs.explore.optima import Optima
from exactefs.model.instance import restricted, welfare_by_task
from exactefs.paper.extremes import example
from exactefs.solvers.driver import Run


def optimum(instance, fairness="efs"):
    """By one LP an allocation, which the search never uses."""
    return solve(instance, fairness, method="enumerate").revenue


def size(instance):
    return len(instance.agents), len(instance.tasks)


def keeps_half(instance):
    return 2 * optimum(instance) >= optimum(instance, "none")


@pytest.mark.parametrize(
    ("conjecture", "options", "expected", "fails"),
    [
        ("2 * efs >= opt", {}, (2, 1), lambda i: not keeps_half(i)),
        ("efs <= 100 * ef", {}, (2, 1), lambda i: optimum(i) > 100 * optimum(i, "ef")),
        ("10 * efs >= opt", {"agents": 3}, (3, 1), lambda i: 10 * optimum(i) < optimum(i, "none")),
        ("efs == per_task", {}, (2, 2), lambda i: optimum(i) > solve(i, method="per-task").revenue),
        ("efs <= ef1", {"tasks": "1..4"}, (2, 2), lambda i: optimum(i) > optimum(i, "ef1")),
        ("efx == ef1", {"tasks": "1..4"}, (2, 2), lambda i: optimum(i, "efx") < optimum(i, "ef1")),
    ],
)
def test_false_conjectures_get_small_counterexamples(conjecture, options, expected, fails):
    result = refute(conjecture, families=False, seed=2, instances=3000, **options)
    assert (result.refuted, result.minimal, result.ended) == (True, True, "counterexample")
    assert size(result.instance) == expected
    assert fails(result.instance)


@pytest.mark.parametrize("conjecture", ["3 * efs >= opt", "efs >= ef"])
def test_true_conjectures_survive_the_whole_budget(conjecture):
    result = refute(conjecture, agents=2, instances=450)
    assert (result.refuted, result.instance, result.minimal) == (False, None, False)
    assert (result.tried, result.ended) == (450, "instances")
    assert result.values["efs"] == optimum(result.closest)


def test_the_closest_instance_is_close():
    values = refute("3 * efs >= opt", agents=2, tasks=1, instances=600, families=False).values
    assert Fraction(29, 10) < values["opt"] / values["efs"] < 3


@pytest.mark.parametrize(("n", "budget"), [(2, 1000), (3, 3000)])
def test_worst_nears_the_sharp_bound_without_the_families(n, budget):
    result = worst("opt / efs", agents=n, tasks=1, families=False, instances=budget)
    assert Fraction(99, 100) < result.value / Fraction(n**n - 1, n - 1) < 1
    assert result.value == optimum(result.instance, "none") / optimum(result.instance)


def test_the_families_are_tried_first_unless_switched_off():
    options = {"agents": 5, "tasks": 1, "instances": 6}
    assert refute("780 * efs >= opt", **options).refuted
    assert not refute("780 * efs >= opt", families=False, **options).refuted


def test_no_part_of_a_counterexample_can_go_and_no_number_can_be_0_or_1():
    found = refute("2 * efs >= opt or m < 2", agents="1..4", tasks="1..3", instances=3000).instance
    assert size(found) == (2, 2)
    assert not keeps_half(found)
    assert all(
        keeps_half(restricted(found, [agent], [0, 1]))
        for agent in (0, 1)
        if min(welfare_by_task(restricted(found, [agent], [0, 1]))) >= 0
    )
    for table, agent, task, plain in product((0, 1), repeat=4):
        tables = [[list(row) for row in rows] for rows in (found.probability, found.cost)]
        if tables[table][agent][task] > 0 and tables[table][agent][task] != 1:
            tables[table][agent][task] = plain
            simpler = Instance(found.reward, *tables)
            assert min(welfare_by_task(simpler)) < 0 or keeps_half(simpler)


def test_shrinking_reaches_the_plainest_draft():
    def line(probability, cost):
        return DraftLine(Fraction(probability), Fraction(cost))

    noise = DraftTask(
        Fraction(7, 3), (line("0.913", "0.1"), line("0.77", "0.31"), line("0.5", "0.2"))
    )
    needed = DraftTask(
        Fraction(5, 7), (line("0.9", "0"), line("0.3137", "0.1291"), line("0.8", "0"))
    )

    def keeps(draft):
        return any(
            0 < cost < probability < Fraction(1, 3)
            for task in draft
            for probability, cost in task.lines
        )

    shrinker = Shrinker((noise, needed), Space(range(1, 4), range(1, 3)), keeps, lambda: None)
    shrinker.shrink()
    assert shrinker.draft == ((1, (line("1/4", "1/5"),)),)


def test_a_smaller_counterexample_is_found_when_no_part_of_the_first_is_one():
    # The families give 3 agents at once. With 2, only a cost that they never have will do.
    def conjecture(instance):
        return len(instance.agents) == 2 and instance.cost[0][0] <= instance.probability[0][0]

    assert size(refute(conjecture, tasks=1, instances=50).instance) == (2, 1)


def test_restrictions_hold_for_every_instance_tried():
    def seen_with(**restriction):
        seen = []
        worst(lambda i: seen.append(i) or len(seen) % 7, instances=150, **restriction)
        return seen

    assert all(
        len({*zip(i.probability, i.cost, strict=True)}) == 1
        for i in seen_with(identical_agents=True)
    )
    assert not any(any(row) for i in seen_with(zero_costs=True) for row in i.cost)
    assert all(set(i.reward) == {1} for i in seen_with(equal_rewards=True))
    assert {size(i) for i in seen_with(agents="3..4", tasks=2)} == {(3, 2), (4, 2)}


def test_where_takes_a_condition_or_a_function():
    by_text = refute("2 * efs >= opt", where="opt >= 2", agents=2, tasks=1, instances=3000)
    assert optimum(by_text.instance, "none") >= 2
    assert by_text.excluded > 0
    by_function = refute(keeps_half, where=lambda i: min(i.cost)[0] > 0, tasks=1, instances=3000)
    assert min(by_function.instance.cost)[0] > 0
    assert not keeps_half(by_function.instance)


def test_a_predicate_that_holds_has_no_closest_instance():
    result = refute(lambda instance: min(instance.reward) >= 0, instances=50)
    assert (result.refuted, result.closest, result.judged) == (False, None, 50)


def test_a_predicate_that_meets_a_task_that_nobody_can_do_skips_the_instance():
    def another_agent_never_hurts(instance):
        return solve(instance).revenue >= solve(instance.select(agents=["a1"])).revenue

    result = refute(another_agent_never_hurts, agents=2, tasks=1, families=False, instances=500)
    assert optimum(result.instance) < optimum(result.instance.select(agents=["a1"]))
    hopeless = refute(lambda _: solve(Instance([1], [[0]], [[1]])), instances=5)
    assert (hopeless.undefined, hopeless.judged) == (5, 0)
    assert "nobody can do" in hopeless.reason


@pytest.mark.parametrize(
    ("conjecture", "expected"),
    [("subsidy <= 3 * opt / 5", (3, 1)), ("opt <= sqrt(n) * ef1", (2, 2))],
)
def test_conjectures_on_subsidies_and_roots_are_refuted_small(conjecture, expected):
    result = refute(conjecture, instances=300)
    found, opt = result.instance, optimum(result.instance, "none")
    assert (size(found), result.undefined) == (expected, 0)
    if "subsidy" in conjecture:
        assert solve(found, budget=3 * opt / 5, method="enumerate").revenue < optimum(found)
    else:
        assert opt**2 > 2 * optimum(found, "ef1") ** 2


def test_a_budget_runs_from_ef_to_efs():
    result = refute("efs_budget(0) == ef and efs_budget(subsidy) == efs", instances=200)
    assert (result.refuted, result.judged) == (False, 200)
    assert set(result.values) == {"efs_budget(0)", "ef", "efs_budget(subsidy)", "subsidy", "efs"}


def test_an_irrational_value_is_marked_as_rounded():
    options = {"agents": 2, "tasks": 1, "instances": 5}
    result = worst("sqrt(n)", **options)
    assert (result.value, result.rounded) == (Fraction("1.41421356237310"), True)
    assert not worst("sqrt(2 * n)", **options).rounded


def test_the_contracts_behind_a_result_go_before_the_checker(monkeypatch):
    monkeypatch.setattr(Optima, "_inherited", lambda optima, _: optima._first_best())
    with pytest.raises(AssertionError, match="independent check"):
        refute("ef < opt", where=example().__eq__, start=example(), agents=2, tasks=1)


def test_a_predicate_that_forgets_to_return_is_no_counterexample():
    with pytest.raises(InputError, match="returned None"):
        refute(lambda instance: None, instances=5)


@pytest.mark.parametrize("conjecture", ["opt / (n - 2) < 0", lambda i: 1 / (len(i.agents) - 2) < 0])
def test_division_by_zero_is_skipped_and_counted(conjecture):
    result = refute(conjecture, agents=2, instances=30)
    assert (result.refuted, result.undefined, result.judged) == (False, 30, 0)
    assert result.reason == "division by zero."


@pytest.mark.parametrize("search", [refute, worst])
def test_an_unproved_value_never_counts(search, monkeypatch):
    monkeypatch.setattr(Run, "optimum", lambda _: None)
    result = search("ef >= 0" if search is refute else "0 - ef", start=example(), instances=1)
    assert (result.instance, result.tried) == (None, 0)


def test_stop_reaches_into_a_slow_candidate():
    asked = count()
    result = refute(
        "ef >= 0",
        agents=12,
        tasks=60,
        families=False,
        seed=4,
        instances=9,
        stop=lambda: next(asked) > 5,
    )
    assert (result.tried, result.ended) == (0, "stop")


def test_a_time_limit_of_zero_tries_nothing():
    result = worst("opt", time_limit=0)
    assert (result.tried, result.value, result.ended) == (0, None, "time-limit")


def test_an_interrupted_shrink_keeps_its_counterexample_and_says_so():
    failures = []

    def conjecture(instance):
        return keeps_half(instance) or bool(failures.append(instance))

    result = refute(conjecture, families=False, instances=500, stop=lambda: bool(failures))
    assert (result.instance, result.minimal) == (failures[0], False)


@pytest.mark.parametrize(
    ("search", "text", "budget"), [(refute, "10 * efs >= opt", 3000), (worst, "opt / efs", 1750)]
)
def test_the_workers_do_not_change_the_result(search, text, budget):
    options = {"agents": 3, "tasks": 1, "families": False, "seed": 3, "instances": budget}
    alone = search(text, **options)
    assert alone.instance is not None
    assert search(text, workers=2, **options) == alone == pickle.loads(pickle.dumps(alone))


def test_any_executor_will_do_and_the_seed_matters():
    options = {"agents": 2, "tasks": 1, "families": False, "instances": 250}
    with ThreadPoolExecutor(5) as threads:
        assert worst("price", executor=threads, **options) == worst("price", **options)
    assert worst("price", seed=1, **options).instance != worst("price", **options).instance


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"agents": 0}, "agents: 0 is below 1"),
        ({"tasks": 101}, "limit of 100"),
        ({"instances": 0}, "instances: 0 is below 1"),
        ({"seed": -1}, "seed: -1 is below 0"),
        ({"time_limit": -1}, "time limit"),
        ({"where": "opt"}, "where: expected a comparison"),
        ({"where": lambda _: True, "workers": 2}, "top level of a module"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        refute("efs >= 0", **options)


def test_a_climb_that_shuns_ties_also_shuns_their_edge():
    wide, narrow, tie = (Trial((), "scored", -Fraction(x)) for x in ("1e-3", "1e-30", "0"))
    assert wide.rank() < narrow.rank() < tie.rank()
    assert wide.rank(shun_ties=True) > max(narrow.rank(shun_ties=True), tie.rank(shun_ties=True))
