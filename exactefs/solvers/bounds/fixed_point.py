"""Every column's numbers on a fixed-point grid, and a fast exact bound in 64-bit integers."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from exactefs.model.fairness import RowKey
from exactefs.solvers.bounds.capped import CappedRow, Row, row_size
from exactefs.solvers.bounds.multipliers import Bounded, Multipliers
from exactefs.solvers.problem import STEP_BITS, SolverProblem

FINE_BITS = 52  # what a double holds
WEIGHT_BITS = 28  # times a gain's STEP_BITS, this stays well inside 64 bits
RATE_BITS = 30  # of a row's rounded coefficient; times a weight, this does too
SHORT_UNIT = 10**7
NEVER = -(2**62)
CACHED_NUMBERS = 2**22

Integers = NDArray[np.int64]


class Values(NamedTuple):
    """Revenue plus the weighted rows, in steps times the unit."""

    multipliers: Multipliers
    unit: int  # that of the multipliers, less the power of 2 that shrunken rows put into it
    by_column: Integers  # [owner, share, task]
    by_owner: Integers  # [owner, task]
    extra: int  # the constants, the caps, and what rounding took off
    subsidy_rate: int


class RoundedRow(NamedTuple):
    """A row times `2**zoom`, with which a holder's rates on magnified gains total about 1.

    Gains and subsidies are not negative, so numbers that are rounded up leave it true.
    """

    zoom: int
    rates: list[tuple[int, int]]  # a place, and a rate over 2**RATE_BITS
    constant: int  # in steps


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
        self.charges = lru_cache(CACHED_NUMBERS // self.steps[0].size)(self._charges)
        self._base = lru_cache(2)(self._revenues_times)
        self.rounded = cache(self._rounded)
        self._threshold: Fraction | None = None
        self._floor = self._spare = 0  # in steps: the threshold rounded down, and its spare up

    def values(self, suggested: Mapping[Row, float]) -> Values | None:
        """Like `Prices`, rounded up, for multipliers near those suggested for the magnified rows.

        They are shortened so that nothing overflows. None if they are too large for that.
        """
        unit, size = SHORT_UNIT, 1 + sum(suggested.values())
        while unit and not unit * size + len(suggested) < 2**WEIGHT_BITS:
            unit //= 10
        if not unit:
            return None
        n, relieves, rounded = self.problem.n, self.problem.notion.leaves_out, self.rounded
        # [line, holder], flat: the subsidies, each viewer's gains, and each row's own charges.
        rates = [2**RATE_BITS - 1] * (n + n * n)
        lines, zoomed, extra, lift = [self.steps.ravel()], [], 0, 0
        for row, mu in suggested.items():
            if not (weight := round(mu * unit)) or (relieves and not self._fits(row)):
                continue
            zoom, terms, constant = rounded((row[0], row[1], None) if relieves else row)
            if relieves:
                terms, rate = terms[:1], terms[1][1]
                lines.append(self.charges(row))
                rates += [0] * n
                rates[row[1] - n] = weight * rate + 2**RATE_BITS - 1
                if isinstance(row, CappedRow):  # the rate is negative, and was rounded towards 0
                    constant = -((rate - 1) * row.cap >> RATE_BITS)
            for place, rate in terms:
                rates[place] += weight * rate
            extra += weight * constant
            zoomed.append((row, weight, zoom))
            if -zoom > lift:
                lift = -zoom
        table = np.concatenate(lines) if len(lines) > 1 else lines[0]
        whole = (np.array(rates[n:], np.int64) >> RATE_BITS).reshape(-1, n).T
        by_column = np.dot(whole, table.reshape(whole.shape[1], -1)).reshape(self.steps.shape)
        by_column += self._base(unit)
        # Rounding took less than two steps off each revenue, and one off each owner's gain.
        own = max(0, *rates[n : n + n * n : n + 1]) >> RATE_BITS
        extra += self.problem.m * (2 * unit + own)
        multipliers = Multipliers(unit << lift, {row: w << zoom + lift for row, w, zoom in zoomed})
        paid = max((max(rates[:n]) >> RATE_BITS) - unit, 0)
        return Values(multipliers, unit, by_column, np.maximum.reduce(by_column, 1), extra, paid)

    def bounded(self, allowed: bytes, values: Values, threshold: Fraction) -> Bounded:
        """Like `Prices.bounded`, and it never strikes more."""
        by_owner = np.where(as_mask(allowed, self.problem.n), values.by_owner, NEVER)
        best = np.maximum.reduce(by_owner)
        total, unit = sum(best.tolist()) + self.extra(values, threshold), values.unit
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

    def _rounded(self, key: RowKey) -> RoundedRow:
        n, zooms, (views, subsidies, constant) = self.problem.n, self.zooms, self.problem.rows[key]
        # Each rate on a magnified gain or a subsidy, over `per`, by its place.
        per = self.problem.rows.per << (most := max(zooms))
        rates = [(n + i * n + j, rate << most - zooms[i]) for i, j, rate in views]
        against = [0] * n  # [holder]; only the one rate on its own gain can be positive
        for place, rate in rates:
            if rate < 0:
                against[place % n] -= rate
        rates += [(agent, rate << most) for agent, rate in subsidies]
        largest = max(against + [abs(rate) for _, rate in rates]) or per
        zoom = per.bit_length() - largest.bit_length()
        zoom -= largest << max(zoom, 0) > per << max(-zoom, 0)
        up, down = (1 << zoom, 1) if zoom >= 0 else (1, 1 << -zoom)
        if constant:
            constant = max(-(-constant * up // (self.problem.step * down)), NEVER)
        rounded = [(at, -((-rate * up << RATE_BITS) // (per * down))) for at, rate in rates]
        return RoundedRow(zoom, rounded, int(constant))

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
