"""The least subsidy and the largest welfare at an optimum, against Z3 and closed forms."""

import json
from fractions import Fraction as F
from itertools import count
from random import Random

import pytest
import z3

from exactefs import Instance, solve
from exactefs.model.contract import to_indexed
from exactefs.model.fairness import to_fairness
from exactefs.paper.families import random_instance
from exactefs.solvers import preference
from exactefs.solvers.preference import (
    LARGEST_WELFARE,
    LEAST_SUBSIDY,
    prefer,
)
from exactefs.solvers.problem import SolverProblem
from exactefs.system.clock import Clock
from proofs_check import contract as checker
from tests import oracle
from tests.support import DATA, case

EXAMPLE = case("example-delta-0.001")
# The weak agent earns 1/4 at the share 0. The strong one earns as much at the share 3/5, where
# both gain 3/20, and the weak one is paid that.
TIED = Instance([1], [["1/4"], [1]], [[0], ["9/20"]])


def by_z3(instance, fixed=None, budget=None):
    """The optimum; then the least subsidy and the largest welfare of contracts that earn it."""
    agents, tasks = range(len(instance.agents)), range(len(instance.tasks))
    subsidy = z3.Sum([z3.Real(f"subsidy_{i}") for i in agents])
    made = {
        z3.Bool(f"owns_{i}_{k}"): instance.probability[i][k] * instance.reward[k] - costs[k]
        for i, costs in enumerate(instance.cost)
        for k in tasks
    }
    welfare = z3.Sum([z3.If(owns, z3.Q(*x.as_integer_ratio()), 0) for owns, x in made.items()])
    found = []
    for second in (-subsidy, welfare):
        solver, first = oracle.optimiser(instance, "efs", fixed=fixed, budget=budget)
        objective = solver.maximize(second)  # Z3 takes its objectives in order
        if solver.check() != z3.sat:
            return None
        found.append(F(str(objective.value())))
    return F(str(first.value())), -found[0], found[1]


def coarse(seed):
    """Few distinct numbers, twins and copies: most of these have tied optima."""
    random = Random(seed)
    lines = [(F(1, 8), F(0)), (F(1, 4), F(0)), (F(1, 2), F(1, 8)), (F(5, 8), F(5, 16))]
    lines += [(F(3, 4), F(1, 4)), (F(1), F(1, 2)), (F(1), F(3, 8))]
    n, m = random.choice([(2, 2), (2, 3), (2, 3), (3, 2), (3, 3)])
    columns = [random.choices(lines, k=n) for _ in range(m)]
    columns[-1] = random.choice(columns)
    rewards = random.choices([1, 1, 2], k=m)
    return Instance(
        rewards,
        [[column[i][0] for column in columns] for i in range(n)],
        [[column[i][1] * r for column, r in zip(columns, rewards, strict=True)] for i in range(n)],
    )


def best_score(solution, wish, stop=None):
    """The score of the preferred optimum, which must be proved."""
    problem = SolverProblem(solution.instance, to_fairness(solution.fairness))
    start = to_indexed(solution.instance, solution.contract)
    terms, proved = prefer(problem, start, wish, {}, problem.repays_hints, Clock(None, stop).poll)
    assert proved
    return wish.score(problem, terms)


def test_every_listed_least_subsidy_is_matched():
    for row in json.loads((DATA / "budgets.json").read_text()):
        solution = solve(Instance(**row["instance"]), least_subsidy=True)
        assert solution.least_subsidy and solution.total_subsidy == F(row["least_subsidy"])


def test_both_agree_with_z3_under_budgets_and_fixed_owners():
    improved = {LEAST_SUBSIDY: 0, LARGEST_WELFARE: 0}
    for seed in range(50):
        instance = coarse(seed) if seed % 5 else random_instance("tiered", 3, 3, seed)
        fixed = {0: 1} if seed % 3 == 0 else {}
        budget = F(1, 16) if seed % 4 == 0 else None
        allocation = {"t1": "a2"} if fixed else None
        solution = solve(instance, budget=budget, allocation=allocation, method="enumerate")
        if (expected := by_z3(instance, fixed, budget)) is None:
            assert solution.status == "infeasible"
            continue
        cheapest = solve(instance, budget=budget, allocation=allocation, least_subsidy=True)
        assert (cheapest.revenue, cheapest.total_subsidy) == expected[:2]
        problem = SolverProblem(instance, to_fairness("efs", None, budget))
        start = to_indexed(instance, solution.contract)
        for wish, score in ((LEAST_SUBSIDY, -expected[1]), (LARGEST_WELFARE, expected[2])):
            improved[wish] += wish.score(problem, start) != score
            for hints in (False, True):
                terms, proved = prefer(problem, start, wish, fixed, hints, Clock(None).poll)
                assert proved and wish.score(problem, terms) == score
                assert not any(checker.breaches(problem.statement(), terms))
                assert checker.revenue(problem.statement(), terms) == expected[0]
                assert all(terms.owners[task] == owner for task, owner in fixed.items())
    assert min(improved.values()) >= 3, "too few instances here have a better tie"


def test_a_tie_between_allocations_is_found_from_either_side():
    for owner in TIED.agents:
        one_side = solve(TIED, allocation={"t1": owner})
        problem = SolverProblem(TIED, to_fairness("efs"))
        start = to_indexed(TIED, one_side.contract)
        assert one_side.revenue == F(1, 4)
        cheapest, _ = prefer(problem, start, LEAST_SUBSIDY, {}, False, Clock(None).poll)
        richest, _ = prefer(problem, start, LARGEST_WELFARE, {}, False, Clock(None).poll)
        assert (list(cheapest.owners), list(richest.owners)) == ([0], [1])


@pytest.mark.parametrize("sizes", [range(1, 13), [1] * 30], ids=["unequal", "copies"])
def test_exponentially_many_ties_take_few_programs(sizes, monkeypatch):
    """Example 3.2 with two weak agents and three strong: any three equal bundles are optimal."""
    agents = (0, 0, 1, 1, 1)
    instance = Instance(
        list(sizes),
        [[EXAMPLE.probability[i][0] for _ in sizes] for i in agents],
        [[EXAMPLE.cost[i][0] * size for size in sizes] for i in agents],
    )
    solution, programs = solve(instance), []
    real = preference.maximise
    monkeypatch.setattr(preference, "maximise", lambda *x: programs.append(x) or real(*x))
    # Each weak agent is paid the example's 1/245 for each unit of one bundle.
    assert -best_score(solution, LEAST_SUBSIDY) == 2 * F(sum(sizes), 3) / 245
    assert 1 <= len(programs) <= 30


def test_no_search_follows_a_subsidy_of_0_or_a_welfare_of_opt():
    assert best_score(solve(EXAMPLE, "ef1"), LEAST_SUBSIDY, stop=lambda: True) == 0
    assert best_score(solve(EXAMPLE), LARGEST_WELFARE, stop=lambda: True) == F(1, 4)


def test_a_stop_at_any_moment_is_reported_and_leaves_an_optimal_contract():
    instance = random_instance("tiered", 3, 3, 1)
    solution = solve(instance)
    problem = SolverProblem(instance, to_fairness("efs"))
    for polls in count(0, 5):
        asked = count()
        clock = Clock(None, lambda asked=asked, polls=polls: next(asked) >= polls)
        start = to_indexed(instance, solution.contract)
        terms, proved = prefer(problem, start, LEAST_SUBSIDY, {}, False, clock.poll)
        assert checker.revenue(problem.statement(), terms) == solution.revenue
        assert proved != clock.stopped
        if proved:
            break
    assert polls > 0
    assert solve(instance, least_subsidy=True, time_limit=0).least_subsidy is False
