"""Bounds on a product, from the range of its factors. They turn it into a sum where that helps."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from exactefs.prover.context.cases import Case
from exactefs.prover.core.derivations import Derivation, combine, law
from exactefs.prover.core.errors import Inapplicable, NeedsCases
from exactefs.prover.goals.goal import Goal
from exactefs.prover.sequences.atoms import arguments_of, calls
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
                yield from filter(None, _bounds(_Product(span, inside, sign, goal), terms))


class _Product:
    """`sign` shows that its factor at k is not negative."""

    def __init__(self, span: Span, inside: Case, sign: Derivation, goal: Goal) -> None:
        self.span, self.inside, self.sign, self.goal = span, inside, sign, goal

    def compared(self, side: int, bound: Term, relation: str) -> Derivation | None:
        """side*(product - bound) has the relation, if each step of the bound allows that."""
        span, factor, k = self.span, self.sign.term, self.span.k
        fact = Fact(
            (span.algebra.apply("product", factor, k, span.low, k) - bound) * side, relation
        )
        slack = Fact(
            (span.at(bound, k - 1) * factor - bound) * side, "==" if relation == "==" else ">="
        )
        with suppress(NeedsCases, Inapplicable):
            if kept := self.goal.needing(slack)._replace(effort=1).prove(self.inside):
                last = span.inside.law(
                    "product-last", m=span.low, n=k, **{"f()": factor, "f(_)": k}
                )
                step = combine(
                    *fact, (1, span.hypothesis(fact), self.sign), (side, last), (1, kept)
                )
                base = span.case.require(fact.at({k: span.low - 1}))
                return span.inducted(base, step, span.low - 1).noted("factor by factor")
        return None


def _bounds(product: _Product, terms: Sequence[Term]) -> Iterator[Derivation | None]:
    span, sign, algebra = product.span, product.sign, product.span.algebra
    factor, one = sign.term, algebra.term(1)
    yield product.compared(1, algebra.term(0), sign.fact.relation)
    excess = span.sum(factor - 1, span.low, span.k)
    for side in (
        side for side in (1, -1) if product.inside.evident(Fact((factor - 1) * side, ">="))
    ):
        yield product.compared(side, one, ">=")
        yield product.compared(1, excess + 1, ">=") if calls(terms, "sum") else None
    if sign.is_strict and calls(terms, "log"):
        logarithm = algebra.apply("log", factor)
        yield product.compared(1, algebra.apply("exp", span.sum(logarithm, span.low, span.k)), "==")
        yield span.summed(law(algebra, "log-tangent", sign, x=factor)).noted("term by term")
    elif calls(terms, "exp"):
        yield product.compared(-1, algebra.apply("exp", excess), ">=")
