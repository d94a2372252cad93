"""Which task to branch on. Floats here order the search, and decide no bound."""

from collections.abc import Callable, Mapping
from math import sqrt

from exactefs.solvers.tree.subproblems import Bundle, Division

RELIABLE = 1  # observations of a branch's side before its pseudo-cost is believed
MOST_PROBES = 4
DEEP = 16  # branchings still needed to close a node, from which probes repay their cost
TINY = 1e-6

Side = tuple[Division, int]  # a step, and one of its children


class PseudoCosts:
    """The mean drop of the bound, for each unit of a task that a branch's side has moved."""

    def __init__(self, sizes: list[float]) -> None:
        self.sizes = sizes  # of the tasks; they break ties, and scale a cost that is not yet known
        self.largest = max(sizes)
        self.seen: dict[Side, tuple[float, int]] = {}
        self.overall = [(0.0, 0), (0.0, 0)]

    def copy(self) -> "PseudoCosts":
        other = PseudoCosts(self.sizes)
        other.seen, other.overall = dict(self.seen), list(self.overall)
        return other

    def learn(self, side: Side, moved: float, drop: float) -> None:
        rate = max(drop, 0.0) / max(moved, 0.01) / self._size(side[0])
        total, count = self.seen.get(side, (0.0, 0))
        self.seen[side] = total + rate, count + 1
        total, count = self.overall[side[1]]
        self.overall[side[1]] = total + rate, count + 1

    def drops(self, branch: Division, held: float) -> list[float]:
        expected = []
        for child, moved in enumerate(movements(held)):
            total, count = self.seen.get((branch, child), self.overall[child])
            expected.append(moved * self._size(branch) * (total / count if count else 1.0))
        return expected

    def choose(
        self,
        steps: Mapping[Division, float],
        probe: Callable[[Division], list[float]] | None,
        gap: float,
    ) -> tuple[Division, list[float]]:
        """The step whose two drops have the largest product, and those drops.

        `probe` measures a branch whose pseudo-costs are not yet known. `gap` is how far the bound
        must drop to close the node.
        """
        drops = {step: self.drops(step, held) for step, held in steps.items()}

        def score(branch: Division) -> float:
            least = TINY * self._size(branch)
            return max(drops[branch][0], least) * max(drops[branch][1], least)

        deep = not self.seen or gap > DEEP * sqrt(max(map(score, drops)))
        if probe is not None and len(drops) > 1 and deep:
            unknown = [branch for branch in drops if not self._reliable(branch)]
            for branch in sorted(unknown, key=score, reverse=True)[:MOST_PROBES]:
                drops[branch] = probe(branch)
                for child, moved in enumerate(movements(steps[branch])):
                    self.learn((branch, child), moved, drops[branch][child])
        best = max(drops, key=score)
        return best, drops[best]

    def _size(self, step: Division) -> float:
        return self.largest if isinstance(step, Bundle) else self.sizes[step.task]

    def _reliable(self, branch: Division) -> bool:
        return all(self.seen.get((branch, child), (0, 0))[1] >= RELIABLE for child in (0, 1))


def movements(held: float) -> tuple[float, float]:
    """How much of the task changes hands in each child, if the agent now holds `held` of it."""
    return 1 - held, held
