"""From a fact about each index of a range to a fact about the whole, by one kind of induction."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import count

from exactefs.prover.context.cases import Case
from exactefs.prover.core.derivations import Derivation, combine, lemma, suppose
from proofs_check.algebra.claims import Fact
from proofs_check.algebra.terms import Operand, Term


def new_integer(case: Case, letter: str) -> Term:
    """A variable of which the case says nothing."""
    variables = (case.algebra.variable(f"{letter}#own{number}") for number in count(1))
    return next(x for x in variables if Fact(x, "integer") not in case.premises)


def extended(case: Case, facts: Sequence[Derivation]) -> Case:
    """A copy with more premises. It is not settled, so it is safe to make within a rewriting."""
    richer = case.copy()
    for known in facts:
        richer.premises[known.fact] = known
        richer.add(known)
    return richer


def moved(
    known: Derivation, values: Mapping[Term, Term], by: Sequence[Derivation] = ()
) -> Derivation:
    """At other values. `by` gives there the hypotheses that change, and the others stay."""
    staying = [suppose(x) for x in ordered(known.hypotheses) if x.at(values) == x]
    return lemma(known.fact.at(values), known, values, [*by, *staying])


def ordered(facts: frozenset[Fact]) -> list[Fact]:
    """In an order that is the same in every run."""
    return sorted(facts, key=lambda x: (sorted(x.term.coefficients.items()), x.relation))


class Span:
    """The integers k from `low` to `high`, where the case knows that high >= low - 1."""

    def __init__(self, case: Case, low: Term, high: Term) -> None:
        self.case, self.algebra, self.low, self.high = case, case.algebra, low, high
        self.k = new_integer(case, "k")

    @cached_property
    def inside(self) -> Case:
        """The case in which k is one of them."""
        k = self.k
        bounds = Fact(k, "integer"), Fact(k - self.low, ">="), Fact(self.high - k, ">=")
        return extended(self.case, [suppose(fact) for fact in bounds])

    def at(self, term: Term, value: Operand) -> Term:
        return self.algebra.substitute(term, {self.k: self.algebra.term(value)})

    def term_of(self, application: Term) -> Term:
        """The term of a sum or a product, at k."""
        body, index, *_ = self.algebra.atoms[min(application.atoms)].arguments
        return self.algebra.substitute(body, {index: self.k})

    def sum(self, body: Term, low: Term, high: Term) -> Term:
        return self.algebra.apply("sum", body, self.k, low, high)

    def last_term(self, body: Term, low: Term, high: Term) -> Derivation:
        """The sum from low to high, less that to high - 1, less the last term, is 0."""
        return self.inside.law("sum-last", m=low, n=high, **{"f()": body, "f(_)": self.k})

    def summed(
        self, each: Derivation, parts: Sequence[tuple[Operand, Term]] | None = None
    ) -> Derivation:
        """The sum of a fact about k. Its term is these multiples of terms, and a rest without k."""
        algebra, k, low = self.algebra, self.k, self.low
        weighed = [(algebra.term(weight), body) for weight, body in parts or [(1, each.term)]]
        rest = each.term - algebra.total(weight * body for weight, body in weighed)
        total = algebra.total(weight * self.sum(body, low, k) for weight, body in weighed)
        lasts = [(weight, self.last_term(body, low, k)) for weight, body in weighed]
        return self.accumulated(total + rest * k, each.fact.relation, (1, each), *lasts)

    def accumulated(
        self, total: Term, relation: str, *parts: tuple[Operand, Derivation]
    ) -> Derivation:
        """total(high) - total(low - 1) has the relation, where the parts add up to its step at k.

        A strict one becomes weak if the span may be empty.
        """
        case, k, low, high = self.case, self.k, self.low, self.high
        strict = relation == ">" and bool(case.evident(Fact(high - low, ">=")))
        relation = ">=" if relation == ">" and not strict else relation
        each = combine(total - self.at(total, k - 1), relation, *parts)
        fact, first = Fact(total - self.at(total, low - 1), relation), low if strict else low - 1
        whole, room = case.require(Fact(first, "integer")), suppose(Fact(high - k - 1, ">="))
        if strict:
            base = moved(each, {k: low}, [whole, suppose(Fact(high - low, ">="))])
        else:
            base = combine(self.algebra.term(0), relation)
        following = [
            combine(k + 1, "integer", (1, suppose(Fact(k, "integer"))), (1,)),
            combine(k + 1 - low, ">=", (1, suppose(Fact(k - first, ">="))), (int(strict),)),
        ]
        later = moved(each, {k: k + 1}, [*following, room])
        step = combine(*fact.at({k: k + 1}), (1, suppose(fact)), (1, later))
        kept = [combine(high - k, ">=", (1, room), (1,))]
        fields = {"on": k, "from": first, "base": base, "step": step, "kept": kept}
        outer = frozenset(x for x in each.hypotheses if x.at({k: high}) == x) | whole.hypotheses
        ends = [case.require(Fact(high, "integer")), case.require(Fact(high - first, ">="))]
        return moved(Derivation("induction", fact, fields, outer), {k: high}, [whole, *ends])
