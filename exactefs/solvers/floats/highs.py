"""The relaxation in HiGHS, in floats. Nothing here is trusted.

The program is kept warm between nodes, and holds only the rows and columns that have mattered
lately. Money is in the grid's unit, and each row is magnified as on the grid.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from exactefs.solvers.bounds.capped import (
    CappedRow,
    Row,
    bundle_rows,
    holds,
)
from exactefs.solvers.bounds.fixed_point import FINE_BITS, Grid, as_mask
from exactefs.solvers.bounds.relaxation import Basis
from exactefs.solvers.floats.matrix import STEP, Floats, Indices, RowMatrix
from exactefs.solvers.floats.running import PolledProgram, Status
from exactefs.solvers.problem import Column, as_float
from exactefs.solvers.tree.subproblems import Subproblem

TOLERANCE, FINE_TOLERANCE = 1e-7, 1e-10
# A unit of slack in every row may be bought at this price, so no program is infeasible.
PENALTY, FINE_PENALTY = 200.0, 1e5
LIMIT = 2.0  # on a column's weight: never reached, but a boxed column keeps the basis dual feasible
ALL_ROWS_UP_TO = 30
ALL_COLUMNS_UP_TO = 400
EQUILIBRATE = 2  # HiGHS's name for scaling rows and columns
OPTIONS = {
    "simplex_scale_strategy": 0,
    "simplex_dual_edge_weight_strategy": 2,
    "dual_simplex_cost_perturbation_multiplier": 0.0,
}


class HighsProgram(PolledProgram):
    """The rows are the tasks', any budget's, and then the notion's."""

    def __init__(self, grid: Grid, poll: Callable[[], None]) -> None:
        super().__init__(OPTIONS, poll)
        self.problem = problem = grid.problem
        self.grid, self.tolerance = grid, TOLERANCE
        self.gains, self.revenues = grid.gains / 2**FINE_BITS, grid.revenues / 2**FINE_BITS
        self.matrix = RowMatrix(grid)
        ones = np.ones(problem.m)
        self.highs.addRows(problem.m, ones, ones, *_sparse(np.zeros((problem.m, 0))))
        # The first columns buy slack and pay subsidies; the rest are places in the grid.
        costs = np.array([PENALTY] + [1.0] * problem.n * problem.notion.subsidies)
        self.first = len(costs)
        limits = np.full(self.first, 2.0 * problem.m if problem.zero_is_fair else np.inf)
        self.highs.addCols(
            self.first, costs, 0 * costs, limits, *_sparse(np.zeros((self.first, 0)))
        )
        self.top = problem.m + (problem.budget is not None)  # the rows above the notion's
        if problem.budget is not None:
            budget, payable = as_float(problem.budget, grid.money), np.arange(1, self.first)
            self.highs.addRow(-np.inf, budget, problem.n, payable, np.ones(problem.n))
        self.columns = np.zeros((3, 0), np.intp)  # owner, share, task
        self.pairs = np.zeros(0, np.intp)  # each column's place in `Subproblem.allowed`
        self.present = np.zeros(grid.exists.shape, bool)
        self.open = np.zeros(0, bool)
        self.column_used = np.zeros(0, bool)
        self.rows: list[Row] = []
        self.lifted: set[Row] = set()  # rows that do not hold in the present subproblem
        self.rows_used: set[Row] = set()
        self.decided: object = ((), (), ())  # what was left out, counted and bundled last time
        self.cutoff = -np.inf
        self.complete = grid.exists.sum() <= ALL_COLUMNS_UP_TO
        if self.complete:
            self._add_columns(np.array(np.nonzero(grid.exists)))
        keys = problem.rows.keys
        few = len(keys) <= max(ALL_ROWS_UP_TO, 2 * problem.n)
        self.has_all_rows = few and not problem.notion.leaves_out
        if self.has_all_rows:
            self._add_rows(keys)

    def basis(self) -> Basis:
        """The basis of the last program solved."""
        basic = self.highs.getBasicVariables()[1]
        chosen = basic[basic >= self.first] - self.first
        owners, shares, tasks = self.columns[:, np.sort(chosen)].tolist()
        slack = set((-1 - self.top - basic[basic < 0]).tolist())
        columns: list[Column] = list(zip(tasks, owners, shares, strict=True))
        paid = sorted((basic[(basic > 0) & (basic < self.first)] - 1).tolist())
        tight = [row for at, row in enumerate(self.rows) if at not in slack]
        return Basis(columns, paid, tight, self.problem.budget is not None and -1 not in slack)

    def refine(self) -> None:
        """From now on, rescale the program and solve it as finely as doubles allow."""
        self.tolerance = FINE_TOLERANCE
        self.highs.changeColCost(0, FINE_PENALTY)
        self.highs.setOptionValue("simplex_scale_strategy", EQUILIBRATE)
        for side in ("primal", "dual"):
            self.highs.setOptionValue(f"{side}_feasibility_tolerance", FINE_TOLERANCE)

    def _run(self, cutoff: float) -> float:
        if cutoff != self.cutoff:
            self.cutoff = cutoff
            self.highs.setOptionValue("objective_bound", -cutoff)
        status = self.solve(10 + len(self.open))
        if status == Status.kOptimal:
            return -float(self.highs.getObjectiveValue())
        if status == Status.kObjectiveBound:
            return min(-float(self.highs.getObjectiveValue()), cutoff - TOLERANCE)
        self.highs.clearSolver()
        raise ArithmeticError(f"HiGHS ended with {status}")

    def _restrict(self, subproblem: Subproblem) -> None:
        is_open = np.frombuffer(subproblem.allowed, bool)[self.pairs]
        changed = (is_open != self.open).nonzero()[0]
        if count := len(changed):
            places, limits = (changed + self.first).astype(np.int32), is_open[changed] * LIMIT
            self.highs.changeColsBounds(count, places, np.zeros(count), limits)
        self.open = is_open
        if not self.complete:
            covered = np.bincount(self.columns[2], is_open, self.problem.m)
            if not covered.all():
                mask = as_mask(subproblem.allowed, self.problem.n)
                owners, tasks = (mask & (covered == 0)).nonzero()
                wages = self.grid.exists[owners, :, tasks].argmax(axis=1)
                self._add_columns(np.array([owners, wages, tasks]))
        decided = subproblem.left_out, subproblem.counted, subproblem.bundles
        if self.decided != decided:
            self.decided = decided
            for at, row in enumerate(self.rows, self.top):
                if isinstance(row, CappedRow) and not row.is_local:
                    continue
                if holds(self.problem, subproblem, row) == (row in self.lifted):
                    self.lifted ^= {row}
                    limit = np.inf if row in self.lifted else self.matrix.limit(row)
                    self.highs.changeRowBounds(at, -np.inf, limit)
            self._add_rows([*subproblem.left_out, *bundle_rows(self.problem, subproblem)])

    def _entries(self, columns: Indices, rows: Sequence[Row], numbers: Indices) -> Floats:
        """The program's entries, as `[row, column]`."""
        owners, shares, tasks = columns
        charges = None
        if self.problem.notion.leaves_out and rows:
            table = np.array([self.grid.charges(row) for row in rows])
            charges = table[:, shares * self.problem.m + tasks] * STEP
        return self.matrix.entries(numbers, owners, self.gains[:, shares, tasks], charges)

    def _add_columns(self, columns: Indices) -> None:
        owners, shares, tasks = columns
        count = len(tasks)
        matrix = np.ones((count, 1 + len(self.rows)))  # the first entry is in the task's own row
        matrix[:, 1:] = self._entries(columns, self.rows, self.matrix.numbers(self.rows)).T
        size, starts, places, entries = _sparse(matrix)
        places += self.top - 1
        places[starts] = tasks
        costs = -self.revenues[owners, shares, tasks]
        limits = np.full(count, LIMIT)
        self.highs.addCols(count, costs, np.zeros(count), limits, size, starts, places, entries)
        self.present[owners, shares, tasks] = True
        self.columns = np.concatenate([self.columns, columns], axis=1)
        self.pairs = self.columns[2] * self.problem.n + self.columns[0]
        self.open = np.concatenate([self.open, limits > 0])
        self.column_used = np.concatenate([self.column_used, limits > 0])

    def _add_rows(self, rows: Sequence[Row]) -> bool:
        rows = [row for row in rows if row not in self.rows]
        if not rows:
            return False
        matrix = np.zeros((len(rows), self.first + len(self.open)))
        matrix[:, 0] = -1
        numbers = self.matrix.numbers(rows)
        matrix[:, self.first :] = self._entries(self.columns, rows, numbers)
        if self.problem.notion.subsidies:
            matrix[:, 1 : self.first] = self.matrix.subsidy_entries(numbers, self.problem.n)
        limits = np.array([self.matrix.limit(row) for row in rows])
        self.highs.addRows(len(rows), np.full(len(rows), -np.inf), limits, *_sparse(matrix))
        self.rows += rows
        self.rows_used.update(rows)
        return True

    def _purge(self) -> None:
        """Drop what has gone unused since the last purge; it comes back if it is needed."""
        basic = self.highs.getBasicVariables()[1]
        if not self.complete:
            kept = self.column_used
            kept[basic[basic >= self.first] - self.first] = True
            self.highs.deleteCols(int((~kept).sum()), np.flatnonzero(~kept) + self.first)
            self.present[tuple(self.columns[:, ~kept])] = False
            self.columns, self.pairs = self.columns[:, kept], self.pairs[kept]
            self.open = self.open[kept]
            self.column_used = np.zeros(len(self.open), bool)
        if not self.has_all_rows:
            slack = set((-1 - self.top - basic).tolist())
            idle = {
                at for at, row in enumerate(self.rows) if at in slack and row not in self.rows_used
            }
            self.highs.deleteRows(len(idle), np.array(sorted(idle), np.intp) + self.top)
            self.rows = [row for at, row in enumerate(self.rows) if at not in idle]
            self.lifted.intersection_update(self.rows)
            self.rows_used = set()


def _sparse(matrix: Floats) -> tuple[int, Any, Any, Any]:
    """A matrix, row by row, as HiGHS takes it."""
    rows, places = matrix.nonzero()
    return len(rows), rows.searchsorted(np.arange(len(matrix))), places, matrix[rows, places]
