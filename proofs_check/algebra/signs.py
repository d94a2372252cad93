"""Real roots, and the signs that a polynomial takes on an interval, by Descartes' rule.

Nothing is sampled in the hope that it is typical: a value is read only between exact roots.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator
from contextvars import ContextVar
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, total_ordering
from itertools import accumulate, pairwise
from math import floor, inf, lcm

from proofs_check.algebra.univariate import (
    Dense,
    common_factor,
    derivative,
    divided,
    scaled_value,
    widest,
)
from proofs_check.work import bits, product_steps, spend

Cutter = Callable[[Fraction, Fraction], Fraction]  # gives any number strictly between the two


def halfway(low: Fraction, high: Fraction) -> Fraction:
    spend(2 + product_steps(bits(low), bits(high), 4))
    return (low + high) / 2


def cutting_at(cuts: Iterable[Fraction]) -> Cutter:
    """Use these cuts before any halving. No answer depends on them, only the work that it takes."""
    given = sorted(cuts)

    def cut(low: Fraction, high: Fraction) -> Fraction:
        first, last = bisect_right(given, low), bisect_left(given, high)
        return given[(first + last) // 2] if first < last else halfway(low, high)

    return cut


# Where an interval is divided, while it holds several roots or a root and a rival.
CUTTER: ContextVar[Cutter] = ContextVar("cutter", default=halfway)


@total_ordering
class Root:
    """The one root of a polynomial between two fractions, which close in as need be."""

    def __init__(self, polynomial: Dense, low: Fraction, high: Fraction) -> None:
        self.polynomial, self.low, self.high = polynomial, low, high
        self.given = low, high  # for printing
        ends = sign_at(polynomial, low) * sign_at(polynomial, high)
        if not (low < high and ends and sign_changes(polynomial, low, high) == 1):
            raise ValueError("these two numbers do not isolate one simple root")

    def side(self, number: Fraction) -> int:
        """The sign of the root less the number."""
        if not self.low < number < self.high:
            return 1 if number <= self.low else -1
        return sign_at(self.polynomial, number) * sign_at(self.polynomial, self.low)

    def narrow(self) -> None:
        middle = CUTTER.get()(self.low, self.high)
        side = self.side(middle)
        self.low = middle if side > 0 else self.low if side else (self.low + middle) / 2
        self.high = middle if side < 0 else self.high if side else (self.high + middle) / 2

    def is_zero_of(self, polynomial: Dense) -> bool:
        shared = common_factor(polynomial, self.polynomial)
        return sign_at(shared, self.low) != sign_at(shared, self.high)

    def compare(self, other: "Place") -> int:
        if isinstance(other, float):
            return 1 if other < 0 else -1
        if not isinstance(other, Root):
            return self.side(other)
        inside = self.side(other.low) > 0 > self.side(other.high)
        if self is other or (inside and self.is_zero_of(other.polynomial)):
            return 0
        while self.side(other.low) > 0 > self.side(other.high):
            other.narrow()
        return 1 if self.side(other.high) >= 0 else -1

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Root | Fraction | int) and self.compare(other) == 0

    def __lt__(self, other: "Place") -> bool:
        return self.compare(other) < 0


Place = Fraction | Root | float  # on the line; the only floats are -inf and inf
Cut = tuple[Place, bool]  # just before a place, or with True just after it


@dataclass(frozen=True)
class Interval:
    start: Cut
    end: Cut

    @classmethod
    def of(cls, low: Place, high: Place, includes: tuple[bool, bool] = (True, True)) -> "Interval":
        """An infinite end is never included."""
        return cls((low, low == -inf or not includes[0]), (high, high != inf and includes[1]))

    @property
    def low(self) -> Place:
        return self.start[0]

    @property
    def high(self) -> Place:
        return self.end[0]

    @property
    def includes(self) -> tuple[bool, bool]:
        return not self.start[1], self.end[1]

    def __bool__(self) -> bool:
        return self.start < self.end

    def __contains__(self, place: Place) -> bool:
        return self.start <= (place, False) and (place, True) <= self.end

    def __and__(self, other: "Interval") -> "Interval":
        return Interval(max(self.start, other.start), min(self.end, other.end))

    @cached_property
    def inner(self) -> Fraction | Root:
        """A plain fraction well inside the interval, unless that is a single point."""
        if not isinstance(self.low, float) and self.low == self.high:
            return self.low
        while not (low := hull(self.low)[1]) < (high := hull(self.high)[0]):
            for end in (self.low, self.high):
                if isinstance(end, Root):
                    end.narrow()
        if isinstance(low, float):
            return Fraction(0 if high > 0 else floor(high) - 1)
        if isinstance(high, float):
            return Fraction(floor(low) + 1)
        return plainest((2 * low + high) / 3, (low + 2 * high) / 3)

    def cut_at(self, places: Iterable[Place]) -> list["Interval"]:
        """Each of these places of the interval on its own, and the stretches between, in order."""
        cuts = sorted((place, after) for place in places for after in (False, True))
        parts = (Interval(*ends) for ends in pairwise([self.start, *cuts, self.end]))
        return [part for part in parts if part]


def hull(place: Place) -> tuple[Fraction | float, Fraction | float]:
    return (place.low, place.high) if isinstance(place, Root) else (place, place)


def plainest(low: Fraction, high: Fraction) -> Fraction:
    """A fraction from `low` to `high` with the least denominator."""
    a, b, c, d = 1, 0, 0, 1  # the continued fraction so far is (a*x + b)/(c*x + d)
    while (last := -floor(-low)) > high:
        spend(5 + product_steps(bits(low), bits(high), 2))
        a, b, c, d = a * (last - 1) + b, a, c * (last - 1) + d, c
        low, high = 1 / (high - last + 1), 1 / (low - last + 1)
    return Fraction(a * last + b, c * last + d)


def sign_changes(polynomial: Dense, low: Fraction, high: Fraction) -> int:
    """At least the number of roots strictly between, with multiplicity, and of the same parity."""
    per = lcm(low.denominator, high.denominator)
    start, width = int(low * per), int((high - low) * per)
    moved: list[int] = []  # the polynomial at low + (high - low) * x, scaled
    scale, size, count = 1, bits(low, high), len(polynomial)
    steps = 2 + product_steps(widest(polynomial) + count * size // 2, size, count + 2)
    for coefficient in reversed(polynomial):
        spend(steps)
        moved = [x * start + y * width for x, y in zip([*moved, 0], [0, *moved], strict=True)]
        moved[0] += coefficient * scale
        scale *= per
    found = []  # with 1/(1 + x) for x, which takes the positive numbers to (0, 1)
    while moved:
        spend(steps // 8)
        moved = list(accumulate(moved))
        if last := moved.pop():
            found.append(last > 0)
    return sum(left != right for left, right in pairwise(found))


def sign_at(polynomial: Dense, place: Fraction | Root) -> int:
    if isinstance(place, Root):
        if not polynomial or place.is_zero_of(polynomial):
            return 0
        while sign_changes(polynomial, place.low, place.high):
            place.narrow()
        place = (place.low + place.high) / 2
    value = scaled_value(polynomial, place)
    return (value > 0) - (value < 0)


def roots(polynomial: Dense, interval: Interval) -> list[Fraction | Root]:
    """The distinct roots in the interval, in no order. The zero polynomial is given none."""
    if len(polynomial) < 2:
        return []
    spend(20)
    low, high = hull(interval.low)[0], hull(interval.high)[1]
    if isinstance(low, float) or isinstance(high, float):
        reach = max(map(abs, polynomial)) // abs(polynomial[-1]) + 2  # past every root (Cauchy)
        low, high = max(low, -reach), min(high, reach)
    low, high = Fraction(low), Fraction(high)
    ends = [end for end in {low, high} if not sign_at(polynomial, end)]
    between = _isolated(polynomial, low, high) if low < high else ()
    return [root for root in (*ends, *between) if root in interval]


def _isolated(polynomial: Dense, low: Fraction, high: Fraction) -> Iterator[Fraction | Root]:
    pending, simple = [(low, high)], False
    while pending:
        low, high = pending.pop()
        count = sign_changes(polynomial, low, high)
        if count == 1 and sign_at(polynomial, low) and sign_at(polynomial, high):
            yield Root(polynomial, low, high)
        elif count and not simple:  # halving would never part a double root from itself
            polynomial = divided(polynomial, common_factor(polynomial, derivative(polynomial)))
            pending, simple = [(low, high)], True
        elif count:
            middle = CUTTER.get()(low, high)
            pending += [(low, middle), (middle, high)]
            if not sign_at(polynomial, middle):
                yield middle


def signs(polynomial: Dense, interval: Interval) -> set[int]:
    """Which of -1, 0 and 1 are signs of the polynomial somewhere on an interval with a point."""
    found = roots(polynomial, interval)
    parts = interval.cut_at(found) if found else [interval]
    return {sign_at(polynomial, part.inner) for part in parts}
