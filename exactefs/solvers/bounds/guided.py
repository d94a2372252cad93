"""Bounding one subproblem fast: a float suggests, and exact arithmetic decides."""

from collections.abc import Callable
from fractions import Fraction
from math import inf
from typing import TypeVar

from exactefs.solvers.bounds.exact import ExactBounder, Incumbent, Settlement, as_terms
from exactefs.solvers.bounds.fixed_point import Grid
from exactefs.solvers.bounds.multipliers import Prices
from exactefs.solvers.bounds.relaxation import Basis
from exactefs.solvers.bounds.vertex import Vertex
from exactefs.solvers.envy import Views
from exactefs.solvers.floats.highs import Hint, HintSource
from exactefs.solvers.problem import EnvyRow, SolverProblem, as_float
from exactefs.solvers.tree.subproblems import (
    Branch,
    Division,
    Subproblem,
    give,
    is_empty,
    step_towards,
    usable_rows,
)
from exactefs.system.clock import Stopped

MARGIN = 1e-5  # a suggested revenue this near the threshold is treated as a tie
Suggestion = TypeVar("Suggestion")


class HintedBounder(ExactBounder):
    def __init__(self, problem: SolverProblem, poll: Callable[[], None]) -> None:
        super().__init__(problem, poll)
        self.grid = Grid(problem, poll)
        self.source = HintSource(self.grid, poll)
        self.guess, self.opt = self._guess, self._in_money(problem.opt) or 1.0
        self.plain_rows = set(usable_rows(problem, Subproblem(bytes(problem.n * problem.m))))

    def bound(self, subproblem: Subproblem, incumbent: Incumbent) -> Settlement:
        target = self._in_money(incumbent.threshold)
        usable = self.plain_rows or set(usable_rows(self.problem, subproblem))
        hint = self._ask(subproblem, target - MARGIN, usable)
        multipliers = hint and self.grid.shorten(hint.multipliers)
        if hint is None or multipliers is None:
            return super().bound(subproblem, incumbent)
        bounded = self.grid.bounded(subproblem.allowed, multipliers, incumbent.threshold)
        if bounded.allowed is None:
            return Settlement(bounded)
        if hint.parts is None:  # it stopped at the cutoff, and rounding ate the margin
            hint = self._ask(subproblem, -inf, usable) or hint
        promising = hint.feasible and hint.revenue > target + MARGIN / 100
        if promising and (steps := self._split_tasks(subproblem, hint)):
            return Settlement(bounded, steps)
        self.basis = self._basis(usable)
        vertex = Vertex(self.problem, self.basis)
        if promising and (step := self._try_contract(vertex, subproblem, incumbent, usable)):
            return Settlement(bounded, {step: 1.0})
        if multipliers := vertex.multipliers():
            exact = Prices(self.problem, subproblem, multipliers).bounded(incumbent.threshold)
            if exact.allowed is None:
                return Settlement(exact)
        return super().bound(subproblem, incumbent)

    def round_off(self, subproblem: Subproblem, incumbent: Incumbent) -> None:
        if owners := attempt(lambda: self.source.allocation(subproblem)):
            allowed = subproblem.allowed
            for task, owner in enumerate(owners):
                allowed = give(allowed, self.problem.n, task, owner)
            rounded = Subproblem(allowed, subproblem.left_out)
            if not is_empty(self.problem, rounded):
                self.bound(rounded, incumbent)

    def _guess(self, subproblem: Subproblem, threshold: Fraction) -> float:
        target, guess = self._in_money(threshold), None
        if not is_empty(self.problem, subproblem):
            guess = attempt(
                lambda: float(self.source.estimate(subproblem.allowed, target - MARGIN))
            )
        return (guess if guess and target < guess < 2 * self.opt else target) / self.opt

    def _in_money(self, amount: Fraction) -> float:
        return as_float(amount, self.grid.money)

    def _ask(self, subproblem: Subproblem, cutoff: float, usable: set[EnvyRow]) -> Hint | None:
        """The source's hint, less whatever would make a bound invalid."""
        hint = attempt(lambda: self.source.suggest(subproblem, cutoff))
        if hint is None:
            return None
        valid = {row: mu for row, mu in hint.multipliers.items() if mu > 0 and row in usable}
        return hint._replace(multipliers=valid)

    def _basis(self, usable: set[EnvyRow]) -> Basis:
        """The source's basis, less whatever is no part of this subproblem's program."""
        columns, paid, tight, spent = attempt(self.source.basis) or Basis()
        payable = range(self.problem.n if self.problem.notion.subsidies else 0)
        return Basis(
            [(k, j, at) for k, j, at in dict.fromkeys(columns) if self.grid.exists[k, at, j]],
            [agent for agent in payable if agent in paid],
            [row for row in dict.fromkeys(tight) if row in usable],
            spent,
        )

    def _split_tasks(self, subproblem: Subproblem, hint: Hint) -> dict[Division, float]:
        """A branch on the main holder of each task that has several."""
        main: dict[int, tuple[float, int]] = {}
        for (task, owner), part in (hint.parts or {}).items():
            owners = subproblem.owners(task, self.problem.n)
            if owner in owners and len(owners) > 1 and main.get(task, (0.0,))[0] < part < 1:
                main[task] = part, owner
        return {Branch(task, owner): part for task, (part, owner) in main.items()}

    def _try_contract(
        self, vertex: Vertex, subproblem: Subproblem, incumbent: Incumbent, usable: set[EnvyRow]
    ) -> Division | None:
        """Offer the vertex if it is a fair contract. If a step could make it fair, return that."""
        problem, point = self.problem, vertex.point()
        terms = point and as_terms(problem, point)
        if not terms or not all(
            subproblem.allowed[k * problem.n + j] for k, j in enumerate(terms.owners)
        ):
            return None
        breach = Views(problem, terms.owners, terms.shares).worst_breach(terms.subsidies)
        if breach is None:
            incumbent.offer(problem, terms)
        elif breach not in usable and all(row[:2] != breach[:2] for row in subproblem.left_out):
            return step_towards(problem, breach)
        return None


def attempt(suggest: Callable[[], Suggestion]) -> Suggestion | None:
    """Any failure of the floating-point solver only costs time."""
    try:
        return suggest()
    except Stopped:
        raise
    except Exception:
        return None
