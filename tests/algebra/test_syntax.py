import pickle
from contextlib import suppress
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
        ("exp(0) + log(1)", 1),
    ],
)
def test_operators_bind_as_in_mathematics(text, expected):
    assert value(text) == expected


@pytest.mark.parametrize(
    "text",
    [
        "1/0",
        "0^0",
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
    ("pasted", "plain"),
    [
        ("2n + 10δ + 2e + 2e3", "2*n + 10*δ + 2*e + 2000"),
        ("(n+1)(n-1)/2", "(n + 1)*(n - 1)/2"),
        ("n(n-1)^2 + (n+1)2^n", "n*(n - 1)^2 + (n + 1)*2^n"),
        ("x² + y² ≥ 2xy", "x^2 + y^2 >= 2*x*y"),
        ("xⁿ⁻¹ + 2ᵏ + x¹⁰y", "x^(n - 1) + 2^k + x^10*y"),
        ("√x + √(x+1) + √2√3", "sqrt(x) + sqrt(x + 1) + sqrt(2)*sqrt(3)"),
        ("||x|-|y|| + 2|a||b|", "abs(abs(x) - abs(y)) + 2*abs(a)*abs(b)"),
        ("2^n! == n!^2", "2^factorial(n) == factorial(n)^2"),
        ("n!==(n-1)!n", "factorial(n) == factorial(n - 1)*n"),
        ("p in [0, 1)", "0 <= p < 1"),
        ("½x + 1¾ > ⅓", "1/2*x + (1 + 3/4) > 1/3"),
        ("p, q ∈ (0, ∞)", "0 < p and 0 < q"),
        ("p in (-inf, 1]", "p <= 1"),
        ("k in {1, 2}", "k == 1 or k == 2"),
        ("x, y > 0 implies x > 0, y < 1", "x > 0 and y > 0 implies x > 0 and y < 1"),
        ("⌊x⌋ <= ⌈x⌉", "floor(x) <= ceil(x)"),
        ("n log n + ln(x) + log2(8)", "n*log(n) + log(x) + log(8)/log(2)"),
        (r"\frac{n^2-1}{n} \geq \beta^{n-1}", "(n^2 - 1)/n >= beta^(n - 1)"),
        (r"$\left(1+\frac1n\right)^n \le \frac12 x$.", "(1 + 1/n)^n <= 1/2*x"),
        (r"\sum_{k=1}^n (2k-1) + 1", "sum(2*k - 1, k, 1, n) + 1"),
        (r"\prod\limits_{k=1}^{n-1} \dfrac{k+1}{k}", "product((k + 1)/k, k, 1, n - 1)"),
        (r"\sqrt[3]{abc} \le a+b+c", "(a*b*c)^(1/3) <= a + b + c"),
        (r"\binom{n}{k} \cdot \max\{a, b\}", "binomial(n, k)*max(a, b)"),
        (r"\log_{2} n \ne \lfloor x \rfloor", "log(n)/log(2) != floor(x)"),
        (r"W_{i + 1} < W_{i}\,\beta_i", "W_{i+1} < W_i*beta_i"),
        (r"\mathrm{opt} &\le 2\,\text{efs}", "opt <= 2*efs"),
    ],
)
def test_what_people_paste_is_read_as_they_meant_it(pasted, plain):
    assert as_text(parse(pasted)) == plain
    assert parse(pasted) == parse(plain)


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("x^2 + y^2 >= 2*xy", ["x", "y", "xy"]),
        ("sum + log + in > e", ["sum", "log", "in", "e"]),
        ("n!=k", ["n", "k"]),
        ("2e-1 + x₁", ["x₁"]),
        ("sum(k*x, k, j, n) + product(n, n, 1, k)", ["x", "j", "n", "k"]),
    ],
)
def test_plain_names_stay_variables(text, names):
    assert free_names(parse(text)) == names


def test_a_name_before_a_bracket_is_a_factor_only_if_it_also_stands_alone():
    assert parse("a(b + c)").kind == "call"
    assert parse("a(b + c)", ["a"]) == parse("a*(b + c)")


def test_commas_in_brackets_and_thin_spaces_do_not_cut():
    assert list(cut_at_commas(r"p in [0, 1),max(x, y) > 2\,z")) == [
        "p in [0, 1)",
        r"max(x, y) > 2\,z",
    ]


@given(st.integers(0, 10**80), st.integers(1, 50))
def test_floor_root_is_the_largest_root_that_fits(number, degree):
    root = floor_root(number, degree)
    assert root**degree <= number < (root + 1) ** degree


@pytest.mark.parametrize(
    ("text", "words", "column"),
    [
        ("x 2 > 1", "operator is missing", 2),
        ("1 000 > x", "operator is missing", 2),
        ("n mod 2 == 0", "operator is missing", 2),
        ("x > 0 y > 0", "operator is missing", 6),
        ("1/2n", "two readings", 3),
        ("√2x", "two readings", 2),
        (r"\log 2n", "two readings", 6),
        ("n!!", "unexpected '!'", 2),
        ("0,5 < x", "unexpected ','", 1),
        (r"x \pm y", r"\pm has no meaning", 2),
        (r"\max_i x", r"\max_i has no meaning", 0),
        ("sum(k, 1, n)", "an index and its two ends", 0),
        (r"\sum_{k} k", "an index and its two ends", 0),
        (r"\sum_{i=1}^n x_i", "does not change with i", 13),
        ("binomial(n)", "two arguments", 0),
        ("(x + 1", "expected ')'", 6),
        ("x + * 2", "expected a number", 4),
        ("x > 1 and 2", "expected a comparison", 10),
        ("(x > 1) + 2", "not a comparison", 1),
        ("x $ 1", "no meaning", 2),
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
        "sqrt(" * 200 + "1" + ")" * 200,
        "\\frac 1" * 200 + "x",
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


PIECES = [*"+-*/^(),<>=. 0129xyeβ", "**", "<=", "!=", "e99", " and ", " or ", " not ", " implies "]
PIECES += [*"|!²√[]{}_$", " in ", "\\frac", "\\sum_{k=1}^", "\\log", "\\left"]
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


@settings(max_examples=400)
@given(st.one_of(SOUP, FORMULAS))
def test_printed_text_parses_back_to_the_same_tree(text):
    with suppress(ExpressionError):
        tree = parse(text)
        text = as_text(tree)
        try:
            assert parse(text) == tree
        except ExpressionError:
            pytest.fail(f"{text} does not parse")
