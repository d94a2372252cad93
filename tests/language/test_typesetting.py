from contextlib import suppress
from fractions import Fraction

import pytest
from hypothesis import given, settings

from exactefs.language.reals import compare, is_true, value_of
from exactefs.language.typesetting import as_math
from proofs_check.algebra.syntax import ExpressionError, parse
from tests.language.formulas import FORMULAS


@pytest.mark.parametrize(
    ("text", "math"),
    [
        ("a/(b*c)", r"\frac{a}{b \cdot c}"),
        ("(1 + 1/n)^n <= exp(1)", r"\left( 1 + \frac{1}{n} \right)^{n} \le \exp(1)"),
        ("0 < 2*beta_i <= W_{i+1}", r"0 < 2 \beta_{i} \le W_{i+1}"),
        ("2*3 - (-δ) + x^(1/3)", r"2 \cdot 3 - (-\delta) + x^{1/3}"),
        ("sum(k + 1, k, 1, n)*n", r"\left( \sum_{k = 1}^{n} (k + 1) \right) \cdot n"),
        ("(n - 1)! + binomial(n, 2)", r"(n - 1)! + {n \choose 2}"),
        (
            "input + s_owner + _x + ж",
            r"\mathit{input} + s_{\mathit{owner}} + \mathit{\_x} + \textit{ж}",
        ),
    ],
)
def test_a_formula_is_set_as_a_paper_would_set_it(text, math):
    assert as_math(parse(text)) == math


def lookup(node, arguments):
    return {"x": Fraction(3, 2), "y": Fraction(5, 7), "n": Fraction(4)}[node.name]


@settings(max_examples=300)
@given(FORMULAS.filter(lambda text: "binomial" not in text))
def test_a_typeset_formula_reads_back_with_the_same_value(text):
    tree = expected = None
    with suppress(ExpressionError):
        tree = parse(text)
        expected = (is_true if tree.is_condition else value_of)(tree, lookup)
    if isinstance(expected, bool):
        assert is_true(parse(as_math(tree)), lookup) == expected
    elif expected is not None:
        assert compare(value_of(parse(as_math(tree)), lookup), expected) == 0
