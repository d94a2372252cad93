"""From a fact about each index of a range to a fact about the whole, by one kind of induction."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import cycle

from exactefs.prover.context.cases import Case
from exactefs.prover.core.derivations import Derivation, combine, lemma, restated, squeezed, suppose
from exactefs.prover.core.errors import Inapplicable, NeedsCases
from exactefs.prover.core.polynomials import canonical, degree, primitive
from exactefs.prover.signs.products import KnownProduct, related, solved
from proofs_check.algebra.claims import Fact
from proofs_check.algebra.terms import Operand, Term


def new_integer(case: Case, letters: str) -> Term:
    """A variable of which the case says nothing. Its letter is how the steps show it."""
    variables = (case.algebra.variable(f"{x}#own{at}") for at, x in enumerate(cycle(letters)))
    return next(x for x in variables if Fact(x, "integer") not in case.premises)


def without(case: Case, unwanted: Callable[[Term], object]) -> Case:
    """A copy that has forgotten some facts, so that it is quicker and has more sample points."""
    poorer = case.copy()
    facts = poorer.facts
    for table in facts.tables():
        for term in [term for term in table if unwanted(term)]:
            del table[term]
    facts.premises = {x: known for x, known in facts.premises.items() if not unwanted(x.term)}
    poorer.waiting = [(known, on) for known, on in poorer.waiting if not unwanted(known.term)]
    return poorer


def plainly(case: Case, fact: Fact) -> Derivation | None:
    """As `case.evident`, but a linear bound is tried against the linear facts alone.

    Most questions here are of that kind and have the answer no, which is the costly one.
    """
    if fact in case.premises or fact.relation in ("integer", "fractional"):
        return case.evident(fact)
    if ("plain", fact) in case.facts.failures:
        return None
    with suppress(NeedsCases, Inapplicable):
        (term, relation), back = case.forms.cleared(fact)
        if degree(term) != 1 or case.facts.absurd:
            known = case.evident(Fact(term, relation))
        elif relation == "==":
            above = _linear(case, Fact(term, ">="))
            below = above and _linear(case, Fact(-term, ">="))
            known = squeezed(above, below) if above and below else None
        elif relation == "!=":
            known = case.facts.nonzeros.get(canonical(term))
            known = known or _linear(case, Fact(term, ">")) or _linear(case, Fact(-term, ">"))
        else:
            known = _linear(case, Fact(term, relation))
        if known:
            return back(restated(known, Fact(term, relation)))
    case.facts.failures["plain", fact] = 0
    return None


def _linear(case: Case, fact: Fact) -> Derivation | None:
    strict = fact.relation == ">"
    if known := case.facts.recalled(primitive(fact.term), strict):
        return restated(known, fact)
    if not case.facts.may_hold(fact.term, strict):
        return None
    signs, equations = ([x for x in xs if degree(x.term) == 1] for xs in related(case, fact.term))
    one, denial = case.algebra.term(1), suppose(fact.negated())
    columns = [KnownProduct(known.term, (known,)) for known in (*signs, denial)]
    columns += [KnownProduct(known.term, (known,), weight=one) for known in equations]
    return solved(fact, denial, [*columns, KnownProduct(one, ())])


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
        self.k = new_integer(case, "jlr")

    @cached_property
    def inside(self) -> Case:
        """The case in which k is one of them."""
        k = self.k
        bounds = Fact(k, "integer"), Fact(k - self.low, ">="), Fact(self.high - k, ">=")
        return self.case.extended([suppose(fact) for fact in bounds])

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
        k, low = self.k, self.low
        strict = relation == ">" and bool(plainly(self.case, Fact(self.high - low, ">=")))
        relation = ">=" if relation == ">" and not strict else relation
        each = combine(total - self.at(total, k - 1), relation, *parts)
        fact = Fact(total - self.at(total, low - 1), relation)
        step = combine(*fact, (1, self.hypothesis(fact)), (1, each))
        if not strict:
            return self.inducted(combine(self.algebra.term(0), relation), step, low - 1)
        whole, room = self.case.require(Fact(low, "integer")), Fact(self.high - low, ">=")
        return self.inducted(moved(each, {k: low}, [whole, suppose(room)]), step, low)

    def hypothesis(self, fact: Fact) -> Derivation:
        return suppose(fact.at({self.k: self.k - 1}))

    def inducted(self, base: Derivation, step: Derivation, first: Term) -> Derivation:
        """The step's fact at `high`. It rests on its `hypothesis`, and `base` has it at `first`."""
        case, k, high, fact = self.case, self.k, self.high, step.fact
        room = suppose(Fact(high - k - 1, ">="))
        following = [
            combine(k + 1, "integer", (1, suppose(Fact(k, "integer"))), (1,)),
            combine(
                k + 1 - self.low, ">=", (1, suppose(Fact(k - first, ">="))), (first + 1 - self.low,)
            ),
        ]
        later = moved(step, {k: k + 1}, [*following, room, suppose(fact)])
        kept = [combine(high - k, ">=", (1, room), (1,))]
        fields = {"on": k, "from": first, "base": base, "step": later, "kept": kept}
        outer = frozenset(x for x in step.hypotheses if x.at({k: high}) == x)
        outer |= base.hypotheses - {Fact(high - first, ">=")}
        ends = [Fact(first, "integer"), Fact(high, "integer"), Fact(high - first, ">=")]
        proved = Derivation("induction", fact, fields, outer)
        return moved(proved, {k: high}, list(map(case.require, ends)))
