import json
from fractions import Fraction as F
from math import inf

import pytest
import sympy

from exactefs import Contract, InputError, ParametricClaim, compare, solve, verify
from exactefs.documents.forms import as_json
from exactefs.files.parametric import piecewise_claim
from tests.solvers.parametric.test_covering import load, one_task

BOUNDARY = "(11 - 2*sqrt(19))/180"
PAPERS = {"allocation": {"t1": "a2"}, "shares": {"t1": "3/5"}, "subsidies": {"a1": "5*delta"}}


def parts(result):
    return [(str(span), verdict) for span, verdict in result.parts]


def test_the_papers_contract_is_fair_exactly_up_to_one_hundredth():
    result = verify(load("example"), ParametricClaim("1/5 - 5*δ", **PAPERS))
    assert [str(span) for span in result.fair] == ["0 < delta <= 1/100"]
    assert [str(span) for span in result.optimal] == ["delta = 1/100"]
    assert (result.verdict, result.witness) == ("infeasible", F(1, 10))
    assert [violation.kind for violation in result.at_witness.violations] == ["envy"]


@pytest.mark.parametrize("claim", ["9*delta", 9 * sympy.Symbol("delta")])
def test_a_formula_is_optimal_on_a_part(claim):
    result = verify(load("example"), claim)
    assert parts(result) == [
        (f"0 < delta < {BOUNDARY}", "suboptimal"),
        (f"{BOUNDARY} <= delta <= 1/10", "optimal"),
    ]
    assert (result.fair, result.at_witness.verdict) == (None, "suboptimal")
    assert verify(load("example"), claim, "ef").verdict == "optimal"


def test_a_formula_that_is_wrong_by_1e_minus_30_is_caught():
    result = verify(load("example"), "9*delta + delta/10^30", "ef")
    assert parts(result) == [("0 < delta <= 1/10", "unattainable")]


def test_a_stated_revenue_must_be_the_contracts():
    result = verify(load("example").over("delta <= 1/100"), ParametricClaim("3/20", **PAPERS))
    assert parts(result) == [("0 < delta < 1/100", "wrong-revenue"), ("delta = 1/100", "optimal")]


def test_a_claim_fails_where_it_has_no_value():
    result = verify(load("example"), "9*delta*(20*delta - 1)/(20*delta - 1)", "ef")
    assert (result.verdict, result.witness, result.at_witness) == ("unattainable", F(1, 20), None)


def test_a_failure_at_one_irrational_value_has_no_rational_witness():
    cost = "1/4 - (t^2 - 1/2)^2/2"
    result = verify(one_task(cost), f"1/2 - ({cost})", "ef")
    assert (result.verdict, result.witness) == ("suboptimal", None)
    assert parts(result)[1] == ("t = sqrt(2)/2", "suboptimal")


def test_an_ordinary_contract_is_a_claim_for_every_value():
    result = verify(load("jump"), Contract({"t1": "a2"}, {"t1": "1/2"}), "ef")
    assert parts(result) == [("0 <= t < 1/2", "infeasible"), ("1/2 <= t <= 1", "optimal")]


def test_a_solution_is_a_claim_also_once_it_is_saved():
    solution = solve(load("example"))
    saved = piecewise_claim(json.loads(json.dumps(as_json(solution))))
    for claim in (solution, saved):
        assert verify(load("example"), claim).verdict == "optimal"
        assert verify(load("example"), claim, "ef").verdict == "infeasible"


def test_with_no_time_a_fair_claim_is_undecided():
    assert verify(load("example"), "9*delta", time_limit=0).verdict == "undecided"


def test_a_claim_may_not_bring_a_second_parameter():
    with pytest.raises(InputError, match="revenue: x is a second parameter"):
        verify(load("example"), "9*x")


def test_compare_gives_the_limits_of_the_ratios():
    (at_zero,) = compare(load("example")).limits
    assert (at_zero.at, at_zero.ratios["efs"]["ef"], at_zero.ratios["ef"]["none"]) == (0, inf, 0)
    (at_zero,) = compare(load("crowd-3")).limits
    assert (at_zero.ratios["none"]["ef1"], at_zero.ratios["none"]["efs"]) == (3, 1)
