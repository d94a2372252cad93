"""Three classical facts about sums, each proved afresh for the terms in hand."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import permutations

from exactefs.prover.context.cases import Case
from exactefs.prover.core.atoms import arguments_of, calls, depends, function_of
from exactefs.prover.core.derivations import (
    Derivation,
    absurdity,
    added,
    by_contradiction,
    combine,
    join_cases,
    suppose,
)
from exactefs.prover.core.errors import Inapplicable, NeedsCases
from exactefs.prover.core.polynomials import coefficients
from exactefs.prover.sequences.linearity import pieces
from exactefs.prover.sequences.spans import Span, moved
from exactefs.prover.sequences.termwise import Stretch
from exactefs.prover.signs.products import square
from proofs_check.algebra.claims import Fact
from proofs_check.algebra.terms import Operand, Term

MAX_BODIES = 7


def is_double(application: Term) -> bool:
    """Whether the sum's term is a multiple of another sum, whose ends do not move."""
    body, index, *_ = arguments_of(application)
    inner = calls([body], "sum")
    if len(inner) != 1 or len(coefficients(body, min(inner[0].atoms))) != 2:
        return False
    _, _, low, high = arguments_of(inner[0])
    return len(body.coefficients) == 1 and not low.atoms and not depends(high, index)


def swapped(case: Case, double: Term) -> Derivation:
    """sum(w*sum(t, j), k) == sum(sum(w*t, k), j): a step in k adds the same to both."""
    outer = Span(case, *arguments_of(double)[2:])
    body, k, low = outer.term_of(double), outer.k, outer.low
    (nested,) = calls([body], "sum")
    inner = Span(outer.inside, *arguments_of(nested)[2:])
    weight, term = coefficients(body, min(nested.atoms))[1], inner.term_of(nested)
    now, before = (outer.sum(weight * term, low, end) for end in (k, k - 1))
    each = outer.last_term(weight * term, low, k)
    step = inner.summed(each, [(1, now), (-1, before), (-weight, term)])
    total = outer.sum(body, low, k) - inner.sum(now, inner.low, inner.high)
    known = outer.accumulated(total, "==", (1, outer.last_term(body, low, k)), (-1, step))
    return known.noted("by summing in the other order")


def jensen(stretch: Stretch, case: Case) -> Iterator[Derivation]:
    """For a term w*log(u) or w*exp(u): the tangent at the mean of u, weighted by w."""
    span = Span(case, stretch.span.low, stretch.span.high)
    algebra, bodies = case.algebra, set(stretch.bodies.values())
    for body in stretch.bodies.values():
        curves = [x for x in calls([body], "log", "exp") if x.atoms <= body.atoms]
        if len(curves) != 1:
            continue
        (u,), weight = arguments_of(curves[0]), coefficients(body, min(curves[0].atoms))[1]
        sign = stretch.inside.evident(Fact(weight, ">="))
        if not (sign and stretch.pieces(weight * u + weight) <= bodies):
            continue
        moment, mass = (span.sum(x, span.low, span.high) for x in (weight * u, weight))
        mean = moment * algebra.apply("inverse", mass)
        with suppress(NeedsCases, Inapplicable):
            inside = stretch.prepared(span.inside).case
            if function_of(curves[0]) == "log":
                tangent = inside.law("log-tangent", x=u * algebra.apply("inverse", mean))
            else:
                tangent = inside.law("exp-series", x=u - mean, n=0)
            yield span.summed(added(algebra, (1, sign, tangent))).noted("by Jensen's inequality")


def cauchy_schwarz(stretch: Stretch) -> Iterator[Derivation]:
    """sum(v)^2 <= sum(u)*sum(w) for w = v^2/u, where u >= 0 and all are terms of the sums."""
    algebra, inside = stretch.k.algebra, stretch.inside
    bodies = [algebra.term(1), *dict.fromkeys(stretch.bodies.values())][:MAX_BODIES]
    done = set[frozenset[Term]]()
    for u, v in permutations(bodies, 2):
        if not inside.evident(Fact(u, ">=")):
            continue
        with suppress(NeedsCases, Inapplicable):
            away = inside.assuming(Fact(u, "!="))
            parts, _ = pieces(away, v * v * algebra.apply("inverse", u), stretch.k)
            w = algebra.total(piece * weight for piece, weight in parts.items())
            if parts.keys() <= set(bodies) and (key := frozenset([u, w])) not in done:
                done.add(key)
                yield from filter(None, [_inequality(stretch, u, v, w)])


def _inequality(stretch: Stretch, u: Term, v: Term, w: Term) -> Derivation | None:
    """The form u*x^2 - 2*v*x*y + w*y^2 is never negative, and so its sum is not."""
    span, algebra = stretch.span, u.algebra
    x, y = algebra.variable("x#form"), algebra.variable("y#form")
    if not (each := _form(stretch, u, v, w, x, y)):
        return None
    form = span.summed(each, [(x * x, u), (x * y * -2, v), (y * y, w)])
    a, b, c = (
        span.sum(t, span.low, span.high) - span.sum(t, span.low, span.low - 1) for t in (u, v, w)
    )

    def at(first: Operand, second: Operand) -> Derivation:
        return moved(form, {x: algebra.term(first), y: algebra.term(second)})

    # At (b, a) the form is a*(a*c - b^2). So if that factor is negative, a is 0, and so is c.
    fact = Fact(a * c - b * b, ">=")
    denied = suppose(fact.negated())
    no_a = combine(-a, ">=", (1, at(b, a)), times=[denied])
    no_c = combine(-c, ">=", (1, at(c, b)), times=[denied])
    first, last = at(1, 0), at(0, 1)
    parts = (
        (4, denied),
        (1, at(1, 1), at(1, -1)),
        (1, first, no_a),
        (1, last, no_c),
        (2, first, last),
    )
    absurd = combine(*absurdity(algebra), *parts)
    return by_contradiction(fact, absurd).noted("by the Cauchy-Schwarz inequality")


def _form(stretch: Stretch, u: Term, v: Term, w: Term, x: Term, y: Term) -> Derivation | None:
    """u times the form is a square. Where u is 0, so is v."""
    inside, fact = stretch.inside, Fact(u * x * x - v * x * y * 2 + w * y * y, ">=")
    if not (same := inside.evident(Fact(u * w - v * v, "=="))):
        return None

    def divided(positive: Derivation) -> Derivation:
        return combine(*fact, (1, square(u * x - v * y)), (y * y, same), times=[positive])

    if positive := inside.evident(Fact(u, ">")):
        return divided(positive)
    flat = stretch.goal.needing(fact)._replace(effort=1).prove(inside.assuming(Fact(-u, ">=")))
    return flat and join_cases(fact, Fact(u, ">"), divided(suppose(Fact(u, ">"))), flat)
