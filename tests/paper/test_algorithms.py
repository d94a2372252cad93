from fractions import Fraction

from hypothesis import given

from exactefs import Instance, paper, solve
from exactefs.paper.auditing.evidence import breaches
from exactefs.strategies import instances


@given(instances(max_agents=5, max_tasks=4))
def test_the_polynomial_methods_are_fair_and_meet_their_guarantees(instance):
    n = len(instance.agents)
    rough, fine, plain = (f(instance) for f in (paper.approximate, paper.per_task, paper.min_wage))
    assert fine.revenue >= rough.revenue >= rough.opt / (n + 1) ** n
    assert n == 1 or fine.revenue >= fine.opt * (n - 1) / (n**n - 1)
    assert not any(plain.contract.subsidies.values())
    for solution in (rough, fine, plain):
        assert not breaches(instance, solution.contract)
        assert solution.revenue >= solution.guarantee * solution.opt


@given(instances(max_agents=5, max_tasks=1))
def test_per_task_is_optimal_for_one_task(instance):
    solution = paper.per_task(instance)
    assert solution.status == "optimal"
    assert solution.revenue == solve(instance, method="enumerate").revenue


def test_a_method_that_has_proved_nothing_says_feasible():
    solution = paper.approximate(paper.example())
    assert (solution.status, solution.guarantee) == ("feasible", Fraction(1, 9))


def test_rounds_follow_algorithm_1():
    # Welfares are 3/10 and 1/5. At the share 4/5, a1 gains a third of 3/10, and a2 gains 4/25.
    first, second = paper.rounds(Instance([1], [[1], ["1/5"]], [["7/10"], [0]]))
    assert (first.agent, first.target, first.share) == ("a1", Fraction(1, 10), Fraction(4, 5))
    assert (first.leader, second.agent, second.leader) == ("a2", "a2", "a2")
    assert (second.number, second.target, second.share) == (2, Fraction(4, 75), Fraction(4, 15))


@given(instances(max_agents=5, max_tasks=3))
def test_there_are_at_most_n_rounds_and_the_last_is_the_contract(instance):
    last = {played.task: played for played in paper.rounds(instance)}
    contract = paper.approximate(instance).contract
    assert contract.allocation == {task: played.agent for task, played in last.items()}
    assert contract.shares == {task: played.share for task, played in last.items()}
    assert all(played.number <= len(instance.agents) for played in last.values())


@given(instances(max_agents=4, max_tasks=1))
def test_a_round_offers_the_share_that_the_symbolic_proof_is_about(instance):
    for played in paper.rounds(instance):
        agent = instance.agents.index(played.agent)
        line = instance.probability[agent][0] * instance.reward[0], instance.cost[agent][0]
        assert played.share == ((line[1] + played.target) / line[0] if line[0] else 0)
