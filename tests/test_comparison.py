from fractions import Fraction as F

import pytest

from exactefs import InputError, Instance, compare, explain, solve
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
