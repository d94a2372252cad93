"""A case: a region of values, described by facts, in which every value has one normal form."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from proofs_check.symbolic import quotients
from proofs_check.symbolic.facts import Fact, Facts, equation, knowing
from proofs_check.symbolic.polynomials import Algebra, Poly, variables
from proofs_check.symbolic.quotients import Quotient
from proofs_check.symbolic.signs import BRIEF, Signs
from proofs_check.symbolic.steps import Step


class Power(NamedTuple):
    """A power as it was written. Its base is positive."""

    base: Quotient
    exponent: Quotient
    value: Quotient


@dataclass(frozen=True)
class Case:
    facts: Facts = ()
    powers: tuple[Power, ...] = ()
    conditions: tuple[str, ...] = ()  # the splits that led here
    steps: tuple[Step, ...] = ()  # what was shown on the way

    def noting(self, *steps: Step) -> "Case":
        return replace(self, steps=tuple(dict.fromkeys(self.steps + steps)))


class Reasoner:
    """Asks about signs within a case, with what is known about its powers."""

    def __init__(self, algebra: Algebra) -> None:
        self.algebra, self.signs = algebra, Signs(algebra)
        self.seen: dict[Poly, None] = {}  # near their roots is where a counterexample may be
        self._with_powers: dict[tuple[Facts, tuple[Power, ...]], Facts] = {}

    def given(self, case: Case, facts: Iterable[Fact], condition: str = "") -> Case:
        known = knowing(self.algebra, case.facts, facts)
        self.seen.update({fact.poly: None for fact in known})
        conditions = (*case.conditions, condition) if condition else case.conditions
        return replace(case, facts=known, conditions=conditions)

    def prove(self, claim: Fact, case: Case, effort: int = BRIEF) -> Step | None:
        """Try without the atoms' facts where the claim has no atom, since fewer are quicker."""
        plain = self._plain(case.facts) if self._plain((claim,)) else case.facts
        return self.signs.prove(claim, plain, min(effort, BRIEF)) or (
            self.signs.prove(claim, self.all_facts(case), effort)
            if effort > BRIEF or plain is case.facts
            else None
        )

    def contradiction(self, case: Case, effort: int = BRIEF) -> Step | None:
        return self.signs.contradiction(self.all_facts(case), effort)

    def by_sign(self, poly: Poly, case: Case) -> Iterator[tuple[Case, int]]:
        """Cover the case with parts in which the polynomial is positive, negative or 0."""
        self.seen[poly] = None
        for sign in (1, -1):
            if step := self.prove(Fact(sign * poly, True), case):
                yield case if poly.is_ground else case.noting(step), sign
                return
        shown = self.algebra.text(poly)
        for sign, relation in ((1, ">"), (-1, "<")):
            if step := self.prove(Fact(-sign * poly), case):
                case = case.noting(step)
            else:
                yield self.given(case, [Fact(sign * poly, True)], f"{shown} {relation} 0"), sign
        yield self.given(case, equation(poly), f"{shown} = 0"), 0

    def by_weak_sign(self, poly: Poly, case: Case) -> Iterator[tuple[Case, int]]:
        """Cover the case with parts in which the polynomial is at least 0, or at most 0."""
        for sign in (1, -1):
            if step := self.prove(Fact(sign * poly), case):
                yield case if poly.is_ground else case.noting(step), sign
                return
        for sign, fact in ((1, Fact(poly)), (-1, Fact(-poly, True))):
            yield self.given(case, [fact], fact.text(self.algebra)), sign

    def all_facts(self, case: Case) -> Facts:
        """The case's facts, and how each power compares with its neighbours."""
        key = case.facts, case.powers
        if key not in self._with_powers:
            facts = case.facts
            one, zero = Quotient(self.algebra.ring.one), Quotient(self.algebra.ring.zero)
            for at, power in enumerate(case.powers):
                base = power.base
                others = (Power(base, zero, one), Power(base, one, base), *case.powers[:at])
                found = [self._compared(power, other, facts) for other in others]
                facts = knowing(self.algebra, facts, filter(None, found))
            self._with_powers[key] = facts
        return self._with_powers[key]

    def _compared(self, power: Power, other: Power, facts: Facts) -> Fact | None:
        """b^e - b^f has the sign of (b - 1)*(e - f), and a^e - b^e that of (a - b)*e."""
        algebra = self.algebra
        if power.base == other.base:
            parts = (power.base, Quotient(algebra.ring.one)), (power.exponent, other.exponent)
        elif power.exponent == other.exponent:
            parts = (power.base, other.base), (power.exponent, Quotient(algebra.ring.zero))
        else:
            return None
        sign, strict, steps = 1, True, []
        for pair in parts:
            gap = quotients.subtract(algebra, *pair).top
            known = self._plain(facts) if self._plain((Fact(gap),)) else facts
            for side, sharp in ((1, True), (-1, True), (1, False), (-1, False)):
                if step := self.signs.prove(Fact(side * gap, sharp), known):
                    sign, strict = sign * side, strict and sharp
                    steps += [step] if variables(gap) else []
                    break
            else:
                return None
        relation = (">" if sign > 0 else "<") + ("" if strict else "=")
        left, right = (power_text(algebra, part.base, part.exponent) for part in (power, other))
        why = Step(f"{left} {relation} {right}: powers are monotone.", tuple(steps))
        return Fact(
            sign * quotients.subtract(algebra, power.value, other.value).top, strict, (why,)
        )

    def _plain(self, facts: Facts) -> Facts:
        """The facts that are free of atoms."""
        return tuple(f for f in facts if all(at < len(self.algebra.names) for at in f.variables))


def power_text(algebra: Algebra, base: Quotient, exponent: Quotient) -> str:
    parts = (quotients.text(algebra, part) for part in (base, exponent))
    return "^".join(part if part.isalnum() else f"({part})" for part in parts)
