from fractions import Fraction

import pytest

from exactefs import Instance
from exactefs.report.describe import describe
from exactefs.report.layout.blocks import InDecimal, Table, Text
from exactefs.report.layout.decimals import in_decimals, interval
from exactefs.report.layout.html import as_fragment
from exactefs.report.layout.latex import as_latex
from exactefs.report.layout.terminal import as_text

THIRD = Fraction(1, 3)


@pytest.mark.parametrize(
    ("number", "text"),
    [
        (Fraction(3, 2), "1.5"),
        (Fraction(15_000_001, 10**7), "1.500"),
        (Fraction(129, 10**6), "0.000129"),
        (Fraction(1_234_567, 10), "123457"),
        (Fraction(1200), "1200"),
        (Fraction(1, 3 * 10**5000), "3.333e-5001"),
    ],
)
def test_a_rounded_decimal_keeps_its_digits_and_an_exact_one_does_not(number, text):
    assert InDecimal(number, 4).text == text


def test_numbers_that_differ_never_print_alike():
    shown = as_text(in_decimals([Text([THIRD, " ", THIRD + Fraction(1, 10**9), " ", THIRD / 2])]))
    assert shown.split()[:3] == ["0.333333333", "0.333333334", "0.166667"]
    assert "rounded" in shown
    assert "rounded" not in as_text(in_decimals([Text([Fraction(1, 4)])]))


def test_decimal_points_line_up():
    table = Table(["", ""], [["a", Fraction(25, 2)], ["b", Fraction(1, 4)]])
    assert as_text(in_decimals([table])).splitlines() == ["a  12.5", "b   0.25"]


def test_an_interval_is_rounded_outwards():
    assert [end.text for end in interval(2 * THIRD, 4 * THIRD)] == ["0.6666", "1.334"]


def test_an_input_is_shown_as_it_would_have_been_typed():
    def entries(*costs):
        return as_text(describe(Instance([1], [["0.58"]] * 2, [[cost] for cost in costs]))).split()

    assert {"0.58", "0.25"} <= set(entries("0.25", "0.125"))
    assert "29/50" not in entries("0.25", "0.125")
    assert {"0.58", "1/4", "1/3"} <= set(entries("1/4", "1/3"))


def test_the_page_leads_with_the_decimal_of_a_long_fraction_and_keeps_it_whole():
    long = Fraction(3**30, 2**47)
    page = as_fragment([Table(["", ""], [["x", long]]), Text([THIRD])])
    assert f'title="{3**30}/{2**47}">1.46294<' in page
    assert "1/3 (0.333333)" in page


def test_latex_rounds_a_long_result_and_says_so_but_never_an_input():
    long = Fraction(3**35, 2**57)
    assert "rounded" in as_latex([Table(["", ""], [["x", long]])])
    assert str(3**35) in as_latex(describe(Instance([1], [[long]], [[0]])))
