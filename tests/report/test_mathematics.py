from fractions import Fraction
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings, strategies as st

from exactefs.notation.formulas import read_formula
from exactefs.report.layout.blocks import Formula, Text
from exactefs.report.layout.html import as_fragment
from exactefs.report.layout.latex import as_latex
from exactefs.report.layout.mathematics import as_mathml, as_tex
from proofs_check.algebra.syntax import parse


@pytest.mark.parametrize(
    ("text", "typeset"),
    [
        ("(1 - 52*delta)/(4 - 80*delta)", r"\frac{1 - 52 \delta}{4 - 80 \delta}"),
        ("0 < δ <= 1/10", r"0 < \delta \le \frac{1}{10}"),
        ("2*3^n", r"2 \cdot {3}^{n}"),
        ("x*-y", "x (-y)"),
        ("2*(1/3)", r"2 \left(\frac{1}{3}\right)"),
        ("(-x)^2", "{(-x)}^{2}"),
        ("sum(k + 1, k, 1, n)*n", r"\left(\sum_{k = 1}^{n} (k + 1)\right) n"),
        ("n*log(n)*s_weak", r"n\,\mathrm{log} (n)\,s_{\mathrm{weak}}"),
        ("a > 0 and b > 0", r"a > 0 \mbox{ and } b > 0"),
        ("W[i + 1] < p_star[i, k]", r"W_{i + 1} < {p}^{*}_{i , k}"),
        ("t_hat_1", r"\hat{t}_{1}"),
        ("forall(a[k] > 0, k, 1, n)", r"\forall k = 1, \ldots, n:\; a_{k} > 0"),
        ("limit_above(x + 1, x, 0)", r"\mathop{\mathrm{lim}}_{x \downarrow 0} (x + 1)"),
        ("maximum(x, x < 1, x)", r"\mathop{\mathrm{max}}_{x : x < 1} x"),
        ("my_rate", r"\mathrm{my\_rate}"),
    ],
)
def test_a_formula_is_set_as_on_paper(text, typeset):
    assert as_tex(text) == typeset


def test_a_fraction_that_is_a_factor_keeps_its_bar_on_a_screen():
    assert "<mfrac>" in as_mathml("1/2*t")  # 1/2t would read as 1/(2t)
    assert "<mfrac>" not in as_mathml("0 < t <= 1/2")


def value(node):
    """Worked out here, at x = 3 and y = -5/7."""
    if not node.operands:
        return {"x": Fraction(3), "y": Fraction(-5, 7)}.get(node.name, node.value)
    first, *rest = map(value, node.operands)
    if node.kind == "neg":
        return -first
    if node.kind == "/":
        return first / rest[0] if rest[0] else first
    if node.kind == "^":
        return first ** rest[0]
    return {"+": first + rest[0], "-": first - rest[0], "*": first * rest[0]}[node.kind]


formulas = st.recursive(
    st.sampled_from(["x", "y", "2", "13"]),
    lambda inner: (
        st.builds("({}){}({})".format, inner, st.sampled_from("+-*/"), inner)
        | st.builds("-({})".format, inner)
        | st.builds("({})^2".format, inner)
    ),
    max_leaves=8,
)


@settings(derandomize=True, max_examples=300)
@given(formulas)
def test_what_is_set_reads_back_with_the_same_value(text):
    assert value(read_formula(as_tex(text), ["x", "y"])) == value(parse(text))
    ElementTree.fromstring(f"<math>{as_mathml(text)}</math>")


@pytest.mark.parametrize("text", [r"\input{x}", "<b>x</b>", "$x$ % y", r"x_{\input}", "李"])
def test_what_is_no_plain_formula_cannot_become_markup(text):
    blocks = [Text([Formula(text)])]
    assert r"\input" not in as_latex(blocks)
    assert "<b>" not in as_fragment(blocks)
    assert "% y" not in as_latex(blocks).replace(r"\%", "")
