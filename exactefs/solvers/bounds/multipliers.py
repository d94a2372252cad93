"""Multipliers on the notion's rows, and the exact bound that any of them give."""

from collections.abc import Mapping
from fractions import Fraction
from math import ceil, gcd, lcm
from typing import NamedTuple

from exactefs.solvers.bounds.capped import CappedRow, Row, common_denominator
from exactefs.solvers.problem import Column, SolverProblem, Unreduced
from exactefs.solvers.tree.subproblems import Subproblem


class Multipliers(NamedTuple):
    """Each row's multiplier is its weight over `unit`. A unit of 0 leaves the revenue out."""

    unit: int
    weights: Mapping[Row, int]


NO_MULTIPLIERS = Multipliers(1, {})


class Bounded(NamedTuple):
    """No fair contract in a subproblem earns more than both `bound` and the threshold."""

    multipliers: Multipliers
    bound: Fraction
    allowed: bytes | None  # the owners that can still beat the threshold, if any can


def from_fractions(multipliers: Mapping[Row, Fraction], times: int = 1) -> Multipliers:
    """`times` is what the rows were multiplied by, in the program that these come from."""
    positive = {row: mu for row, mu in multipliers.items() if mu.numerator > 0}
    if times != 1:
        positive = {row: mu * times for row, mu in positive.items()}
    unit = lcm(*[mu.denominator for mu in positive.values()])
    return Multipliers(
        unit, {row: mu.numerator * (unit // mu.denominator) for row, mu in positive.items()}
    )


def as_ray(weights: Mapping[Row, Fraction]) -> Multipliers:
    """Weights that are meant to show the rows to be contradictory."""
    whole = from_fractions(weights).weights
    shared = gcd(*whole.values())
    return Multipliers(0, {row: weight // shared for row, weight in whole.items()})


class Prices:
    """The best column of each allowed pair, when the weighted rows are added to the revenue.

    All values are times the unit.
    """

    def __init__(
        self, problem: SolverProblem, subproblem: Subproblem, multipliers: Multipliers
    ) -> None:
        self.problem, self.multipliers = problem, multipliers
        n, rows, relieves = problem.n, problem.rows, problem.notion.leaves_out
        self.unit = multipliers.unit * rows.per  # of the rates
        against = [[0] * n for _ in range(n)]  # [holder][viewer]: the rate that a gain costs
        paid = [-self.unit] * n
        capped: list[list[tuple[CappedRow, int]]] = [[] for _ in range(n)]  # [holder]
        self.finer = common_denominator(multipliers.weights) if relieves else 1
        self.constants: list[Unreduced] = []
        left_out: list[tuple[int, int, int, int]] = []
        for row, weight in multipliers.weights.items():
            views, subsidies, constant = rows[row]
            if isinstance(row, CappedRow):
                views, rate = views[:1], -views[1][2] * weight
                capped[row.holder].append((row, rate * (self.finer // row.size[1])))
                self.constants.append((rate * row.cap * row.size[0], row.size[1] * rows.per))
            elif relieves and row[2] is not None:
                left_out.append((row[0], row[1], row[2], views[1][2] * weight))
            for viewer, holder, rate in views:
                against[holder][viewer] -= rate * weight
            for agent, rate in subsidies:
                paid[agent] += rate * weight
            if constant:
                self.constants.append((weight * constant.numerator, constant.denominator))
        self.subsidy_rate = max(*paid, 0)  # what each unit of subsidy can add
        special: dict[tuple[int, int], list[int]] = {}
        for viewer, holder, task, rate in left_out:
            special.setdefault((task, holder), list(against[holder]))[viewer] += rate
        self.values: list[dict[Column, Unreduced]] = []  # each allowed owner's best column
        self.best: list[Column] = []
        for k in problem.watching(range(problem.m)):
            peaks = [
                self._peak(k, j, special.get((k, j), against[j]), capped[j])
                for j in subproblem.owners(k, n)
            ]
            self.values.append(dict(peaks))
            self.best.append(_largest(peaks)[0])

    def _peak(
        self, task: int, owner: int, against: list[int], capped: list[tuple[CappedRow, int]]
    ) -> tuple[Column, Unreduced]:
        """Less the capped rows, the value is concave in the share: climb while it rises."""
        lines = self.problem.tasks[task]
        shares, places = lines.kinks
        place = places[owner]
        level = self.unit * lines.value[owner]
        slope = -level
        passed = []  # a charge never falls, so capped rows can only move the peak to one of these
        for agent, kink in places.items():
            if kink > place:
                if slope <= 0:
                    break
                if capped:
                    passed.append((place, level, slope))
                place = kink
            if rate := against[agent]:
                slope -= rate * lines.value[agent]
                level += rate * lines.cost[agent]
        if slope > 0:
            passed.append((place, level, slope))
            place = len(shares) - 1
        peaks = []
        for at, level, slope in [*passed * bool(capped), (place, level, slope)]:  # noqa: B020
            top, bottom = shares[at].as_integer_ratio()
            value, per = level * bottom + slope * top, lines.scale * bottom
            if capped:
                gains, finer = lines.gains(shares[at]), self.finer
                value *= finer
                for row, weight in capped:
                    value -= weight * row.exact_charge(task, gains[row.viewer], per)
                per *= finer
            peaks.append(((task, owner, at), (value, per * self.problem.rows.per)))
        return _largest(peaks)

    def total(self, threshold: Fraction) -> Fraction:
        problem = self.problem
        parts = [values[best] for values, best in zip(self.values, self.best, strict=True)]
        if self.subsidy_rate:
            top, bottom = problem.spare(threshold).as_integer_ratio()
            parts.append((self.subsidy_rate * top, bottom * problem.rows.per))
        return problem.total(parts + self.constants)

    def scaled_to_close(self, threshold: Fraction) -> Bounded:
        """Scale up a ray whose total is negative, until it outweighs any revenue."""
        factor = max(ceil((threshold - self.problem.opt) / self.total(threshold)), 1)
        weights = {row: weight * factor for row, weight in self.multipliers.weights.items()}
        return Bounded(Multipliers(1, weights), threshold, None)

    def bounded(self, threshold: Fraction) -> Bounded:
        bound = self.total(threshold) / self.multipliers.unit
        if bound <= threshold:
            return Bounded(self.multipliers, bound, None)
        room, n = (bound - threshold) * self.multipliers.unit, self.problem.n
        allowed = bytearray(n * self.problem.m)
        for best, values in self.problem.watching(zip(self.best, self.values, strict=True)):
            floor, per = (Fraction(*values[best]) - room).as_integer_ratio()
            for (task, owner, _), (top, bottom) in values.items():
                allowed[task * n + owner] = top * per > floor * bottom
        return Bounded(self.multipliers, bound, bytes(allowed))


def _largest(peaks: list[tuple[Column, Unreduced]]) -> tuple[Column, Unreduced]:
    best = peaks[0]
    for peak in peaks[1:]:
        if peak[1][0] * best[1][1] > best[1][0] * peak[1][1]:
            best = peak
    return best
