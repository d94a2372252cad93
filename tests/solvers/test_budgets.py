"""Subsidies under a budget. The optima in budgets.json come from Z3."""

import json
import pickle
from fractions import Fraction as F

import pytest
from hypothesis import given, settings, strategies as st

from exactefs import InputError, Instance, solve
from exactefs.paper.families import random_instance
from exactefs.strategies import instances
from tests import oracle
from tests.checkers.forgery import genuine, verdict
from tests.support import DATA, case, certified, symmetric_instances

ROWS = json.loads((DATA / "budgets.json").read_text())
BUDGETS = [
    (Instance(**row["instance"]), {F(b): F(x) for b, x in row["optimum_with_budget"].items()})
    for row in ROWS
]
EXAMPLE = case("example-delta-0.001")  # its optimum pays a subsidy of 1/245
WAYS = [{"method": "enumerate"}, {"method": "branch"}, {"hints": False}]


@pytest.mark.parametrize("options", WAYS)
def test_every_listed_optimum_is_matched_and_certified(options):
    for instance, optima in BUDGETS:
        for budget, optimum in optima.items():
            solution, proved = certified(instance, budget=budget, **options)
            assert (solution.revenue, proved.status) == (optimum, "optimal")
            assert (
                solution.total_subsidy <= solution.budget == proved.header.problem.budget == budget
            )


def test_a_budget_raised_to_where_the_optimum_is_higher_is_rejected():
    for instance, optima in BUDGETS:
        for budget, optimum in optima.items():
            first, *nodes = genuine(instance, budget=budget)
            for raised in (other for other in optima if optima[other] > optimum):
                assert "do not prove the bound" in verdict(
                    [first | {"budget": str(raised)}, *nodes]
                )


@settings(max_examples=25)
@given(instances(min_agents=2) | symmetric_instances(max_tasks=3), st.data())
def test_a_budget_with_a_fixed_owner_agrees_with_z3(instance, data):
    budget = data.draw(st.sampled_from([F(0), F(1, 200), F(1, 20), F(10**30)]))
    owner = data.draw(st.integers(0, len(instance.agents) - 1))
    allocation = {instance.tasks[0]: instance.agents[owner]}
    expected = oracle.optimum(instance, "efs", fixed={0: owner}, budget=budget)
    for options in WAYS:
        solution, proved = certified(instance, budget=budget, allocation=allocation, **options)
        assert solution.revenue == expected
        assert proved.status == ("infeasible" if expected is None else "optimal")


def test_a_budget_runs_from_ef_to_efs_on_a_larger_instance():
    instance = random_instance("tiered", 5, 8, seed=3)
    efs, ef = solve(instance), solve(instance, "ef")
    parts = (0, F(1, 2), 1)
    low, middle, high = (
        certified(instance, budget=x * efs.total_subsidy)[0].revenue for x in parts
    )
    assert ef.revenue == low <= middle <= high == efs.revenue


def test_the_shortcut_for_one_task_gives_way_to_a_budget():
    assert solve(EXAMPLE, budget="1/246").revenue == F(9, 1000)
    assert solve(EXAMPLE, budget="1/245").revenue == F(237, 980)
    assert solve(EXAMPLE, budget=0, method="min-wage").total_subsidy == 0


def test_a_solution_knows_its_total_subsidy_and_welfare():
    solution = solve(EXAMPLE)
    assert (solution.total_subsidy, solution.welfare) == (F(1, 245), F(1, 4))
    nothing = solve(EXAMPLE, budget=0, allocation={"t1": "a2"})
    assert (nothing.total_subsidy, nothing.welfare) == (None, None)
    assert "within the budget of 0" in nothing.reason


def test_a_pickle_without_the_field_has_no_budget():
    solution = solve(EXAMPLE)
    del solution.__dict__["budget"]
    assert pickle.loads(pickle.dumps(solution)).budget is None


def test_only_a_budget_makes_an_efs_certificate_version_2():
    assert genuine(EXAMPLE)[0]["format"] == "exactefs-certificate/1"
    assert genuine(EXAMPLE, budget=1)[0]["format"] == "exactefs-certificate/2"


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"budget": -1}, "budget: -1 is negative"),
        ({"budget": 1, "fairness": "ef"}, "notions such as efs"),
        ({"budget": 1, "method": "per-task"}, "cannot keep to a budget"),
        ({"budget": 1, "method": "approximate"}, "cannot keep to a budget"),
    ],
)
def test_a_budget_that_cannot_be_kept_is_refused(options, words):
    with pytest.raises(InputError, match=words):
        solve(EXAMPLE, **options)


def test_the_certified_contract_and_its_ties_pay_the_least_subsidy():
    for (instance, _), row in zip(BUDGETS, ROWS, strict=True):
        solution, proved = certified(instance, least_subsidy=True, all=True)
        least = F(row["least_subsidy"])
        assert (solution.total_subsidy, solution.least_subsidy) == (least, True)
        assert sum(proved.header.contract.subsidies) == least
        assert min(sum(tie.subsidies.values()) for tie in solution.ties) == least
    assert solve(EXAMPLE, least_subsidy=True, time_limit=0).least_subsidy is False
    assert solve(EXAMPLE).least_subsidy is None
