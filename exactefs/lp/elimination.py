"""Elimination that can be stopped: on polynomials without fractions (Bareiss), and on rationals."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from flint import fmpq_mat, fmpz_poly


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


def echelon_form(entries: list[list[Any]], watching: Callable[[list[Any]], Iterable[Any]]) -> Any:
    """The reduced row echelon form of rationals, a row at a time: flint's own cannot be stopped."""
    waiting = [fmpq_mat([row]) for row in entries]
    done: list[Any] = []
    for column in range(len(entries[0])):
        if (at := next((at for at, row in enumerate(waiting) if row[0, column]), None)) is not None:
            lead = waiting.pop(at)
            lead /= lead[0, column]
            waiting, done = (
                [row - lead * row[0, column] for row in watching(rows)] for rows in (waiting, done)
            )
            done.append(lead)
    return fmpq_mat([row.entries() for row in done + waiting])
