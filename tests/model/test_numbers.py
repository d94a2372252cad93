from decimal import Decimal
from fractions import Fraction as F

import numpy as np
import pytest
import sympy
from hypothesis import given, strategies as st

from exactefs import InexactFloatWarning, InputError, LimitError
from exactefs.model.numbers import decimal_text, exact_text, short_text, to_fraction


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        ("1/3", F(1, 3)),
        (" −2 / 4 ", F(-1, 2)),
        (".25", F(1, 4)),
        ("5.", F(5)),
        ("1e-8", F(1, 10**8)),
        ("2.50E+2", F(250)),
        ("35 %", F(7, 20)),
        (0.1, F(1, 10)),
        (np.float32(0.1), F(1, 10)),
        (np.int64(3), F(3)),
        (Decimal("0.10"), F(1, 10)),
        (sympy.Rational(2, 7), F(2, 7)),
        ("1e9999", F(10**9999)),
        ("1e-9999", F(1, 10**9999)),
    ],
    ids=lambda value: type(value).__name__,
)
def test_a_number_is_read_exactly(value, expected):
    number = to_fraction(value, "here")
    assert number == expected
    assert type(number.numerator) is int


@pytest.mark.parametrize(
    "value",
    [
        "",
        ".",
        "1/0",
        "nan",
        float("inf"),
        Decimal("NaN"),
        True,
        None,
        "1,5",
        "1_0",
        "2**3",
        [1],
        1j,
    ],
)
def test_what_is_not_a_number_is_refused_with_its_place(value):
    with pytest.raises(InputError, match=r"^here: "):
        to_fraction(value, "here")


@pytest.mark.parametrize(
    "value",
    [
        "1e999999999",
        "1e10000",
        "1e-10000",
        "1/" + "3" * 10_001,
        F(1, 10**10_000),
        Decimal("1e99999"),
    ],
    ids=range(6),
)
def test_a_number_past_the_limit_is_refused(value):
    with pytest.raises(LimitError, match="10,000 digits"):
        to_fraction(value, "here")


def test_a_long_float_warns():
    with pytest.warns(InexactFloatWarning, match="here"):
        assert to_fraction(1 / 3, "here") == F(3333333333333333, 10**16)


@given(st.decimals(allow_nan=False, allow_infinity=False, places=8) | st.fractions())
def test_text_is_read_as_the_standard_library_reads_it(number):
    assert to_fraction(str(number), "here") == F(number)
    assert exact_text(F(number)) == str(F(number))


def test_decimals_have_six_digits_at_any_magnitude():
    shown = [decimal_text(x) for x in (F(237, 980), F(1200), F(0), F(-1, 3 * 10**400), F(10**7))]
    assert shown == ["0.241837", "1200", "0", "-3.33333e-401", "1e+7"]


def test_a_shortened_fraction_says_so():
    assert short_text(F(237, 980)) == "237/980"
    assert short_text(F(10**5000 + 1, 3)) == "1000...0001/3 (shortened)"
