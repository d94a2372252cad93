"""Bounds on a product, from the range of its factors. They turn it into a sum where that helps."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from exactefs.prover.context.cases import Case
from exactefs.prover.core.atoms import arguments_of, calls
from exactefs.prover.core.derivations import Derivation, combine, law
from exactefs.prover.core.errors import Inapplicable, NeedsCases
from exactefs.prover.goals.goal import Goal
from exactefs.prover.sequences.instances import Universal, instantiated
from exactefs.prover.sequences.spans import Span, plainly, without
from proofs_check.algebra.claims import Fact
from proofs_check.algebra.terms import Term

MAX_PRODUCTS = 4


def product_bounds(
    case: Case,
    goal: Goal,
    products: Sequence[Term],
    terms: Sequence[Term],
    universals: Sequence[Universal],
) -> Iterator[Derivation]:
    """`terms` are what the goal and the case hold, and tell which bounds could be of use."""
    case = without(case, lambda term: calls([term], "sum", "product"))
    for product in products[:MAX_PRODUCTS]:
        _, _, low, high = arguments_of(product)
        if plainly(case, Fact(high - low + 1, ">=")):
            span = Span(case, low, high)
            factor = span.term_of(product)
            inside = instantiated(span.inside, universals, [factor]).case
            if sign := inside.evident(Fact(factor, ">")) or inside.evident(Fact(factor, ">=")):
                yield from filter(None, _bounds(span, inside, sign, goal, terms))


def _bounds(
    span: Span, inside: Case, sign: Derivation, goal: Goal, terms: Sequence[Term]
) -> Iterator[Derivation | None]:
    """`sign` shows that the product's factor at k is not negative."""
    algebra, factor, k, low = span.algebra, sign.term, span.k, span.low

    def compared(side: int, bound: Term, relation: str) -> Derivation | None:
        """side*(product - bound) has the relation, if each step of the bound allows that."""
        fact = Fact((algebra.apply("product", factor, k, low, k) - bound) * side, relation)
        growth = (span.at(bound, k - 1) * factor - bound) * side
        slack = Fact(growth, "==" if relation == "==" else ">=")
        with suppress(NeedsCases, Inapplicable):
            if kept := goal.needing(slack)._replace(effort=1).prove(inside):
                last = span.inside.law("product-last", m=low, n=k, **{"f()": factor, "f(_)": k})
                step = combine(*fact, (1, span.hypothesis(fact), sign), (side, last), (1, kept))
                base = span.case.require(fact.at({k: low - 1}))
                return span.inducted(base, step, low - 1).noted("factor by factor")
        return None

    yield compared(1, algebra.term(0), sign.fact.relation)
    excess = span.sum(factor - 1, low, k)
    for side in (side for side in (1, -1) if inside.evident(Fact((factor - 1) * side, ">="))):
        yield compared(side, algebra.term(1), ">=")
        yield compared(1, excess + 1, ">=") if calls(terms, "sum") else None
    if sign.is_strict and calls(terms, "log"):
        logarithm = algebra.apply("log", factor)
        yield compared(1, algebra.apply("exp", span.sum(logarithm, low, k)), "==")
        yield span.summed(law(algebra, "log-tangent", sign, x=factor)).noted("term by term")
    elif calls(terms, "exp"):
        yield compared(-1, algebra.apply("exp", excess), ">=")
