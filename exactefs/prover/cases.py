"""One case of a proof: its premises, and every term as a quotient of polynomials in plain atoms."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import NamedTuple

from exactefs.prover.derivations import (
    Derivation,
    by_contradiction,
    by_law,
    clash,
    combine,
    congruent,
    instance,
    law,
    restated,
    squeezed,
    step,
    suppose,
)
from exactefs.prover.knowledge import Knowledge
from exactefs.prover.polynomials import (
    Workspace,
    as_atom,
    atom_term,
    coefficients,
    common_factor,
    degree,
    division,
    factors,
    monic,
    pseudo_division,
    ratio,
)
from exactefs.prover.samples import Samples
from proofs_check.algebra.claims import Clause, Fact
from proofs_check.algebra.terms import Operand, Term

MAX_PREMISES = 250


class Split(Exception):
    """Nothing more can be done until it is known whether this fact holds."""

    def __init__(self, fact: Fact) -> None:
        self.fact = fact


class Inapplicable(Exception):
    """A law's condition fails in this case."""


class Quotient(NamedTuple):
    """A term's normal form. `proof` shows that bottom * term - top == 0, and bottom is not 0."""

    top: Term
    bottom: Term
    proof: Derivation


class Methods(NamedTuple):
    """The two halves of the search, which call each other through a case."""

    rewrite: Callable[["Case", int], Quotient | None]
    show: Callable[["Case", Term, bool, int], Derivation | None]


Prover = Callable[["Case"], Derivation | None]  # of some one fact, in any case


class Case(Knowledge):
    def __init__(self, algebra: Workspace, samples: Samples, methods: Methods) -> None:
        super().__init__(algebra, samples)
        self.methods = methods
        self.premises: dict[Fact, Derivation] = {}  # as they were stated
        self.clauses: list[tuple[int, Clause]] = []  # assumptions that leave a choice
        self.waiting: list[tuple[Derivation, Fact]] = []  # each with the split that it waits for
        self.definitions: dict[Term, tuple[Term, Derivation]] = {}  # variable -> value, equation
        self.values: dict[int, Quotient | None] = {}  # None for an atom that stays
        self.relations: dict[int, Derivation] = {}  # atom^k - something == 0, as for a root
        self.anchors: dict[object, Term] = {}  # the member in which a family of atoms is written
        self.forms: dict[Term, Quotient] = {}
        self.children: dict[object, Case] = {}
        self.solved: dict[Fact, Derivation] = {}
        self.stale = False  # whether an atom in some fact has a value by now
        self.expanded = frozenset[int]()  # atoms that the goal in hand has been rid of
        self.open_goals: list[tuple[Term, bool]] = []
        self._busy: list[int] = []

    def copy(self) -> "Case":
        other = super().copy()
        other.children, other._busy, other.open_goals = {}, [], []
        other.expanded = frozenset()
        return other

    def show(self, term: Term, strict: bool, depth: int) -> Derivation | None:
        return self.methods.show(self, term, strict, depth)

    def afresh(
        self, premises: Iterable[Derivation], clauses: Sequence[tuple[int, Clause]] = ()
    ) -> "Case":
        """A case with just these premises. Those that define a variable are substituted first."""
        case = Case(self.algebra, self.samples, self.methods)
        case.premises, case.clauses = {known.fact: known for known in premises}, list(clauses)
        for known in case.premises.values():
            if known.fact.relation == "==":
                case._define(case.substituted(known))
        for known in sorted(case.premises.values(), key=self._complexity):
            case.add(known)
        case.settle()
        return case

    def _complexity(self, known: Derivation) -> tuple[int, bool, int]:
        term, relation = known.fact
        return self.algebra.depth(term), relation != "integer", degree(term) + len(term.atoms)

    def _defined_by(self, term: Term) -> Term | None:
        """A variable that the equation gives outright. Integers are kept if there is a choice."""
        found = [
            variable
            for atom in sorted(term.atoms)
            if self.algebra.is_variable(variable := atom_term(self.algebra, atom))
            and len(parts := coefficients(term, atom)) == 2
            and parts[1].constant is not None
            and atom not in self.algebra.free(parts[0])
        ]

        def cost(variable: Term) -> tuple[bool, bool]:
            slope = coefficients(term, min(variable.atoms))[1].constant
            return Fact(variable, "integer") in self.premises, slope not in (1, -1)

        return min(found, key=cost, default=None)

    def _define(self, equation: Derivation) -> None:
        if variable := self._defined_by(equation.term):
            rest, slope = coefficients(equation.term, min(variable.atoms))
            value = rest * -ratio(self.algebra.term(1), slope)
            self.definitions[variable] = value, restated(equation, Fact(variable - value, "=="))

    def substitution(self, term: Term) -> tuple[Term, Derivation]:
        """The term with the definitions put in, and a derivation of term - that == 0."""
        now, links = term, []
        for variable, (value, equation) in self.definitions.items():
            if variable.atoms <= self.algebra.free(now):
                links.append(congruent(now, variable, variable, value, equation))
                now -= links[-1].term
        return now, combine(term - now, "==", *((1, link) for link in links))

    def substituted(self, known: Derivation) -> Derivation:
        term, equal = self.substitution(known.term)
        if term == known.term or known.fact.relation == "fractional":
            return known
        return combine(term, known.fact.relation, (1, known), (-1, equal))

    def assuming(self, fact: Fact, note: str = "") -> "Case":
        if fact not in self.children:
            self.children[fact] = self.given(suppose(fact, note))
        return self.children[fact]

    def given(self, known: Derivation) -> "Case":
        """The case with one more premise."""
        if len(self.premises) > MAX_PREMISES:
            raise RecursionError
        if known.fact.relation == "==" and self._defined_by(self.substitution(known.term)[0]):
            return self.afresh([*self.premises.values(), known], self.clauses)
        case = self.copy()
        case.premises[known.fact] = known
        case.add(known)
        case.settle()
        return case

    def add(self, known: Derivation) -> None:
        """Keep a fact about any term."""
        try:
            if known.fact.relation != "fractional":
                self.record(self.reduced(known))
            elif whole := self.prove(known.fact.negated(), 0):
                self.record(clash(known, whole))
        except Split as split:
            self.waiting.append((known, split.fact))
        except Inapplicable:
            pass

    def reduced(self, known: Derivation) -> Derivation:
        """The same fact, about a polynomial."""
        top, bottom, equal = self.normal(known.term)
        factor, unit = self._multiplier(bottom, known.fact.relation)
        if top == known.term and not unit:
            return known
        return combine(top * factor, known.fact.relation, (1, known, *unit), (-factor, equal))

    def settle(self) -> None:
        """Take up the facts and the clauses that were waiting, for as long as that helps."""
        while not self.absurd:
            before = len(self.waiting), len(self.clauses), len(self.premises)
            waiting, self.waiting = self.waiting, []
            for known, _ in waiting:
                self.add(known)
            for number, clause in list(self.clauses):
                self._narrow(number, clause)
            self.refresh()
            if (len(self.waiting), len(self.clauses), len(self.premises)) == before:
                return

    def open_parts(self, clause: Clause) -> dict[Fact, Derivation | None]:
        """For each part, why it fails if it is known to."""
        return {part: self.evident(part.negated()) for part in clause}

    def _narrow(self, number: int, clause: Clause) -> None:
        if any(map(self.evident, clause)):
            self.clauses.remove((number, clause))
            return
        parts = self.open_parts(clause)
        by = [reason for reason in parts.values() if reason]
        if len(by) >= len(clause) - 1:
            self.clauses.remove((number, clause))
            fact = next((part for part in clause if not parts[part]), clause[0])
            self.premises[fact] = step("assumption", fact, by, clause=number, by=by)
            self.add(self.premises[fact])

    def refresh(self) -> None:
        """Restate the facts whose atoms have values by now."""
        while self.stale and not (self.absurd or self._busy):
            self.stale, self.shown = False, {}
            outdated = []
            for table in (self.integers, self.nonzeros, self.signs, self.equations):
                outdated += [table.pop(term) for term in list(table) if self._is_outdated(term)]
            for atom, relation in list(self.relations.items()):
                if any(self.values.get(other, True) for other in relation.term.atoms):
                    outdated.append(self.relations.pop(atom))
            self.changed()
            for known in outdated:
                self.add(known)

    def _is_outdated(self, term: Term) -> bool:
        return any(self.values.get(atom, True) for atom in term.atoms)

    def revalue(self, atom: int, value: Quotient | None = None) -> None:
        """An atom that used to stay gets this value, or is rewritten again."""
        self.values.pop(atom, None)
        self.values |= {atom: value} if value else {}
        self.stale = True

    def normal(self, term: Term) -> Quotient:
        form = self.forms.get(term) or self.plain(term)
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
                self.forms[term] = form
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
                value = self._rewritten(atom)
            finally:
                self._busy.pop()
            circular = value and atom in value.top.atoms | value.bottom.atoms
            self.values.setdefault(atom, None if circular else value)
        return self.values.get(atom)

    def _rewritten(self, atom: int) -> Quotient | None:
        term = atom_term(self.algebra, atom)
        new, equal = self.substitution(term)
        if new != term:
            return self.via(term, equal)
        with suppress(Inapplicable):
            return self.methods.rewrite(self, atom)
        return None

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
        common = common_factor(top, bottom) if top.coefficients else monic(bottom)
        times = []
        if common.constant is None:
            times = [self._nonzero_factor(common)]
            top, bottom = division(top, common)[0], division(bottom, common)[0]
        if (scale := ratio(monic(bottom), bottom)) != 1:
            top, bottom = top * scale, bottom * scale
            parts = tuple((weight * scale, known) for weight, known in parts)
        return Quotient(top, bottom, combine(bottom * term - top, "==", *parts, times=times))

    def _nonzero_factor(self, term: Term) -> Derivation:
        if known := self.nonzero(term) or self.nonzero(term, 1):
            return known
        if Fact(term, "==") in self.premises or Fact(term, "!=") in self.premises:
            raise Inapplicable
        raise Split(Fact(term, "!="))

    def _multiplier(self, bottom: Term, relation: str) -> tuple[Term, list[Derivation]]:
        """M, and facts whose product is bottom * M, such that t and top * M share the relation."""
        factor, unit = self.algebra.term(1), []
        if bottom.constant is None and relation in ("integer", "fractional"):
            raise Inapplicable
        for part, count in factors(bottom)[1]:
            if ">" not in relation:
                unit += [self._nonzero_factor(part)] * count
            elif sign := self.signed(part, True):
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

    def prove(self, fact: Fact, depth: int) -> Derivation | None:
        """A direct proof of a fact about any term. May raise `Split`."""
        if fact in self.premises:
            return self.premises[fact]
        outer, self.expanded = self.expanded, frozenset()
        try:
            return self._prove(fact, depth)
        except Inapplicable:
            return None
        finally:
            self.expanded = outer

    def _prove(self, fact: Fact, depth: int) -> Derivation | None:
        if self.absurd:
            return by_contradiction(fact, self.absurd)
        (term, relation), back = self.cleared(fact)
        if self.absurd:
            return by_contradiction(fact, self.absurd)
        if ">" in relation:
            known = self.show(term, relation == ">", depth)
        elif relation == "==":
            known = self._zero(term, depth)
        elif relation == "!=":
            known = self.nonzero(term, depth)
        else:
            known = self.integer(term) if relation == "integer" else None
        return known and back(known)

    def _zero(self, term: Term, depth: int) -> Derivation | None:
        if not term.coefficients:
            return combine(term, "==")
        for equation in self.equations.values():
            quotient, remainder = division(term, equation.term)
            if not remainder.coefficients:
                return combine(term, "==", (quotient, equation))
        above = self.may_hold(-term) and self.show(term, False, depth)
        below = above and self.show(-term, False, depth)
        return squeezed(above, below) if above and below else None

    def evident(self, fact: Fact) -> Derivation | None:
        with suppress(Split):
            return self.prove(fact, 0)
        return None

    def decide(self, fact: Fact) -> tuple[bool, Derivation]:
        """Whether the fact holds, and why. Raises `Split` if that is not plain to see."""
        for depth in (0, 1):
            for truth, asked in ((True, fact), (False, fact.negated())):
                with self.algebra.share(20_000 if depth else 10**9):
                    if known := self.prove(asked, depth):
                        return truth, known
        raise Split(fact)

    def law(self, name: str, **values: Operand) -> Derivation:
        """Its conclusion. Raises `Split` or `Inapplicable` unless its conditions are shown."""
        *failures, conclusion = instance(self.algebra, name, values)
        by = [self.require(failure.negated()) for failure in failures if not failure.is_absurd]
        return by_law(conclusion, name, values, by)

    def require(self, fact: Fact) -> Derivation:
        holds, known = (False, None) if fact.is_absurd else self.decide(fact)
        if not holds or known is None:
            raise Inapplicable
        return known

    def function_of(self, term: Term) -> str:
        """The function, if the term is one application."""
        return "" if (atom := as_atom(term)) is None else self.algebra.atoms[atom].function
