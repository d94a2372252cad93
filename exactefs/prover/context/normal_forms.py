"""Every term as a quotient of polynomials in plain atoms, with a proof that it is."""

from collections.abc import Callable
from typing import NamedTuple

from exactefs.prover.context.facts import Facts
from exactefs.prover.core.derivations import Derivation, combine, law, restated
from exactefs.prover.core.errors import Inapplicable, NeedsCases
from exactefs.prover.core.polynomials import (
    atom_term,
    canonical,
    coefficients,
    common_factor,
    degree,
    division,
    factors,
    pseudo_division,
    ratio,
)
from proofs_check.algebra.claims import Fact
from proofs_check.algebra.terms import Operand, Term


class Quotient(NamedTuple):
    """A term's normal form. `proof` shows that bottom * term - top == 0, and bottom is not 0."""

    top: Term
    bottom: Term
    proof: Derivation


class NormalForms:
    """The value of each atom that has one. `rewrite` finds it, and `add` restates a fact by it."""

    def __init__(
        self,
        facts: Facts,
        rewrite: Callable[[int], Quotient | None],
        add: Callable[[Derivation], None],
    ) -> None:
        self.algebra, self.facts, self._rewrite, self._add = facts.algebra, facts, rewrite, add
        self.values: dict[int, Quotient | None] = {}  # None for an atom that stays
        self.relations: dict[int, Derivation] = {}  # atom^k - something == 0, as for a root
        self.anchors: dict[object, Term] = {}  # as n!, if (n + 1)! is to be written by it
        self.found: dict[Term, Quotient] = {}
        self.stale = False  # whether an atom in some fact has a value by now
        self._busy: list[int] = []

    def inherit(self, parent: "NormalForms") -> None:
        self.values, self.relations = dict(parent.values), dict(parent.relations)
        self.anchors, self.found = dict(parent.anchors), dict(parent.found)
        self.stale = parent.stale

    def normal(self, term: Term) -> Quotient:
        form = self.found.get(term) or self.plain(term)
        while True:
            atoms = sorted(form.top.atoms | form.bottom.atoms, reverse=True)
            values = ((atom, value) for atom in atoms if (value := self._value(atom)))
            if found := next(values, None):
                form = self._replaced(term, form, *found)
            elif atom := self._reducible(form.top):
                relation = self.relations[atom[0]]
                _, quotient, top = pseudo_division(form.top, relation.term, atom[0])
                parts = (1, form.proof), (quotient, relation)
                form = self.quotient(term, top, form.bottom, *parts)
            else:
                self.found[term] = form
                return form

    def _reducible(self, term: Term) -> list[int]:
        roots = sorted(term.atoms & self.relations.keys(), reverse=True)
        return [x for x in roots if degree(term, x) >= degree(self.relations[x].term, x)]

    def plain(self, term: Term) -> Quotient:
        return Quotient(term, self.algebra.term(1), combine(self.algebra.term(0), "=="))

    def _value(self, atom: int) -> Quotient | None:
        if atom not in self.values and atom not in self._busy:
            self._busy.append(atom)
            try:
                value = self._rewrite(atom)
            finally:
                self._busy.pop()
            circular = value and atom in value.top.atoms | value.bottom.atoms
            self.values.setdefault(atom, None if circular else value)
        return self.values.get(atom)

    def via(self, term: Term, equation: Derivation) -> Quotient:
        """The term's normal form, from a derivation of term - other == 0."""
        top, bottom, proof = self.normal(term - equation.term)
        return Quotient(
            top, bottom, combine(bottom * term - top, "==", (1, proof), (bottom, equation))
        )

    def _replaced(self, term: Term, form: Quotient, atom: int, value: Quotient) -> Quotient:
        power = max(degree(form.top, atom), degree(form.bottom, atom))
        scale = value.bottom**power

        def divided(polynomial: Term) -> tuple[Term, Term]:
            """R and Q with scale * polynomial = R + Q * (value.bottom * atom - value.top)."""
            parts, x = coefficients(polynomial, atom), atom_term(self.algebra, atom)
            rest = quotient = self.algebra.term(0)
            below = value.bottom ** (power + 1 - len(parts))
            for part in reversed(parts):  # Horner's rule
                quotient = quotient * x * value.bottom + rest
                rest, below = rest * value.top + part * below, below * value.bottom
            return rest, quotient

        (top, from_top), (bottom, from_bottom) = divided(form.top), divided(form.bottom)
        parts = (scale, form.proof), (from_top - from_bottom * term, value.proof)
        return self.quotient(term, top, bottom, *parts)

    def quotient(
        self, term: Term, top: Term, bottom: Term, *parts: tuple[Operand, Derivation]
    ) -> Quotient:
        """In lowest terms, where the parts add up to bottom * term - top."""
        if not bottom.coefficients:  # only in a case that cannot arise
            raise Inapplicable
        common = common_factor(top, bottom) if top.coefficients else canonical(bottom)
        times = []
        if common.constant is None:
            times = [self._nonzero_factor(common)]
            top, bottom = division(top, common)[0], division(bottom, common)[0]
        if (scale := ratio(canonical(bottom), bottom)) != 1:
            top, bottom = top * scale, bottom * scale
            parts = tuple((weight * scale, known) for weight, known in parts)
        return Quotient(top, bottom, combine(bottom * term - top, "==", *parts, times=times))

    def _nonzero_factor(self, term: Term) -> Derivation:
        if known := self.facts.nonzero(term) or self.facts.nonzero(term, 1):
            return known
        if Fact(term, "==") in self.facts.premises or Fact(term, "!=") in self.facts.premises:
            raise Inapplicable
        raise NeedsCases(Fact(term, "!="))

    def _multiplier(self, bottom: Term, relation: str) -> tuple[Term, list[Derivation]]:
        """M, and facts whose product is bottom * M, such that t and top * M share the relation."""
        factor, unit = self.algebra.term(1), []
        if bottom.constant is None and relation in ("integer", "fractional"):
            raise Inapplicable
        for part, count in factors(bottom)[1]:
            if ">" not in relation:
                unit += [self._nonzero_factor(part)] * count
            elif sign := self.facts.signed(part, True):
                factor, unit = factor * sign[0] ** count, unit + [sign[1]] * count
            else:
                square = law(self.algebra, "square-positive", self._nonzero_factor(part), x=part)
                factor, unit = factor * part ** (count % 2), unit + [square] * ((count + 1) // 2)
        return factor, unit

    def cleared(self, fact: Fact) -> tuple[Fact, Callable[[Derivation], Derivation]]:
        """An equivalent fact about a polynomial, and the way back from its derivation."""
        self.normal(fact.term)
        self.refresh()
        top, bottom, equal = self.normal(fact.term)
        factor, unit = self._multiplier(bottom, fact.relation)

        def back(known: Derivation) -> Derivation:
            if top == fact.term and not unit:
                return restated(known, fact)
            return combine(*fact, (1, known), (factor, equal), times=unit)

        return Fact(top * factor, fact.relation), back

    def reduced(self, known: Derivation) -> Derivation:
        """The same fact, about a polynomial."""
        top, bottom, equal = self.normal(known.term)
        factor, unit = self._multiplier(bottom, known.fact.relation)
        if top == known.term and not unit:
            return known
        return combine(top * factor, known.fact.relation, (1, known, *unit), (-factor, equal))

    def refresh(self) -> None:
        """Restate the facts whose atoms have values by now."""
        while self.stale and not (self.facts.absurd or self._busy):
            self.stale, self.facts.shown = False, {}
            outdated = []
            for table in self.facts.tables():
                outdated += [table.pop(term) for term in list(table) if self._is_outdated(term)]
            for atom, relation in list(self.relations.items()):
                if any(self.values.get(other, True) for other in relation.term.atoms):
                    outdated.append(self.relations.pop(atom))
            self.facts.changed()
            for known in outdated:
                self._add(known)

    def _is_outdated(self, term: Term) -> bool:
        return any(self.values.get(atom, True) for atom in term.atoms)

    def revalue(self, atom: int, value: Quotient | None = None) -> None:
        """An atom that used to stay gets this value, or is rewritten again."""
        self.values.pop(atom, None)
        self.values |= {atom: value} if value else {}
        self.stale = True
