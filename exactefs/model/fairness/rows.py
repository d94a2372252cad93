"""The one form in which the solvers see fairness."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import permutations
from typing import NamedTuple

Coefficient = Fraction | int
# Names a row, here and in a certificate. `(i, j, None)` is i's envy for j, and under ef1 and efx
# `(i, j, k)` is the same with task k left out. Under any other notion, `(i, j, c)` is inequality c
# of its condition at these agents; j is i where it names one agent, and both are 0 where none.
RowKey = tuple[int, int, int | None]


class LinearRow(NamedTuple):
    """`sum of a * view(i, j) + sum of b * s(i) + constant + tolerance * epsilon >= 0`.

    A view of another's tasks has a < 0. It is convex in the shares, so the row then is too.
    """

    views: tuple[tuple[int, int, Coefficient], ...]  # viewer i, holder j, a
    subsidies: tuple[tuple[int, Coefficient], ...] = ()  # agent i, b
    constant: Coefficient = 0
    tolerance: Coefficient = 0

    def swapped(self, first: int, second: int) -> "LinearRow":
        """The row with two agents exchanged, and its parts in order."""
        other = {first: second, second: first}
        return self._replace(
            views=tuple(sorted((other.get(i, i), other.get(j, j), a) for i, j, a in self.views)),
            subsidies=tuple(sorted((other.get(i, i), b) for i, b in self.subsidies)),
        )


def envy_rows(
    scales: Sequence[Coefficient], subsidies: bool, tolerance: int
) -> Iterator[tuple[RowKey, LinearRow]]:
    """For each pair, the viewer's own lot times its scale is at least the holder's times its own.

    This is what the text of such a notion gives too, in a twentieth of the time.
    """
    own = [(i, i, scale) for i, scale in enumerate(scales)]
    paid = [(i, scale) for i, scale in enumerate(scales)]
    envied = [(i, -scale) for i, scale in enumerate(scales)]
    for i, j in permutations(range(len(scales)), 2):
        views = own[i], (i, *envied[j])
        yield (i, j, None), LinearRow(views, (paid[i], envied[j]) * subsidies, 0, tolerance)
