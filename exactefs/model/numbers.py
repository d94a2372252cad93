"""The one door through which numbers enter, and the ways they are written out."""

import re
import warnings
from collections.abc import Sequence
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from fractions import Fraction
from functools import cache
from numbers import Rational, Real

from exactefs.model import limits
from exactefs.model.errors import InexactFloatWarning, InputError, LimitError, quoted
from proofs_check.digits import read_integer, write_fraction

Number = int | float | str | Fraction | Decimal

FLOAT_DIGITS = 15
_DECIMAL = re.compile(r"([+-]?)(?=\.?\d)(\d*+)\.?(\d*+)(?:[eE]([+-]?)(\d++))?\s*+(%?)", re.ASCII)
_RATIO = re.compile(r"([+-]?)(\d++)\s*+/\s*+(\d++)", re.ASCII)


def to_fraction(
    value: object,
    place: str,
    digits: int = limits.INSTANCE_DIGITS,
    long_floats: list[str] | None = None,
) -> Fraction:
    """Read a number exactly; a float counts as the decimal that it prints as.

    A suspiciously long float warns, unless the caller collects such places in `long_floats`
    to pass them to `warn_of_long_floats` together.
    """
    # A Fraction may hold numpy's integers, which overflow.
    if type(value) is Fraction and type(value.numerator) is type(value.denominator) is int:
        number = value
    elif isinstance(value, str | Decimal):
        number = _parse(str(value), place, digits)
    elif isinstance(value, Rational) and not isinstance(value, bool):
        number = Fraction(int(value.numerator), int(value.denominator))
    elif type(value).__name__ in ("fmpq", "fmpz"):  # flint's, which are not `Rational`
        number = _parse(str(value), place, digits)
    elif isinstance(value, Real) and not isinstance(value, bool):
        text = str(value)
        number = _parse(text, place, digits)
        if significant_digits(text) > FLOAT_DIGITS:
            if long_floats is None:
                warn_of_long_floats([f"{place} ({text})"])
            else:
                long_floats.append(f"{place} ({text})")
    elif value is None:
        raise InputError(f"{place}: a number is missing.")
    else:
        raise InputError(f"{place}: expected a number, found a {type(value).__name__}.")
    largest = max(abs(number.numerator), number.denominator)
    if largest.bit_length() > 3 * digits and largest >= _power_of_ten(digits):
        raise _too_long(place, digits)
    return number


def significant_digits(decimal: str) -> int:
    return len(re.sub(r"[eE].*|\D", "", decimal).strip("0"))


def whole_number(value: object, place: str, least: int | None = None) -> int:
    number = to_fraction(value, place)
    if number.denominator != 1:
        raise InputError(f"{place}: {short_text(number)} is not a whole number.")
    if least is not None and number < least:
        raise InputError(f"{place}: {short_text(number)} is too small. The least is {least}.")
    return number.numerator


def looks_rounded(text: str) -> bool:
    """Whether a file's decimal has all the digits of a double, as a computed one has."""
    is_decimal = FLOAT_DIGITS < len(text) <= 100 and "." in text and _DECIMAL.fullmatch(text)
    return bool(is_decimal) and significant_digits(text) >= FLOAT_DIGITS


def rounded_note(place: str, text: str) -> str:
    return (
        f"{place}: {text} looks rounded, and counts as exactly that decimal. "
        "For an exact value, give a fraction such as 1/3, as text."
    )


def warn_of_long_floats(places: Sequence[str]) -> None:
    if places:
        others = f" So do {len(places) - 1} more." if len(places) > 1 else ""
        warnings.warn(
            f"{places[0]} is a float with more than {FLOAT_DIGITS} digits, and counts as the "
            f'decimal that it prints as.{others} For an exact value pass a string such as "1/3".',
            InexactFloatWarning,
            stacklevel=3,
        )


def _parse(text: str, place: str, digits: int) -> Fraction:
    text = text.strip().replace("−", "-")
    if ratio := _RATIO.fullmatch(text):
        sign, top, bottom = ratio.groups()
        if max(len(top), len(bottom)) > digits:
            raise _too_long(place, digits)
        if not bottom.strip("0"):
            raise InputError(f"{place}: {quoted(text)} has a zero denominator.")
        return Fraction(read_integer(sign.strip("+") + top), read_integer(bottom))
    if not (decimal := _DECIMAL.fullmatch(text)):
        problem = f"{quoted(text)} is not a number" if text else "a number is missing"
        raise InputError(f"{place}: {problem}. Write it like 0.25, 1/3, 1e-8 or 35%.")
    sign, whole, part, power_sign, power, percent = decimal.groups("")
    part, power = part.rstrip("0"), power.lstrip("0") or "0"
    top = (whole + part).lstrip("0") or "0"
    if len(power) > len(str(digits)):
        raise _too_long(place, digits)
    exponent = int(power_sign + power) - len(part) - 2 * len(percent)
    if len(top) + max(exponent, 0) > digits or -exponent >= digits:
        raise _too_long(place, digits)
    mantissa = read_integer(sign.strip("+") + top)
    return Fraction(mantissa * 10 ** max(exponent, 0), 10 ** max(-exponent, 0))


@cache
def _power_of_ten(exponent: int) -> int:
    return int(10**exponent)


def _too_long(place: str, digits: int) -> LimitError:
    return LimitError(f"{place}: the number is past the limit of {digits:,} digits.")


def exact_text(number: Fraction | int) -> str:
    """The whole number in lowest terms, however long. Use this, never `str`."""
    return write_fraction(number)


def decimal_text(number: Fraction | int, digits: int = 6) -> str:
    """The number rounded to some significant digits, at any magnitude."""
    context = Context(prec=digits, Emax=MAX_EMAX, Emin=MIN_EMIN)
    rounded = context.normalize(context.divide(number.numerator, number.denominator))
    return format(rounded, "f" if -5 < rounded.adjusted() < digits else "e")


def short_text(number: Fraction | int, width: int = 40) -> str:
    """The exact number if it fits, or else its two ends, marked as shortened."""
    text = exact_text(number)
    if len(text) <= width:
        return text
    keep = max((width - 14) // 4 - 2, 2)
    parts = (
        part if len(part) <= 2 * keep + 3 else f"{part[:keep]}...{part[-keep:]}"
        for part in text.split("/")
    )
    shortened = "/".join(parts) + " (shortened)"
    return shortened if len(shortened) < len(text) else text


def gap_text(gap: Fraction) -> str:
    """As a percentage, rounded up, so that it is still proved."""
    hundredths = -(-gap.numerator * 10_000 // gap.denominator)
    return f"{decimal_text(Fraction(hundredths, 100))}%"
