"""The multipliers of recent programs. They often close a subproblem, with no program solved."""

import numpy as np

from exactefs.solvers.bounds.fixed_point import Values, as_mask
from exactefs.solvers.problem import SolverProblem

MOST_KEPT = 128
MOST_NUMBERS = 16_000  # so that a look costs much less than a program


class Pool:
    """Its floats only pick the candidate, whose own integers must then prove the bound."""

    def __init__(self, problem: SolverProblem) -> None:
        self.size = min(MOST_KEPT, MOST_NUMBERS // (problem.n * problem.m) + 1)
        self.by_owner = np.zeros((self.size, problem.n, problem.m))
        self.extra = np.zeros(self.size)
        self.kept: list[Values] = []
        self.count = 0

    def add(self, values: Values, extra: int) -> None:
        at, unit = self.count % self.size, values.multipliers.unit
        self.by_owner[at], self.extra[at] = values.by_owner / unit, extra / unit
        self.kept[at : at + 1] = [values]
        self.count += 1

    def below(self, allowed: bytes, steps: float) -> Values | None:
        """The values that bound these owners the lowest, if that is below so many steps."""
        if not (count := len(self.kept)):
            return None
        absent = np.where(as_mask(allowed, self.by_owner.shape[1]), 0, -np.inf)
        totals = np.maximum.reduce(self.by_owner[:count] + absent, 1).sum(1) + self.extra[:count]
        at = int(totals.argmin())
        return self.kept[at] if totals[at] < steps else None
