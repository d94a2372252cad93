import re
from fractions import Fraction as F

import pytest
import sympy

from exactefs import InputError, Instance, LimitError, ParametricInstance, solve


def instance(probability="1/2", cost="0", reward="1", parameter="0 <= t <= 1"):
    return ParametricInstance([reward], [[probability]], [[cost]], parameter=parameter)


def test_entries_are_read_as_papers_print_them():
    typed = instance("10δ", r"\frac{\delta}{2}", "50%", "0 < delta ≤ 1/10")
    assert typed.at("1/20") == Instance(["1/2"], [["1/2"]], [["1/40"]])
    assert instance("t^-2/8", "(1 - t)(1 + t)/100", parameter="t in [1/2, 1]").at(0.5).cost == (
        (F(3, 400),),
    )


def test_results_use_the_callers_own_symbol():
    t = sympy.Symbol("t", positive=True)
    given = instance(t / (1 + t), t**2 / 4, sympy.Rational(3, 2), (t > 0) & (t <= 1))
    assert given.parameter == "0 < t <= 1"
    (piece,) = solve(given.over("t <= 1/2")).pieces
    assert sympy.simplify(piece.revenue - (3 * t / (2 + 2 * t) - t**2 / 4)) == 0


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        (
            {"probability": "2*t"},
            "probability of 'a1', task 't1': '2*t' is above 1 for 1/2 < t <= 1.",
        ),
        ({"cost": "t^2 - 1/2"}, "is negative for 0 <= t < sqrt(2)/2."),
        ({"cost": "t^3 - 1/2"}, "is negative for 0 <= t < 0.793701...."),
        ({"cost": "-1"}, "'-1' is negative."),
        ({"reward": "t/t"}, "reward, task 't1': 't/t' divides by zero for t = 0."),
        ({"reward": "(3*t - 1)^-2"}, "divides by zero for t = 1/3."),
        ({"reward": "1/(t - t)"}, "this divides by zero"),
        ({"cost": "t*x"}, "x is a second parameter beside t. Fix one to a number."),
        ({"cost": "sqrt(t)"}, "expected a quotient of polynomials"),
        ({"cost": "t^(1/2)"}, "an exponent must be a whole number"),
        ({"cost": "2^t"}, "an exponent must be a whole number"),
        ({"cost": sympy.exp(sympy.Symbol("t"))}, "expected a quotient of polynomials"),
        ({"cost": "__import__('os')"}, "cost of 'a1'"),
        ({"cost": None}, "a number is missing"),
        ({"parameter": "0 < t < x"}, "only one of t and x"),
        ({"parameter": "t"}, "expected a range"),
        ({"parameter": "0 < 1"}, "expected a range"),
        ({"parameter": "t^2 < 1"}, "expected a range"),
        ({"parameter": "1 < t < 1"}, "no value is in this range"),
        ({"parameter": 3}, "expected a range"),
    ],
)
def test_a_fault_is_refused_with_its_cell_and_its_values(fields, words):
    with pytest.raises(InputError, match=re.escape(words)):
        instance(**fields)


@pytest.mark.parametrize("cost", ["t^51", "t^(10^9)", "9^9^9", "(1 + t)^30*(2 + t)^30"])
def test_degree_and_digits_are_limited(cost):
    with pytest.raises(LimitError):
        instance(cost=cost)


def test_the_size_is_limited():
    with pytest.raises(LimitError, match="400 agent-task pairs"):
        ParametricInstance([1] * 401, [["t"] * 401], [[0] * 401], parameter="0 < t < 1")


def test_a_task_that_nobody_can_do_is_refused_with_the_values():
    with pytest.raises(InputError, match=r"'t1': for 1/2 < t <= 1, every agent's cost.*--for"):
        solve(instance(cost="t"), drop_unprofitable=True)
    never = ParametricInstance([1, 1], [["t", "t"]], [[0, 2]], parameter="0 < t < 1")
    with pytest.raises(InputError, match="--drop-unprofitable"):
        solve(never)
    assert solve(never, drop_unprofitable=True).instance.tasks == ("t1",)


def test_a_range_can_be_narrowed_but_not_left():
    whole = instance(parameter="0 < t <= 1")
    assert whole.over("t < 1/2").parameter == "0 < t < 1/2"
    for wider in ("0 <= t <= 1/2", "t <= 2", "t > 1"):
        with pytest.raises(InputError, match="not within"):
            whole.over(wider)
    with pytest.raises(InputError, match="second parameter"):
        whole.over("x < 1/2")
    with pytest.raises(InputError, match="t = 0 is not in the range 0 < t <= 1"):
        whole.at(0)
