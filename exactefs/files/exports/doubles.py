"""Constraints in numbers that a floating-point solver reads, exactly where that can be done."""

from decimal import Decimal
from fractions import Fraction
from math import gcd, lcm
from typing import NamedTuple

from exactefs.files.exports.program import Constraint

_LARGEST_INTEGER = 2**53
_WELL_SCALED = 10**6
_LARGEST_COEFFICIENT = 10**15  # HiGHS takes one this large for infinite


class WrittenRow(NamedTuple):
    name: str
    terms: dict[str, str]
    sense: str
    bound: str
    is_exact: bool


def in_doubles(constraint: Constraint) -> WrittenRow:
    terms = {name: number for name, number in constraint.terms.items() if number}
    numbers = [Fraction(number) for number in (*terms.values(), constraint.bound)]
    exact = _as_integers(numbers)
    *coefficients, bound = exact or _rounded(numbers)
    written = dict(zip(terms, coefficients, strict=True))
    return WrittenRow(constraint.name, written, constraint.sense, bound, exact is not None)


def _as_integers(numbers: list[Fraction]) -> list[str] | None:
    scale = lcm(*(number.denominator for number in numbers))
    integers = [number.numerator * (scale // number.denominator) for number in numbers]
    common = gcd(*integers)
    integers = [integer // common for integer in integers]
    largest = max(map(abs, integers))
    if largest > _LARGEST_INTEGER:
        return None
    if largest <= _WELL_SCALED:
        return [str(integer) for integer in integers]
    # Solvers go wrong on rows of huge integers. Halving is exact in binary and in decimal.
    smallest = min(abs(integer) for integer in integers if integer)
    divisor = 2 ** ((largest.bit_length() + smallest.bit_length()) // 2)
    return [f"{Decimal.from_float(integer / divisor):f}" for integer in integers]


def _rounded(numbers: list[Fraction]) -> list[str]:
    largest = max(map(abs, numbers))
    scale = largest if largest >= _LARGEST_COEFFICIENT else 1
    return [repr(float(number / scale)).removesuffix(".0") for number in numbers]
