"""Each irrational boundary in one form: its least polynomial, between two short decimals."""

from fractions import Fraction
from functools import lru_cache
from itertools import count
from math import floor

from proofs_check.algebra.signs import Interval, Place, Root, sign_at, sign_changes
from proofs_check.algebra.univariate import Dense


def plain_ends(interval: Interval) -> Interval:
    return Interval.of(plain_place(interval.low), plain_place(interval.high), interval.includes)


def plain_place(place: Place) -> Place:
    if not isinstance(place, Root) or isinstance(place, _PlainRoot):
        return place
    from flint import fmpz_poly

    factors = (
        tuple(map(int, factor.coeffs())) for factor, _ in fmpz_poly([*place.polynomial]).factor()[1]
    )
    least = next(x for x in factors if sign_at(x, place.low) != sign_at(x, place.high))
    if len(least) == 2:
        return Fraction(-least[0], least[1])
    root = Root(least, place.low, place.high) if _isolates(least, place.low, place.high) else place
    for digits in count():
        step = Fraction(1, 10**digits)
        while root.high - root.low > step:
            root.narrow()
        low = floor(root.low / step) * step
        low += step * (root > low + step)
        if low and low + step and _isolates(least, low, low + step):
            return _shared_root(least, low, low + step)
    raise AssertionError


class _PlainRoot(Root):
    """One that is in this form already."""


def _isolates(polynomial: Dense, low: Fraction, high: Fraction) -> bool:
    return sign_changes(polynomial, low, high) == 1


# One object for one number makes comparing it with itself free.
_shared_root = lru_cache(maxsize=4096)(_PlainRoot)
