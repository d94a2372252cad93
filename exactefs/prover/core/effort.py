"""The limits on the search: a deadline for all of it, and an amount of work for each attempt."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from fractions import Fraction
from math import inf
from typing import TypeVar

from exactefs.prover.core.errors import Hopeless, Inapplicable, NeedsCases, OutOfEffort, OutOfTime
from proofs_check.algebra.claims import Fact
from proofs_check.algebra.terms import Algebra, Operand, Term

Factors = tuple[Fraction, list[tuple[Term, int]]]  # a number, and terms with their multiplicities
Found = TypeVar("Found")

# The work that one tactic may do at each effort. A unit takes about a microsecond. Effort 0
# has much, since it searches little but must reach the normal forms.
WORK = (3_000_000, 400_000, 1_000_000, 2_500_000, 10**9)
MAX_NESTED_ATTEMPTS = 60  # which keeps the search within Python's stack
MAX_TRACED, TRACED_LEVELS = 3_000, 4


@dataclass(slots=True)
class Attempt:
    """One tactic on one goal, inside `level` others. `outcome` may be a fact that it waits for."""

    level: int
    tactic: str
    goal: Fact
    effort: int
    outcome: str | Fact = "stopped at the time limit"


class Workspace(Algebra):
    """An algebra for the search: every operation on its terms counts as work."""

    def __init__(self) -> None:
        super().__init__()
        self.deadline, self.limit, self._next_look = inf, inf, 0
        self.trace: list[Attempt] = []
        self._level = 0
        self.factored: dict[Term, Factors] = {}
        self._integers: dict[int, Term] = {}
        self.squared: list[Term] = []  # the bases of the statement's own even powers

    def term(self, value: Operand) -> Term:
        if type(value) is not int:
            return super().term(value)
        if value not in self._integers:
            self._integers[value] = super().term(value)
        return self._integers[value]

    def allow(self, seconds: float) -> None:
        self.deadline = time.thread_time() + seconds

    def spend(self, work: int) -> None:
        self.work += work
        if self.work > self._next_look:
            if self.work > self.limit or work > 5_000_000:
                self.work -= work
                raise OutOfEffort
            if time.thread_time() > self.deadline:
                raise OutOfTime
            self._next_look = self.work + 2_000

    @contextmanager
    def limited_to(self, work: float) -> Iterator[None]:
        """Leave the block quietly once it has done this much work."""
        outer = self.limit
        self.limit = min(outer, self.work + work)
        try:
            yield
        except OutOfEffort:
            if self.limit == outer != inf:
                raise
        finally:
            self.limit = outer

    @contextmanager
    def trying(self, work: float) -> Iterator[None]:
        """The same, and also where the block needs cases or does not apply."""
        with self.limited_to(work), suppress(NeedsCases, Inapplicable):
            yield

    def attempt(
        self, tactic: str, goal: Fact, effort: int, work: float, run: Callable[[], Found | None]
    ) -> tuple[Found | None, bool]:
        """What `run` finds within this much work, and whether it applied. It enters the trace."""
        if self._level >= MAX_NESTED_ATTEMPTS:
            raise OutOfEffort
        entry = Attempt(self._level, tactic, goal, effort)
        if self._level < TRACED_LEVELS and len(self.trace) < MAX_TRACED:
            self.trace.append(entry)
        self._level += 1
        try:
            with self.limited_to(work):
                try:
                    found = run()
                except OutOfEffort:
                    entry.outcome = "ran out of effort"
                    raise
                entry.outcome = "succeeded" if found else "found nothing"
                return found, True
        except NeedsCases as split:
            entry.outcome = split.fact
        except Hopeless as reason:
            entry.outcome = str(reason)
        except Inapplicable as reason:
            entry.outcome = str(reason) or "a condition of a law fails"
            return None, False
        finally:
            self._level -= 1
        return None, True
