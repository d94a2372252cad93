from fractions import Fraction as F

import pytest

from exactefs import InputError, Instance, compare, explain, solve, verify
from exactefs.model.fairness import NOTIONS
from exactefs.model.parametric.instance import ParametricInstance
from exactefs.solvers.driver import Run
from tests.support import CASES, case


@pytest.mark.parametrize("name", ["tiered-3x4-1", "rewards-above-one", "example-delta-0.001"])
def test_each_row_is_the_known_optimum_with_its_price(name):
    table = compare(case(name))
    for fairness, optimum in CASES[name].items():
        assert table.solutions[fairness].revenue == optimum
        assert table.prices[fairness] == CASES[name]["none"] / optimum
    assert list(table.solutions)[-3:] == ["per-task", "approximate", "min-wage"]


def test_zero_over_zero_is_1_and_more_over_zero_has_no_price():
    assert compare(case("zero-over-zero")).prices["efs"] == 1
    idle_is_cheapest = Instance([1], [[0], [1]], [[0], ["1/2"]])
    assert compare(idle_is_cheapest).prices["min-wage"] is None


def test_an_unfinished_row_is_an_interval_around_its_optimum():
    table = compare(case("tiered-3x4-1"), time_limit=0)
    assert table.solutions["efs"].status == "feasible"
    for fairness, optimum in CASES["tiered-3x4-1"].items():
        assert table.solutions[fairness].revenue <= optimum <= table.solutions[fairness].bound


def test_the_explanation_shows_the_comparison_that_forces_a_subsidy():
    view = explain(solve(case("example-delta-0.001"))).agents["a1"]
    assert (view.tasks, view.gain, view.subsidy) == ((), 0, F(1, 245))
    assert view.worth == {"a1": F(1, 245), "a2": F(1, 245)}
    assert view.tight == ("a2",)


def test_slack_follows_the_notion():
    view = explain(solve(case("example-delta-0.001"), "eps-ef", epsilon="1/50")).agents["a1"]
    assert (view.slack, view.tight) == ({"a2": F(1, 50) - F(1, 250)}, ())


def test_there_is_nothing_to_explain_without_a_contract():
    with pytest.raises(InputError, match="no contract"):
        explain(solve(case("example-delta-0.001"), "ef", allocation={"t1": "a2"}))


def test_every_row_keeps_to_a_budget():
    example = case("example-delta-0.001")  # the optimum, which per-task finds, pays 1/245
    tight, enough = compare(example, budget="1/246"), compare(example, budget="1/245")
    assert tight.solutions["efs"].revenue == tight.solutions["ef"].revenue == F(9, 1000)
    assert enough.solutions["efs"].revenue == enough.solutions["per-task"].revenue == F(237, 980)
    assert (tight.over_budget, enough.over_budget) == (
        ("per-task", "approximate"),
        ("approximate",),
    )
    for table in (tight, enough):
        assert all(row.total_subsidy <= table.budget for row in table.solutions.values())
        assert list(table.prices) == list(table.solutions)


def test_a_solution_that_the_caller_has_is_not_solved_again(monkeypatch):
    instance, asked = case("tiered-3x4-1"), []
    mine, real = solve(instance, "ef1"), Run.automatic
    monkeypatch.setattr(Run, "automatic", lambda run: asked.append(run.problem.notion) or real(run))
    assert compare(instance, solved=[mine]).solutions["ef1"] is mine
    assert sorted(notion.name for notion in asked) == ["ef", "efs", "efx", "eps-ef", "none"]


def test_a_solution_to_another_question_is_no_row():
    instance = case("tiered-3x4-1")
    others = [
        solve(instance, "eps-ef", epsilon=0),
        solve(instance, budget=0),
        solve(instance, method="min-wage"),
        solve(instance, "none", allocation={"t1": "a1"}),
    ]
    table = compare(instance, solved=others)
    assert {name: table.solutions[name].revenue for name in CASES["tiered-3x4-1"]} == (
        CASES["tiered-3x4-1"]
    )
    assert not any(row is other for row in table.solutions.values() for other in others)
    with pytest.raises(InputError, match="solutions of the instance"):
        compare(case("example-delta-0.001"), solved=others)


def test_progress_names_each_notion(monkeypatch):
    monkeypatch.setattr("exactefs.system.clock.REPORT_SECONDS", 0)
    reports = []
    compare(case("tiered-3x4-1"), progress=reports.append)
    assert {"ef", "efs", "ef1"} <= {report.fairness for report in reports} <= set(NOTIONS)


def test_an_instance_with_a_parameter_gives_a_formula_for_each_notion():
    example = ParametricInstance(
        [1], [["10*d"], ["1/2"]], [["d"], ["1/4"]], parameter="0 < d <= 1/100"
    )
    table = compare(example, budget=0)
    for fairness in ("ef", "efs"):
        assert table.solutions[fairness].at("1/1000").revenue == F(9, 1000)
    assert verify(example, "9*d", budget=0).verdict == "optimal"
    assert verify(example, "9*d").verdict == "suboptimal"


def test_with_long_numbers_no_search_or_slow_method_starts_once_time_is_up(monkeypatch):
    monkeypatch.setattr("exactefs.solvers.problem.LONG_BITS", 0)
    monkeypatch.setattr(Run, "automatic", pytest.fail)
    table = compare(case("tiered-3x4-1"), time_limit=0)
    assert (table.out_of_time, table.over_budget) == (("per-task", "approximate"), ())
    for fairness, optimum in CASES["tiered-3x4-1"].items():
        row = table.solutions[fairness]
        assert (row.fairness, row.status) == (fairness, "feasible")
        assert row.revenue == table.solutions["min-wage"].revenue <= optimum <= row.bound
