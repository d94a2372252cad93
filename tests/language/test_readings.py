from fractions import Fraction

import pytest

from exactefs.language.readings import notes_on_names, notes_on_text, read_as
from exactefs.notation.formulas import read_formula


def notes(statement, *assume, **witness):
    found = notes_on_names(read_formula(statement), list(map(read_formula, assume)), (), witness)
    return " ".join([*notes_on_text(statement), *found])


@pytest.mark.parametrize(
    ("statement", "advice"),
    [
        ("(1+1/n)^n <= e", "exp(1)"),
        ("pi > 3", "3.14159 < pi"),
        ("x^2 + y^2 >= 2*xy", "x*y"),
        ("(1+x)^n >= 1 + nx", "n*x"),
        ("a^2 + 1 >= 2*ab", "a*b"),
        ("alpha*p <= alphap", "alpha*p"),
        ("x2 >= 2*x - 1", "x^2"),
        ("3*efs >= opt", "exactefs refute"),
        (r"\varepsilon >= eps", "two variables"),
        ("x_1 >= x1", "two variables"),
        ("f(x) >= 0", "--define"),
        ("x^1/2 == sqrt(x)", "x^(1/2)"),
        ("log(8) == 3", "log2"),
        ("n!=n*(n-1)!", "not equal"),
    ],
)
def test_a_likely_slip_is_named_with_the_way_to_write_it(statement, advice):
    assert advice in notes(statement)


@pytest.mark.parametrize(
    "texts",
    [
        ["a + b + c + d + e > 0"],
        ["e > 1", "e > 0"],
        ["x1 + x2 > x"],
        ["beta*b*e*t*a > 0", "e > 0"],
        ["own > other"],
        ["opt > 2*efs", "opt >= efs"],
        ["n != 3"],
        ["log2(x) > 0"],
        ["x > 0, y < 1"],
    ],
)
def test_an_ordinary_statement_gets_no_note(texts):
    assert notes(*texts) == ""


def test_a_range_that_a_comma_cuts_is_named():
    assert "p, q in [0, 1)" in " ".join(notes_on_text("0 <= p, q < 1"))


def test_a_fraction_for_a_counter_suggests_declaring_it():
    assert "--integer n" in notes("n^2 >= n", n=Fraction(1, 2))
    assert "--integer T" in notes("sum(k, k, 1, T) >= 0", T=Fraction(1, 2))
    assert notes("x^2 >= x + n", x=Fraction(1, 2), n=Fraction(1)) == ""


@pytest.mark.parametrize(
    ("text", "plain"),
    [("(x**2)+1=0", None), ("1<=i<n", None), ("2n", "2*n"), ("log n + 1", "log(n) + 1")],
)
def test_a_reading_is_given_unless_it_is_what_was_typed(text, plain):
    assert read_as(text, read_formula(text)) == plain
