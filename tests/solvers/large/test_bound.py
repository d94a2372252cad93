"""The bound in 64-bit integers, against the rule worked out in fractions."""

from fractions import Fraction as F

import numpy as np
import pytest
from hypothesis import assume, given, strategies as st

from exactefs.model.fairness import to_fairness
from exactefs.model.solution import relative_gap
from exactefs.paper import example
from exactefs.solvers.bounds.multipliers import Prices
from exactefs.solvers.large.arrays import ProblemArrays
from exactefs.solvers.large.bound import ExactRule, best_offers
from exactefs.solvers.large.descent import descend
from exactefs.solvers.problem import SolverProblem
from exactefs.solvers.tree.subproblems import root_subproblem
from exactefs.strategies import instances

NOTIONS = [
    ("efs", {}),
    ("ef", {}),
    ("efs", {"budget": "1/50"}),
    ("eps-efs", {"epsilon": "1/30", "weights": [1, 3, 7]}),
    ("props", {"weights": [2, 1, 5]}),
    ("eq", {}),
    ("view(i,i) + s(i) >= 1/20 + view(i,j)/3", {}),
]


@given(st.data(), instances(min_agents=3, max_tasks=4), st.sampled_from(NOTIONS))
def test_rounding_only_ever_raises_the_bound_and_by_little(data, instance, notion):
    problem = SolverProblem(instance, to_fairness(notion[0], agents=instance.agents, **notion[1]))
    assume(problem.opt > F(1, 100))
    root = root_subproblem(problem, {})
    arrays = ProblemArrays(problem, root.allowed)
    some = st.sampled_from([0, 0, 0.1, 1 / 3, 1, 7.7])
    suggested = arrays.rows.size * [data.draw(some) for _ in range(arrays.rows.count)]
    multipliers, bound = ExactRule(arrays, lambda: None).prove(suggested)
    assume(multipliers.weights)  # they proved less than OPT
    prices = Prices(problem, root, multipliers)
    assert prices.total(bound) / multipliers.unit <= bound
    lower = bound - F(1, 10**3)
    assert prices.total(lower) / multipliers.unit > lower

    values, _ = best_offers(arrays, suggested * (np.arange(len(suggested)) < len(arrays.rows.keys)))
    for k, offers in enumerate(prices.values):
        for (_, owner, _), value in offers.items():
            exact = F(*value) / multipliers.unit
            assert values[k, owner] * arrays.money == pytest.approx(exact, abs=1e-3)


def test_multipliers_too_large_for_64_bits_prove_nothing():
    problem = SolverProblem(example(), to_fairness("view(i,i) >= 1"))
    arrays = ProblemArrays(problem, root_subproblem(problem, {}).allowed)
    multipliers, bound = ExactRule(arrays, lambda: None).prove(np.full(2, 1e12))
    assert (multipliers.weights, bound) == ({}, problem.opt)


def test_the_descent_finds_a_minimum_on_the_boundary():
    # x² + xy + y² + 4z² - 3x + y - 8z is least, where nothing is negative, at (3/2, 0, 1).
    hessian, linear = np.array([[2, 1, 0], [1, 2, 0], [0, 0, 8]]), np.array([-3, 1, -8])

    def function(point):
        return point @ hessian @ point / 2 + linear @ point, hessian @ point + linear

    assert descend(function, np.full(3, 5.0), np.ones(3), 30) == pytest.approx(
        [1.5, 0, 1], abs=1e-6
    )


@pytest.mark.parametrize(
    ("revenue", "bound", "gap"),
    [(3, 4, F(1, 4)), (0, 0, 0), (-3, -2, F(1, 2)), (-1, 0, None), (None, 4, None)],
)
def test_the_gap_is_relative_to_the_size_of_the_bound(revenue, bound, gap):
    assert relative_gap(revenue and F(revenue), F(bound)) == gap
