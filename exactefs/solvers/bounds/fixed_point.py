"""Every column's numbers on a fixed-point grid, and a fast exact bound in 64-bit integers."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from exactefs.solvers.bounds.capped import CappedRow, Row, row_size
from exactefs.solvers.bounds.multipliers import Bounded, Multipliers, subsidy_rate
from exactefs.solvers.problem import STEP_BITS, SolverProblem

FINE_BITS = 52  # what a double holds
WEIGHT_BITS = 28  # times a gain's STEP_BITS, this stays well inside 64 bits
SHORT_UNIT = 10**7
NEVER = -(2**62)
CACHED_NUMBERS = 2**22

Integers = NDArray[np.int64]


class Values(NamedTuple):
    """Revenue plus the weighted rows, in steps times the unit."""

    multipliers: Multipliers
    by_column: Integers  # [owner, share, task]
    by_owner: Integers  # [owner, task]
    extra: int  # the caps, the tolerance, and what rounding took off
    subsidy_rate: int


class Grid:
    """Gains, magnified by their agents' zooms, and revenues, as `[agent, share, task]`."""

    def __init__(self, problem: SolverProblem, poll: Callable[[], None]) -> None:
        self.problem, self.zooms, n = problem, problem.zooms, problem.n
        self.money = problem.step * 2**STEP_BITS  # no gain is above this
        up, down = (2**FINE_BITS / self.money).as_integer_ratio()
        ups = [up << zoom for zoom in self.zooms]
        depth = max([len(task.kinks[0]) for task in problem.watching(problem.tasks)])
        gains = np.zeros((problem.m, n, depth), np.int64)
        starts, ends = [], []
        for k, task in enumerate(problem.tasks):
            poll()
            shares, places = task.kinks
            per, flat = down * task.scale, [0] * (n * depth)
            ratios = [(b.numerator, b.denominator, per * b.denominator) for b in shares]
            for agent, first in places.items():
                q, c = task.value[agent] * ups[agent], task.cost[agent] * ups[agent]
                for at, (top, bottom, scale) in enumerate(ratios[first:], agent * depth + first):
                    flat[at] = (top * q - bottom * c) // scale
            gains[k].flat = flat
            starts.append([places.get(agent, depth) for agent in range(n)])
            ends.append(len(shares))
        self.gains = np.ascontiguousarray(gains.transpose(1, 2, 0))
        kept = self.gains.max(axis=1, keepdims=True) - self.gains  # at the share 1, all is gain
        self.revenues = kept >> np.array([min(zoom, 63) for zoom in self.zooms])[:, None, None]
        place = np.arange(depth)[:, None]
        self.exists = (np.array(starts).T[:, None] <= place) & (place < np.array(ends))
        self.steps = self.gains >> (FINE_BITS - STEP_BITS)  # the gains, in whole steps
        self._table = self.steps.reshape(n, -1)
        self.charges = lru_cache(CACHED_NUMBERS // self.steps[0].size)(self._charges)
        self._base = lru_cache(2)(self._revenues_times)
        self._epsilon: int = -(-problem.epsilon // problem.step)
        self._threshold: Fraction | None = None
        self._floor = self._spare = 0  # in steps: the threshold rounded down, and its spare up

    def shorten(self, suggested: Mapping[Row, float]) -> Multipliers | None:
        """Round the multipliers of magnified rows, so that `values` cannot overflow."""
        unit, size = SHORT_UNIT, 1 + sum(suggested.values())
        while unit and not unit * size + len(suggested) < 2**WEIGHT_BITS:
            unit //= 10
        if not unit:
            return None
        if self.problem.notion.leaves_out:
            suggested = {row: mu for row, mu in suggested.items() if self._fits(row)}
        zooms, rows = self.zooms, suggested.items()
        return Multipliers(
            unit, {row: w << zooms[row[0]] for row, mu in rows if (w := round(mu * unit))}
        )

    def values(self, multipliers: Multipliers) -> Values:
        """Like `Prices`, rounded up, for multipliers from `shorten`."""
        problem, (unit, weights), zooms = self.problem, multipliers, self.zooms
        n, table, extra, total = problem.n, self._table, 0, 0
        width = n + len(weights) if problem.notion.leaves_out else n
        if width > n:
            table = np.concatenate([table.ravel(), *map(self.charges, weights)]).reshape(width, -1)
        rates = [0] * (n * width)  # [owner, line of the table], flat
        for at, (row, weight) in enumerate(weights.items(), n):
            viewer = row[0]
            total += (weight := weight >> zooms[viewer])
            rates[viewer * width + viewer] += weight
            rates[row[1] * width + (at if width > n else viewer)] = -weight
            if width > n and isinstance(row, CappedRow):
                extra += weight * row.cap
        by_column = np.dot(np.array(rates, np.int64).reshape(n, width), table).reshape(
            self.steps.shape
        )
        by_column += self._base(unit)
        # Rounding took less than two steps off each revenue, and one off each owner's gain.
        extra += total * self._epsilon + problem.m * (2 * unit + total)
        by_owner = np.maximum.reduce(by_column, 1)
        return Values(multipliers, by_column, by_owner, extra, subsidy_rate(problem, multipliers))

    def bounded(self, allowed: bytes, values: Values, threshold: Fraction) -> Bounded:
        """Like `Prices.bounded`, and it never strikes more."""
        by_owner = np.where(as_mask(allowed, self.problem.n), values.by_owner, NEVER)
        best = np.maximum.reduce(by_owner)
        total, unit = sum(best.tolist()) + self.extra(values, threshold), values.multipliers.unit
        step, room = self.problem.step, total - self._floor * unit
        bound = Fraction(-(-total // unit) * step.numerator, step.denominator)
        if room <= 0:
            return Bounded(values.multipliers, bound, None)
        kept = by_owner > best - min(room, -NEVER // 2)
        return Bounded(values.multipliers, bound, kept.T.tobytes())

    def exact_gain(self, agent: int, steps: int) -> Fraction | None:
        """A gain of the agent that is rounded to so many steps, if it has one."""
        places, tasks = (self.steps[agent] == steps).nonzero()
        return self.problem.gain(agent, int(tasks[0]), int(places[0])) if len(tasks) else None

    def extra(self, values: Values, threshold: Fraction) -> int:
        """The part of the bound that is no column's."""
        if threshold is not self._threshold:
            self._threshold, self._floor = threshold, threshold // self.problem.step
            self._spare = -(-self.problem.spare(threshold) // self.problem.step)
        return values.extra + values.subsidy_rate * self._spare

    def _fits(self, row: Row) -> bool:
        """Are the row's amounts in its viewer's steps?"""
        return not isinstance(row, CappedRow) or row.size == row_size(
            self.problem, row.viewer, row.fewest
        )

    def _revenues_times(self, unit: int) -> Integers:
        return np.where(self.exists, unit * (self.revenues >> (FINE_BITS - STEP_BITS)), NEVER)

    def _charges(self, row: Row) -> Integers:
        """What the row charges the holder for each share of each task, flat."""
        gains = self.steps[row[0]]
        if isinstance(row, CappedRow) and row.each:
            charges = gains + row.each
        elif isinstance(row, CappedRow):
            charges = np.minimum(gains, row.cap)
            if row.fewest > 1:
                charges += (gains - charges) * (row.fewest - 1) // row.fewest
            for task in (*row.counted, *(task for task, _ in row.ladder)):
                ceiling, step, _ = row.charge(task)
                charges[:, task] = [
                    step + (gain if ceiling is None else min(gain, ceiling))
                    for gain in gains[:, task].tolist()
                ]
        else:
            charges = gains.copy()
            charges[:, row[2]] = 0
        flat: Integers = charges.ravel()
        return flat


def as_mask(allowed: bytes, n: int) -> NDArray[np.bool_]:
    """Who may own what, as `[owner, task]`."""
    return np.ndarray((n, len(allowed) // n), bool, allowed, order="F")
