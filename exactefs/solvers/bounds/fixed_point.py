"""Every column's numbers on a fixed-point grid, and a fast exact bound in 64-bit integers."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from exactefs.solvers.bounds.multipliers import Bounded, Multipliers, extra_rates
from exactefs.solvers.problem import EnvyRow, SolverProblem

FINE_BITS = 52  # what a double holds
COARSE_BITS = 32  # times the weights' WEIGHT_BITS, this stays well inside 64 bits
WEIGHT_BITS = 28
SHORT_UNIT = 10**6
NEVER = -(2**62)


class Grid:
    """Gains `[task, share, agent]` and welfare `[task, agent]`, rounded down exactly.

    The unit of money is the largest welfare, which no gain exceeds.
    """

    def __init__(self, problem: SolverProblem, poll: Callable[[], None]) -> None:
        self.problem = problem
        self.money = max(
            Fraction(max(task.welfare), task.scale) for task in problem.tasks
        ) or Fraction(1)
        depth = max(len(task.kinks[0]) for task in problem.tasks)
        self.gains = np.zeros((problem.m, depth, problem.n), np.int64)
        self.welfare = np.zeros((problem.m, problem.n), np.int64)
        self.exists = np.zeros(self.gains.shape, bool)  # is [task, share, owner] a column?
        up = self.money.denominator << FINE_BITS
        for k, task in enumerate(problem.tasks):
            poll()
            shares, places = task.kinks
            down = self.money.numerator * task.scale
            self.welfare[k] = [welfare * up // down for welfare in task.welfare]
            pers = [down * share.denominator for share in shares]
            self.gains[k, : len(shares)] = [
                [gain and gain * up // per for gain in task.gains(share)]
                for share, per in zip(shares, pers, strict=True)
            ]
            for agent, place in places.items():
                self.exists[k, place : len(shares), agent] = True
        # In steps of the coarse grid: the threshold rounded down, and OPT less it and ε rounded up.
        self._step = self.money / 2**COARSE_BITS
        self._threshold: Fraction | None = None
        self._steps = self._spare = 0
        self._epsilon: int = -(-problem.epsilon // self._step)
        self._absent = np.where(self.exists, 0, NEVER)
        self._gains = self.gains >> (FINE_BITS - COARSE_BITS)
        self._welfare = self.welfare >> (FINE_BITS - COARSE_BITS)

    def shorten(self, suggested: Mapping[EnvyRow, float]) -> Multipliers | None:
        """Round positive multipliers to short integers that `bounded` can use without overflow."""
        unit, size = SHORT_UNIT, 1 + sum(suggested.values())
        while unit and not unit * size + len(suggested) < 2**WEIGHT_BITS:
            unit //= 10
        if not unit:
            return None
        rounded = ((row, round(mu * unit)) for row, mu in suggested.items())
        return Multipliers(unit, {row: weight for row, weight in rounded if weight})

    def bounded(self, allowed: bytes, multipliers: Multipliers, threshold: Fraction) -> Bounded:
        """Like `Prices.bounded`, with every value rounded up, so it never strikes more."""
        unit, weights = multipliers
        values = column_values(self._gains, unit, weights)
        by_owner = (values + self._absent).max(axis=1) + unit * self._welfare
        # Rounding took less than one step off each number that counts positively.
        by_owner = (by_owner + (unit + 2 * sum(weights.values()))) // unit + 1
        by_owner[~as_mask(allowed, self.problem.n)] = NEVER
        best = by_owner.max(axis=1)
        if threshold is not self._threshold:
            self._threshold, self._steps = threshold, threshold // self._step
            self._spare = -(-self.problem.spare(threshold) // self._step)
        steps = int(best.sum()) - (-self._extra(multipliers) // unit)
        room = steps - self._steps
        if room <= 0:
            return Bounded(multipliers, self._step * steps, None)
        kept = by_owner > (best - min(room, -NEVER // 2))[:, None]
        return Bounded(multipliers, self._step * steps, kept.tobytes())

    def _extra(self, multipliers: Multipliers) -> int:
        for_subsidies, for_tolerance = extra_rates(self.problem, multipliers)
        return for_subsidies * self._spare + for_tolerance * self._epsilon


def column_values(
    gains: NDArray[Any], unit: float, weights: Mapping[EnvyRow, float]
) -> NDArray[Any]:
    """The weighted envy rows less the owner's gain, for each `[task, share, owner]`."""
    n = gains.shape[2]
    rates = np.zeros((n, n), gains.dtype)  # [whose gain, owner]
    own = [-unit] * n
    for (viewer, holder, _), weight in weights.items():
        own[viewer] += weight
        rates[viewer, holder] -= weight
    rates.flat[:: n + 1] = own
    values: NDArray[Any] = (gains.reshape(-1, n) @ rates).reshape(gains.shape)
    for (viewer, holder, task), weight in weights.items():
        if task is not None:
            values[task, :, holder] += weight * gains[task, :, viewer]
    return values


def as_mask(allowed: bytes, n: int) -> NDArray[np.bool_]:
    return np.frombuffer(allowed, bool).reshape(-1, n)
