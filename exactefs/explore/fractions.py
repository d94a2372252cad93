"""Plain fractions."""

from fractions import Fraction

from proofs_check.algebra.signs import plainest


def plainest_between(low: Fraction, high: Fraction) -> Fraction:
    """The fraction with the least denominator from `low` to `high`, and then the nearest to 0."""
    if low <= 0:
        return Fraction(0) if high >= 0 else -plainest_between(-high, -low)
    return plainest(low, high)
