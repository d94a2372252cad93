"""A problem in floats, in arrays of agents by tasks. The unit of money is OPT per task."""

from fractions import Fraction
from math import floor, log10
from typing import Any

import numpy as np
from numpy.typing import NDArray

from exactefs.model.fairness import LinearRow
from exactefs.solvers.bounds.fixed_point import as_mask
from exactefs.solvers.problem import SolverProblem, as_float

Floats = NDArray[np.floating[Any]]
Indices = NDArray[np.intp]

DIGITS = 9  # that a rounded share or amount keeps
LARGEST = 10**9  # in units of money; a larger value is cut down, which only spoils a suggestion
SMALLEST_ROW = 1e-6  # no row is magnified by more than the inverse


def sums(places: Indices, amounts: Floats, count: int) -> Floats:
    """The total of the amounts at each of `count` places."""
    return np.bincount(places, amounts, count).astype(float, copy=False)


class ProblemArrays:
    """Arrays are `[task, agent]`. An agent who is not able has the value 0 and the wage 1."""

    def __init__(self, problem: SolverProblem, allowed: bytes) -> None:
        self.problem, self.n, self.m = problem, problem.n, problem.m
        self.money = problem.opt / problem.m
        digits = floor(log10(self.money.numerator) - log10(self.money.denominator))
        self.grain = Fraction(10) ** (digits - DIGITS)  # amounts of money are rounded to this
        top, bottom = self.money.as_integer_ratio()
        self.value, self.wage = np.zeros((self.m, self.n)), np.ones((self.m, self.n))
        for k, task in enumerate(problem.tasks):
            per, able = task.scale * top, task.able
            self.value[k] = [min(value * bottom, LARGEST * per) / per for value in task.value]
            self.wage[k, able] = [task.cost[j] / (task.value[j] or 1) for j in able]
        self.allowed = as_mask(allowed, self.n).T
        self.welfare = self.value * (1 - self.wage)
        self.order = self.wage.argsort(axis=1, kind="stable")  # [task, place]: agents by wage
        self.place = self.order.argsort(axis=1)
        self.kinks = np.c_[np.take_along_axis(self.wage, self.order, 1), np.ones(self.m)]
        self.rows = RowArrays(problem, self.money, self.welfare.mean(axis=0))

    def gains(self, tasks: Indices, shares: Floats) -> Floats:
        """Every agent's gain on each of these tasks, at its share."""
        gains: Floats = shares[..., None] - self.wage[tasks]
        np.maximum(gains, 0, out=gains)
        gains *= self.value[tasks]
        return gains

    def views(self, owners: Indices, shares: Floats) -> Floats:
        """What each bundle is worth, as `[holder, viewer]`."""
        views = np.zeros((self.n, self.n))
        np.add.at(views, owners, self.gains(np.arange(self.m), shares))
        return views


class Entries:
    """A sparse matrix, with its entries in the order of their rows."""

    def __init__(self, entries: list[tuple[int, int, float]], height: int, width: int) -> None:
        table = np.array(entries, float).reshape(-1, 3)
        self.row, self.column = table[:, :2].T.astype(np.intp, order="C")
        self.rate, self.height, self.width = table[:, 2].copy(), height, width
        self.starts = self.row.searchsorted(np.arange(height + 1))

    def times(self, vector: Floats, power: int = 1) -> Floats:
        """The product with a vector, after each entry is raised to the power."""
        rates = self.rate if power == 1 else self.rate**power
        return sums(self.row, rates * vector.take(self.column), self.height)

    def weighted(self, multipliers: Floats, power: int = 1) -> Floats:
        """The sum of the rows, each times its multiplier, likewise."""
        rates = self.rate if power == 1 else self.rate**power
        return sums(self.column, rates * multipliers.take(self.row), self.width)

    def of(self, row: int) -> list[tuple[int, float]]:
        part = slice(*self.starts[row : row + 2])
        return list(zip(self.column[part].tolist(), self.rate[part].tolist(), strict=True))


class RowArrays:
    """The notion's rows, and then any budget's. Each is divided by its `size`, to be near 1."""

    def __init__(self, problem: SolverProblem, money: Fraction, typical_gain: Floats) -> None:
        n, named = problem.n, problem.notion.rows(problem.n)
        self.n, self.keys, self.exact = n, list(named), list(named.values())
        if problem.budget is not None:
            self.exact.append(LinearRow((), tuple((i, -1) for i in range(n)), problem.budget))
        self.count, numbered = len(self.exact), list(enumerate(self.exact))
        views = [(at, j * n + i, float(a)) for at, row in numbered for i, j, a in row.views]
        subsidies = [(at, i, float(b)) for at, row in numbered for i, b in row.subsidies]
        self.views = Entries(views, self.count, n * n)
        self.subsidies = Entries(subsidies, self.count, n)
        self.size = np.zeros(self.count)
        typical = np.tile(typical_gain.clip(SMALLEST_ROW), n)
        for entries, scale in ((self.views, typical), (self.subsidies, np.ones(n))):
            np.maximum.at(self.size, entries.row, abs(entries.rate) * scale[entries.column])
        self.size[self.size == 0] = 1
        for entries in (self.views, self.subsidies):
            entries.rate /= self.size[entries.row]
        ends = [(row.constant, row.tolerance) for row in self.exact]
        amounts = {end: as_float(end[0] + end[1] * problem.epsilon, money) for end in set(ends)}
        self.constant = np.array([amounts[end] for end in ends]) / self.size

    def rates(self, multipliers: Floats) -> Floats:
        """At what rate each view counts in the weighted rows, as `[holder, viewer]`."""
        return self.views.weighted(multipliers).reshape(self.n, self.n)

    def slack(self, views: Floats, subsidies: Floats) -> Floats:
        slack: Floats = self.views.times(views.ravel()) + self.subsidies.times(subsidies)
        slack += self.constant
        return slack
