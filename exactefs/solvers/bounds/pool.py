"""The multipliers of recent programs. Elsewhere in the tree, they strike owners at little cost."""

import numpy as np

from exactefs.solvers.bounds.fixed_point import Values, as_mask
from exactefs.solvers.problem import SolverProblem

MOST_KEPT = 64
MOST_NUMBERS = 16_000  # so that a look costs much less than a program


class Pool:
    """Its floats only pick a candidate, whose own integers must then do the striking."""

    def __init__(self, problem: SolverProblem) -> None:
        self.size = min(MOST_KEPT, MOST_NUMBERS // (problem.n * problem.m) + 1)
        self.by_owner = np.zeros((problem.n, problem.m, self.size))
        self.extra = np.full(self.size, np.inf)
        self.kept: list[Values] = []
        self.added = 0

    def add(self, values: Values, extra: int) -> None:
        at, unit = self.added % self.size, values.unit
        np.divide(values.by_owner, unit, out=self.by_owner[:, :, at])
        self.extra[at] = min(extra, 2**500) / unit  # a float cannot hold every constant
        self.kept[at : at + 1] = [values]
        self.added += 1

    def discard(self, values: Values) -> None:
        self.extra[[x is values for x in self.kept].index(True)] = np.inf

    def strongest(self, allowed: bytes, threshold: float) -> Values | None:
        """The values that seem to strike the most, if any do. The threshold is in steps."""
        mask = as_mask(allowed, len(self.by_owner))
        by_owner = self.by_owner.copy()
        by_owner[~mask] = -np.inf
        best = np.maximum.reduce(by_owner)
        best -= np.add.reduce(best) + (self.extra - threshold)
        left = np.add.reduce((by_owner > best).reshape(-1, self.size), 0, np.int32)
        at = int(left.argmin())
        return self.kept[at] if left[at] < allowed.count(1) else None
