"""Polynomials in one variable with integer coefficients, and their quotients."""

from collections.abc import Callable, Iterable
from contextvars import ContextVar
from dataclasses import dataclass
from fractions import Fraction
from itertools import zip_longest
from math import gcd, lcm

from proofs_check.work import product_steps, spend

Dense = tuple[int, ...]  # the constant term first, and no zero last; () is the zero polynomial


def dense(coefficients: Iterable[int]) -> Dense:
    found = list(coefficients)
    while found and not found[-1]:
        found.pop()
    return tuple(found)


def widest(polynomial: Dense) -> int:
    """The length of the longest coefficient."""
    return max(map(int.bit_length, polynomial)) if polynomial else 0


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
    if not (left and right):
        return ()
    if len(left) > len(right):
        left, right = right, left
    if left == (1,):
        return right
    product = [0] * (len(left) + len(right) - 1)
    steps = 1 + product_steps(widest(left), widest(right), len(right))
    for i, x in enumerate(left):
        spend(steps)
        for at, y in enumerate(right, i):
            product[at] += x * y
    return dense(product)


def derivative(polynomial: Dense) -> Dense:
    return tuple(power * x for power, x in enumerate(polynomial))[1:]


def scaled_value(polynomial: Dense, at: Fraction | int) -> int:
    """The value, times the argument's denominator to the degree."""
    total, per, top, bottom = 0, 1, at.numerator, at.denominator
    if (count := len(polynomial) - 1) > 0:
        size, longest = top.bit_length() + bottom.bit_length(), widest(polynomial)
        spend(1 + product_steps(longest + count * size, size + longest * (bottom > 1), count))
    for x in reversed(polynomial):
        total, per = total * top + x * per, per * bottom
    return total


def divided(top: Dense, bottom: Dense) -> Dense:
    """The exact quotient, or () if there is none with whole coefficients."""
    rest, quotient = list(top), []
    longest = widest(top) + 2 * len(top)
    steps = 1 + product_steps(longest, widest(bottom), len(bottom))
    for shift in reversed(range(len(top) - len(bottom) + 1)):
        spend(steps)
        factor, remainder = divmod(rest[shift + len(bottom) - 1], bottom[-1])
        # By Mignotte's bound, a longer coefficient belongs to no factor.
        if remainder or factor.bit_length() > longest:
            return ()
        quotient.append(factor)
        for at, x in enumerate(bottom, shift):
            rest[at] -= factor * x
    return () if any(rest) else tuple(reversed(quotient))


def common_factor(left: Dense, right: Dense) -> Dense:
    """The greatest common divisor of two polynomials that are not zero, up to a constant."""
    return (1,) if min(len(left), len(right)) == 1 else GCD.get()(left, right)


def _factor_from_values(left: Dense, right: Dense) -> Dense:
    """Read off the digits of the gcd of two values (Char, Geddes and Gonnet).

    It is returned only once it is seen to divide both.
    """
    width = min(widest(left), widest(right)) + 8
    while True:
        base, digits = 1 << width, []
        values = scaled_value(left, base), scaled_value(right, base)
        spend(product_steps(values[0].bit_length(), values[1].bit_length(), 2))
        value = gcd(*values)
        while value:
            value += base // 2
            digits.append((value & (base - 1)) - base // 2)
            value >>= width
        content = gcd(*digits)
        factor = tuple(x // content for x in digits)
        if factor == (1,) or (divided(left, factor) and divided(right, factor)):
            return factor
        width *= 2


# A search may put a library's method here. No checker does.
GCD: ContextVar[Callable[[Dense, Dense], Dense]] = ContextVar("gcd", default=_factor_from_values)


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
        if not (self.top and other.top):
            return self if self.top else other
        if self.bottom == other.bottom:
            return ratio(plus(self.top, other.top), self.bottom)
        top = plus(times(self.top, other.bottom), times(other.top, self.bottom))
        return ratio(top, times(self.bottom, other.bottom))

    def __sub__(self, other: "Ratio") -> "Ratio":
        return self + -other

    def __mul__(self, other: "Ratio") -> "Ratio":
        if self.top == self.bottom or other.top == other.bottom:  # one of them is 1
            return other if self.top == self.bottom else self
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
    if (factor := common_factor(top, bottom)) != (1,):
        top, bottom = divided(top, factor), divided(bottom, factor)
    size = widest(top + bottom)
    spend(3 + product_steps(size, size, len(top) + len(bottom)))
    content = gcd(*top, *bottom) * (1 if next(filter(None, bottom)) > 0 else -1)
    return Ratio(tuple(x // content for x in top), tuple(x // content for x in bottom))


def constant(number: Fraction | int) -> Ratio:
    return Ratio(dense([number.numerator]), (number.denominator,))
