"""Numbers to and from text, past Python's 4,300-digit cap and without lifting it."""

from decimal import MAX_EMAX, MAX_PREC, Context, Decimal, Inexact
from fractions import Fraction
from functools import lru_cache

from proofs_check.work import spend

SAFE_DIGITS = 600  # below the lowest cap that an interpreter can be given
_WHOLE = Context(prec=MAX_PREC, Emax=MAX_EMAX, traps=[Inexact])


def read_integer(text: str) -> int:
    """Read an optional minus sign and digits."""
    if len(text) <= SAFE_DIGITS:
        return int(text)
    if text[0] == "-":
        return -read_integer(text[1:])
    spend(len(text) // 10)  # for each halving
    low = len(text) // 2
    return (read_integer(text[:-low]) * _power_of_five(low) << low) + read_integer(text[-low:])


@lru_cache(maxsize=64)
def _power_of_five(exponent: int) -> int:
    return int(5**exponent)


def write_integer(number: int) -> str:
    return str(number if number.bit_length() <= 3 * SAFE_DIGITS else _as_decimal(number))


def _as_decimal(number: int) -> Decimal:
    """By halves, since long decimals multiply far faster than long integers divide."""
    if (bits := number.bit_length()) <= 3 * SAFE_DIGITS:
        return Decimal(number)
    spend(bits // 50)
    low = 1 << (bits - 1).bit_length() - 1
    head, tail = number >> low, number & (1 << low) - 1
    return _WHOLE.fma(_as_decimal(head), _power_of_two(low), _as_decimal(tail))


@lru_cache(maxsize=64)
def _power_of_two(exponent: int) -> Decimal:
    return _WHOLE.power(2, exponent)


def write_fraction(number: Fraction | int) -> str:
    """Write `a/b` in lowest terms, or `a` for an integer."""
    top = write_integer(number.numerator)
    return top if number.denominator == 1 else f"{top}/{write_integer(number.denominator)}"
