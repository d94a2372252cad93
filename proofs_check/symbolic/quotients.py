"""The normal form of a value: a polynomial over factors that are known to be positive."""

from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from proofs_check.symbolic.polynomials import Algebra, Poly


class Quotient(NamedTuple):
    """It has the sign of its top. Whoever puts a factor below must have shown it positive."""

    top: Poly
    bottom: frozenset[tuple[Poly, int]] = frozenset()

    def negated(self) -> "Quotient":
        return Quotient(-self.top, self.bottom)

    @property
    def is_constant(self) -> bool:
        return self.top.is_ground and not self.bottom

    @property
    def below(self) -> Counter[Poly]:
        return Counter(dict(sorted(self.bottom, key=lambda factor: factor[0].terms())))


def cancelled(algebra: Algebra, top: Poly, bottom: Mapping[Poly, int]) -> Quotient:
    left = Counter(bottom if top else {})
    for factor in left:
        while left[factor] and (smaller := algebra.quotient(top, factor)) is not None:
            top = smaller
            left[factor] -= 1
    return Quotient(top, frozenset((+left).items()))


def add(algebra: Algebra, left: Quotient, right: Quotient) -> Quotient:
    common = left.below | right.below
    first, second = (
        algebra.times(part.top, algebra.product((common - part.below).items()))
        for part in (left, right)
    )
    return cancelled(algebra, first + second, common)


def subtract(algebra: Algebra, left: Quotient, right: Quotient) -> Quotient:
    return add(algebra, left, right.negated())


def multiply(algebra: Algebra, left: Quotient, right: Quotient) -> Quotient:
    return cancelled(algebra, algebra.times(left.top, right.top), left.below + right.below)


def from_factors(algebra: Algebra, constant: Poly, powers: Mapping[Poly, int]) -> Quotient:
    """A constant times whole powers of positive factors."""
    top = algebra.product((factor, power) for factor, power in powers.items() if power > 0)
    bottom = frozenset((factor, -power) for factor, power in powers.items() if power < 0)
    return Quotient(algebra.times(constant, top), bottom)


def text(algebra: Algebra, value: Quotient) -> str:
    if not value.bottom:
        return algebra.text(value.top)
    below = algebra.product_text(value.below.items())
    alone = [*value.below.values()] == [1]
    return f"{algebra.text(value.top, bracket=True)}/{below if alone else f'({below})'}"
