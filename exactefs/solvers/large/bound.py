"""What multipliers make of each owner's best share, and the bound that they prove."""

from collections.abc import Callable
from fractions import Fraction
from math import ceil
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from exactefs.solvers.bounds.capped import Row
from exactefs.solvers.bounds.multipliers import NO_MULTIPLIERS, Multipliers
from exactefs.solvers.large.arrays import Floats, Indices, ProblemArrays

BITS = 30  # of a value, a share and the sum of an owner's rates: two of them fit in 64 bits
UNIT = 10**8


class ProvedBound(NamedTuple):
    """No fair contract earns more than `bound`, by the certificate's rule."""

    multipliers: Multipliers
    bound: Fraction


def climb(
    rates: NDArray[Any],
    value: NDArray[Any],
    order: Indices,
    kinks: NDArray[Any],
    shift: int = 0,
) -> tuple[NDArray[Any], NDArray[np.int16]]:
    """For each task and owner: the most that its weighted gains total, and the kinks passed.

    `rates` is `[holder, viewer]`. The sum is concave in the share, so all owners go up the kinks
    together: each must reach its wage, and goes on while its slope is positive. In integers, each
    slope first loses `shift` bits.
    """
    tasks, rivals = np.arange(len(value)), rates.T.copy()
    np.fill_diagonal(rivals, 0)
    slope, total = np.zeros_like(value), np.zeros_like(value)
    least = np.full_like(value, -(2**62))  # 0 from the owner's wage on, where it may stop
    passed = np.zeros(value.shape, np.int16)
    for agents, lengths in zip(order.T, np.diff(kinks).T, strict=True):
        values, step = value[tasks, agents], rivals.take(agents, axis=0)
        step *= values[:, None]
        step[tasks, agents] = rates[agents, agents] * values
        slope += step
        least[tasks, agents] = 0
        np.maximum(slope, least, out=step)
        passed += step > 0
        if shift:
            step >>= shift
        step *= lengths[:, None]
        total += step
    return total, passed


def best_offers(arrays: ProblemArrays, multipliers: Floats) -> tuple[Floats, Floats]:
    """For each task and owner: the most that revenue plus the weighted rows can be, and where."""
    # The revenue is the welfare less the owner's gain.
    rates = (arrays.rows.rates(multipliers) - np.eye(arrays.n)).astype(np.float32)
    value, kinks = arrays.value.astype(np.float32), arrays.kinks.astype(np.float32)
    total, passed = climb(rates, value, arrays.order, kinks)
    shares = np.take_along_axis(arrays.kinks, arrays.place + passed, 1)
    return np.where(arrays.allowed, arrays.welfare + total, -np.inf), shares


class ExactRule:
    """The certificate's rule in 64-bit integers, with an allowance for all that is rounded."""

    def __init__(self, arrays: ProblemArrays, poll: Callable[[], None]) -> None:
        self.arrays, self.problem = arrays, arrays.problem
        tasks = self.problem.tasks
        self.largest = max([Fraction(max(task.value), task.scale) for task in tasks])
        top, bottom = self.largest.as_integer_ratio()
        self.value = np.zeros((arrays.m, arrays.n), np.int64)
        self.wage = np.full_like(self.value, 2**BITS)
        for k, task in enumerate(tasks):
            poll()
            per, able = task.scale * top, task.able
            self.value[k] = [(value * bottom << BITS) // per for value in task.value]
            self.wage[k, able] = [(task.cost[j] << BITS) // (task.value[j] or 1) for j in able]
        self.order = self.wage.argsort(axis=1)
        self.kinks = np.c_[np.sort(self.wage, axis=1), np.full(arrays.m, 2**BITS)]

    def prove(self, suggested: Floats) -> ProvedBound:
        """Round the multipliers, and find a bound that they prove."""
        problem, rows, n = self.problem, self.arrays.rows, self.arrays.n
        # The budget's row has no key: the rule itself finds its best multiplier.
        rounded = np.rint(suggested / rows.size * UNIT)[: len(rows.keys)]
        weights = {at: int(rounded[at]) for at in np.flatnonzero(rounded > 0).tolist()}
        rates: list[list[Fraction | int]] = [[-UNIT * (i == j) for i in range(n)] for j in range(n)]
        paid: list[Fraction | int] = [-UNIT] * n
        constant: Fraction | int = 0
        tolerance: Fraction | int = 0
        for at, weight in weights.items():
            row = rows.exact[at]
            for viewer, holder, rate in row.views:
                rates[holder][viewer] += weight * rate
            for agent, rate in row.subsidies:
                paid[agent] += weight * rate
            constant += weight * row.constant
            tolerance += weight * row.tolerance
        if (total := self._tasks_total(rates)) is None:
            return ProvedBound(NO_MULTIPLIERS, problem.opt)
        total += (constant + tolerance * problem.epsilon) / UNIT
        # A better contract pays at most OPT less the bound in subsidies, and at most the budget.
        excess = Fraction(max(*paid, 0), UNIT)
        bound = (total + excess * problem.opt) / (1 + excess)
        if problem.budget is not None:
            bound = min(bound, total + excess * problem.budget)
        if bound >= problem.opt:
            return ProvedBound(NO_MULTIPLIERS, problem.opt)
        named: dict[Row, int] = {rows.keys[at]: weight for at, weight in weights.items()}
        grain = self.arrays.grain
        return ProvedBound(Multipliers(UNIT, named), ceil(bound / grain) * grain)

    def _tasks_total(self, rates: list[list[Fraction | int]]) -> Fraction | None:
        """At least the sum of the tasks' best values, for rates over `UNIT`. None if too large."""
        heaviest = UNIT + max([sum([abs(ceil(rate)) for rate in row]) for row in rates])
        unit = max(2**BITS * UNIT // heaviest, 1)
        whole = [[-(-rate * unit // UNIT) for rate in row] for row in rates]  # no gain is negative
        weight = unit + max([sum(map(abs, row)) for row in whole])
        if weight >= 2 ** (BITS + 1):
            return None
        gains, _ = climb(np.array(whole, np.int64), self.value, self.order, self.kinks, BITS)
        welfare = (unit * self.value >> BITS) * (2**BITS - self.wage)
        best = np.where(self.arrays.allowed, welfare + gains, -(2**62)).max(axis=1)
        # Rounding moved each gain, and the welfare, by at most 2 in 2**BITS of the largest value.
        # Each of the two shifts took less than 1 from a slope, over shares that span 2**BITS.
        allowance = self.problem.m * (2 * weight + 2 * 2**BITS)
        return Fraction(sum(best.tolist()) + allowance, unit * 2**BITS) * self.largest
