"""What is known in one case of a proof, as facts about polynomials in plain atoms."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from math import ceil, floor

import numpy as np

from exactefs.prover.context.samples import COUNT, Points, Samples
from exactefs.prover.core.derivations import (
    Derivation,
    absurdity,
    added,
    by_contradiction,
    clash,
    combine,
    law,
    restated,
    sharpened,
    squeezed,
    suppose,
)
from exactefs.prover.core.polynomials import (
    atom_term,
    canonical,
    constant_part,
    factors,
    monomials,
    primitive,
    ratio,
)
from proofs_check.algebra.claims import Fact
from proofs_check.algebra.terms import Term

# term > 0, or term >= 0 if that is enough and no more was found, by a search of some depth.
SignSearch = Callable[[Term, bool, int], Derivation | None]


class Facts:
    """Each table maps a term to the derivation of the fact about it."""

    def __init__(self, samples: Samples, show: SignSearch) -> None:
        self.algebra, self.samples, self.show = samples.algebra, samples, show
        self.premises: dict[Fact, Derivation] = {}  # as they were stated, about any terms
        self.signs: dict[Term, Derivation] = {}  # primitive, and > 0 or >= 0
        self.equations: dict[Term, Derivation] = {}  # canonical
        self.nonzeros: dict[Term, Derivation] = {}  # canonical and irreducible
        self.integers: dict[Term, Derivation] = {}
        self.shown: dict[Term, Derivation] = {}  # signs that follow from the others
        self.absurd: Derivation | None = None
        self.failures: dict[object, int] = {}  # the greatest effort at which each attempt failed
        self._points: Points | None = None

    def inherit(self, parent: "Facts") -> None:
        self.algebra.spend(30 + len(parent.shown) // 8)
        self.signs, self.equations = dict(parent.signs), dict(parent.equations)
        self.nonzeros, self.integers = dict(parent.nonzeros), dict(parent.integers)
        self.premises, self.shown = dict(parent.premises), dict(parent.shown)
        self.absurd = parent.absurd

    def changed(self) -> None:
        self.failures, self._points = {}, None

    def tables(self) -> tuple[dict[Term, Derivation], ...]:
        return self.integers, self.nonzeros, self.signs, self.equations

    def __iter__(self) -> Iterator[Derivation]:
        for table in self.tables():
            yield from list(table.values())

    @property
    def points(self) -> Points:
        """The sample points that meet all that is known."""
        if self._points is None:
            self._points = np.ones(COUNT, dtype=bool)
            for known in self:
                self._points &= self.samples.meeting(known.fact)
        return self._points

    def may_hold(self, term: Term, strict: bool = False) -> bool:
        if (value := term.constant) is not None:
            return value > 0 or (value == 0 and not strict)
        return not self.samples.refute(term, strict, self.points)

    def recalled(self, term: Term, strict: bool) -> Derivation | None:
        """The sign of a primitive term, if it is known without any search."""
        found = (self.signs.get(term), self.shown.get(term))
        known = next((x for x in found if x and x.is_strict), None)
        return known if strict else known or next(filter(None, found), None)

    def signed(self, term: Term, strict: bool, depth: int = 0) -> tuple[int, Derivation] | None:
        """1 and a derivation of the term's being above 0, or -1 and one for its negative."""
        for side in (-1, 1) if self.recalled(-term, False) else (1, -1):
            if known := self.show(term * side, strict, depth):
                return side, known
        return None

    def nonzero(self, term: Term, depth: int = 0) -> Derivation | None:
        number, parts = factors(term)
        if not number:
            return None
        found = []
        for part, count in parts:
            if part not in self.nonzeros:
                if not (sign := self.signed(part, True, depth)):
                    return None
                self.nonzeros[part] = restated(sign[1], Fact(part, "!="))
            found += [self.nonzeros[part]] * count
        return combine(term, "!=", (number, *found))

    def integer(self, term: Term) -> Derivation | None:
        """As a sum of products of integer atoms, and perhaps a multiple of a known integer."""
        others = [known for known in self.integers.values() if len(known.term.coefficients) > 1]
        others += [known for known in self.integers.values() if known.term.denominator > 1]
        for count, other in [(0, None), *((c, x) for x in others for c in (1, -1, 2, -2))]:
            rest = term - other.term * count if other else term
            atoms = {atom: self.integers.get(atom_term(self.algebra, atom)) for atom in rest.atoms}
            known = {atom: found for atom, found in atoms.items() if found}
            if rest.denominator == 1 and len(known) == len(atoms):
                parts = [(c, *(known[atom] for atom in m)) for m, c in monomials(rest)]
                return combine(term, "integer", *parts, *([(count, other)] if other else []))
        return None

    def record(self, known: Derivation) -> None:
        """Keep a fact about a polynomial, in its simplest form."""
        term, relation = known.fact
        if self.absurd or known.fact.negated().is_absurd:
            return
        if known.fact.is_absurd:
            self.absurd = by_contradiction(absurdity(self.algebra), known)
        elif relation == "integer":
            self._record_integer(known)
        elif relation == "fractional":
            if whole := self.integer(term):
                self.absurd = clash(known, whole)
        elif relation == "==":
            self._record_equation(known)
        elif relation == "!=":
            self._record_nonzero(known)
        else:
            self._record_sign(self._stripped(known))
        self.changed()

    def _record_integer(self, known: Derivation) -> None:
        self.integers.setdefault(known.term, known)
        for term, whole in list(self.integers.items()):
            offset = constant_part(term)
            if offset.denominator > 1 and (rest := self.integer(term - offset)):
                self.record(combine(self.algebra.term(offset), "integer", (1, whole), (-1, rest)))

    def _record_equation(self, known: Derivation) -> None:
        """Without repeated factors, and without those that cannot be 0."""
        number, parts = factors(known.term)
        kept = [part for part, _ in parts if not self.nonzero(part)]
        term = canonical(self.algebra.product(kept))
        if term != canonical(known.term):
            other = suppose(Fact(term, "!="))
            each = {part: self.nonzero(part) or _factor_nonzero(part, other) for part, _ in parts}
            product = [each[part] for part, count in parts for _ in range(count)]
            absurd = clash(known, combine(known.term, "!=", (number, *product)))
            if not kept:
                self.absurd = absurd
                return
            known = by_contradiction(Fact(term, "=="), absurd)
        known = restated(known, Fact(term, "=="))
        self.equations.setdefault(term, known)
        above, below = (self.rounded(restated(known, Fact(x, ">="))) for x in (term, -term))
        if (above.term + below.term).constant:
            self.record(added(self.algebra, (1, above), (1, below)))

    def _record_nonzero(self, known: Derivation) -> None:
        for part, _ in factors(known.term)[1]:
            if part not in self.nonzeros:
                self.nonzeros[part] = _factor_nonzero(part, known)
                for weak in (self.signs.get(part), self.signs.get(-part)):
                    if weak and not weak.is_strict:
                        self._record_sign(weak)
                for equation in [x for x in self.equations if part in dict(factors(x)[1])]:
                    self.record(self.equations.pop(equation))

    def _stripped(self, known: Derivation) -> Derivation:
        """Without the factors whose sign is known."""
        number, parts = factors(known.term)
        if sum(count for _, count in parts) < 2:
            return known
        if known.is_strict:
            self._record_nonzero(restated(known, Fact(known.term, "!=")))
        rest, times = self.algebra.term(number), []
        for part, count in parts:
            if sign := self.signed(part, True):
                times += [sign[1]] * count
                rest *= sign[0] ** count
            elif count > 1 and (nonzero := self.nonzeros.get(part)):
                times += [law(self.algebra, "square-positive", nonzero, x=part)] * (count // 2)
                rest *= part ** (count % 2)
            else:
                rest *= part**count
        return combine(rest, known.fact.relation, (1, known), times=times)

    def _record_sign(self, known: Derivation) -> None:
        if known.term.constant is not None:
            self.record(known)
            return
        term = primitive(known.term)
        known = restated(known, Fact(term, known.fact.relation))
        if not known.is_strict and (nonzero := self.nonzeros.get(canonical(term))):
            known = sharpened(known, nonzero)
        if opposite := self.signs.get(-term):
            if known.is_strict or opposite.is_strict:
                self.absurd = added(self.algebra, (1, known), (1, opposite))
            else:
                del self.signs[-term]
                self.record(squeezed(known, opposite))
        elif any(gap < 0 for _, gap in self._parallel(term)):
            self.shown.setdefault(term, known)
        elif (rounded := self.rounded(known)).term != term:
            self.signs.pop(term, None)
            self.shown.setdefault(term, known)
            self._record_sign(rounded)
        elif term not in self.signs or known.is_strict:
            self._keep(known)

    def _parallel(self, term: Term) -> list[tuple[Term, Fraction]]:
        """The known bounds that are the term plus a number, once scaled, each with that number."""
        varying = term - constant_part(term)
        unit, found = primitive(varying), []
        for other in [x for x in self.signs if x.atoms == unit.atoms]:
            if primitive(rest := other - constant_part(other)) == unit:
                found.append(
                    (other, constant_part(other) * ratio(varying, rest) - constant_part(term))
                )
        return found

    def _keep(self, known: Derivation) -> None:
        """Of bounds that differ by a number, the tightest is enough."""
        term, offset = known.term, constant_part(known.term)
        for other, _ in self._parallel(term):
            self.shown[other] = self.signs.pop(other)
        for other, gap in self._parallel(-term):
            if gap < 0:
                scale = ratio(term - offset, -other + constant_part(other))
                self.record(added(self.algebra, (1, known), (scale, self.signs[other])))
        self.signs[term] = known
        if offset < 0 and len(term.coefficients) == 2:
            positive = combine(term - offset, ">", (1, known), (-offset,))
            if not self.recalled(unit := primitive(positive.term), True):
                self.shown[unit] = restated(positive, Fact(unit, ">"))

    def rounded(self, known: Derivation) -> Derivation:
        """A bound on an integer is an integer, and is not strict."""
        varying = known.term - constant_part(known.term)
        unit = primitive(varying)
        scale = ratio(varying, unit)
        slack = constant_part(known.term) / scale
        least = ceil(slack) - 1 if known.is_strict else floor(slack)
        if least == slack or not (whole := self.integer(unit + (least + 1))):
            return known
        above = combine(whole.term, ">", (1 / scale, known), (least + 1 - slack,))
        return law(self.algebra, "discrete", whole, above, n=whole.term).noted("it is an integer")


def _factor_nonzero(part: Term, whole: Derivation) -> Derivation:
    """part != 0, since a multiple of it is not 0."""
    fact = Fact(part, "!=")
    if canonical(whole.term) == part:
        return restated(whole, fact)
    number, parts = factors(whole.term)
    rest = part.algebra.product(x ** (count - (x == part)) for x, count in parts) * number
    zero = combine(whole.term, "==", (rest, suppose(fact.negated())))
    return by_contradiction(fact, clash(whole, zero))
