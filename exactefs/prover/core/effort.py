"""The limits on the search: a deadline for all of it, and an amount of work for each attempt."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from math import inf

from exactefs.prover.core.errors import OutOfEffort, OutOfTime
from proofs_check.algebra.terms import Algebra, Operand, Term

Factors = tuple[Fraction, list[tuple[Term, int]]]  # a number, and terms with their multiplicities


class Workspace(Algebra):
    """An algebra for the search: every operation on its terms counts as work."""

    def __init__(self) -> None:
        super().__init__()
        self.deadline, self.limit, self._next_look = inf, inf, 0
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
        except (OutOfEffort, RecursionError):
            if self.limit == outer != inf:
                raise OutOfEffort from None
        finally:
            self.limit = outer
