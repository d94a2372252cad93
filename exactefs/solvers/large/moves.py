"""A local search: task by task, take the offer that is best for an augmented Lagrangian.

A mix can give an agent a sliver of a task, and a contract cannot. Here each move is weighed
whole: a broken row costs its multiplier, and a penalty that grows with the square of the breach.
"""

from collections.abc import Callable, Iterator

import numpy as np

from exactefs.solvers.large.arrays import Floats, Indices, ProblemArrays, RowArrays
from exactefs.solvers.large.bound import best_offers
from exactefs.solvers.large.owners import Rounded
from exactefs.solvers.large.smoothing import SoftBound

FIRST_PENALTY, LAST_PENALTY = 1.0, 20.0
LEARNING = 0.3  # how far a sweep moves the multipliers towards what the breaches ask for
SUBSIDY_STEPS, DAMPING = 5, 0.7
RIVALS = 10  # who are offered each task, at three shares each
NUDGES = np.array([0, -0.04, 0.04, -0.16, 0.16, -4])  # to the owner's share, times a random part
BEYOND_PEAK = 0.1  # a rival's random share is at most this far above its best one
BLOCK = 2**21  # numbers: the offers' effects are worked out for so many at a time


class Effects:
    """What an offer adds to the rows that name its owner's tasks."""

    def __init__(self, rows: RowArrays) -> None:
        self.n, views = rows.n, rows.views
        holders, viewers = np.divmod(views.column, rows.n)
        entries = [np.flatnonzero(holders == holder) for holder in range(rows.n)]
        named = [np.unique(views.row[each], return_inverse=True) for each in entries]
        self.width = max([1, *(len(numbers) for numbers, _ in named)])
        self.rows = np.full((rows.n, self.width), rows.count)  # filled up with a row past the last
        self._terms = []
        for holder, (each, (numbers, places)) in enumerate(zip(entries, named, strict=True)):
            self.rows[holder, : len(numbers)] = numbers
            self._terms.append((viewers[each], places, views.rate[each]))

    def of(self, owners: Indices, gains: Floats) -> Floats:
        """As `[task, offer, place in the owner's rows]`, given `[task, offer, viewer]`."""
        effects = np.empty((*owners.shape, self.width), np.float32)
        for holder, (viewers, places, rates) in enumerate(self._terms):
            matrix = np.zeros((self.n, self.width), np.float32)
            matrix[viewers, places] = rates
            theirs = owners == holder
            effects[theirs] = gains[theirs].astype(np.float32) @ matrix
        return effects


class LocalSearch:
    def __init__(
        self, arrays: ProblemArrays, random: np.random.Generator, poll: Callable[[], None]
    ) -> None:
        self.arrays, self.rows, self.poll = arrays, arrays.rows, poll
        self.effects, self.random = Effects(arrays.rows), random

    def sweeps(self, soft: SoftBound, start: Rounded, count: int) -> Iterator[Rounded]:
        """Yield where each sweep over the tasks ends. `soft` has the multipliers to start with."""
        rows, (owners, shares, _) = self.rows, start
        multipliers, subsidies = soft.multipliers, soft.subsidies
        for penalty in np.geomspace(FIRST_PENALTY, LAST_PENALTY, count).tolist():
            views = self.arrays.views(owners, shares)
            subsidies = self._subsidies(views, subsidies, multipliers, penalty)
            slack = rows.slack(views, subsidies)
            multipliers = multipliers - LEARNING * np.minimum(multipliers, penalty * slack)
            offers = self._offers(owners, shares, multipliers)
            owners, shares = self._sweep(*offers, multipliers / penalty - slack, penalty)
            yield Rounded(owners, shares, multipliers)

    def _subsidies(
        self, views: Floats, subsidies: Floats, multipliers: Floats, penalty: float
    ) -> Floats:
        """A few of Newton's steps towards the best subsidies for these views."""
        paid = self.rows.subsidies
        for _ in range(SUBSIDY_STEPS):
            prices = np.maximum(multipliers - penalty * self.rows.slack(views, subsidies), 0)
            curvature = penalty * (1 + paid.weighted(np.sign(prices), 2))
            subsidies = np.maximum(subsidies + DAMPING * (paid.weighted(prices) - 1) / curvature, 0)
        return subsidies

    def _offers(
        self, owners: Indices, shares: Floats, multipliers: Floats
    ) -> tuple[Indices, Floats]:
        """For each task: the present offer, others to its owner, and some to the best rivals."""
        arrays, tasks = self.arrays, np.arange(self.arrays.m)[:, None]
        values, peaks = best_offers(arrays, multipliers)
        rivals = (-values).argsort(axis=1, kind="stable")[:, :RIVALS]
        peaks, wages = peaks[tasks, rivals], arrays.wage[tasks, rivals]
        between = wages + self.random.random(wages.shape) * (peaks + BEYOND_PEAK - wages)
        nudged = shares[:, None] + NUDGES * self.random.random(tasks.shape)
        offered = np.c_[owners[:, None].repeat(len(NUDGES), 1), rivals, rivals, rivals]
        return offered, np.c_[nudged, peaks, wages, between].clip(arrays.wage[tasks, offered], 1)

    def _sweep(
        self, owners: Indices, shares: Floats, shortfall: Floats, penalty: float
    ) -> tuple[Indices, Floats]:
        """Each task takes its best offer in turn. A row costs penalty/2 times its shortfall²."""
        arrays, tasks = self.arrays, np.arange(self.arrays.m)
        kept = (1 - shares) * arrays.value[tasks[:, None], owners] * (2 / penalty)
        kept[~arrays.allowed[tasks[:, None], owners]] = -np.inf
        shortfall, taken = np.append(shortfall, 0).astype(np.float32), np.zeros_like(tasks)
        blocks = min(1 + owners.size * self.effects.width // BLOCK, arrays.m)
        for block in np.array_split(self.random.permutation(tasks), blocks):
            self.poll()
            gains = arrays.gains(block[:, None], shares[block])
            for k, effects in zip(block, self.effects.of(owners[block], gains), strict=True):
                rows = self.effects.rows.take(owners[k], axis=0)
                shortfall[rows[0]] += effects[0]  # the present offer is withdrawn
                before = shortfall.take(rows)
                after = np.maximum(before - effects, 0)
                np.maximum(before, 0, out=before)
                saved = np.einsum("ij,ij->i", before - after, before + after)
                taken[k] = best = (kept[k] + saved).argmax()
                shortfall[rows[best]] -= effects[best]
        return owners[tasks, taken], shares[tasks, taken]
