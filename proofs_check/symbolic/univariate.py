"""Polynomials in one variable, decided completely by Sturm's theorem."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from math import ceil, floor, prod

from proofs_check.symbolic.facts import Fact
from proofs_check.symbolic.polynomials import Poly, coefficient_bits, exact, rational, ring_of
from proofs_check.symbolic.steps import Budget

Interval = tuple[Fraction, Fraction]

LINE = ring_of(1)


def on_line(poly: Poly, variable: int) -> Poly:
    return LINE.from_dict({(powers[variable],): value for powers, value in poly.items()})


def is_small(polys: Sequence[Poly]) -> bool:
    size = sum(poly.degree() for poly in polys if poly)
    return bool(size <= 40 and size * size * sum(map(coefficient_bits, polys)) <= 100_000)


def sign_at(poly: Poly, point: Fraction) -> int:
    value = poly(rational(point))
    return int(value > 0) - int(value < 0)


def isolate(polys: Sequence[Poly], budget: Budget) -> list[Interval]:
    """One interval shorter than 1 around each real root of any of the polynomials.

    No end is a root, and no interval holds two roots.
    """
    whole = prod((poly for poly in polys if poly), start=LINE.one)
    if whole.is_ground:
        return []
    budget.spend(300 * whole.degree() + 3 * whole.degree() ** 3)
    whole = whole.sqf_part()
    chain = whole.sturm()

    def changes(point: Fraction) -> int:
        budget.spend(
            sum(map(len, chain)) * (10 + (point.numerator * point.denominator).bit_length() // 16)
        )
        signs = [sign for member in chain if (sign := sign_at(member, point))]
        return sum(left != right for left, right in pairwise(signs))

    cauchy = 1 + max(abs(exact(value / whole.LC)) for value in whole.values())
    edge = Fraction(2 ** ceil(cauchy).bit_length())
    found, pending = [], [(-edge, changes(-edge), edge, changes(edge))]
    while pending:
        low, at_low, high, at_high = pending.pop()
        if at_low - at_high == 1 and high - low < 1:
            found.append((low, high))
        elif at_low > at_high:
            middle = (low + high) / 2
            while not sign_at(whole, middle):
                middle = (low + middle) / 2
            at_middle = changes(middle)
            pending += [(middle, at_middle, high, at_high), (low, at_low, middle, at_middle)]
    return found


def impossible(facts: Sequence[Fact], variable: int, integer: bool, budget: Budget) -> bool:
    """Whether no value of the variable meets all these facts, which must be about it alone."""
    polys = [on_line(fact.poly, variable) for fact in facts]
    if not is_small(polys):
        return False
    return not any(
        all(sign >= fact.strict for sign, fact in zip(signs, facts, strict=True))
        for signs in _sign_patterns(polys, integer, budget)
    )


def _sign_patterns(polys: Sequence[Poly], integer: bool, budget: Budget) -> Iterator[list[int]]:
    """Every combination of signs that the polynomials take, at roots and between them."""
    intervals = isolate(polys, budget)
    if not intervals:
        yield [sign_at(poly, Fraction(0)) for poly in polys]
    simple = [poly.sqf_part() for poly in polys]  # these change sign at each of their roots
    for low, high in intervals:
        # A stretch between roots that holds an integer holds one next to a root.
        nearby = map(Fraction, range(floor(low), ceil(high) + 1))
        for point in nearby if integer else (low, high):
            yield [sign_at(poly, point) for poly in polys]
        if not integer:
            yield [
                sign_at(poly, low) if sign_at(part, low) == sign_at(part, high) else 0
                for poly, part in zip(polys, simple, strict=True)
            ]
