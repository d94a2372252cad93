"""New notions, weights and conditions of one's own on a range, against Z3 at single values."""

from fractions import Fraction as F
from itertools import permutations
from random import Random

import pytest
import z3

from exactefs import ParametricClaim, ParametricInstance, compare, solve, verify
from exactefs.documents.forms import as_json
from exactefs.files.parametric import piecewise_claim
from exactefs.model.parametric.spans import interval_of, near
from tests.solvers.parametric.test_covering import certified, load, random_instance  # noqa: F401

# Each is also a Python expression, from which Z3's model is made.
LOT = "(view({0},{1}) + s({1}))"
OWN, SEEN, THEIRS = (LOT.format(*pair) for pair in ("ii", "ij", "jj"))
DEFINITIONS = {
    "efs": f"{OWN}/w(i) >= {SEEN}/w(j)",
    "eps-efs": f"{OWN}/w(i) + epsilon >= {SEEN}/w(j)",
    "ef": "view(i,i)/w(i) >= view(i,j)/w(j)",
    "eq": "view(i,i)/w(i) == view(j,j)/w(j)",
    "eqs": f"{OWN}/w(i) == {THEIRS}/w(j)",
    "prop": "view(i,i)/w(i) >= sum(view(i,k) for k in agents)/W",
    "props": f"{OWN}/w(i) >= sum(view(i,k) + s(k) for k in agents)/W",
}


def z3_optimum(instance, condition, weights, epsilon, budget):
    n, m = len(instance.agents), len(instance.tasks)
    agents, tasks = range(1, n + 1), range(m)

    def real(number):
        return z3.Q(*F(number).as_integer_ratio())

    q = {
        i: [real(p * r) for p, r in zip(instance.probability[i - 1], instance.reward, strict=True)]
        for i in agents
    }
    owner, share = z3.IntVector("owner", m), z3.RealVector("share", m)
    paid = dict(zip(agents, z3.RealVector("paid", n), strict=True))

    def gain(i, k):
        return share[k] * q[i][k] - real(instance.cost[i - 1][k])

    def view(i, j):
        return z3.Sum([z3.If(z3.And(owner[k] == j, gain(i, k) > 0), gain(i, k), 0) for k in tasks])

    solver = z3.Optimize()
    for k in tasks:
        solver.add(z3.Or([z3.And(owner[k] == i, gain(i, k) >= 0) for i in agents]))
        solver.add(share[k] >= 0, share[k] <= 1)
    solver.add([x >= 0 if "s(" in condition else x == 0 for x in paid.values()])
    solver.add([] if budget is None else [z3.Sum([*paid.values()]) <= real(budget)])
    words = {"view": view, "s": paid.get, "w": lambda i: weights[i - 1], "W": sum(weights)}
    words |= {"epsilon": real(epsilon), "agents": agents}
    for i, j in permutations(agents, 2):
        at = words | {"i": i, "j": j}
        solver.add([eval(x, at) for x in condition.split(" and ")])  # noqa: S307
    kept = [z3.If(owner[k] == i, (1 - share[k]) * q[i][k], 0) for i in agents for k in tasks]
    best = solver.maximize(z3.Sum(kept) - z3.Sum([*paid.values()]))
    outcome = solver.check()
    assert outcome != z3.unknown
    return F(str(best.value())) if outcome == z3.sat else None


def random_condition(random):
    def comparison():
        linear = ["view(i,i)", "view(j,j)", "view(1,1)", "view(i,i)/w(i)", "s(i)", "s(j)", "s(2)"]
        linear = linear[: random.choice([4, 7])]
        sign = random.choice([">=", ">=", ">=", "=="])
        smaller = linear + ["view(i,j)", "view(j,i)", "view(2,1)"] * (sign == ">=")
        left, right = (
            " + ".join(
                f"{random.randint(1, 3)}*{x}/{random.randint(1, 3)}"
                for x in random.sample(side, random.randint(1, 2))
            )
            for side in (linear, smaller)
        )
        return f"{left} {sign} {right}" + random.choice(
            ["", " + epsilon", " - 2*epsilon", " - 1/8", " + 1/16"]
        )

    return " and ".join(comparison() for _ in range(random.choice([1, 1, 2])))


def values_to_try(solution):
    ends = {near(interval_of(piece.span).high) for piece in solution.pieces}
    inside = {near(interval_of(piece.span).inner) for piece in solution.pieces}
    return sorted(ends | inside | {F(0)})[:: max(1, len(ends) // 3)]


@pytest.mark.parametrize("seed", range(35))
def test_notions_and_random_conditions_agree_with_z3(certified, seed):  # noqa: F811
    random = Random(seed)
    while len((instance := random_instance(random)).agents) * len(instance.tasks) > 4:
        pass
    fairness = [*DEFINITIONS][seed % 7] if seed < 14 else random_condition(random)
    condition = DEFINITIONS.get(fairness, fairness)
    weights = [random.randint(1, 3) for _ in instance.agents]
    epsilon = "t/10" if "epsilon" in condition else None
    budget = "t^2/4" if "s(" in condition and seed % 3 == 0 else None
    asked = weights if "/w(" in condition else None
    solution = certified(instance, fairness, epsilon=epsilon, budget=budget, weights=asked)
    assert solution.uncovered == ()
    for t in values_to_try(solution):
        expected = z3_optimum(instance.at(t), condition, weights, t / 10, budget and t * t / 4)
        assert solution.at(t).revenue == expected, t


@pytest.mark.parametrize("fairness", ["ef1", "efx"])
@pytest.mark.parametrize("seed", range(3))
def test_weights_under_ef1_and_efx_agree_with_enumeration(certified, fairness, seed):  # noqa: F811
    instance = random_instance(Random(seed))
    weights = [3, 1, 2][: len(instance.agents)]
    solution = certified(instance, fairness, weights=weights)
    for t in values_to_try(solution):
        expected = solve(instance.at(t), fairness, weights=weights, method="enumerate")
        assert solution.at(t).revenue == expected.revenue


def two_workers():
    """Each has a task with the welfare 1/2, which the other cannot do."""
    cost = [["1/2", 1], [1, "1/2"]]
    return ParametricInstance([1, 1], [[1, 0], [0, 1]], cost, parameter="0 <= f <= 1")


def test_a_floor_on_earnings_leaves_no_contract_once_it_passes_the_welfare(certified):  # noqa: F811
    some, none = certified(two_workers(), "view(i,i) >= epsilon", epsilon="f").pieces
    assert (str(some.span), str(some.revenue)) == ("0 <= f <= 1/2", "1 - 2*f")
    assert (str(none.span), none.revenue) == ("1/2 < f <= 1", None)
    (paid,) = {
        str(x.revenue)
        for x in certified(two_workers(), "view(i,i) + s(i) >= epsilon", epsilon="f").pieces
    }
    assert paid == "1 - 2*f"
    assert certified(two_workers(), "view(i,i) >= 1").status == "infeasible"


def test_a_revenue_is_unattainable_where_there_is_no_contract():
    result = verify(two_workers(), "1 - 2*f", "view(i,i) >= epsilon", epsilon="f")
    found = [(str(span), verdict) for span, verdict in result.parts]
    assert found == [("0 <= f <= 1/2", "optimal"), ("1/2 < f <= 1", "unattainable")]


def test_a_claim_is_judged_under_its_own_weights():
    """The second agent must earn twice what the first does."""
    contract = {"allocation": {"t1": "a1", "t2": "a2"}, "shares": {"t1": "3/5", "t2": "1/2 + f/2"}}
    result = verify(two_workers(), ParametricClaim(**contract, fairness="eq", weights=[1, 2]))
    assert [str(span) for span in result.fair] == ["f = 2/5"]
    assert result.at_witness.weights == {"a1": 1, "a2": 2}


def test_a_saved_solution_keeps_its_weights():
    solution = solve(load("example"), weights={"a2": 3, "a1": 1})
    assert solution.at("1/1000").weights == {"a1": 1, "a2": 3}
    for claim in (solution, piecewise_claim(as_json(solution))):
        assert verify(load("example"), claim).verdict == "optimal"


def test_compare_adds_the_rows_that_are_asked_for():
    result = compare(load("example"), fairness=["props"], weights=[1, 2])
    assert [*result.solutions][-2:] == ["none", "props"]
    for name in ("efs", "props"):
        expected = z3_optimum(load("example").at("1/200"), DEFINITIONS[name], [1, 2], 0, None)
        assert result.solutions[name].at("1/200").revenue == expected
