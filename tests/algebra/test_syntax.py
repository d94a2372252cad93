import pickle
from fractions import Fraction

import pytest
from hypothesis import given, settings, strategies as st

from proofs_check.algebra.evaluation import Irrational, Undefined, evaluate, floor_root, holds
from proofs_check.algebra.syntax import (
    ExpressionError,
    TooLarge,
    cut_at_commas,
    free_names,
    parse,
    walk,
)
from proofs_check.algebra.syntax_text import as_text
from tests.language.formulas import FORMULAS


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
        ("-2^2", -4),
        ("2^-1*4", 2),
        ("(-1)^(10^30 + 1)", -1),
        ("(8/27)^(-2/3)", Fraction(9, 4)),
        ("0.1 + 0.20", Fraction(3, 10)),
        ("max(1, abs(-3), 2) - min(4, sqrt(9/4))*2", 0),
        ("1 < 2 <= 2 == 2", True),
        ("1 < 3 < 2", False),
        ("not 1 > 2 and 1 > 2", False),
        ("1 < 2 or 1 < 2 and 1 > 2", True),
        ("1 > 2 implies (1 > 2 implies 1 > 2)", True),
        ("x == 0 or 1/x > 0", True),
        ("sum(k^2, k, 1, 10)", 385),
        ("sum(sum(j, j, 1, k), k, 1, 4)", 20),
        ("sum(sum(k, k, 1, k), k, 1, 3) + k", 10),
        ("sum(1/k, k, 1, -3) + product(1/0, k, 1, 0)", 1),
        ("product(1 + 1/k, k, 1, 99)", 100),
        ("largest(k*(5 - k), k, 0, 5) - least(k, k, -2, 2)", 8),
        ("factorial(0) + factorial(5)", 121),
        ("binomial(6, 2) + binomial(2, 3) + binomial(2, -1)", 15),
        ("binomial(10^30, 10^30 - 1)", 10**30),
        ("floor(-3/2) + 10*ceil(3/2)", 18),
        ("0^0", 1),
        ("exp(0) + log(1)", 1),
    ],
)
def test_operators_bind_as_in_mathematics(text, expected):
    assert value(text) == expected


@pytest.mark.parametrize(
    "text",
    [
        "1/0",
        "0^-1",
        "sqrt(-1)",
        "(-8)^(1/3)",
        "1/x > 0 or 1 > 0",
        "log(0)",
        "factorial(-1)",
        "factorial(1/2)",
        "binomial(-1, 0)",
        "binomial(2, 1/2)",
        "sum(k, k, 1, 3/2)",
        "sum(1/k, k, 0, 1)",
        "largest(k, k, 1, 0)",
    ],
)
def test_some_expressions_have_no_value(text):
    with pytest.raises(Undefined):
        value(text)


@pytest.mark.parametrize("text", ["sqrt(2)", "log(2)", "exp(1)"])
def test_an_irrational_value_is_never_rounded(text):
    with pytest.raises(Irrational):
        value(text)


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("sum + log + in > e", ["sum", "log", "in", "e"]),
        ("sum(k*x, k, j, n) + product(n, n, 1, k)", ["x", "j", "n", "k"]),
        ("forall(a[k] > f(y), k, 1, n) iff exists(x > y, x)", ["y", "n"]),
        ("maximum(x, x < b, x) + derivative(y, y, z) > limit(t, t, infinity)", ["b", "z"]),
        ("big_o(n, k*n, n)", ["k"]),
    ],
)
def test_a_variable_is_bound_in_the_parts_before_it(text, names):
    assert free_names(parse(text)) == names


def test_commas_in_brackets_do_not_cut():
    assert list(cut_at_commas("p_{i,k},max(x, y)")) == ["p_{i,k}", "max(x, y)"]


@given(st.integers(0, 10**80), st.integers(1, 50))
def test_floor_root_is_the_largest_root_that_fits(number, degree):
    root = floor_root(number, degree)
    assert root**degree <= number < (root + 1) ** degree


@pytest.mark.parametrize(
    ("text", "words", "column"),
    [
        ("2x > 1", "expected an operator", 1),
        ("(a)(b)", "expected an operator", 3),
        ("x = 1", "expected an operator", 2),
        ("1e-8", "expected an operator", 1),
        ("x > 0, y > 0", "expected an operator", 5),
        ("k\N{HANGUL FILLER}", "expected an operator", 1),
        ("x +\n1", "expected a number", 3),
        ("\N{CYRILLIC SMALL LETTER A} > 0", "expected a number", 0),
        (r"\beta", "expected a number", 0),
        ("_x", "expected a number", 0),
        ("x > and", "expected a number", 4),
        ("x > 0 implies y > 0 implies z > 0", "two readings", 20),
        ("sum(k, 1, n)", "an index and its two ends", 0),
        ("forall(x > 0, 1)", "a condition, then a variable", 0),
        ("forall(x, x)", "expected a comparison", 7),
        ("binomial(n)", "two arguments", 0),
        ("a[1)", "expected ']'", 3),
        ("x > 1 and 2", "expected a comparison", 10),
        ("(x > 1) + 2", "not a comparison", 1),
        ("1 + abs(1, 2)", "one argument", 4),
    ],
)
def test_what_is_not_the_plain_form_is_refused_with_a_caret(text, words, column):
    with pytest.raises(ExpressionError) as caught:
        parse(text)
    problem, _, carets = pickle.loads(pickle.dumps(caught.value)).pointing_at(text).split("\n")
    assert words in problem
    assert carets.index("^") - 2 == column


@pytest.mark.parametrize(
    "text",
    [
        "9^9^9^9",
        "1" * 10_001,
        "2^(1/10^9)",
        "(10^60000)*(10^60000)",
        "(" * 100_000 + "1" + ")" * 100_000,
        "(" * 300 + "1" + ")" * 300,
        "-" * 200 + "1",
        "not " * 200 + "1 > 0",
        "1" + "+1" * 200,
        "1" + "<1" * 200,
        "1" + "^1" * 200,
        "max(" + "1," * 200 + "1)",
        "1 " * 6_000,
        "sqrt(" * 200 + "1" + ")" * 200,
        "0 < maximum(x, " * 20 + "x > 0" + ", x) < 1" * 20,
        "factorial(10^9)",
        "binomial(10^9, 10^8)",
        "sum(1, k, 1, 10^30)",
        "sum(sum(1, j, 1, 1000), k, 1, 1000)",
        "product(10^1000, k, 1, 1000)",
    ],
    ids=lambda text: f"{text[:12]}-{len(text)}",
)
def test_input_past_a_limit_is_refused(text):
    with pytest.raises(TooLarge, match="limit"):
        value(text)


def test_a_number_of_6000_digits_is_read():
    assert value("7" * 6000 + " * 9") == 7 * (10**6000 - 1)


PIECES = [*"+-*/^(),<>. 0129xy[]'", "<=", "==", " and ", " or ", " not ", " implies ", " iff "]
PIECES += ["abs(", "min(", "f(", "forall(", "integer(", "infinity", " > 0", ", x)"]
SOUP = st.lists(st.sampled_from(PIECES), max_size=14).map("".join)


@settings(max_examples=400, derandomize=True)
@given(st.one_of(st.text(max_size=30), SOUP, FORMULAS))
def test_any_text_is_refused_or_prints_as_a_text_with_the_same_tree(text):
    try:
        tree = parse(text)
    except ExpressionError as error:
        assert 0 <= error.start <= len(text)
        assert error.pointing_at(text).count("\n") == 2
    else:
        assert all(0 <= node.start <= node.end <= len(text) for node in walk(tree))
        assert parse(as_text(tree)) == tree
