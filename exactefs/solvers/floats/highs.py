"""Floating-point suggestions from HiGHS. Nothing here is trusted.

The program is kept warm between nodes, and holds only the rows and columns that have mattered
lately. Money is in the grid's unit.
"""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

from exactefs.solvers.bounds.fixed_point import FINE_BITS, Grid, as_mask, column_values
from exactefs.solvers.bounds.relaxation import Basis
from exactefs.solvers.floats import tabu as rounding
from exactefs.solvers.problem import Column, EnvyRow, as_float
from exactefs.solvers.tree.subproblems import Subproblem, usable_rows

TOLERANCE = 1e-7
PENALTY = 200.0  # a unit of envy may be bought at this price, so no program is infeasible
CAP = 2.0  # on a column's weight: never reached, but a boxed column keeps the basis dual feasible
ITERATIONS_BETWEEN_POLLS = 500
SOLVES_BETWEEN_PURGES = 40
ALL_ROWS_UP_TO = 20
ALL_COLUMNS_UP_TO = 400
Status = highspy.HighsModelStatus
Indices = NDArray[np.intp]


class Hint(NamedTuple):
    revenue: float
    multipliers: Mapping[EnvyRow, float]
    # The weight of each (task, owner) that is in between 0 and 1; None if it stopped at the cutoff.
    parts: Mapping[tuple[int, int], float] | None
    feasible: bool = True


class HintSource:
    def __init__(self, grid: Grid, poll: Callable[[], None]) -> None:
        self.problem = problem = grid.problem
        self.poll, self.money = poll, grid.money
        self.gains, self.welfare = grid.gains / 2**FINE_BITS, grid.welfare / 2**FINE_BITS
        self.exists = grid.exists
        self.base = np.where(self.exists, self.welfare[:, None, :], -np.inf)
        self.epsilon = min(as_float(problem.epsilon, grid.money), problem.m)
        self.highs = highspy.Highs()
        for option, value in {
            "output_flag": False,
            "presolve": "off",
            "simplex_scale_strategy": 0,
            "simplex_dual_edge_weight_strategy": 1,
            "simplex_iteration_limit": ITERATIONS_BETWEEN_POLLS,
        }.items():
            self.highs.setOptionValue(option, value)
        ones = np.ones(problem.m)
        self.highs.addRows(problem.m, ones, ones, *_sparse(np.zeros((problem.m, 0))))
        # The first columns buy envy and pay subsidies; the rest are places in the grid.
        costs = np.array([PENALTY] + [1.0] * problem.n * problem.notion.subsidies)
        self.first = len(costs)
        caps = np.full(self.first, 2.0 * problem.m)
        self.highs.addCols(self.first, costs, 0 * caps, caps, *_sparse(np.zeros((self.first, 0))))
        self.top = problem.m + (problem.budget is not None)  # the rows above the envy rows
        if problem.budget is not None:
            budget, payable = as_float(problem.budget, grid.money), np.arange(1, self.first)
            self.highs.addRow(-np.inf, budget, problem.n, payable, np.ones(problem.n))
        self.columns = np.zeros((3, 0), np.intp)  # task, share, owner
        self.present = np.zeros(self.exists.shape, bool)
        self.open = np.zeros(0, bool)
        self.column_used = np.zeros(0, bool)
        self.rows: list[EnvyRow] = []
        self.row_parts = np.zeros((3, 0), np.intp)  # viewer, holder, task left out or -1
        self.active = np.zeros(0, bool)
        self.rows_used: set[EnvyRow] = set()
        self.usable = _as_array(usable_rows(problem, Subproblem(bytes(problem.n * problem.m))))
        self.solves, self.cutoff = 0, -np.inf
        if 0 < self.usable.shape[1] <= ALL_ROWS_UP_TO:
            self._add_rows(self.usable)
        self.complete = self.exists.sum() <= ALL_COLUMNS_UP_TO
        if self.complete:
            self._add_columns(np.array(np.nonzero(self.exists)))

    def suggest(self, subproblem: Subproblem, cutoff: float) -> Hint:
        """Solve the subproblem's program, or stop once its revenue is clearly below the cutoff."""
        self.solves += 1
        if self.solves % SOLVES_BETWEEN_PURGES == 0:
            self._purge()
        self._restrict_rows(subproblem)
        self._restrict_columns(subproblem.allowed)
        while True:
            stopped_early = self._run(cutoff)
            solution = self.highs.getSolution()
            duals = solution.row_dual[self.top :]
            multipliers = {row: -mu for row, mu in zip(self.rows, duals, strict=True) if mu < -1e-9}
            self.rows_used.update(multipliers)
            revenue = -self.highs.getObjectiveValue()
            if not self.complete:
                values = column_values(self.gains, 1.0, multipliers) + self.base
                values += np.where(as_mask(subproblem.allowed, self.problem.n), 0, -np.inf)[
                    :, None, :
                ]
                best = values.reshape(len(values), -1).max(axis=1)
                revenue = float(best.sum()) + self.epsilon * sum(multipliers.values())
                if (budget := self.problem.budget) is not None:
                    revenue -= solution.row_dual[self.top - 1] * as_float(budget, self.money)
                if revenue >= cutoff and self._add_better_columns(values, best):
                    continue
            if revenue < cutoff:
                return Hint(revenue, multipliers, None)
            if stopped_early:
                cutoff = -np.inf
                continue
            weights = np.array(solution.col_value)
            self.column_used |= weights[self.first :] > 0
            if not self._add_missed_rows(weights):
                return Hint(revenue, multipliers, self._parts(weights), weights[0] < TOLERANCE)

    def estimate(self, allowed: bytes, cutoff: float) -> float:
        """A quick guess at the revenue with fewer owners, from the columns at hand."""
        self._restrict_columns(allowed)
        self._run(cutoff)
        return -float(self.highs.getObjectiveValue())

    def allocation(self, subproblem: Subproblem) -> list[int]:
        """Owners that round the last program's optimum well."""
        problem = self.problem
        weights = np.array(self.highs.getSolution().col_value)
        tasks, shares, owners = self.columns
        mix, gains = np.zeros(self.welfare.shape), np.zeros(self.welfare.shape)
        np.add.at(mix, (tasks, owners), weights[self.first :])
        if not subproblem.twins or (problem.n * problem.m) ** 2 > rounding.LARGEST:
            return [int(owner) for owner in mix.argmax(axis=1)]
        np.add.at(gains, tasks, self.gains[tasks, shares] * weights[self.first :, None])
        works = as_mask(subproblem.allowed, problem.n) & ((gains > 0) | (mix > TOLERANCE))
        subsidies = weights[1 : self.first] if problem.notion.subsidies else np.zeros(problem.n)
        kept = np.where(works, self.welfare - gains, -np.inf)
        return rounding.nearby_allocation(mix, gains, kept, subsidies)

    def basis(self) -> Basis:
        """The basis of the last program solved."""
        basic = self.highs.getBasicVariables()[1]
        chosen = basic[basic >= self.first] - self.first
        tasks, shares, owners = self.columns[:, np.sort(chosen)].tolist()
        slack = set((-1 - self.top - basic[basic < 0]).tolist())
        columns: list[Column] = list(zip(tasks, owners, shares, strict=True))
        paid = sorted((basic[(basic > 0) & (basic < self.first)] - 1).tolist())
        tight = [row for at, row in enumerate(self.rows) if at not in slack and self.active[at]]
        return Basis(columns, paid, tight, self.problem.budget is not None and -1 not in slack)

    def _run(self, cutoff: float) -> bool:
        if cutoff != self.cutoff:
            self.cutoff = cutoff
            self.highs.setOptionValue("objective_bound", -cutoff)
        for _ in range(10 + len(self.open)):
            self.poll()
            self.highs.run()
            status = self.highs.getModelStatus()
            if status in (Status.kOptimal, Status.kObjectiveBound):
                return bool(status == Status.kObjectiveBound)
            if status != Status.kIterationLimit:
                break
        self.highs.clearSolver()
        raise ArithmeticError(f"HiGHS ended with {status}")

    def _parts(self, weights: NDArray[np.float64]) -> dict[tuple[int, int], float]:
        weights = weights[self.first :]
        between = np.nonzero(abs(weights - 0.5) < 0.5 - TOLERANCE)[0]
        parts: dict[tuple[int, int], float] = {}
        columns = self.columns[:, between].T.tolist()
        for (task, _, owner), weight in zip(columns, weights[between].tolist(), strict=True):
            parts[task, owner] = parts.get((task, owner), 0.0) + weight
        return {pair: part for pair, part in parts.items() if part < 1 - 10 * TOLERANCE}

    def _restrict_columns(self, allowed: bytes) -> None:
        mask = as_mask(allowed, self.problem.n)
        is_open = mask[self.columns[0], self.columns[2]]
        changed = np.nonzero(is_open != self.open)[0]
        if len(changed):
            caps = is_open[changed] * CAP
            self.highs.changeColsBounds(len(changed), changed + self.first, 0 * caps, caps)
        self.open = is_open
        if self.complete:
            return
        bare = np.bincount(self.columns[0][is_open], minlength=len(mask)) == 0
        if bare.any():
            tasks, owners = np.nonzero(mask & bare[:, None])
            self._add_columns(
                np.array([tasks, self.exists[tasks, :, owners].argmax(axis=1), owners])
            )

    def _restrict_rows(self, subproblem: Subproblem) -> None:
        if self.problem.notion.leaves_out is None:
            return
        usable = usable_rows(self.problem, subproblem)
        self.usable = _as_array(usable)
        known = set(usable)
        for at, row in enumerate(self.rows):
            if (row in known) != self.active[at]:
                self.active[at] = row in known
                limit = self.epsilon if row in known else np.inf
                self.highs.changeRowBounds(self.top + at, -np.inf, limit)

    def _add_better_columns(self, values: NDArray[np.float64], best: NDArray[np.float64]) -> bool:
        held = np.where(self.present, values, -np.inf).reshape(len(values), -1).max(axis=1)
        if not (best > held + TOLERANCE).any():
            return False
        tasks, owners = np.nonzero(values.max(axis=1) > held[:, None] + TOLERANCE)
        self._add_columns(np.array([tasks, values[tasks, :, owners].argmax(axis=1), owners]))
        return True

    def _add_missed_rows(self, weights: NDArray[np.float64]) -> bool:
        if self.usable.shape[1] == self.active.sum():
            return False
        viewers, holders, left_out = self.usable
        used = np.flatnonzero(weights[self.first :] > 0)
        tasks, shares, owners = self.columns[:, used]
        gains = self.gains[tasks, shares] * weights[self.first + used, None]  # [column, viewer]
        worth = gains.T @ (owners[:, None] == np.arange(self.problem.n))
        if self.problem.notion.subsidies:
            worth += weights[1 : self.first]
        envy = worth[viewers, holders] - worth[viewers, viewers]
        if self.problem.notion.leaves_out is not None:
            envy -= ((tasks[:, None] == left_out) * gains[:, viewers]).sum(axis=0)
        missed = np.flatnonzero(envy > self.epsilon + weights[0] + 10 * TOLERANCE)
        worst = missed[np.argsort(-envy[missed], kind="stable")[: 2 * self.problem.n]]
        return len(worst) > 0 and self._add_rows(self.usable[:, worst])

    def _entries(self, columns: Indices, rows: Indices) -> NDArray[np.float64]:
        tasks, shares, owners = columns
        viewers, holders, left_out = rows
        seen = (owners[:, None] == holders) & (tasks[:, None] != left_out)
        signs = seen * 1.0 - (owners[:, None] == viewers)
        entries: NDArray[np.float64] = self.gains[tasks, shares][:, viewers] * signs
        return entries

    def _add_columns(self, columns: Indices) -> None:
        tasks, shares, owners = columns
        count = len(tasks)
        starts, places, entries = _sparse(self._entries(columns, self.row_parts))[1:]
        places = np.insert(places + self.top, starts, tasks)
        entries = np.insert(entries, starts, 1.0)
        costs = self.gains[tasks, shares, owners] - self.welfare[tasks, owners]
        caps = np.full(count, CAP)
        self.highs.addCols(
            count, costs, 0 * caps, caps, len(places), starts + np.arange(count), places, entries
        )
        self.present[tasks, shares, owners] = True
        self.columns = np.concatenate([self.columns, columns], axis=1)
        self.open = np.concatenate([self.open, caps > 0])
        self.column_used = np.concatenate([self.column_used, caps > 0])

    def _add_rows(self, parts: Indices) -> bool:
        rows = [(i, j, None if k < 0 else k) for i, j, k in parts.T.tolist()]
        if not set(rows).isdisjoint(self.rows):
            return False
        agents = np.arange(self.first - 1)
        subsidies = (parts[1][:, None] == agents) * 1.0 - (parts[0][:, None] == agents)
        ones = np.ones(len(rows))
        matrix = np.hstack([-ones[:, None], subsidies, self._entries(self.columns, parts).T])
        self.highs.addRows(len(rows), -np.inf * ones, self.epsilon * ones, *_sparse(matrix))
        self.rows += rows
        self.row_parts = np.concatenate([self.row_parts, parts], axis=1)
        self.active = np.concatenate([self.active, ones > 0])
        self.rows_used.update(rows)
        return True

    def _purge(self) -> None:
        """Drop what has gone unused since the last purge; it comes back if it is needed."""
        basic = self.highs.getBasicVariables()[1]
        kept = self.column_used | self.complete
        kept[basic[basic >= self.first] - self.first] = True
        self.highs.deleteCols(int((~kept).sum()), np.flatnonzero(~kept) + self.first)
        self.present[tuple(self.columns[:, ~kept])] = False
        self.columns, self.open = self.columns[:, kept], self.open[kept]
        self.column_used = np.zeros(len(self.open), bool)
        if len(self.rows) > ALL_ROWS_UP_TO:
            places = self.top + np.arange(len(self.rows))
            kept = ~np.isin(-1 - places, basic) | [row in self.rows_used for row in self.rows]
            self.highs.deleteRows(int((~kept).sum()), places[~kept])
            self.rows = [row for row, keep in zip(self.rows, kept, strict=True) if keep]
            self.row_parts, self.active = self.row_parts[:, kept], self.active[kept]
        self.rows_used = set()


def _as_array(rows: list[EnvyRow]) -> Indices:
    return np.array([(i, j, -1 if k is None else k) for i, j, k in rows], np.intp).reshape(-1, 3).T


def _sparse(matrix: NDArray[np.float64]) -> tuple[int, Any, Any, Any]:
    """A matrix, row by row, as HiGHS takes it."""
    rows, places = np.nonzero(matrix)
    return len(rows), np.searchsorted(rows, np.arange(len(matrix))), places, matrix[rows, places]
