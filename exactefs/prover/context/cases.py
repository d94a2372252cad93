"""One case of a proof: its premises and definitions, and direct proofs from them."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from math import inf
from typing import NamedTuple

from exactefs.prover.context.facts import Facts
from exactefs.prover.context.normal_forms import NormalForms, Quotient
from exactefs.prover.context.samples import Samples
from exactefs.prover.core.derivations import (
    BOTH_CASES,
    Derivation,
    by_contradiction,
    by_law,
    clash,
    combine,
    congruent,
    instance,
    join_cases,
    restated,
    squeezed,
    step,
    suppose,
)
from exactefs.prover.core.errors import Inapplicable, NeedsCases, OutOfEffort
from exactefs.prover.core.polynomials import (
    as_atom,
    atom_term,
    coefficients,
    degree,
    division,
    ratio,
)
from proofs_check.algebra.claims import Clause, Fact
from proofs_check.algebra.terms import Operand, Term

MAX_PREMISES = 250


class Methods(NamedTuple):
    """The two halves of the search, which call each other through a case."""

    rewrite: Callable[["Case", int], Quotient | None]
    show: Callable[["Case", Term, bool, int], Derivation | None]


Prover = Callable[["Case"], Derivation | None]  # of some one fact, in any case


@dataclass
class Memory:
    """What the search has done in one case, so that it does nothing twice."""

    children: dict[object, "Case"] = field(default_factory=dict)
    solved: dict[Fact, Derivation] = field(default_factory=dict)
    used: set[tuple[str, object]] = field(default_factory=set)  # as ("bounded", the atom e)
    open_goals: list[tuple[Term, bool]] = field(default_factory=list)
    expanded: frozenset[int] = frozenset()  # atoms that the goal in hand has been rid of


class Case:
    """What is known at one point of a proof, such as x > 0 in one half of a proof about abs(x)."""

    def __init__(self, samples: Samples, methods: Methods) -> None:
        self.algebra, self.methods = samples.algebra, methods
        self.facts = Facts(samples, self.show)
        self.forms = NormalForms(self.facts, self._rewritten, self.add)
        self.memory = Memory()
        self.clauses: list[tuple[int, Clause]] = []  # assumptions that leave a choice
        self.waiting: list[tuple[Derivation, Fact]] = []  # each with the split that it waits for
        self.definitions: dict[Term, tuple[Term, Derivation]] = {}  # variable -> value, equation

    @property
    def premises(self) -> dict[Fact, Derivation]:
        return self.facts.premises

    def copy(self) -> "Case":
        other = Case(self.facts.samples, self.methods)
        other.facts.inherit(self.facts)
        other.forms.inherit(self.forms)
        other.memory = Memory(solved=dict(self.memory.solved), used=set(self.memory.used))
        other.clauses, other.waiting = list(self.clauses), list(self.waiting)
        other.definitions = self.definitions
        return other

    def show(self, term: Term, strict: bool, depth: int) -> Derivation | None:
        """term > 0, or term >= 0 if that is enough and no more was found."""
        return self.methods.show(self, term, strict, depth)

    def afresh(
        self, premises: Iterable[Derivation], clauses: Sequence[tuple[int, Clause]] = ()
    ) -> "Case":
        """A case with just these premises. Those that define a variable are substituted first."""
        case = Case(self.facts.samples, self.methods)
        case.facts.premises, case.clauses = {x.fact: x for x in premises}, list(clauses)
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
        if fact not in self.memory.children:
            self.memory.children[fact] = self.given(suppose(fact, note))
        return self.memory.children[fact]

    def given(self, known: Derivation) -> "Case":
        """The case with one more premise."""
        if len(self.premises) > MAX_PREMISES:
            raise OutOfEffort
        if known.fact.relation == "==" and self._defined_by(self.substitution(known.term)[0]):
            return self.afresh([*self.premises.values(), known], self.clauses)
        case = self.extended([known])
        case.settle()
        return case

    def extended(self, facts: Iterable[Derivation]) -> "Case":
        """A copy with more premises. It is not settled, so it is safe to make in a rewriting."""
        case = self.copy()
        for known in facts:
            case.premises[known.fact] = known
            case.add(known)
        return case

    def add(self, known: Derivation) -> None:
        try:
            if known.fact.relation != "fractional":
                self.facts.record(self.forms.reduced(known))
            elif whole := self.prove(known.fact.negated(), 0):
                self.facts.record(clash(known, whole))
        except NeedsCases as split:
            self.waiting.append((known, split.fact))
        except Inapplicable:
            pass

    def settle(self) -> None:
        """Take up the facts and the clauses that were waiting, for as long as that helps."""
        while not self.facts.absurd:
            before = len(self.waiting), len(self.clauses), len(self.premises)
            waiting, self.waiting = self.waiting, []
            for known, _ in waiting:
                self.add(known)
            for number, clause in list(self.clauses):
                self._narrow(number, clause)
            self.forms.refresh()
            if (len(self.waiting), len(self.clauses), len(self.premises)) == before:
                return

    def _narrow(self, number: int, clause: Clause) -> None:
        if any(map(self.evident, clause)):
            self.clauses.remove((number, clause))
            return
        parts = {part: self.evident(part.negated()) for part in clause}  # why each fails, if so
        by = [reason for reason in parts.values() if reason]
        if len(by) >= len(clause) - 1:
            self.clauses.remove((number, clause))
            fact = next((part for part in clause if not parts[part]), clause[0])
            self.premises[fact] = step("assumption", fact, by, clause=number, by=by)
            self.add(self.premises[fact])

    def _rewritten(self, atom: int) -> Quotient | None:
        term = atom_term(self.algebra, atom)
        new, equal = self.substitution(term)
        if new != term:
            return self.forms.via(term, equal)
        with suppress(Inapplicable):
            return self.methods.rewrite(self, atom)
        return None

    def prove(self, fact: Fact, depth: int) -> Derivation | None:
        """A direct proof of a fact about any term. May raise `NeedsCases`."""
        if fact in self.premises:
            return self.premises[fact]
        outer, self.memory.expanded = self.memory.expanded, frozenset()
        try:
            return self._prove(fact, depth)
        except Inapplicable:
            return None
        finally:
            self.memory.expanded = outer

    def _prove(self, fact: Fact, depth: int) -> Derivation | None:
        if self.facts.absurd:
            return by_contradiction(fact, self.facts.absurd)
        (term, relation), back = self.forms.cleared(fact)
        if self.facts.absurd:
            return by_contradiction(fact, self.facts.absurd)
        if ">" in relation:
            known = self.show(term, relation == ">", depth)
        elif relation == "==":
            known = self._zero(term, depth)
        elif relation == "!=":
            known = self.facts.nonzero(term, depth)
        else:
            known = self.facts.integer(term) if relation == "integer" else None
        return known and back(known)

    def _zero(self, term: Term, depth: int) -> Derivation | None:
        if not term.coefficients:
            return combine(term, "==")
        for equation in self.facts.equations.values():
            quotient, remainder = division(term, equation.term)
            if not remainder.coefficients:
                return combine(term, "==", (quotient, equation))
        above = self.facts.may_hold(-term) and self.show(term, False, depth)
        below = above and self.show(-term, False, depth)
        return squeezed(above, below) if above and below else None

    def evident(self, fact: Fact) -> Derivation | None:
        with suppress(NeedsCases):
            return self.prove(fact, 0)
        return None

    def decide(self, fact: Fact) -> tuple[bool, Derivation]:
        """Whether the fact holds, and why. Raises `NeedsCases` if that is not plain to see."""
        for depth in (0, 1):
            for truth, asked in ((True, fact), (False, fact.negated())):
                with self.algebra.limited_to(20_000 if depth else inf):
                    if known := self.prove(asked, depth):
                        return truth, known
        raise NeedsCases(fact)

    def law(self, name: str, **values: Operand) -> Derivation:
        """Its conclusion. Raises `NeedsCases` or `Inapplicable` unless its conditions are shown."""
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


def by_cases(case: Case, on: Fact, fact: Fact, prove: Prover) -> Derivation | None:
    """The fact, both where `on` holds and where it fails, unless a proof needs neither."""
    if on in case.premises or on.negated() in case.premises:
        return None
    found = []
    for supposed in (on, on.negated()):
        if not (known := prove(case.assuming(supposed, "suppose so"))):
            return None
        if supposed not in known.hypotheses:
            return known
        found.append(restated(known, fact))
    return join_cases(fact, on, *found).noted(BOTH_CASES)
