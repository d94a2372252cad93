"""Polynomials in one variable with integer coefficients, and their quotients."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from itertools import zip_longest
from math import gcd, lcm

Dense = tuple[int, ...]  # the constant term first, and no zero last; () is the zero polynomial


def dense(coefficients: Iterable[int]) -> Dense:
    found = list(coefficients)
    while found and not found[-1]:
        found.pop()
    return tuple(found)


def cleared(coefficients: Iterable[Fraction | int]) -> Dense:
    """A positive multiple that has whole coefficients, and so the same signs."""
    given = list(coefficients)
    per = lcm(*(x.denominator for x in given))
    return dense(x.numerator * (per // x.denominator) for x in given)


def plus(*terms: Dense) -> Dense:
    return dense(map(sum, zip_longest(*terms, fillvalue=0)))


def minus(left: Dense, right: Dense) -> Dense:
    return dense(x - y for x, y in zip_longest(left, right, fillvalue=0))


def times(left: Dense, right: Dense) -> Dense:
    product = [0] * (len(left) + len(right))
    for i, x in enumerate(left):
        for at, y in enumerate(right, i):
            product[at] += x * y
    return dense(product)


def derivative(polynomial: Dense) -> Dense:
    return tuple(power * x for power, x in enumerate(polynomial))[1:]


def scaled_value(polynomial: Dense, at: Fraction | int) -> int:
    """The value, times the argument's denominator to the degree."""
    total, per, top, bottom = 0, 1, at.numerator, at.denominator
    for x in reversed(polynomial):
        total, per = total * top + x * per, per * bottom
    return total


def divided(top: Dense, bottom: Dense) -> Dense:
    """The exact quotient, or () if there is none with whole coefficients."""
    rest, quotient = list(top), []
    for shift in reversed(range(len(top) - len(bottom) + 1)):
        factor, remainder = divmod(rest[shift + len(bottom) - 1], bottom[-1])
        if remainder:
            return ()
        quotient.append(factor)
        for at, x in enumerate(bottom, shift):
            rest[at] -= factor * x
    return () if any(rest) else tuple(reversed(quotient))


def common_factor(left: Dense, right: Dense) -> Dense:
    """The greatest common divisor of two polynomials that are not zero, up to a constant.

    It is read off the digits of the gcd of two values (Char, Geddes and Gonnet), and is
    returned only once it is seen to divide both.
    """
    if min(len(left), len(right)) == 1:
        return (1,)
    bits = min(max(map(abs, left)), max(map(abs, right))).bit_length() + 8
    while True:
        base, digits = 1 << bits, []
        value = gcd(scaled_value(left, base), scaled_value(right, base))
        while value:
            value += base // 2
            digits.append((value & (base - 1)) - base // 2)
            value >>= bits
        content = gcd(*digits)
        factor = tuple(x // content for x in digits)
        if factor == (1,) or (divided(left, factor) and divided(right, factor)):
            return factor
        bits *= 2


@dataclass(frozen=True)
class Ratio:
    """A quotient of polynomials. `ratio` puts it in lowest terms, so equal ones compare equal."""

    top: Dense
    bottom: Dense = (1,)

    def __bool__(self) -> bool:
        return bool(self.top)

    def __neg__(self) -> "Ratio":
        return Ratio(minus((), self.top), self.bottom)

    def __add__(self, other: "Ratio") -> "Ratio":
        if not (self and other):
            return self or other
        top = plus(times(self.top, other.bottom), times(other.top, self.bottom))
        return ratio(top, times(self.bottom, other.bottom))

    def __sub__(self, other: "Ratio") -> "Ratio":
        return self + -other

    def __mul__(self, other: "Ratio") -> "Ratio":
        return ratio(times(self.top, other.top), times(self.bottom, other.bottom))

    def __truediv__(self, other: "Ratio") -> "Ratio":
        return ratio(times(self.top, other.bottom), times(self.bottom, other.top))

    def at(self, value: Fraction) -> Fraction:
        scale = Fraction(value.denominator) ** (len(self.bottom) - len(self.top))
        return Fraction(scaled_value(self.top, value), scaled_value(self.bottom, value)) * scale


def ratio(top: Dense, bottom: Dense) -> Ratio:
    if not bottom:
        raise ZeroDivisionError
    if not top:
        return Ratio(())
    factor = common_factor(top, bottom)
    top, bottom = divided(top, factor), divided(bottom, factor)
    content = gcd(*top, *bottom) * (1 if next(filter(None, bottom)) > 0 else -1)
    return Ratio(tuple(x // content for x in top), tuple(x // content for x in bottom))


def constant(number: Fraction | int) -> Ratio:
    return Ratio(dense([number.numerator]), (number.denominator,))
