from fractions import Fraction
from itertools import permutations
from random import Random

from hypothesis import given, strategies as st

from exactefs import Instance
from exactefs.model.contract import to_indexed
from exactefs.model.fairness import to_fairness
from exactefs.solvers.problem import SolverProblem
from exactefs.solvers.repair import best_matching, repair
from exactefs.strategies import contracts, instances
from proofs_check.contract import breaches, revenue

HALF = Fraction(1, 2)


def efs(instance):
    return SolverProblem(instance, to_fairness("efs"))


@given(st.data(), instances(max_agents=4, max_tasks=5), st.sampled_from([1, 2, 10, 1000]))
def test_the_repair_is_efs_and_loses_no_more_than_the_lemma_says(data, instance, steps):
    problem, lift = efs(instance), Fraction(1, steps)
    statement, n = problem.statement(), problem.n
    terms = to_indexed(instance, data.draw(contracts(instance)))
    envy = max([0, *(breach.amount for breach in breaches(statement, terms))])
    repaired = repair(problem, terms.owners, terms.shares, lift)
    assert not list(breaches(statement, repaired))
    loss = n * envy / lift + n**2 * (envy + lift * problem.opt)
    assert revenue(statement, repaired) >= revenue(statement, terms) - loss


@given(st.data(), instances(max_agents=4, max_tasks=5))
def test_without_a_lift_a_fair_contract_keeps_its_owners_and_shares(data, instance):
    problem = efs(instance)
    terms = to_indexed(instance, data.draw(contracts(instance)))
    fair = repair(problem, terms.owners, terms.shares)
    assert not list(breaches(problem.statement(), fair))
    assert repair(problem, fair.owners, fair.shares) == fair


def test_bundles_change_hands_and_a_task_that_its_heir_declines_goes_at_the_least_wage():
    quarter = Fraction(1, 4)
    instance = Instance([1, 1, 1], [[1, HALF, quarter], [HALF, 1, 1]], [[0, 0, quarter], [0, 0, 0]])
    # Each agent holds the task that suits the other, and the second also holds a small third.
    repaired = repair(efs(instance), [1, 0, 1], [HALF, HALF, Fraction(1, 10)])
    assert repaired == ([0, 1, 1], [HALF, HALF, 0], [0, 0])


def test_the_matching_is_the_best_of_all_permutations():
    random, problem = Random(1), efs(Instance([1], [[1]], [[0]]))
    for _ in range(300):
        n, top = random.randint(1, 5), random.choice([1, 3, 100])
        worth = [[random.randint(0, top) for _ in range(n)] for _ in range(n)]

        def total(heirs, worth=worth):
            return sum(worth[agent][bundle] for bundle, agent in enumerate(heirs))

        heirs = best_matching(worth, problem)
        assert sorted(heirs) == list(range(n))
        assert total(heirs) == max(map(total, permutations(range(n))))
