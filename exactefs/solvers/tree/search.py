"""Branch and bound over the allocations."""

from collections import Counter
from collections.abc import Callable, Iterator
from fractions import Fraction
from heapq import heappop, heappush
from typing import NamedTuple

from exactefs.solvers.bounds.exact import ExactBounder, Incumbent, Settlement
from exactefs.solvers.bounds.multipliers import NO_MULTIPLIERS, Multipliers
from exactefs.solvers.problem import SolverProblem, as_float
from exactefs.solvers.tree.nodes import Tree, node_line, strike_lines
from exactefs.solvers.tree.pseudo_costs import PseudoCosts, Side, movements
from exactefs.solvers.tree.subproblems import (
    Branch,
    Division,
    Subproblem,
    children,
    is_empty,
)
from exactefs.system.clock import Stopped

MOST_WAITING_BYTES = 400 * 2**20
ROUNDING_NODES = range(1, 100, 8)
MOST_RECALLS = 3  # sets of earlier multipliers that may strike at one node
TRUST = 0.5  # in an expected drop: ranking mostly by proved bounds keeps the proved gap closing


class OpenNode(NamedTuple):
    """An open subproblem, with the multipliers from above that already bound it."""

    rank: float  # the lowest is taken first
    number: int
    subproblem: Subproblem
    bound: Fraction
    multipliers: Multipliers = NO_MULTIPLIERS
    vacant: Branch | None = None  # an owner that a branch above has ruled out
    lesson: tuple[Side, float] | None = None  # the branch that led here, and what it moved


class Frontier:
    """The open nodes, best first. When they fill their memory, the search goes depth first."""

    def __init__(self, problem: SolverProblem) -> None:
        self.best_first: list[OpenNode] = []
        self.depth_first: list[OpenNode] = []
        self.capacity = MOST_WAITING_BYTES // (problem.n * (problem.m + 300) + 1000)

    def push(self, node: OpenNode) -> None:
        if len(self.best_first) < self.capacity:
            heappush(self.best_first, node)
        else:
            self.depth_first.append(node)

    def pop(self) -> OpenNode:
        return self.depth_first.pop() if self.depth_first else heappop(self.best_first)

    def __len__(self) -> int:
        return len(self.best_first) + len(self.depth_first)

    def __iter__(self) -> Iterator[OpenNode]:
        yield from self.best_first
        yield from self.depth_first


class Search:
    def __init__(self, problem: SolverProblem, hints: bool, poll: Callable[[], None]) -> None:
        self.problem, self.hints, self.poll = problem.watched(poll), hints, poll
        top, bottom = problem.opt.as_integer_ratio()
        self.costs = PseudoCosts(
            [
                max(max(task.welfare) * bottom / (task.scale * top or 1), 1e-9)
                for task in problem.tasks
            ]
        )
        self.nodes = 0
        self._head_start: tuple[Multipliers, Subproblem] | None = None
        self._bounder: ExactBounder | None = None
        self._release: Callable[[], None] = lambda: None

    def start(self, incumbent: Incumbent, tree: Tree, subproblem: Subproblem | None = None) -> None:
        self.incumbent, self.tree, self.frontier = incumbent, tree, Frontier(self.problem)
        self.diving: OpenNode | None = None
        self.lent: dict[int, OpenNode] = {}  # with workers, and still open until they report
        if subproblem is not None:
            self.frontier.push(OpenNode(-1.0, tree.reserve(1), subproblem, self.problem.opt))

    def bound_root(self, multipliers: Multipliers, bound: Fraction) -> None:
        """Before the search: these multipliers prove that bound, and guide the first program."""
        root = self.frontier.pop()
        self.frontier.push(root._replace(bound=bound, multipliers=multipliers))
        if multipliers.weights:
            self._head_start = multipliers, root.subproblem

    def run(self, enough: Callable[[], bool] = lambda: False) -> None:
        """Search until no node is open, `enough` says so, or the clock stops it."""
        try:
            while (self.diving or self.frontier) and not enough():
                self.diving = self.diving or self.frontier.pop()
                below = self._visit(self.diving)
                self.diving = below[0] if below else None
                for node in below[1:]:
                    self.frontier.push(node)
        except Stopped:
            pass
        finally:
            self._release()
        if self.diving is not None:
            self.frontier.push(self.diving)
            self.diving = None

    def lend(self, count: int) -> list[OpenNode]:
        nodes = [self.frontier.pop() for _ in range(count)]
        self.lent.update((node.number, node) for node in nodes)
        return nodes

    def recall(self) -> None:
        while self.lent:
            self.frontier.push(self.lent.popitem()[1])

    def bound(self) -> Fraction:
        """What is proved so far: no fair contract earns more."""
        waiting = [*self.frontier, *self.lent.values(), *([self.diving] if self.diving else [])]
        return max([self.incumbent.threshold, *(node.bound for node in waiting)])

    def finish(self) -> Fraction:
        """Make every open node a leaf, and return the bound that the tree then proves."""
        for node in self.frontier:
            self._close(node.number, node.multipliers)
        return self.bound()

    @property
    def bounder(self) -> ExactBounder:
        if self._bounder is None:
            if self.hints:
                from exactefs.solvers.bounds.guided import HintedBounder

                self._bounder = HintedBounder(self.problem, self.poll)
                self._release = self._bounder.release
                if self._head_start:
                    self._bounder.start_from(*self._head_start)
            else:
                self._bounder = ExactBounder(self.problem, self.poll)
        return self._bounder

    @property
    def fallbacks(self) -> Counter[str]:
        return Counter() if self._bounder is None else self._bounder.fallbacks

    def _visit(self, node: OpenNode) -> list[OpenNode]:
        """Close the node, or divide it and return its children."""
        if node.bound <= self.incumbent.threshold:
            return self._close(node.number, node.multipliers)
        if is_empty(self.problem, node.subproblem):
            return self._close(node.number, NO_MULTIPLIERS)
        self.poll()
        subproblem, before, closed = self._recall(node)
        (multipliers, bound, allowed), steps = closed or self.bounder.bound(
            subproblem, self.incumbent
        )
        self.nodes += 1
        level = self._level(max(bound, self.incumbent.threshold))
        if node.lesson is not None:
            self.costs.learn(*node.lesson, self._level(node.bound) - level)
        if allowed is None:
            return self._close(node.number, multipliers, before)

        striking = multipliers if allowed != subproblem.allowed else NO_MULTIPLIERS
        subproblem = subproblem._replace(allowed=allowed)
        if self.nodes in ROUNDING_NODES:  # an early contract lets the first dives strike owners too
            self.bounder.round_off(subproblem, self.incumbent)
        gap = level - self._level(self.incumbent.threshold)
        step, drops = self.costs.choose(steps, self._prober(subproblem, level), gap)
        subproblems = children(self.problem, subproblem, step)
        first = self.tree.reserve(len(subproblems))
        if self.tree.recording:
            line = before + node_line(striking, step, subproblem)
            self.tree.record(node.number, line, first, len(subproblems))
        if bound > node.bound:
            multipliers, bound = node.multipliers, node.bound
        vacant = node.vacant, node.vacant
        if isinstance(step, Branch):
            vacant = Branch(step.task, (step.agent + 1) % self.problem.n), step
        below = [
            OpenNode(-level, first + at, child, bound, multipliers, vacant[at])
            for at, child in enumerate(subproblems)
        ]
        return _in_diving_order(below, step, steps[step], drops)

    def _recall(self, node: OpenNode) -> tuple[Subproblem, bytes, Settlement | None]:
        """What earlier multipliers leave of a node, the lines that say so, and any closing."""
        subproblem, lines = node.subproblem, b""
        for _ in range(MOST_RECALLS):
            if not (found := self.bounder.recall(subproblem, self.incumbent.threshold)):
                break
            if found.allowed is None:
                return subproblem, lines, Settlement(found)
            if node.vacant is None:
                break
            subproblem = subproblem._replace(allowed=found.allowed)
            if self.tree.recording:
                lines += strike_lines(found.multipliers, node.vacant)
        return subproblem, lines, None

    def _prober(
        self, subproblem: Subproblem, level: float
    ) -> Callable[[Division], list[float]] | None:
        guess, threshold = self.bounder.guess, self.incumbent.threshold
        if guess is None:
            return None
        return lambda branch: [
            level - guess(child, threshold) for child in children(self.problem, subproblem, branch)
        ]

    def _level(self, amount: Fraction) -> float:
        """An amount as a part of OPT, for ranking."""
        return as_float(amount, self.problem.opt)

    def _close(self, number: int, multipliers: Multipliers, before: bytes = b"") -> list[OpenNode]:
        if self.tree.recording:
            self.tree.record(number, before + node_line(multipliers))
        return []


def _in_diving_order(
    below: list[OpenNode], step: Division, held: float, drops: list[float]
) -> list[OpenNode]:
    """Rank a step's children by their expected bounds, and put first the one to dive into."""
    if held < 1:
        below = [
            node._replace(
                rank=node.rank + TRUST * drops[at], lesson=((step, at), movements(held)[at])
            )
            for at, node in enumerate(below)
        ]
        if drops[0] > drops[1]:
            below.reverse()
    return below
