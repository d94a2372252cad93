"""sum(v)^2 <= sum(u)*sum(w), where each v^2 is u*w, and neither u nor w is negative."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import permutations

from exactefs.prover.core.derivations import (
    Derivation,
    absurdity,
    by_contradiction,
    combine,
    join_cases,
    suppose,
)
from exactefs.prover.core.errors import Inapplicable, NeedsCases
from exactefs.prover.sequences.linearity import pieces
from exactefs.prover.sequences.spans import moved
from exactefs.prover.sequences.termwise import Stretch
from exactefs.prover.signs.products import square
from proofs_check.algebra.claims import Fact
from proofs_check.algebra.terms import Operand, Term

MAX_BODIES = 7


def cauchy_schwarz(stretch: Stretch) -> Iterator[Derivation]:
    """For each u and v among the terms of the sums, if w is made of those too."""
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
