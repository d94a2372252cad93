"""The closed-form proof for one task."""

from fractions import Fraction as F

import pytest
from hypothesis import given, settings, strategies as st

from exactefs import Instance, solve
from exactefs.paper.extremes import lower_bound
from exactefs.solvers import driver
from tests.support import CASES, case, certified

SIXTHS = st.integers(0, 6).map(lambda x: F(x, 6))  # so coarse that lines often meet and coincide


@settings(max_examples=300)
@given(st.lists(st.tuples(SIXTHS, SIXTHS), min_size=1, max_size=6))
def test_the_closed_form_proves_the_optimum_that_enumeration_finds(agents):
    agents = [(F(1, 12), F(0)), *agents]
    instance = Instance([1], [[p] for p, _ in agents], [[p * p * wage] for p, wage in agents])
    solution, proved = certified(instance, method="per-task")
    assert proved.status == "optimal"
    assert solution.revenue == solve(instance, method="enumerate").revenue


def test_the_lower_bound_family_is_certified_with_no_search(monkeypatch):
    monkeypatch.delattr(driver, "Search")
    assert certified(case("lower-bound-10"))[0].revenue == CASES["lower-bound-10"]["efs"]
    assert certified(lower_bound(30))[1][1:] == ("optimal", 59)


@pytest.mark.parametrize("method", ["auto", "per-task"])
def test_agents_who_cannot_work_do_not_hinder_the_proof(method):
    instance = Instance([1], [["1/100"], [0], ["1/2"], ["1/3"]], [["1/1000"], [0], ["1/4"], [1]])
    solution, proved = certified(instance, method=method)
    # As in Example 3.2, but three agents are paid the gain of 1/245.
    assert (solution.revenue, proved.status) == (F(237, 980) - F(2, 245), "optimal")
