"""A square system of polynomials, solved without fractions (Bareiss)."""

from collections.abc import Callable, Sequence
from typing import Any

from flint import fmpz_poly


def solved(
    equations: Sequence[Sequence[Sequence[int]]], poll: Callable[[], None]
) -> tuple[Any, list[Any]]:
    """The denominator and the numerators. Each equation ends with its right side."""
    rows = [[fmpz_poly([*entry]) for entry in row] for row in equations]
    last = fmpz_poly([1])
    for at in range(len(rows)):
        usable = (i for i in range(at, len(rows)) if rows[i][at] != 0)
        choice = min(usable, key=lambda i: rows[i][at].degree())
        rows[at], rows[choice] = rows[choice], rows[at]
        lead, pivot = rows[at], rows[at][at]
        for row in rows:
            if row is not lead:
                poll()
                factor, pairs = row[at], zip(row[at:], lead[at:], strict=True)
                row[at:] = [(x * pivot - factor * y) // last for x, y in pairs]
        last = pivot
    return last, [row[-1] for row in rows]
