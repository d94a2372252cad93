"""What the floating-point optimum suggests: multipliers, steps, rows, columns and contracts."""

from collections.abc import Callable, Mapping
from math import ceil, ldexp
from typing import Any, NamedTuple

import numpy as np

from exactefs.solvers.bounds.capped import (
    Holding,
    Row,
    left_out_parts,
    missed_rows,
)
from exactefs.solvers.bounds.fixed_point import NEVER, Grid, Values, as_mask
from exactefs.solvers.bounds.multipliers import Multipliers
from exactefs.solvers.floats import tabu
from exactefs.solvers.floats.highs import TOLERANCE, HighsProgram
from exactefs.solvers.floats.matrix import STEP
from exactefs.solvers.problem import as_float
from exactefs.solvers.tree.subproblems import Branch, Bundle, Division, Leave, Subproblem

SOLVES_BETWEEN_PURGES = 80
SOLVES_BETWEEN_CAPPED_PURGES = 8  # capped rows come fast, and few stay useful
TASKS_FOR_BUNDLES = 3  # for each agent; with fewer, branching on owners settles sizes as soon
BUNDLE_PART = 0.8  # of a holder's tasks in the mix: fewer cost much, and so many forgive little
BUNDLE_GROWTH = 1.5  # how far the mix must pass the fewest tasks, for another step to be worth it
FAVOURED = 0.002  # of OPT per task: a column this near its task's best is likely to be used
ROUNDS, ROOT_ROUNDS = 1, 8  # of adding capped rows, before a branch is the better way on


class Hint(NamedTuple):
    revenue: float
    multipliers: Mapping[Row, float]
    # The steps that would cut off the optimum, each with the part that its first child has already;
    # None if the solve stopped at the cutoff.
    steps: Mapping[Division, float] | None
    feasible: bool = True


class HintSource(HighsProgram):
    def __init__(self, grid: Grid, poll: Callable[[], None]) -> None:
        super().__init__(grid, poll)
        self.solves = 0
        self.weights, self.task_duals = np.zeros(0), [0.0]  # of the last solve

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
        elif capped and steps and self.problem.m >= TASKS_FOR_BUNDLES * self.problem.n:
            steps |= self._bundles(subproblem, {row[1] for row in multipliers if row[0] != row[1]})
        return Hint(revenue, multipliers, steps, self.weights[0] < self.tolerance)

    def add_better_columns(self, allowed: bytes, values: Values) -> bool:
        """Add each owner's best column, where it beats what its task earns now. Was there one?"""
        if self.complete:
            return False
        earned = (3 * self.tolerance - np.array(self.task_duals)) * (values.unit / STEP)
        owners, tasks = ((values.by_owner > earned) & as_mask(allowed, self.problem.n)).nonzero()
        if not len(tasks):
            return False
        shares = values.by_column[owners, :, tasks].argmax(axis=1)
        new = ~self.present[owners, shares, tasks]
        if not new.any():
            return False
        self._add_columns(np.array([owners, shares, tasks])[:, new])
        return True

    def start_from(self, multipliers: Multipliers, allowed: bytes) -> None:
        """Take in the rows that these multipliers weigh, and the columns that they favour."""
        unit, grid = multipliers.unit, self.grid
        magnified = {
            row: ldexp(weight / unit, -grid.rounded(row).zoom)
            for row, weight in multipliers.weights.items()
        }
        if self.complete or not (values := grid.values(magnified)):
            return
        best = np.where(as_mask(allowed, self.problem.n), values.by_owner, NEVER).max(axis=0)
        window = FAVOURED * as_float(self.problem.opt, grid.money) / self.problem.m
        favoured = values.by_column >= best - int(window * values.unit / STEP)
        self._add_rows(list(magnified))
        self._add_columns(np.array(np.nonzero(favoured & grid.exists & ~self.present)))

    def estimate(self, subproblem: Subproblem, cutoff: float) -> Hint:
        """A quick guess at a child's revenue, from the rows and columns at hand."""
        self._restrict(subproblem)
        return Hint(self._run(cutoff), self._multipliers(self.highs.getSolution().row_dual), None)

    def allocation(self, subproblem: Subproblem) -> list[int]:
        """Owners that round the last program's optimum well."""
        problem, weights = self.problem, self.weights[self.first :]
        owners, shares, tasks = self.columns[:, : len(weights)]
        mix, gains = np.zeros((2, problem.m, problem.n))
        np.add.at(mix, (tasks, owners), weights)
        allowed = as_mask(subproblem.allowed, problem.n).T  # some were struck since that program
        main = np.where(allowed, mix, -1).argmax(axis=1)
        swaps = (len(problem.rows.keys) + problem.n) * problem.m**2
        if not subproblem.twins or swaps > tabu.LARGEST:
            return [int(owner) for owner in main]
        np.add.at(gains, tasks, (self.gains[:, shares, tasks] * weights).T)
        works = allowed & ((gains > 0) | (mix > TOLERANCE))
        works[np.arange(problem.m), main] = True
        kept = np.zeros_like(gains)
        np.add.at(kept, tasks, (self.revenues[:, shares, tasks] * weights).T)
        n, matrix = problem.n, self.matrix
        numbers = matrix.numbers(problem.rows.keys)
        every = np.tile(np.arange(n), problem.m)  # a column for each task and each owner
        adds = matrix.entries(numbers, every, gains.T.repeat(n, axis=1)).T.reshape(problem.m, n, -1)
        idle = matrix.excess(np.zeros((n, n)), self.weights[1 : self.first])[numbers]
        return tabu.nearby_allocation(main, adds, np.where(works, kept, -np.inf), idle)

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

    def _bundles(self, subproblem: Subproblem, holders: set[int]) -> dict[Division, float]:
        """For each of these holders, a step a little below its number of tasks in the mix."""
        held = np.bincount(self.columns[0], self.weights[self.first :], self.problem.n)
        return {
            Bundle(holder, max(ceil(BUNDLE_PART * held[holder] - TOLERANCE), 2)): 0.5
            for holder in sorted(holders)
            if held[holder] > BUNDLE_GROWTH * subproblem.bundle(holder, self.problem.m)[0]
        }

    def _mix(self) -> list[Holding]:
        used = (self.weights[self.first :] > TOLERANCE).nonzero()[0]
        owners, shares, tasks = self.columns[:, used]
        weights, gains = self.weights[self.first + used], self.grid.steps[:, shares, tasks].T
        return list(zip(*(x.tolist() for x in (tasks, owners, weights, gains)), strict=True))

    def _missed_rows(self, subproblem: Subproblem) -> list[Row]:
        problem, allowance = self.problem, self.weights[0] + 10 * self.tolerance
        if problem.notion.leaves_out:
            return missed_rows(problem, subproblem, self._mix(), allowance / STEP)
        used = self.weights[self.first :].nonzero()[0]
        owners, shares, tasks = self.columns[:, used]
        gains = self.gains[:, shares, tasks] * self.weights[self.first + used]
        worth = gains @ (owners[:, None] == np.arange(problem.n))  # [viewer, holder]
        excess = self.matrix.excess(worth, self.weights[1 : self.first])
        missed = (excess > allowance).nonzero()[0]
        worst = sorted(zip((-excess[missed]).tolist(), missed.tolist(), strict=True))
        return [problem.rows.keys[at] for _, at in worst[: 4 * problem.n]]
