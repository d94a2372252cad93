"""Bounding one subproblem fast: a float suggests, and exact arithmetic decides."""

from collections import deque
from collections.abc import Callable
from fractions import Fraction
from math import inf
from typing import TypeVar

from exactefs.solvers.bounds.capped import CappedRow, holds
from exactefs.solvers.bounds.exact import ExactBounder, Incumbent, Settlement, as_contract
from exactefs.solvers.bounds.fixed_point import Grid, Values
from exactefs.solvers.bounds.multipliers import Bounded, Multipliers, Prices
from exactefs.solvers.bounds.pool import Pool
from exactefs.solvers.bounds.relaxation import Basis
from exactefs.solvers.bounds.vertex import Vertex
from exactefs.solvers.envy import Views
from exactefs.solvers.floats.hints import Hint, HintSource
from exactefs.solvers.problem import STEP_BITS, SolverProblem, as_float
from exactefs.solvers.tree.subproblems import (
    Division,
    Subproblem,
    contains,
    divides,
    give,
    is_empty,
    step_towards,
    usable_rows,
)
from exactefs.system.clock import Stopped

# In the grid's money:
MARGIN = 1e-5  # a solve may stop this far below the threshold, which leaves room for rounding
TIE, FINE_TIE = 1e-7, 1e-11  # a revenue this near the threshold is a tie; the second after `refine`
Suggestion = TypeVar("Suggestion")


class HintedBounder(ExactBounder):
    def __init__(self, problem: SolverProblem, poll: Callable[[], None]) -> None:
        super().__init__(problem, poll)
        self.grid = Grid(problem, poll)
        self.source = self._attempt(HintSource, self.grid, poll)
        self.tie = TIE
        self.always = set(usable_rows(problem, Subproblem(bytes(problem.n * problem.m))))
        self.pool = Pool(problem)
        self.too_fine: deque[Subproblem] = deque(maxlen=50)
        self.guess, self.opt = self._guess, self._in_money(problem.opt) or 1.0

    def start_from(self, multipliers: Multipliers, subproblem: Subproblem) -> None:
        """Multipliers from before the search show which rows and columns will matter."""
        if self.source:
            self._attempt(self.source.start_from, multipliers, subproblem.allowed)

    def recall(self, subproblem: Subproblem, threshold: Fraction) -> Bounded | None:
        steps = self._in_money(threshold) * 2**STEP_BITS
        while values := self.pool.strongest(subproblem.allowed, steps):
            rows = values.multipliers.weights
            if rows.keys() <= self.always or all(
                holds(self.problem, subproblem, row) for row in rows
            ):
                bounded = self.grid.bounded(subproblem.allowed, values, threshold)
                return None if bounded.allowed == subproblem.allowed else bounded
            self.pool.discard(values)
        return None

    def bound(self, subproblem: Subproblem, incumbent: Incumbent) -> Settlement:
        if self._within_reach(subproblem):
            if settlement := self._by_hints(subproblem, incumbent):
                return settlement
            if self.source and self.tie == TIE:
                self.tie = FINE_TIE
                self.fallbacks["refine"] += 1
                self._attempt(self.source.refine)
                return self.bound(subproblem, incumbent)
        self.fallbacks["simplex"] += 1
        settlement = super().bound(subproblem, incumbent)
        gap = self._in_money(settlement.bounded.bound - incumbent.threshold)
        if settlement.steps and gap < 10 * self.tie:
            self.too_fine.appendleft(subproblem)
        return settlement

    def _within_reach(self, subproblem: Subproblem) -> bool:
        """Below a gap that no double resolves, a hint only spoils the exact simplex's basis."""
        return self.source is not None and not any(contains(x, subproblem) for x in self.too_fine)

    def _by_hints(self, subproblem: Subproblem, incumbent: Incumbent) -> Settlement | None:
        if (found := self._follow(subproblem, incumbent.threshold)) is None:
            return None
        hint, bounded = found
        if bounded.allowed is None:
            return Settlement(bounded)
        problem, lead = self.problem, hint.revenue - self._in_money(incumbent.threshold)
        promising = hint.feasible and lead > self.tie
        offered = (hint.steps or {}).items() if promising else ()
        if steps := {x: y for x, y in offered if 0 < y < 1 and divides(problem, subproblem, x)}:
            return Settlement(bounded, steps)
        self.basis = self._basis(subproblem)
        vertex = Vertex(problem, self.basis)
        if promising and (step := self._try_contract(vertex, subproblem, incumbent)):
            return Settlement(bounded, {step: 1.0})
        if multipliers := vertex.multipliers():
            exact = Prices(problem, subproblem, multipliers).bounded(incumbent.threshold)
            if exact.allowed is None:
                return Settlement(exact)
        return None

    def round_off(self, subproblem: Subproblem, incumbent: Incumbent) -> None:
        if self.source and (owners := self._attempt(self.source.allocation, subproblem)):
            allowed = subproblem.allowed
            for task, owner in enumerate(owners):
                allowed = give(allowed, self.problem.n, task, owner)
            rounded = subproblem._replace(allowed=allowed, twins=(), copies=())
            if not is_empty(self.problem, rounded):
                self.bound(rounded, incumbent)

    def release(self) -> None:
        if self.source:
            self._attempt(self.source.release)

    def _follow(self, subproblem: Subproblem, threshold: Fraction) -> tuple[Hint, Bounded] | None:
        """The last of the source's hints as its columns improve, and the bound that this proves."""
        source, cutoff = self.source, self._in_money(threshold) - MARGIN
        while source and (hint := self._attempt(source.suggest, subproblem, cutoff)):
            if (values := self._values(hint, subproblem, threshold)) is None:
                break
            bounded = self.grid.bounded(subproblem.allowed, values, threshold)
            if bounded.allowed is None:
                return hint, bounded
            lacking = self._in_money(bounded.bound) > hint.revenue + self.tie
            if lacking and self._attempt(source.add_better_columns, subproblem.allowed, values):
                continue
            if hint.steps is not None or cutoff == -inf:
                return hint, bounded
            cutoff = -inf  # it stopped at the cutoff, and rounding ate the margin
        return None

    def _values(self, hint: Hint, subproblem: Subproblem, threshold: Fraction) -> Values | None:
        """The exact worth of a hint's multipliers, less those that would make a bound invalid.

        It goes into the pool too.
        """
        rows, always = hint.multipliers.items(), self.always
        valid = {
            row: mu
            for row, mu in rows
            if mu > 0 and (row in always or holds(self.problem, subproblem, row))
        }
        if values := self.grid.values(valid):
            self.pool.add(values, self.grid.extra(values, threshold))
        return values

    def _guess(self, subproblem: Subproblem, threshold: Fraction) -> float:
        guess = target = self._in_money(threshold)
        source = self.source if self._within_reach(subproblem) else None
        if source and not is_empty(self.problem, subproblem):
            hint = self._attempt(source.estimate, subproblem, target - MARGIN)
            if hint and self._values(hint, subproblem, threshold):
                guess = hint.revenue if target < hint.revenue < 2 * self.opt else target
        return guess / self.opt

    def _in_money(self, amount: Fraction) -> float:
        return as_float(amount, self.grid.money)

    def _basis(self, subproblem: Subproblem) -> Basis:
        """The source's basis, less whatever is no part of this subproblem's program."""
        columns, paid, tight, spent = (self.source and self._attempt(self.source.basis)) or Basis()
        payable = range(self.problem.n if self.problem.notion.subsidies else 0)
        return Basis(
            [(k, j, at) for k, j, at in dict.fromkeys(columns) if self.grid.exists[j, at, k]],
            [agent for agent in payable if agent in paid],
            [
                row.sharpened(self.grid.exact_gain) if isinstance(row, CappedRow) else row
                for row in dict.fromkeys(tight)
                if holds(self.problem, subproblem, row)
            ],
            spent,
        )

    def _try_contract(
        self, vertex: Vertex, subproblem: Subproblem, incumbent: Incumbent
    ) -> Division | None:
        """Offer the vertex if it is a fair contract. If a step could make it fair, return that."""
        problem, point = self.problem, vertex.point()
        contract = point and as_contract(problem, point)
        if not contract or not all(
            subproblem.allowed[k * problem.n + j] for k, j in enumerate(contract.owners)
        ):
            return None
        views = Views(problem, contract.owners, contract.shares)
        if (breach := views.worst_breach(contract.subsidies)) is None:
            incumbent.offer(problem, contract)
            return None
        return step_towards(views, subproblem, breach)

    def _attempt(self, suggest: Callable[..., Suggestion], *arguments: object) -> Suggestion | None:
        """Any failure of the floating-point solver only costs time, and is counted."""
        try:
            return suggest(*arguments)
        except Stopped:
            raise
        except Exception as failure:
            self.fallbacks[type(failure).__name__] += 1
            return None
