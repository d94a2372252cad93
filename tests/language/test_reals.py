import math
import subprocess
import sys
from contextlib import suppress
from fractions import Fraction
from random import Random

import pytest
from flint import arb, fmpq
from hypothesis import given, settings

from exactefs.language.closed_forms import _expanded, enclosure
from exactefs.language.exponentials import Exp, Expansion, TooLong
from exactefs.language.reals import Undecided, approximate, compare, is_true, value_of
from proofs_check.algebra.evaluation import Irrational, Undefined, evaluate
from proofs_check.algebra.syntax import ExpressionError, TooLarge, parse
from tests.language.formulas import TERMS

POINT = {"x": Fraction(3, 2), "y": Fraction(-2), "n": Fraction(4)}


def lookup(node, arguments):
    return POINT[node.name]


def value(text):
    return value_of(parse(text), lookup)


EQUAL = [
    ("sqrt(4)", "2"),
    ("0^0 + (sqrt(2)^2 - 2)^0 + 0^(sqrt(2)^2 - 2)", "3"),
    ("log(1)", "0"),
    ("sqrt(2)*sqrt(2)", "2"),
    ("sqrt(8)/2", "sqrt(2)"),
    ("sqrt(3 + 2*sqrt(2))", "1 + sqrt(2)"),
    ("(2 + sqrt(5))^(1/3) - (sqrt(5) - 2)^(1/3)", "1"),
    ("(52 + 6*sqrt(43))^(3/2) - (52 - 6*sqrt(43))^(3/2)", "828"),
    ("2/(1 + sqrt(5))", "(1 + sqrt(5))/2 - 1"),
    ("(1 - sqrt(2))^-3", "-7 - 5*sqrt(2)"),
    ("log(4)", "2*log(2)"),
    ("log(12/5) + log(5/3)", "log(4)"),
    ("log(8)/log(2)", "3"),
    ("log(sqrt(2))", "log(2)/2"),
    ("exp(log(3)/2)", "sqrt(3)"),
    ("exp(1)*exp(2)", "exp(1)^3"),
    ("log(exp(x))", "x"),
    ("2^(log(3)/log(2))", "3"),
    ("(2^sqrt(2))^sqrt(2)", "4"),
    ("log(n)*x + x", "(1 + log(4))*x"),
    ("floor(log(8)/log(2)) + ceil(sqrt(2)^2)", "5"),
    ("floor(-sqrt(2)) + floor(sqrt(2)*10^30)", "1414213562373095048801688724207"),
    ("(-1)^(sqrt(3)^2) + factorial(sqrt(3)^2) + 0^sqrt(2)", "5"),
    ("max(sqrt(2), 7/5, log(4)) + abs(1 - sqrt(2))", "sqrt(8) - 1"),
    ("sum(1/(sqrt(k) + sqrt(k + 1)), k, 1, 8)", "2"),
    ("sum(log(k), k, 1, 6)", "log(720)"),
    ("sqrt(sqrt(2)^2 - 2)", "0"),
    ("1/(1 + exp(1)) + 1/(1 + exp(-1))", "1"),
    ("1/(1 - exp(1))^3", "-1/(exp(1) - 1)^3"),
    ("1/(1 + 1/(1 + log(2)))", "(1 + log(2))/(2 + log(2))"),
    ("log(2/(1 + exp(1))) + log(3 + 3*exp(1))", "log(6)"),
    ("sqrt(1 + log(2))^3", "(1 + log(2))*sqrt(1 + log(2))"),
    ("log(-log(1/8))", "log(3) + log(log(2))"),
    ("log(1 + 1/10^200)", "log(10^200 + 1) - 200*log(10)"),
]


@pytest.mark.parametrize(("left", "right"), EQUAL)
def test_equal_values_are_found_equal_and_differ_from_their_neighbours(left, right):
    assert compare(value(left), value(right)) == 0
    assert compare(value(left), value(f"{right} + 10^-400")) == -1
    assert compare(value(left), value(f"{right} - 10^-400")) == 1


@pytest.mark.parametrize(
    "text",
    [
        "sqrt(10^400 + 1) < 10^200 + 1/(2*10^200)",
        "sqrt(10^400 + 1) + sqrt(10^400 - 1) < 2*10^200",
        "log(1 + 10^-300) < 10^-300 < exp(10^-300) - 1",
        "1 < 2^(1/10^9) < 1 + 1/10^9",
        "98 < sum(1/sqrt(k), k, 1, 2500) < 99",
        "exp(10^30) > 10^1000",
    ],
)
def test_close_and_large_values_are_told_apart(text):
    assert is_true(parse(text), lookup)


@pytest.mark.parametrize(
    "text",
    [
        "1/(sqrt(2)^2 - 2)",
        "log(log(4) - 2*log(2))",
        "log(1 - sqrt(2))",
        "sqrt(1 - sqrt(2))",
        "(-2)^sqrt(2)",
        "(-2)^(1/10^9)",
        "0^(-sqrt(2))",
        "factorial(sqrt(2))",
        "sum(k, k, 1, sqrt(2))",
        "0*sqrt(-exp(1))",
    ],
)
def test_some_irrational_expressions_have_no_value(text):
    with pytest.raises(Undefined):
        value(text)


def test_an_identity_that_is_not_found_is_undecided_and_never_guessed():
    with pytest.raises(Undecided):
        is_true(parse("log(3 + 2*sqrt(2)) == 2*log(1 + sqrt(2))"), lookup)


def _irrational(random, depth):
    """With few and small numbers, so that many such formulas have equal values."""
    if depth == 0:
        return random.choice(["1", "2", "(1/2)", "(-2)", "log(2)", "exp(1)", "sqrt(2)", "log(1/4)"])
    shapes = ["({} + {})", "({} - {})", "({}*{})", "({}/{})", "({})^{}", "exp({})", "log({})"]
    return random.choice(shapes).format(*(_irrational(random, depth - 1) for _ in range(2)))


def test_an_expansion_keeps_the_value_and_cancels_only_to_0():
    def ball(terms):
        return sum((arb(fmpq(*c.as_integer_ratio())) * power(p) for p, c in terms), arb(0))

    def power(product):
        factors = (
            (power(x.argument).exp() if isinstance(x, Exp) else ball(x.argument).log(), exponent)
            for x, exponent in product
        )
        return math.prod((x ** fmpq(*k.as_integer_ratio()) for x, k in factors), start=arb(1))

    random, compared = Random(0), 0
    for _ in range(500):
        with suppress(ExpressionError, TooLong):
            form = value(_irrational(random, random.randint(1, 3)))
            expansion = Expansion()
            expanded, near = _expanded(form, expansion), enclosure(form, 2_000)
            assert ball(expanded).overlaps(near)
            assert not expansion.is_zero(expanded) or near.contains(0)
            compared += ball(expanded).is_finite()
    assert compared > 330


def test_no_comparison_needs_sympy():
    code = (
        "import sys; from tests.language.test_reals import EQUAL, compare, value;"
        "[compare(value(x), value(y)) for x, y in EQUAL]; sys.exit('sympy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_an_approximation_is_within_its_bound():
    assert abs(approximate(value("sqrt(2)"), 1000) ** 2 - 2) < Fraction(1, 2**997)
    assert math.isclose(approximate(value("exp(-50)*log(3)")), math.exp(-50) * math.log(3))
    assert approximate(value("sqrt(2)^2 - 2")) == 0
    with pytest.raises(TooLarge):
        approximate(value("exp(10^30)"))


def _outcome(function, node):
    try:
        return function(node, lookup)
    except ExpressionError as error:
        return type(error)


@settings(max_examples=300)
@given(TERMS)
def test_it_agrees_with_the_checker_wherever_that_needs_no_irrational(text):
    with suppress(ExpressionError):
        node = parse(text)
        expected, found = _outcome(evaluate, node), _outcome(value_of, node)
        assert expected in (Irrational, TooLarge, found)
