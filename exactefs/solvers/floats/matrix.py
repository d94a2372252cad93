"""The notion's rows as arrays of floats, magnified as the grid's are. Nothing here is trusted."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from exactefs.solvers.bounds.capped import CappedRow, Row
from exactefs.solvers.bounds.fixed_point import Grid
from exactefs.solvers.problem import STEP_BITS, as_float

STEP = 2.0**-STEP_BITS

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]


class RowMatrix:
    """Each row says that its entries, which are the notion's rates negated, total at most a limit.

    The arrays are `[row, term]`. A row with few terms is filled up with rates of 0.
    """

    def __init__(self, grid: Grid) -> None:
        problem, whole = grid.problem, grid.problem.rows
        self.key, self.number = whole.key, {key: at for at, key in enumerate(whole.whole)}
        views, paid, limits = [], [], []
        for key, row in problem.watching(whole.whole.items()):
            zoom = grid.rounded(key).zoom
            up, down = 1 << max(zoom, 0), whole.per << max(-zoom, 0)
            views.append([(i, j, -a * up / (down << grid.zooms[i])) for i, j, a in row.views])
            paid.append([(i, -b * up / down) for i, b in row.subsidies])
            constant = row.constant and as_float(row.constant * up * whole.per, grid.money * down)
            limits.append(constant)
        viewers, holders, self.rates = _filled(views, 3)
        agents, self.paid = _filled(paid, 2)
        self.viewers, self.holders, self.agents = (
            x.astype(np.intp) for x in (viewers, holders, agents)
        )
        self.limits = np.array(limits, float)

    def numbers(self, rows: Sequence[Row]) -> Indices:
        return np.array([self.number[self.key(row)] for row in rows], np.intp)

    def limit(self, row: Row) -> float:
        at = self.number[self.key(row)]
        capped = isinstance(row, CappedRow) and row.cap * STEP * self.rates[at, 1]
        return float(capped or self.limits[at])

    def entries(
        self, numbers: Indices, owners: Indices, gains: Floats, charges: Floats | None = None
    ) -> Floats:
        """As `[row, column]`, for columns with these owners and these gains `[viewer, column]`.

        Under ef1 and efx, `charges` stand in for the gains of each row's second view.
        """
        seen = gains[self.viewers[numbers]]
        if charges is not None:
            seen[:, 1] = charges
        seen *= self.holders[numbers, :, None] == owners
        entries: Floats = np.matmul(self.rates[numbers, None], seen)[:, 0]
        return entries

    def subsidy_entries(self, numbers: Indices, n: int) -> Floats:
        """As `[row, agent]`."""
        is_paid = self.agents[numbers, :, None] == np.arange(n)
        entries: Floats = np.matmul(self.paid[numbers, None], is_paid)[:, 0]
        return entries

    def excess(self, views: Floats, subsidies: Floats) -> Floats:
        """By how much each row is missed, given the views as `[viewer, holder]`."""
        excess: Floats = np.add.reduce(self.rates * views[self.viewers, self.holders], 1)
        if len(subsidies):
            excess += np.add.reduce(self.paid * subsidies[self.agents], 1)
        excess -= self.limits
        return excess


def _filled(rows: Sequence[Sequence[tuple[float, ...]]], parts: int) -> Floats:
    """The terms as `[part, row, term]`."""
    width, nothing = max(map(len, rows), default=0), (0.0,) * parts
    terms = np.array([[*row, *[nothing] * (width - len(row))] for row in rows], float)
    return np.ascontiguousarray(terms.reshape(len(rows), width, parts).transpose(2, 0, 1))
