"""The search for a proof of one polynomial inequality: shallow proofs first."""

from contextlib import suppress
from math import inf

from proofs_check.symbolic import bounds, rules
from proofs_check.symbolic.facts import Fact, Facts, bearing_on
from proofs_check.symbolic.goals import Goal
from proofs_check.symbolic.polynomials import Algebra
from proofs_check.symbolic.steps import Step

MAX_DEPTH = 12
# How much work one search may take: for a side question, and for the statement itself.
BRIEF, THOROUGH = 25_000, 900_000

IMMEDIATE = (rules.by_fact, rules.by_terms)
RECURSIVE = (
    rules.by_solving,
    rules.by_factors,
    bounds.by_bounds,
    rules.by_discriminant,
    rules.by_sturm,
    rules.by_roots,
    bounds.by_projection,
    rules.by_subtracting,
    rules.by_splitting,
)


class _OutOfEffort(Exception):
    pass


class Signs:
    """Remembers what it has proved, and how deep it has looked for what it has not."""

    def __init__(self, algebra: Algebra) -> None:
        self.algebra = algebra
        self._proved: dict[tuple[Fact, Facts], Step] = {}
        self._failed: dict[tuple[Fact, Facts], float] = {}
        self._given_up: dict[tuple[Fact, Facts], int] = {}
        self._cuts = 0  # how often the depth has ended a search
        self._stop_at = 0

    def prove(self, claim: Fact, facts: Facts, effort: int = BRIEF) -> Step | None:
        if self._given_up.get((claim, facts), 0) >= effort:
            return None
        self._stop_at = self.algebra.budget.units - effort
        with suppress(_OutOfEffort):
            for depth in range(MAX_DEPTH):
                cuts = self._cuts
                if step := self._search(claim, facts, depth):
                    return step
                if cuts == self._cuts:
                    break
        self._given_up[claim, facts] = effort
        return None

    def contradiction(self, facts: Facts, effort: int = BRIEF) -> Step | None:
        """A proof that the other facts rule one of them out."""
        for fact in reversed(facts):
            others = tuple(other for other in facts if other is not fact)
            if step := self.prove(fact.negated(), others, effort):
                return Step(f"That contradicts {fact.text(self.algebra)}.", (*fact.because, step))
        return None

    def _search(self, claim: Fact, facts: Facts, depth: int) -> Step | None:
        if claim.is_trivial:
            return Step(claim.text(self.algebra))
        for fact in facts:
            if fact.is_absurd:
                return Step(f"This cannot happen: it gives {fact.text(self.algebra)}.")
        if claim.is_absurd:
            return None
        self.algebra.budget.spend(30 + 5 * len(facts) + len(claim.poly))
        if self.algebra.budget.units < self._stop_at:
            raise _OutOfEffort
        key = claim, bearing_on(claim, facts)
        if key in self._proved:
            return self._proved[key]
        if (tried := self._failed.get(key, -1)) >= depth:
            self._cuts += tried < inf
            return None
        self.algebra.budget.spend((10 + 2 * len(claim.poly)) * (3 + len(facts)))
        cuts, goal = self._cuts, Goal(self.algebra, *key, self._search, depth - 1)
        for rule in IMMEDIATE + RECURSIVE if depth else IMMEDIATE:
            if step := rule(goal):
                self._proved[key] = step
                return step
        self._cuts += not depth
        self._failed[key] = depth if self._cuts > cuts else inf
        return None
