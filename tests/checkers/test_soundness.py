"""No tree makes the checker accept a false bound."""

from fractions import Fraction as F
from random import Random

import pytest
from hypothesis import assume, given, settings, strategies as st

from exactefs import solve
from exactefs.paper.families import random_instance
from exactefs.strategies import instances
from proofs_check.fairness import FIRST_NOTIONS
from tests.checkers.forgery import genuine, verdict
from tests.support import epsilon_for, symmetric_instances

TIERED = st.builds(random_instance, st.just("tiered"), st.just(3), st.just(3), st.integers(0, 999))


def random_tree(random, n, m, fairness, depth=3):
    def row():
        left_out = [random.randrange(m)] if fairness in ("ef1", "efx") else []
        return [*random.sample(range(n), 2), *left_out, random.choice([0, 1, 2, 5, 10**6])]

    node = {"unit": random.choice([1, 3]), "mu": [row() for _ in range(random.randrange(3))]}
    children = 0
    if depth and fairness == "ef1" and random.random() < 0.3:
        node["split"], children = random.sample(range(n), 2), m + 1
    elif depth and random.random() < 0.7:
        node["branch"], children = [random.randrange(m), random.randrange(n)], 2
        node["twins"] = random.sample(range(n), random.randrange(2))
        node["copies"] = random.sample(range(m), random.randrange(2))
    below = (random_tree(random, n, m, fairness, depth - 1) for _ in range(children))
    return [node, *(line for tree in below for line in tree)]


def mutated(random, nodes, n, m):
    at = random.randrange(len(nodes))
    node = dict(nodes[at])
    node["mu"] = [[*x[:-1], x[-1] * random.choice([0, 1, 2, 10**9])] for x in node.get("mu", [])]
    if "branch" in node:
        node["twins"] = random.sample(range(n), random.randrange(n))
        node["copies"] = random.sample(range(m), random.randrange(m))
    return [*nodes[:at], node, *nodes[at + 1 :]]


@pytest.mark.parametrize("fairness", FIRST_NOTIONS)
@settings(max_examples=20)
@given(
    instances(min_agents=2) | symmetric_instances(max_tasks=3) | TIERED,
    st.integers().map(Random),
)
def test_a_contract_that_is_not_optimal_is_never_called_optimal(fairness, instance, random):
    n, m = len(instance.agents), len(instance.tasks)
    optimum = solve(instance, fairness, epsilon=epsilon_for(fairness), method="enumerate").revenue
    rivals = [
        genuine(instance, fairness, allocation={"t1": agent}) for agent in instance.agents
    ] + [genuine(instance, fairness, time_limit=0)]
    worse = [lines for lines in rivals if F(lines[0].get("revenue", optimum)) < optimum]
    assume(worse)
    best, *true_tree = genuine(instance, fairness)
    claims = [{**best, "bound": str(optimum - F(1, 10**30))}]
    del claims[0]["contract"], claims[0]["revenue"]
    for first, *_ in worse:
        claims.append({**first, "bound": first["revenue"], "fixed": []})
    trees = [true_tree, genuine(random_instance("tiered", n, m, 1), fairness)[1:]]
    trees += [lines[1:] for lines in rivals]
    trees += [mutated(random, random.choice(trees), n, m) for _ in range(10)]
    trees += [random_tree(random, n, m, fairness) for _ in range(10)]
    for claim in claims:
        for tree in trees:
            assert verdict([claim, *tree]).startswith("rejected: node")
