"""The best shares and subsidies for given owners: one linear program in HiGHS, in floats."""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import highspy
import numpy as np

from exactefs.solvers.floats.running import PolledProgram, Status
from exactefs.solvers.large.arrays import Floats, Indices, ProblemArrays

MARGIN = 1e-6  # the slack that each row keeps where it can, so that the shares may be rounded
MARGIN_PRICE = 100.0
TOLERANCE = 1e-9
REACH = np.array([0, 1, 3, 9, 27, 10**6])  # kinks from the suggested share, to either side


class Draft(NamedTuple):
    """A contract in floats."""

    owners: Indices
    shares: Floats
    subsidies: Floats
    revenue: float
    binding: list[int]  # the rows that decide it, with no margin left


def best_shares(
    arrays: ProblemArrays, owners: Indices, near: Floats, likely: Indices, poll: Callable[[], None]
) -> Draft | None:
    """Start with the `likely` rows, and add others as they break. None if no shares are fair."""
    program = ShareProgram(arrays, owners, near, poll)
    missed = likely
    while True:
        program.add_rows(missed)
        if not program.run():
            return None
        shares, subsidies = program.solution()
        slack = arrays.rows.slack(arrays.views(owners, shares), subsidies)
        missed = np.setdiff1d(np.flatnonzero(slack < MARGIN / 2), program.added)
        if not len(missed):
            break
        missed = missed[slack[missed].argsort(kind="stable")[: 10 * arrays.n]]
    kept = (1 - shares) @ arrays.value[np.arange(arrays.m), owners]
    binding = [row for row in program.nonbasic_rows() if slack[row] < MARGIN / 2]
    revenue = float(kept - subsidies.sum())
    return Draft(owners, shares, subsidies, revenue, binding)


class ShareProgram(PolledProgram):
    """A share is its owner's wage plus parts of some stretches, each from one kink to another.

    Far from the suggested share a stretch spans many kinks. Its chord can only overstate a
    rival's gain, so what is fair in the program is fair. The columns are the stretches, the
    subsidies, and each row's lost margin.
    """

    def __init__(
        self, arrays: ProblemArrays, owners: Indices, near: Floats, poll: Callable[[], None]
    ) -> None:
        super().__init__({"primal_feasibility_tolerance": TOLERANCE}, poll)
        self.arrays, n, tasks = arrays, arrays.n, np.arange(arrays.m)
        self.wages, first = arrays.wage[tasks, owners], arrays.place[tasks, owners]
        nearest = abs(arrays.kinks - near[:, None]).argmin(axis=1)
        places = (nearest[:, None] + np.r_[-REACH[:0:-1], REACH]).clip(first[:, None], n)
        by_owner = owners.argsort(kind="stable")
        ends = np.take_along_axis(arrays.kinks, places, 1)[by_owner]
        at, stretch = np.nonzero(np.diff(ends) > 0)
        self.tasks, low, high = by_owner[at], ends[at, stretch], ends[at, stretch + 1]
        self.lengths = high - low
        # By how much each viewer's gain rises with the share: [viewer, stretch].
        self.slopes = (arrays.gains(self.tasks, high) - arrays.gains(self.tasks, low)).T
        self.slopes /= self.lengths
        starts = owners[self.tasks].searchsorted(np.arange(n + 1))
        self.held = [slice(*pair) for pair in pairwise(starts.tolist())]
        self.slack = arrays.rows.slack(arrays.views(owners, self.wages), np.zeros(n))
        self.added: list[int] = []
        costs = np.r_[arrays.value[self.tasks, owners[self.tasks]], np.ones(n)]
        self._add_columns(costs, np.r_[self.lengths, np.full(n, np.inf)])
        self.width = len(costs)

    def add_rows(self, numbers: Indices) -> None:
        rows, n, count = self.arrays.rows, self.arrays.n, len(numbers)
        if not count:
            return
        self._add_columns(np.full(count, MARGIN_PRICE), np.full(count, MARGIN))
        places, rates = [], []
        for number in numbers.tolist():
            line = np.zeros(self.width)
            for view, rate in rows.views.of(number):
                held = self.held[view // n]
                line[held] += rate * self.slopes[view % n, held]
            for agent, rate in rows.subsidies.of(number):
                line[len(self.tasks) + agent] = rate
            places.append(np.append(used := line.nonzero()[0], self.width + len(self.added)))
            rates.append(np.append(line[used], 1))
            self.added.append(number)
        *starts, size = np.cumsum([0, *map(len, places)])
        least, most = MARGIN - self.slack[numbers], np.full(count, np.inf)
        entries = np.array(starts), np.concatenate(places), np.concatenate(rates)
        self.highs.addRows(count, least, most, size, *entries)

    def run(self) -> bool:
        try:
            return bool(self.solve(10 + self.width) == Status.kOptimal)
        finally:
            self.release()

    def solution(self) -> tuple[Floats, Floats]:
        """The shares and the subsidies."""
        values = np.array(self.highs.getSolution().col_value[: self.width]).clip(0)
        count = len(self.tasks)
        shares = self.wages + np.bincount(self.tasks, values[:count], self.arrays.m)
        return shares.clip(max=1), values[count:]

    def nonbasic_rows(self) -> list[int]:
        statuses = zip(self.added, self.highs.getBasis().row_status, strict=True)
        return [row for row, status in statuses if status != highspy.HighsBasisStatus.kBasic]

    def _add_columns(self, costs: Floats, most: Floats) -> None:
        none = np.zeros(0, np.int32)
        self.highs.addCols(len(costs), costs, 0 * costs, most, 0, none, none, np.zeros(0))
