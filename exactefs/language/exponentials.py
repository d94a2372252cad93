"""Sums of products of exponentials and logarithms, in which equal parts cancel exactly.

log(12) is kept as 2*log(2) + log(3), and sqrt(12) as 2*exp(log(3))^(1/2). Every step is an identity
of real numbers, so a sum that comes out empty is 0. One that does not may still be 0.
"""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from math import floor
from typing import TypeVar

from proofs_check.algebra.evaluation import MAX_BITS, bits

Key = TypeVar("Key")

MOST_PRODUCTS, LARGEST_DIVISOR, MOST_FACTORED_BITS = 20_000, 10_000, 20_000


@dataclass(frozen=True)
class Log:
    argument: "Sum"  # which is positive


@dataclass(frozen=True)
class Exp:
    argument: "Product"


# Each factor with its exponent, which is an integer for a logarithm, and each product with its
# coefficient. No exponent or coefficient is 0.
Product = frozenset[tuple[Log | Exp, Fraction]]
Sum = frozenset[tuple[Product, Fraction]]


class TooLong(Exception):
    """Multiplying out has passed its limit."""


def number(value: Fraction) -> Sum:
    return frozenset([(Product(), value)] if value else [])


def total(sums: Iterable[Sum]) -> Sum:
    return _gathered(pair for found in sums for pair in found)


class Expansion:
    """Multiplies out, up to a limit on the number of products."""

    def __init__(self) -> None:
        self.products = 0

    def times(self, left: Sum, right: Sum) -> Sum:
        self.products += len(left) * len(right)
        if self.products > MOST_PRODUCTS or any(bits(c) > MAX_BITS for _, c in left):
            raise TooLong
        return total(self._term(_gathered([*p, *q]), a * b) for p, a in left for q, b in right)

    def _term(self, product: Product, coefficient: Fraction) -> Sum:
        """exp(log(x))^(5/2) becomes x^2*exp(log(x))^(1/2). Only a number x is divided by."""
        for factor, exponent in product:
            base, whole = _base(factor), floor(exponent)
            if base and (whole > 0 or (whole < 0 and _is_number(base))):
                rest = self._term(_gathered([*product, (factor, Fraction(-whole))]), coefficient)
                return self.times(rest, self.power(base, whole))
        return frozenset([(product, coefficient)])

    def power(self, base: Sum, exponent: int) -> Sum:
        """A base with a negative exponent must be positive."""
        if exponent < 0:
            return self.power(self._inverse(base), -exponent)
        if exponent < 2:
            return base if exponent else number(Fraction(1))
        if exponent > MAX_BITS:
            raise TooLong
        half = self.power(base, exponent // 2)
        return self.times(self.times(half, half), self.power(base, exponent % 2))

    def _inverse(self, value: Sum) -> Sum:
        if len(value) != 1:
            return self.exp(self.times(number(Fraction(-1)), self.log(value)))
        ((product, coefficient),) = value
        return self._term(frozenset((x, -exponent) for x, exponent in product), 1 / coefficient)

    def exp(self, value: Sum) -> Sum:
        return self._term(frozenset((Exp(product), c) for product, c in value), Fraction(1))

    def log(self, value: Sum) -> Sum:
        """Of a positive value. Its positive factors are taken out."""
        scale = min(abs(coefficient) for _, coefficient in value)
        rest = frozenset((product, c / scale) for product, c in value)
        parts: list[tuple[Product, Fraction]] = [
            (_alone(Log(number(Fraction(p)))), Fraction(k)) for p, k in _divisors(scale).items()
        ]
        if len(rest) == 1:
            ((product, side),) = rest
            parts += [(x.argument, exponent) for x, exponent in product if isinstance(x, Exp)]
            rest = frozenset([(frozenset(x for x in product if isinstance(x[0], Log)), side)])
        if rest != number(Fraction(1)):
            parts.append((_alone(Log(rest)), Fraction(1)))
        return _gathered(parts)

    def is_zero(self, value: Sum) -> bool:
        """Whether nothing is left once it is multiplied by each positive sum that it divides by."""
        while divisors := [x for p, _ in value for x, power in p if power < 0 and _base(x)]:
            divisor = max(divisors, key=_depth)
            value = self.times(value, _alone(_alone(divisor)))
        return not value


def _gathered(pairs: Iterable[tuple[Key, Fraction]]) -> frozenset[tuple[Key, Fraction]]:
    found: dict[Key, Fraction] = {}
    for key, amount in pairs:
        found[key] = found.get(key, 0) + amount
    return frozenset((key, amount) for key, amount in found.items() if amount)


def _alone(key: Key) -> frozenset[tuple[Key, Fraction]]:
    """The product of one factor, or the sum of one product."""
    return frozenset([(key, Fraction(1))])


def _depth(factor: Log | Exp) -> int:
    products = [factor.argument] if isinstance(factor, Exp) else [x for x, _ in factor.argument]
    return 1 + max((_depth(x) for product in products for x, _ in product), default=0)


def _base(factor: Log | Exp) -> Sum | None:
    """x, if the factor is exp(log(x))."""
    if isinstance(factor, Exp) and len(factor.argument) == 1:
        ((inner, exponent),) = factor.argument
        if isinstance(inner, Log) and exponent == 1:
            return inner.argument
    return None


def _is_number(value: Sum) -> bool:
    return not any(product for product, _ in value)


def _divisors(value: Fraction) -> Counter[int]:
    """Small primes and what is left, each with its exponent, which is negative below the line."""
    found = Counter[int]()
    for whole, side in ((value.numerator, 1), (value.denominator, -1)):
        if whole.bit_length() > MOST_FACTORED_BITS:
            raise TooLong
        for divisor in range(2, min(whole, LARGEST_DIVISOR) + 1):
            while whole % divisor == 0:
                whole, found[divisor] = whole // divisor, found[divisor] + side
        found[whole] += side
    del found[1]
    return found
