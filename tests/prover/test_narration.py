"""The steps that people read."""

from fractions import Fraction

import pytest

from exactefs.prover.core.formulas import condition
from exactefs.prover.decisions import decide
from exactefs.prover.narration import steps_of
from proofs_check.algebra.syntax import parse
from proofs_check.algebra.syntax_text import as_text
from tests.algebra.values import Writer, fact_holds, is_true


def flattened(steps):
    return [found for step in steps for found in (*flattened(step.because), step)]


def texts(*arguments):
    return [step.text for step in flattened(decide(*arguments).steps)]


def test_a_step_shows_the_sum_that_makes_it_true():
    assert texts("n^2 - n - 5 > 0", ["n >= 3"]) == [
        "n^2 - n - 5 > 0: it is 1 + 5*(n - 3) + (n - 3)^2."
    ]
    assert "x^2 - 2*x + 1 >= 0: it is (x - 1)^2." in texts("x + 1/x >= 2", ["x > 0"])


def test_an_induction_names_its_base_its_step_and_its_hypothesis():
    found = texts("2^n > n^3", ["n >= 10"], ["n"])
    assert "Base case: it holds for n = 10." in found
    assert "Induction step: it follows for n + 1 from n." in found
    assert "2^n - n^3 > 0: the hypothesis of the induction." in found


def test_a_case_rests_on_the_step_that_opens_it():
    found = texts("abs(x) + 1 > x/2")
    assert {"x >= 0: suppose so.", "x < 0: suppose so."} <= set(found)
    assert any(text.endswith("both where x >= 0 and where that fails.") for text in found)


def test_the_steps_come_from_the_lines_alone_and_end_with_the_statement():
    decision = decide("(1 + 1/n)^n <= exp(1)", ["n > 0"])
    assert steps_of(decision.lines) == decision.steps
    assert decision.steps[-1].formula == "(1 + 1/n)^n <= exp(1)"
    for step in flattened(decision.steps):
        assert step.text.startswith(step.formula)
        assert is_true(parse(step.formula), {"n": Fraction(3)})


@pytest.mark.parametrize(
    "text",
    [
        "x/(2*y)/3 > 1/7",
        "-2*x >= 3",
        "x + 1 > 0",
        "x*x/x - y/(x*y) == 1",
        "x/(y/(x + 2)) != 3",
        "1/(x + 1)^2 - sqrt(y)^3 < -x",
        "exp(-x*log(y)/2)^2 + (-2)^floor(x) >= 0",
        "sum(j*k, j, 1, floor(y)) > sum(sum(i*j, i, 1, j), j, 1, floor(x))",
        "integer x/2",
        "fractional x*y",
    ],
)
def test_a_printed_fact_parses_back_to_one_that_holds_at_the_same_points(text):
    fact = Writer().fact(text)
    printed = parse(as_text(condition(fact)))
    for x in map(Fraction, ("-3", "-1/2", "1", "2", "7/2")):
        for y in map(Fraction, ("1/3", "1", "4")):
            point = {"x": x, "y": y, "k": Fraction(2)}
            assert is_true(printed, point) == fact_holds(fact, point)
