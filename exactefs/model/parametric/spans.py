"""Intervals of the parameter, their exact ends in words, and sets made of them."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from math import gcd, isqrt
from typing import Any, NamedTuple

from exactefs.model.numbers import Number, decimal_text, exact_text, to_fraction
from exactefs.model.parametric.formulas import Parameter
from proofs_check.algebra.signs import Interval, Place, Root, plainest, roots
from proofs_check.algebra.univariate import Ratio
from proofs_check.parametric.formulas import EVERYWHERE, interval_text, polynomial_text

SQUARES_TRIED = 10_000  # a larger square factor may stay under a root sign


class Boundary(NamedTuple):
    text: str  # a fraction, a closed form, inf or -inf; or else a polynomial, of which it is a root
    near: Fraction | None  # within a relative 2^-60; None at infinity
    is_root: bool = False


@dataclass(frozen=True, repr=False)
class Span:
    """An interval of the parameter's values.

    `start` and `end` are exact sympy numbers, and `includes` says whether each belongs to it.
    `value in span` takes any number.
    """

    _interval: Interval
    _parameter: Parameter

    @property
    def start(self) -> Any:
        return _as_sympy(self._interval.low, self._parameter)

    @property
    def end(self) -> Any:
        return _as_sympy(self._interval.high, self._parameter)

    @property
    def includes(self) -> tuple[bool, bool]:
        return self._interval.includes

    def __contains__(self, value: Number) -> bool:
        return to_fraction(value, self._parameter.name) in self._interval

    def __str__(self) -> str:
        return in_words(self._interval, self._parameter.name)

    def __repr__(self) -> str:
        return f"Span({str(self)!r})"


def interval_of(span: Span) -> Interval:
    return span._interval


def near(place: Fraction | Root) -> Fraction:
    if not isinstance(place, Root):
        return place
    root = Root(place.polynomial, *place.given)  # a copy, since long ends would slow the search
    while (root.high - root.low) * 2**60 > abs(root.low) and root.side(Fraction(0)):
        root.narrow()
    return plainest(root.low, root.high)


def boundary(place: Place, name: str) -> Boundary:
    if isinstance(place, float):
        return Boundary(str(place), None)
    if not isinstance(place, Root):
        return Boundary(exact_text(place), place)
    if len(place.polynomial) != 3:
        return Boundary(polynomial_text(place.polynomial, name, falling=True), near(place), True)
    whole, factor, square, per = _surd(place)
    surd = f"{exact_text(abs(factor))}*" * (abs(factor) != 1) + f"sqrt({exact_text(square)})"
    sign = "-" if factor < 0 else "+"
    top = f"{exact_text(whole)} {sign} {surd}" if whole else sign.strip("+") + surd
    text = top if per == 1 else f"{f'({top})' if whole else top}/{exact_text(per)}"
    return Boundary(text, near(place))


def _surd(root: Root) -> tuple[int, int, int, int]:
    """A root of a quadratic, as (whole + factor * sqrt(square)) / per."""
    c, b, a = (x if root.polynomial[-1] > 0 else -x for x in root.polynomial)
    square, factor = b * b - 4 * a * c, root.side(Fraction(-b, 2 * a))
    for divisor in range(2, min(isqrt(square), SQUARES_TRIED) + 1):
        while square % divisor**2 == 0:
            square, factor = square // divisor**2, factor * divisor
    shared = gcd(b, factor, 2 * a)
    return -b // shared, factor // shared, square, 2 * a // shared


def _as_sympy(place: Place, parameter: Parameter) -> Any:
    import sympy

    if isinstance(place, float):
        return sympy.oo if place > 0 else -sympy.oo
    if not isinstance(place, Root):
        return sympy.Rational(place.numerator, place.denominator)
    if len(place.polynomial) == 3:
        whole, factor, square, per = _surd(place)
        return (whole + factor * sympy.sqrt(square)) / per
    below = sum(other < place for other in roots(place.polynomial, EVERYWHERE))
    return sympy.CRootOf(Parameter(parameter.name).expression(Ratio(place.polynomial)), below)


def in_words(interval: Interval, name: str) -> str:
    low, high = (
        f"{decimal_text(end.near)}..." if end.is_root and end.near is not None else end.text
        for end in (boundary(interval.low, name), boundary(interval.high, name))
    )
    return interval_text(interval, name, (low, high))


def union(parts: Iterable[Interval]) -> list[Interval]:
    """The same values, as intervals that are in order and do not touch."""
    joined: list[Interval] = []
    for part in sorted(filter(None, parts), key=lambda part: part.start):
        if joined and part.start <= joined[-1].end:
            joined[-1] = Interval(joined[-1].start, max(joined[-1].end, part.end))
        else:
            joined.append(part)
    return joined


def without(interval: Interval, parts: Iterable[Interval]) -> list[Interval]:
    cuts = [cut for part in union(x & interval for x in parts) for cut in (part.start, part.end)]
    ends = [interval.start, *cuts, interval.end]
    return [gap for gap in map(Interval, ends[::2], ends[1::2]) if gap]


def plain_value(parts: Iterable[Interval]) -> Fraction | None:
    """A rational value in one of these intervals that is easy to check by hand, if there is one."""
    candidates = []
    for part in parts:
        if not isinstance(inner := part.inner, Root):
            digits = range(len(exact_text(inner.denominator)) + 1)
            candidates += [x for x in (*(round(inner, k) for k in digits), inner) if x in part]
    return min(candidates, key=lambda x: len(exact_text(x)), default=None)
