"""Polynomial inequalities, as things known and as things to prove."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from math import ceil, floor

from proofs_check.symbolic.polynomials import (
    Algebra,
    Poly,
    constant_term,
    content,
    scaled,
    variables,
)
from proofs_check.symbolic.steps import Step


@dataclass(frozen=True)
class Fact:
    """`poly > 0` if strict, or else `poly >= 0`. An equation is two of these."""

    poly: Poly
    strict: bool = False
    because: tuple[Step, ...] = field(default=(), compare=False)  # none for an assumption

    @cached_property
    def variables(self) -> list[int]:
        return variables(self.poly)

    @property
    def is_absurd(self) -> bool:
        return not self.variables and not self.is_trivial

    @property
    def is_trivial(self) -> bool:
        return not self.variables and (self.poly.LC > 0 or not (self.poly or self.strict))

    def negated(self) -> "Fact":
        return Fact(-self.poly, not self.strict)

    def text(self, algebra: Algebra) -> str:
        return f"{algebra.text(self.poly)} {'>' if self.strict else '>='} 0"


Facts = tuple[Fact, ...]


def equation(poly: Poly, because: tuple[Step, ...] = ()) -> Facts:
    return Fact(poly, False, because), Fact(-poly, False, because)


def equations(facts: Facts) -> Iterator[Fact]:
    """One fact of each pair that says a polynomial is 0."""
    weak = {fact.poly for fact in facts if not fact.strict}
    return (f for f in facts if not f.strict and f.poly.LC > 0 and -f.poly in weak)


def knowing(algebra: Algebra, facts: Facts, more: Iterable[Fact]) -> Facts:
    """Add facts in lowest terms. Over the integers, `2*n > 3` becomes `n >= 2`."""
    known = dict.fromkeys(facts)
    for fact in more:
        algebra.budget.spend(30 + 3 * len(fact.poly))
        if fact.is_trivial:
            continue
        constant = constant_term(fact.poly)
        varying = fact.poly - algebra.constant(constant)
        unit = content(varying)
        constant, strict = constant / unit, fact.strict
        bound = algebra.constant(constant)
        if fact.variables and algebra.integers.issuperset(fact.variables):
            bound = algebra.constant(ceil(constant) - 1 if strict else floor(constant))
            strict = False
        known.setdefault(Fact(scaled(varying, 1 / unit) + bound, strict, fact.because))
    return tuple(known)


def bearing_on(goal: Fact, facts: Facts) -> Facts:
    """The facts that are linked to the goal through shared variables."""
    reached, size = set(goal.variables), 0
    while size < len(reached):
        size = len(reached)
        for fact in facts:
            if not reached.isdisjoint(fact.variables):
                reached.update(fact.variables)
    return tuple(fact for fact in facts if reached.issuperset(fact.variables))
