"""Plain fractions."""

from fractions import Fraction
from math import floor


def plainest_between(low: Fraction, high: Fraction) -> Fraction:
    """The fraction with the least denominator from `low` to `high`, and then the nearest to 0."""
    if low <= 0:
        return Fraction(0) if high >= 0 else -plainest_between(-high, -low)
    # The continued fractions of the two ends, as far as they agree.
    top, bottom, last_top, last_bottom = 1, 0, 0, 1
    while (whole := -floor(-low)) > high:
        whole -= 1
        top, bottom, last_top, last_bottom = (
            whole * top + last_top,
            whole * bottom + last_bottom,
            top,
            bottom,
        )
        low, high = 1 / (high - whole), 1 / (low - whole)
    return Fraction(whole * top + last_top, whole * bottom + last_bottom)
