"""Multipliers on the envy rows, and the exact bound that any of them give."""

from collections.abc import Mapping
from fractions import Fraction
from math import ceil, gcd, lcm
from typing import NamedTuple

from exactefs.solvers.problem import Column, EnvyRow, Lines, SolverProblem, total
from exactefs.solvers.tree.subproblems import Subproblem


class Multipliers(NamedTuple):
    """Each row's multiplier is its weight over `unit`. A unit of 0 leaves the revenue out."""

    unit: int
    weights: Mapping[EnvyRow, int]


NO_MULTIPLIERS = Multipliers(1, {})


class Bounded(NamedTuple):
    """No fair contract in a subproblem earns more than both `bound` and the threshold."""

    multipliers: Multipliers
    bound: Fraction
    allowed: bytes | None  # the owners that can still beat the threshold, if any can


def from_fractions(multipliers: Mapping[EnvyRow, Fraction]) -> Multipliers:
    positive = {row: mu for row, mu in multipliers.items() if mu.numerator > 0}
    unit = lcm(*[mu.denominator for mu in positive.values()])
    return Multipliers(
        unit, {row: mu.numerator * (unit // mu.denominator) for row, mu in positive.items()}
    )


def as_ray(weights: Mapping[EnvyRow, Fraction]) -> Multipliers:
    """Weights that are meant to show the envy rows to be contradictory."""
    whole = from_fractions(weights).weights
    shared = gcd(*whole.values())
    return Multipliers(0, {row: weight // shared for row, weight in whole.items()})


def extra_rates(problem: SolverProblem, multipliers: Multipliers) -> tuple[int, int]:
    """What each unit of subsidy, and of tolerance, can add to the bound, times the unit."""
    if not problem.notion.subsidies:
        return 0, sum(multipliers.weights.values())
    net = [0] * problem.n
    for (viewer, holder, _), weight in multipliers.weights.items():
        net[viewer] += weight
        net[holder] -= weight
    return max(max(net) - multipliers.unit, 0), sum(multipliers.weights.values())


class Prices:
    """The best column of each allowed pair, when the envy rows are added to the revenue.

    All values are times the unit.
    """

    def __init__(
        self, problem: SolverProblem, subproblem: Subproblem, multipliers: Multipliers
    ) -> None:
        self.problem, self.multipliers = problem, multipliers
        n = problem.n
        own = [-multipliers.unit] * n  # the rate at which an owner's gain counts
        rivals = [[0] * n for _ in range(n)]  # [holder][viewer]
        for (viewer, holder, _), weight in multipliers.weights.items():
            own[viewer] += weight
            rivals[holder][viewer] += weight
        special: dict[tuple[int, int], list[int]] = {}
        for (viewer, holder, task), weight in multipliers.weights.items():
            if task is not None:
                special.setdefault((task, holder), list(rivals[holder]))[viewer] -= weight
        self.values: list[dict[Column, Fraction]] = []
        for k, lines in enumerate(problem.tasks):
            values = {}
            for j in subproblem.owners(k, n):
                place, value = self._peak(lines, j, own[j], special.get((k, j), rivals[j]))
                values[k, j, place] = value
            self.values.append(values)
        self.best = [max(values.values()) for values in self.values]

    def _peak(self, lines: Lines, owner: int, own: int, rivals: list[int]) -> tuple[int, Fraction]:
        """The value is concave in the share, so climb from the wage while its slope is positive."""
        shares, places = lines.kinks
        place = places[owner]
        slope = own * lines.value[owner]
        level = self.multipliers.unit * lines.welfare[owner] - own * lines.cost[owner]
        for agent, kink in places.items():
            if kink > place and slope <= 0:
                break
            place = max(place, kink)
            slope -= rivals[agent] * lines.value[agent]
            level += rivals[agent] * lines.cost[agent]
        if slope > 0:
            place = len(shares) - 1
        top, bottom = shares[place].as_integer_ratio()
        return place, Fraction(level * bottom + slope * top, lines.scale * bottom)

    def total(self, threshold: Fraction) -> Fraction:
        for_subsidies, for_tolerance = extra_rates(self.problem, self.multipliers)
        parts = [*self.best]
        if for_subsidies:
            parts.append(for_subsidies * self.problem.spare(threshold))
        if self.problem.epsilon:
            parts.append(for_tolerance * self.problem.epsilon)
        return total([part.as_integer_ratio() for part in parts])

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
        for best, values in zip(self.best, self.values, strict=True):
            floor = best - room
            for (task, owner, _), value in values.items():
                allowed[task * n + owner] = value > floor
        return Bounded(self.multipliers, bound, bytes(allowed))
