import pickle
from contextlib import suppress
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from proofs_check.algebra.evaluation import Irrational, Undefined, evaluate, floor_root, holds
from proofs_check.algebra.syntax import ExpressionError, TooLarge, parse, walk
from proofs_check.symbolic.enclosures import Inconclusive, enclose, truth_at
from proofs_check.symbolic.formulas import as_text
from proofs_check.symbolic.steps import Budget
from tests.prover.random_statements import FORMULAS


def value(text):
    node = parse(text)
    return (holds if node.is_condition else evaluate)(node, lambda name, arguments: Fraction(0))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 + 2*3", 7),
        ("8 - 3 - 2", 3),
        ("8/4/2", 1),
        ("2^3^2", 512),
        ("-2**2", -4),
        ("2^-1*4", 2),
        ("(-1)^(10^30 + 1)", -1),
        ("(8/27)^(-2/3)", Fraction(9, 4)),
        (".1 + 2e-1", Fraction(3, 10)),
        ("max(1, abs(-3), 2) − min(4, sqrt(9/4)) × +2", 0),
        ("1 < 2 ≤ 2 = 2", True),
        ("1 < 3 < 2", False),
        ("not 1 > 2 and 1 > 2", False),
        ("1 < 2 or 1 < 2 and 1 > 2", True),
        ("1 > 2 implies 1 > 2 implies 1 > 2", True),
        ("x == 0 or 1/x > 0", True),
    ],
)
def test_operators_bind_as_in_mathematics(text, expected):
    assert value(text) == expected


@pytest.mark.parametrize(
    "text", ["1/0", "0^0", "0^-1", "sqrt(-1)", "(-8)^(1/3)", "1/x > 0 or 1 > 0"]
)
def test_some_expressions_have_no_value(text):
    with pytest.raises(Undefined):
        value(text)


def test_an_irrational_root_is_never_rounded():
    with pytest.raises(Irrational):
        value("sqrt(2)")
    low, high = enclose(parse("sqrt(2)"), {}, Budget(1000))
    assert low**2 < 2 < high**2
    with pytest.raises(Inconclusive):
        truth_at(parse("sqrt(2)*sqrt(2) == 2"), {}, Budget(1000))


@given(st.integers(0, 10**80), st.integers(1, 50))
def test_floor_root_is_the_largest_root_that_fits(number, degree):
    root = floor_root(number, degree)
    assert root**degree <= number < (root + 1) ** degree


@pytest.mark.parametrize(
    ("text", "words", "column"),
    [
        ("2x > 1", "operator is missing", 1),
        ("(x + 1", "expected ')'", 6),
        ("x + * 2", "expected a number", 4),
        ("x > 1 and 2", "expected a comparison", 10),
        ("(x > 1) + 2", "not a comparison", 1),
        ("x $ 1", "no meaning", 2),
        ("x²", "no meaning", 1),
        ("1 + abs(1, 2)", "one argument", 4),
        ("x)", "unexpected ')'", 1),
    ],
)
def test_an_error_has_a_caret_under_its_place(text, words, column):
    with pytest.raises(ExpressionError) as caught:
        parse(text)
    problem, shown, carets = pickle.loads(pickle.dumps(caught.value)).pointing_at(text).split("\n")
    assert words in problem
    assert carets.index("^") - shown.index(text) == column


@pytest.mark.parametrize(
    "text",
    [
        "9^9^9^9",
        "1e999999999",
        "1e-10000",
        "1" * 10_001,
        "2^(1/10^9)",
        "(10^60000)*(10^60000)",
        "(" * 100_000 + "1" + ")" * 100_000,
        "(" * 200 + "1" + ")" * 200,
        "-" * 200 + "1",
        "not " * 200 + "1 > 0",
        "1" + "+1" * 200,
        "1" + "<1" * 200,
        "1" + "^1" * 200,
        "max(" + "1," * 200 + "1)",
        "1 " * 6_000,
    ],
    ids=lambda text: f"{text[:12]}-{len(text)}",
)
def test_input_past_a_limit_is_refused(text):
    with pytest.raises(TooLarge, match="limit"):
        value(text)


def test_a_number_of_6000_digits_is_read():
    assert value("7" * 6000 + " * 9") == 7 * (10**6000 - 1)


PIECES = [*"+-*/^(),<>=. 0129xyeβ", "**", "<=", "!=", "e99", " and ", " or ", " not ", " implies "]
SOUP = st.lists(st.sampled_from([*PIECES, "abs(", "min(", "sqrt(", "f("]), max_size=14).map("".join)


@settings(max_examples=400)
@given(st.one_of(st.text(max_size=30), SOUP, FORMULAS))
def test_any_text_gives_a_value_or_a_clean_error(text):
    try:
        assert isinstance(value(text), bool | Fraction)
        assert all(0 <= node.start <= node.end <= len(text) for node in walk(parse(text)))
    except ExpressionError as error:
        assert 0 <= error.start <= len(text)
        assert error.pointing_at(text).count("\n") == 2


@settings(max_examples=200)
@given(FORMULAS)
def test_printed_text_has_the_same_value(text):
    with suppress(ExpressionError):
        expected = value(text)
        assert value(as_text(parse(text))) == expected
