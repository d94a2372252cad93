"""Proofs under construction, and their lines. Nothing is checked until the kernel replays them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from exactefs.prover.core.polynomials import ratio
from proofs_check.algebra import laws
from proofs_check.algebra.claims import Clause, Fact
from proofs_check.algebra.terms import Algebra, Operand, Term
from proofs_check.digits import write_fraction


@dataclass(eq=False, slots=True)
class Derivation:
    """One step of the format, holding its terms and premises in place of their numbers."""

    rule: str
    fact: Fact
    fields: dict[str, Any]
    hypotheses: frozenset[Fact]
    note: str = ""  # a step with a note is shown to people

    @property
    def term(self) -> Term:
        return self.fact.term

    @property
    def is_strict(self) -> bool:
        return self.fact.relation == ">"

    def noted(self, note: str) -> "Derivation":
        self.note = self.note or note
        return self


Part = tuple[Any, ...]  # a weight, and the facts that it multiplies


BOTH_CASES = "it holds both where {on} and where that fails"


def step(rule: str, fact: Fact, premises: Iterable[Derivation], **fields: Any) -> Derivation:
    hypotheses = frozenset[Fact]().union(*(premise.hypotheses for premise in premises))
    return Derivation(rule, fact, fields, hypotheses)


def absurdity(algebra: Algebra) -> Fact:
    return Fact(algebra.term(0), ">")


def relation_of(strict: bool) -> str:
    return ">" if strict else ">="


def suppose(fact: Fact, note: str = "") -> Derivation:
    return Derivation("suppose", fact, {}, frozenset([fact]), note)


def instance(algebra: Algebra, name: str, values: Mapping[str, Operand]) -> Clause:
    return laws.instance(algebra, name, {key: algebra.term(x) for key, x in values.items()})


def by_law(
    fact: Fact, name: str, values: Mapping[str, Operand], by: Sequence[Derivation]
) -> Derivation:
    scope = [[key, fact.term.algebra.term(value)] for key, value in values.items()]
    return step("law", fact, by, law=name, by=list(by), **{"with": scope})


def law(algebra: Algebra, name: str, *by: Derivation, **values: Operand) -> Derivation:
    """The law's conclusion, given derivations of exactly its conditions."""
    return by_law(instance(algebra, name, values)[-1], name, values, by)


def lemma(
    fact: Fact, proved: Derivation, values: Mapping[Term, Term], by: Sequence[Derivation]
) -> Derivation:
    pairs = [list(pair) for pair in values.items()]
    return step("lemma", fact, by, lemma=proved, by=list(by), **{"with": pairs})


def combine(
    term: Term, relation: str, *parts: Part, times: Sequence[Derivation] = ()
) -> Derivation:
    """`term`, multiplied by `times`, is the sum of the parts."""
    fact, zero = Fact(term, relation), term.algebra.term(0)
    kept: list[tuple[Term, list[Derivation]]] = [
        (scale, factors)
        for weight, *factors in parts
        if (scale := term.algebra.term(weight)).coefficients
        and all(factor.fact != (zero, "==") for factor in factors)
    ]
    if not times and len(kept) == 1 and [factor.fact for factor in kept[0][1]] == [fact]:
        return kept[0][1][0]
    premises = [*times, *(factor for _, factors in kept for factor in factors)]
    return step("combine", fact, premises, times=list(times), sum=list(map(list, kept)))


def added(algebra: Algebra, *parts: Part) -> Derivation:
    """The sum of parts that are each 0 or not negative, with the strongest relation."""
    terms, relations = [], set()
    for weight, *factors in parts:
        terms.append(algebra.product([algebra.term(weight), *(factor.term for factor in factors)]))
        found = {factor.fact.relation for factor in factors}
        if weight != 0 and "==" not in found:
            relations.add(">=" if ">=" in found else ">")
    relation = ">" if ">" in relations else ">=" if relations else "=="
    return combine(algebra.total(terms), relation, *parts)


def restated(known: Derivation, fact: Fact) -> Derivation:
    """A fact whose term is a multiple of the known one, and whose relation follows."""
    if known.fact == fact:
        return known
    if not fact.term.coefficients:
        return combine(*fact)
    return combine(*fact, (1 / ratio(known.term, fact.term), known))


def join_cases(fact: Fact, on: Fact, holds: Derivation, fails: Derivation) -> Derivation:
    hypotheses = (holds.hypotheses - {on}) | (fails.hypotheses - {on.negated()})
    return Derivation("cases", fact, {"on": on, "holds": holds, "fails": fails}, hypotheses)


def by_contradiction(fact: Fact, absurd: Derivation) -> Derivation:
    """The fact, from something absurd that may rest on its negation."""
    return absurd if absurd.fact == fact else join_cases(fact, fact, suppose(fact), absurd)


def clash(first: Derivation, second: Derivation) -> Derivation:
    """Something absurd, from a fact and its negation."""
    return lemma(absurdity(first.term.algebra), suppose(first.fact), {}, [first, second])


def squeezed(above: Derivation, below: Derivation) -> Derivation:
    """t == 0, from t >= 0 and -t >= 0."""
    weak = [restated(known, Fact(known.term, ">=")) for known in (above, below)]
    return law(above.term.algebra, "antisymmetry", *weak, x=above.term)


def sharpened(weak: Derivation, nonzero: Derivation) -> Derivation:
    """t > 0, from t >= 0 and t != 0."""
    by = [weak, restated(nonzero, Fact(weak.term, "!="))]
    return by_law(Fact(weak.term, ">"), "antisymmetry", {"x": weak.term}, by)


def congruent(pattern: Term, hole: Term, old: Term, new: Term, equal: Derivation) -> Derivation:
    """The pattern is the same with `old` and with `new` in its hole, given old - new == 0."""
    values = {"x": old, "y": new, "f()": pattern, "f(_)": hole}
    return law(pattern.algebra, "equal", equal, **values)


def lines_of(goals: Sequence[Derivation], chosen: Sequence[Term] = ()) -> list[dict[str, Any]]:
    """The lines that follow the header. `chosen` has a term for each thing that is to exist."""
    writer = _Writer()
    for derivation in _in_order(goals):
        fields = {"rule": derivation.rule, "fact": derivation.fact, **derivation.fields}
        line = {key: writer.written(value) for key, value in fields.items()}
        writer.numbers[derivation] = writer.line(line, derivation.note)
    last = {"goals": writer.written(list(goals))}
    last |= {"witnesses": writer.written(list(chosen))} if chosen else {}
    return [*writer.lines, last]


def _in_order(goals: Sequence[Derivation]) -> Iterator[Derivation]:
    """Each step after its premises. A chain of steps may be longer than Python's stack."""
    seen: set[Derivation] = set()
    stack = [(goal, False) for goal in reversed(goals)]
    while stack:
        derivation, ready = stack.pop()
        if ready:
            yield derivation
        elif derivation not in seen:
            seen.add(derivation)
            premises = list(_premises(list(derivation.fields.values())))
            stack += [(derivation, True), *((premise, False) for premise in reversed(premises))]


def _premises(value: Any) -> Iterator[Derivation]:
    if isinstance(value, Derivation):
        yield value
    elif isinstance(value, list):
        for item in value:
            yield from _premises(item)


class _Writer:
    def __init__(self) -> None:
        self.lines: list[dict[str, Any]] = []
        self.numbers: dict[Term | Derivation | str, int] = {}

    def line(self, line: dict[str, Any], note: str = "") -> int:
        """A line's number, where the header's is 1. A repeated line is written once."""
        line = {**line, "note": note} if note else line
        if (key := repr(line)) not in self.numbers:
            self.lines.append(line)
            self.numbers[key] = len(self.lines) + 1
        return self.numbers[key]

    def written(self, value: Any) -> Any:
        if isinstance(value, list | tuple):
            return [self.written(item) for item in value]
        if isinstance(value, Fraction):
            return write_fraction(value)
        if isinstance(value, Term) and value not in self.numbers:
            if value.constant is not None:
                return write_fraction(value.constant)
            self.numbers[value] = self.line(self._term(value))
        return self.numbers[value] if isinstance(value, Term | Derivation) else value

    def _term(self, term: Term) -> dict[str, Any]:
        algebra, first = term.algebra, min(term.atoms)
        if term == Term(algebra, {(first,): 1}):
            function, arguments, name = algebra.atoms[first]
            if function:
                return {"apply": function, "to": self.written(arguments)}
            return {"variable": name if isinstance(name, str) else f"#{name}"}
        atoms = {atom: self.written(Term(algebra, {(atom,): 1})) for atom in sorted(term.atoms)}
        return {
            "polynomial": [
                [write_fraction(Fraction(coefficient, term.denominator)), *map(atoms.get, monomial)]
                for monomial, coefficient in sorted(term.coefficients.items())
            ]
        }
