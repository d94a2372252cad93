from fractions import Fraction as F
from itertools import product

import pytest
from hypothesis import given, settings, strategies as st

from exactefs import Instance, solve
from exactefs.model.instance import restricted
from exactefs.strategies import instances
from proofs_check.fairness import FIRST_NOTIONS
from tests import oracle
from tests.support import certified, epsilon_for, symmetric_instances


@pytest.mark.parametrize("fairness", FIRST_NOTIONS)
@settings(max_examples=40)
@given(instances(min_agents=2) | symmetric_instances(max_tasks=3))
def test_every_exact_method_agrees_with_z3(fairness, instance):
    expected = oracle.optimum(instance, fairness, epsilon_for(fairness))
    for options in ({"method": "enumerate"}, {"method": "branch"}, {"hints": False}):
        solution, proved = certified(instance, fairness, **options)
        assert (solution.revenue, proved.status) == (expected, "optimal")


@pytest.mark.parametrize("fairness", FIRST_NOTIONS[:-1])
@settings(max_examples=15)
@given(symmetric_instances(max_tasks=4))
def test_skipping_twins_and_copies_loses_no_contract(fairness, instance):
    expected = solve(instance, fairness, epsilon=epsilon_for(fairness), method="enumerate").revenue
    solution, proved = certified(instance, fairness, method="branch")
    assert (solution.revenue, proved.status) == (expected, "optimal")


@pytest.mark.parametrize("fairness", FIRST_NOTIONS)
@settings(max_examples=25)
@given(instances(min_agents=2) | symmetric_instances(max_tasks=3), st.data())
def test_fixed_owners_agree_with_z3(fairness, instance, data):
    owner = st.integers(0, len(instance.agents) - 1)
    fixed = data.draw(st.dictionaries(st.integers(0, len(instance.tasks) - 1), owner, min_size=1))
    allocation = {instance.tasks[task]: instance.agents[agent] for task, agent in fixed.items()}
    expected = oracle.optimum(instance, fairness, epsilon_for(fairness), fixed)
    for method in ("enumerate", "branch", "auto"):
        solution, proved = certified(instance, fairness, method=method, allocation=allocation)
        assert solution.revenue == expected
        assert solution.status == proved.status == ("infeasible" if expected is None else "optimal")
        assert (proved.header.fixed, solution.fixed) == (fixed, allocation)
        assert (solution.reason is None) == (expected is not None)


@pytest.mark.parametrize("fairness", ["efs", "ef1", "efx"])
@settings(max_examples=20)
@given(instances() | symmetric_instances(max_tasks=3))
def test_ties_are_the_allocations_whose_own_optimum_is_the_optimum(fairness, instance):
    best = {}
    for owners in product(instance.agents, repeat=len(instance.tasks)):
        allocation = dict(zip(instance.tasks, owners, strict=True))
        best[owners] = solve(instance, fairness, method="enumerate", allocation=allocation).revenue
    top = max(revenue for revenue in best.values() if revenue is not None)
    solution = solve(instance, fairness, method="branch", all=True)
    assert solution.ties_complete
    listed = [tuple(tie.allocation.values()) for tie in solution.ties]
    assert listed == [owners for owners, revenue in best.items() if revenue == top]


@given(instances(max_tasks=4))
def test_weaker_notions_earn_more(instance):
    efs, ef, ef1, efx, none = (
        solve(instance, f).revenue for f in ("efs", "ef", "ef1", "efx", "none")
    )
    assert ef <= efs <= none
    assert ef <= efx <= ef1 <= none
    rising = [solve(instance, "eps-ef", epsilon=e).revenue for e in (0, "1/100", "1/10", 10**9)]
    assert rising == sorted(rising)
    assert (rising[0], rising[-1]) == (ef, none)


@pytest.mark.parametrize("fairness", FIRST_NOTIONS)
@settings(max_examples=20)
@given(instances(max_tasks=4), st.randoms(), st.sampled_from([F(7, 3), F(1, 10**30), F(10**30)]))
def test_the_optimum_ignores_order_and_scales_with_money(fairness, instance, random, factor):
    n, m, epsilon = len(instance.agents), len(instance.tasks), epsilon_for(fairness)
    revenue = solve(instance, fairness, epsilon=epsilon).revenue
    shuffled = restricted(instance, random.sample(range(n), n), random.sample(range(m), m))
    assert solve(shuffled, fairness, epsilon=epsilon).revenue == revenue
    costs = [[cost * factor for cost in row] for row in instance.cost]
    scaled = Instance([reward * factor for reward in instance.reward], instance.probability, costs)
    assert solve(scaled, fairness, epsilon=epsilon and epsilon * factor).revenue == revenue * factor
