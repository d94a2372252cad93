"""What a tactic is asked for, and how it asks for what it needs in turn."""

from collections.abc import Callable
from typing import NamedTuple

from exactefs.prover.context.cases import Case
from exactefs.prover.core.derivations import Derivation
from proofs_check.algebra.claims import Fact

Solver = Callable[[Case, "Goal"], Derivation | None]


class Goal(NamedTuple):
    fact: Fact
    effort: int  # from 0 to 4
    inductive: bool  # whether induction may be tried, which it is not inside another
    solve: Solver  # runs the table of tactics

    def prove(self, case: Case) -> Derivation | None:
        return self.solve(case, self)

    def needing(self, fact: Fact) -> "Goal":
        """Another fact, which is needed on the way."""
        return self._replace(fact=fact, inductive=False)

    @property
    def milder(self) -> "Goal":
        return self._replace(effort=self.effort - 1)
