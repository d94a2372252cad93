"""Floating-point suggestions from HiGHS. Nothing here is trusted.

The program is kept warm between nodes, and holds only the rows and columns that have mattered
lately. Money is in the grid's unit, and each envy row is magnified as its viewer's gains are.
"""

from collections.abc import Callable, Mapping, Sequence
from itertools import permutations
from typing import Any, NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

from exactefs.solvers.bounds.capped import (
    CappedRow,
    Holding,
    Row,
    holds,
    left_out_parts,
    missed_rows,
)
from exactefs.solvers.bounds.fixed_point import FINE_BITS, Grid, Values, as_mask
from exactefs.solvers.bounds.relaxation import Basis
from exactefs.solvers.floats import tabu
from exactefs.solvers.problem import STEP_BITS, Column, as_float
from exactefs.solvers.tree.subproblems import Branch, Division, Leave, Subproblem

TOLERANCE, FINE_TOLERANCE = 1e-7, 1e-10
# A unit of envy may be bought at this price, so no program is infeasible.
PENALTY, FINE_PENALTY = 200.0, 1e5
LIMIT = 2.0  # on a column's weight: never reached, but a boxed column keeps the basis dual feasible
ITERATIONS_BETWEEN_POLLS = 500
SOLVES_BETWEEN_PURGES = 40
SOLVES_BETWEEN_CAPPED_PURGES = 8  # capped rows come fast, and few stay useful
ALL_ROWS_UP_TO = 20
ALL_COLUMNS_UP_TO = 400
ROUNDS, ROOT_ROUNDS = 1, 8  # of adding capped rows, before a branch is the better way on
EQUILIBRATE = 2  # HiGHS's name for scaling rows and columns
STEP = 2.0**-STEP_BITS
OPTIONS = {
    "output_flag": False,
    "threads": 1,
    "small_matrix_value": 1e-12,
    "presolve": "off",
    "simplex_scale_strategy": 0,
    "simplex_dual_edge_weight_strategy": 2,
    "dual_simplex_cost_perturbation_multiplier": 0.0,
    "simplex_iteration_limit": ITERATIONS_BETWEEN_POLLS,
}
Status = highspy.HighsModelStatus
Indices = NDArray[np.intp]
Floats = NDArray[np.float64]


class Hint(NamedTuple):
    revenue: float
    multipliers: Mapping[Row, float]
    # The steps that would cut off the optimum, each with how far it is from its second child;
    # None if the solve stopped at the cutoff.
    steps: Mapping[Division, float] | None
    feasible: bool = True


class HintSource:
    def __init__(self, grid: Grid, poll: Callable[[], None]) -> None:
        self.problem = problem = grid.problem
        self.grid, self.poll = grid, poll
        self.gains, self.revenues = grid.gains / 2**FINE_BITS, grid.revenues / 2**FINE_BITS
        self.epsilon = min(as_float(problem.epsilon, grid.money), problem.m)
        self.highs = highspy.Highs()
        for option, value in OPTIONS.items():
            self.highs.setOptionValue(option, value)
        self.owns_threads, self.tolerance = True, TOLERANCE
        ones = np.ones(problem.m)
        self.highs.addRows(problem.m, ones, ones, *_sparse(np.zeros((problem.m, 0))))
        # The first columns buy envy and pay subsidies; the rest are places in the grid.
        costs = np.array([PENALTY] + [1.0] * problem.n * problem.notion.subsidies)
        self.first = len(costs)
        limits = np.full(self.first, 2.0 * problem.m)
        self.highs.addCols(
            self.first, costs, 0 * costs, limits, *_sparse(np.zeros((self.first, 0)))
        )
        self.top = problem.m + (problem.budget is not None)  # the rows above the envy rows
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
        self.decided: object = ((), ())  # what was left out and counted in the last subproblem
        self.solves, self.cutoff = 0, -np.inf
        self.weights, self.task_duals = np.zeros(0), [0.0]
        self.complete = grid.exists.sum() <= ALL_COLUMNS_UP_TO
        if self.complete:
            self._add_columns(np.array(np.nonzero(grid.exists)))
        self.has_all_rows = not problem.notion.compares
        if not problem.notion.leaves_out and 0 < problem.n * (problem.n - 1) <= ALL_ROWS_UP_TO:
            if problem.notion.compares:
                self._add_rows([(i, j, None) for i, j in permutations(range(problem.n), 2)])
            self.has_all_rows = True

    def suggest(self, subproblem: Subproblem, cutoff: float) -> Hint:
        """Solve with the columns at hand, or stop once the revenue is below the cutoff."""
        self.solves += 1
        capped = self.problem.notion.leaves_out
        if self.solves % (SOLVES_BETWEEN_CAPPED_PURGES if capped else SOLVES_BETWEEN_PURGES) == 0:
            self._purge()
        self._restrict(subproblem)
        rounds = ROUNDS if self.solves > 1 else ROOT_ROUNDS
        while True:
            revenue = self._run(cutoff)
            solution = self.highs.getSolution()
            steps = None
            if revenue < cutoff:
                break
            self.weights = np.fromiter(solution.col_value, float, self.first + len(self.open))
            steps = self._branches()
            rounds -= 1
            if self.has_all_rows or (steps and rounds < 0 and capped):
                break
            if not self._add_rows(self._missed_rows(subproblem)):
                break
        multipliers = self._multipliers(solution.row_dual)
        if steps is None:
            return Hint(revenue, multipliers, None)
        if not self.complete:
            self.column_used |= self.weights[self.first :] > 0
        if self.problem.notion.leaves_out == "some":
            steps |= self._leaves(subproblem, {row[:2] for row in multipliers})
        return Hint(revenue, multipliers, steps, self.weights[0] < self.tolerance)

    def add_better_columns(self, allowed: bytes, values: Values) -> bool:
        """Add each owner's best column, where it beats what its task earns now. Was there one?"""
        if self.complete:
            return False
        earned = (3 * self.tolerance - np.array(self.task_duals)) * (values.multipliers.unit / STEP)
        owners, tasks = ((values.by_owner > earned) & as_mask(allowed, self.problem.n)).nonzero()
        if not len(tasks):
            return False
        shares = values.by_column[owners, :, tasks].argmax(axis=1)
        new = ~self.present[owners, shares, tasks]
        if not new.any():
            return False
        self._add_columns(np.array([owners, shares, tasks])[:, new])
        return True

    def estimate(self, subproblem: Subproblem, cutoff: float) -> Hint:
        """A quick guess at a child's revenue, from the rows and columns at hand."""
        self._restrict(subproblem)
        return Hint(self._run(cutoff), self._multipliers(self.highs.getSolution().row_dual), None)

    def allocation(self, subproblem: Subproblem) -> list[int]:
        """Owners that round the last program's optimum well."""
        problem, (owners, shares, tasks) = (
            self.problem,
            self.columns[:, : len(self.weights) - self.first],
        )
        weights = self.weights[self.first :]
        mix, gains = np.zeros((2, problem.m, problem.n))
        np.add.at(mix, (tasks, owners), weights)
        if not subproblem.twins or (problem.n * problem.m) ** 2 > tabu.LARGEST:
            return [int(owner) for owner in mix.argmax(axis=1)]
        np.add.at(gains, tasks, (self.gains[:, shares, tasks] * weights).T)
        works = as_mask(subproblem.allowed, problem.n).T & ((gains > 0) | (mix > TOLERANCE))
        paid = self.weights[1 : self.first] if problem.notion.subsidies else np.zeros(problem.n)
        kept = np.zeros_like(gains)
        np.add.at(kept, tasks, (self.revenues[:, shares, tasks] * weights).T)
        return tabu.nearby_allocation(mix, gains, np.where(works, kept, -np.inf), paid)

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

    def release(self) -> None:
        """HiGHS fixes its number of threads at its first run. Let the caller's next run choose."""
        if self.owns_threads:
            highspy.Highs.resetGlobalScheduler(True)

    def _run(self, cutoff: float) -> float:
        if cutoff != self.cutoff:
            self.cutoff = cutoff
            self.highs.setOptionValue("objective_bound", -cutoff)
        for _ in range(10 + len(self.open)):
            self.poll()
            self.highs.run()
            status = self.highs.getModelStatus()
            if status == Status.kOptimal:
                return -float(self.highs.getObjectiveValue())
            if status == Status.kObjectiveBound:
                return min(-float(self.highs.getObjectiveValue()), cutoff - TOLERANCE)
            if status == Status.kNotset and self.owns_threads:
                # The caller has run HiGHS with more threads, and 0 accepts those.
                self.owns_threads = False
                self.highs.setOptionValue("threads", 0)
            elif status != Status.kIterationLimit:
                break
        self.highs.clearSolver()
        raise ArithmeticError(f"HiGHS ended with {status}")

    def _multipliers(self, duals: list[float]) -> dict[Row, float]:
        self.task_duals = duals[: self.problem.m]
        pairs = zip(self.rows, duals[self.top :], strict=True)
        multipliers = {row: -mu for row, mu in pairs if mu < -1e-9}
        if not self.has_all_rows:
            self.rows_used.update(multipliers)
        return multipliers

    def _branches(self) -> dict[Division, float]:
        """A branch on the main holder of each task that has several."""
        n = self.problem.n
        held = np.bincount(self.pairs, self.weights[self.first :])
        between = (abs(held - 0.5) < 0.5 - 10 * TOLERANCE).nonzero()[0]
        ranked = sorted(zip(held[between].tolist(), between.tolist(), strict=True))
        main = {pair // n: (pair % n, part) for part, pair in ranked}
        return {Branch(task, owner): part for task, (owner, part) in main.items()}

    def _leaves(self, subproblem: Subproblem, pairs: set[Any]) -> dict[Division, float]:
        """For each of these pairs that leaves out parts of several tasks, a step on the largest."""
        mix, steps = self._mix(), dict[Division, float]()
        for viewer, holder in sorted(pairs.difference(row[:2] for row in subproblem.left_out)):
            seen = [(gains[viewer], weight, k) for k, j, weight, gains in mix if j == holder]
            parts = left_out_parts(seen, subproblem.counted_by(viewer, holder))
            if len(parts) > 1:
                task = max(parts, key=parts.__getitem__)
                steps[Leave(viewer, holder, task)] = parts[task]
        return steps

    def _mix(self) -> list[Holding]:
        used = (self.weights[self.first :] > TOLERANCE).nonzero()[0]
        owners, shares, tasks = self.columns[:, used]
        weights, gains = self.weights[self.first + used], self.grid.steps[:, shares, tasks].T
        return list(zip(*(x.tolist() for x in (tasks, owners, weights, gains)), strict=True))

    def _missed_rows(self, subproblem: Subproblem) -> list[Row]:
        problem, allowance = self.problem, self.epsilon + self.weights[0] + 10 * self.tolerance
        if problem.notion.leaves_out:
            return missed_rows(problem, subproblem, self._mix(), allowance / STEP)
        used = self.weights[self.first :].nonzero()[0]
        owners, shares, tasks = self.columns[:, used]
        gains = self.gains[:, shares, tasks] * self.weights[self.first + used]
        worth = gains @ (owners[:, None] == np.arange(problem.n))  # [viewer, holder]
        if problem.notion.subsidies:
            worth += self.weights[1 : self.first]
        envy = (worth - worth.diagonal()[:, None]).ravel()
        missed = (envy > allowance).nonzero()[0]
        worst = sorted(zip((-envy[missed]).tolist(), missed.tolist(), strict=True))[: 2 * problem.n]
        return [(pair // problem.n, pair % problem.n, None) for _, pair in worst]

    def _restrict(self, subproblem: Subproblem) -> None:
        is_open = np.frombuffer(subproblem.allowed, bool)[self.pairs]
        changed = (is_open != self.open).nonzero()[0]
        if count := len(changed):
            limits = is_open[changed] * LIMIT
            self.highs.changeColsBounds(count, changed + self.first, np.zeros(count), limits)
        self.open = is_open
        if not self.complete:
            covered = np.bincount(self.columns[2], is_open, self.problem.m)
            if not covered.all():
                owners, tasks = (
                    as_mask(subproblem.allowed, self.problem.n) & (covered == 0)
                ).nonzero()
                wages = self.grid.exists[owners, :, tasks].argmax(axis=1)
                self._add_columns(np.array([owners, wages, tasks]))
        if self.decided != (subproblem.left_out, subproblem.counted):
            self.decided = subproblem.left_out, subproblem.counted
            for at, row in enumerate(self.rows, self.top):
                if isinstance(row, CappedRow) and not row.counted:
                    continue
                if holds(self.problem, subproblem, row) == (row in self.lifted):
                    self.lifted ^= {row}
                    limit = np.inf if row in self.lifted else self._limit(row)
                    self.highs.changeRowBounds(at, -np.inf, limit)
            self._add_rows(subproblem.left_out)

    def _limit(self, row: Row) -> float:
        return row.cap * STEP if isinstance(row, CappedRow) else self.epsilon

    def _entries(self, columns: Indices, rows: Sequence[Row]) -> Floats:
        """The program's entries, as `[row, column]`."""
        owners, shares, tasks = columns
        viewers, holders = np.array([row[:2] for row in rows], np.intp).reshape(-1, 2).T
        gains = charges = self.gains[:, shares, tasks][viewers]
        if self.problem.notion.leaves_out and rows:
            table = np.array([self.grid.charges(row) for row in rows])
            charges = table[:, shares * self.problem.m + tasks] * STEP
        entries: Floats = charges * (holders[:, None] == owners) - gains * (
            viewers[:, None] == owners
        )
        return entries

    def _add_columns(self, columns: Indices) -> None:
        owners, shares, tasks = columns
        count = len(tasks)
        matrix = np.ones((count, 1 + len(self.rows)))  # the first entry is in the task's own row
        matrix[:, 1:] = self._entries(columns, self.rows).T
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
        matrix[:, self.first :] = self._entries(self.columns, rows)
        if self.problem.notion.subsidies:
            for at, row in enumerate(rows):
                matrix[at, 1 + row[0]], matrix[at, 1 + row[1]] = -1, 1
        limits = np.array([self._limit(row) for row in rows])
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
            self.columns, self.pairs, self.open = (
                self.columns[:, kept],
                self.pairs[kept],
                self.open[kept],
            )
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
