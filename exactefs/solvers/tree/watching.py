"""Following a solver as it runs: its reports of progress, and whether it has done enough."""

from collections.abc import Callable
from fractions import Fraction
from typing import Protocol

from exactefs.model.solution import Progress, relative_gap
from exactefs.solvers.bounds.exact import Incumbent
from exactefs.system.clock import Clock, Stopped

NODES_FOR_A_SKIP = 100  # a tree's bound takes a pass over it, so a large one is asked less often


class Watched(Protocol):
    incumbent: Incumbent
    nodes: int

    def bound(self) -> Fraction: ...


class Watch:
    """The clock of one run, which also stops it once the gap is proved."""

    def __init__(
        self,
        clock: Clock,
        gap: Fraction | None,
        progress: Callable[[Progress], None] | None,
        fairness: str,
    ) -> None:
        self.clock, self.gap, self.progress, self.fairness = clock, gap, progress, fairness
        self.solver: Watched | None = None
        self.allocations: int | None = None
        self.next_look = 0  # in nodes

    def follow(self, solver: Watched | None, allocations: int | None = None) -> None:
        """With None, only the clock counts from now on."""
        self.solver, self.allocations, self.next_look = solver, allocations, 0
        self.clock.report = self._report if solver and self.progress else None
        if allocations is not None:
            self._report()

    def enough(self) -> bool:
        return self.clock.expired() or self._is_within_gap()

    def poll(self) -> None:
        if self.clock.expired() or (self.gap is not None and self._is_within_gap()):
            raise Stopped

    def _is_within_gap(self) -> bool:
        solver = self.solver
        if self.gap is None or solver is None or solver.nodes < self.next_look:
            return False
        gap = relative_gap(_revenue(solver), solver.bound())
        # With no gap left, the solver is about to end by itself.
        if gap is not None and 0 < gap <= self.gap:
            return True
        self.next_look = solver.nodes + solver.nodes // NODES_FOR_A_SKIP
        return False

    def _report(self) -> None:
        if self.solver and self.progress:
            self.progress(
                Progress(
                    revenue=_revenue(self.solver),
                    bound=self.solver.bound(),
                    nodes=self.solver.nodes,
                    seconds=self.clock.elapsed(),
                    allocations=self.allocations,
                    fairness=self.fairness,
                )
            )


def _revenue(solver: Watched) -> Fraction | None:
    return None if solver.incumbent.contract is None else solver.incumbent.threshold
