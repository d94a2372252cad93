"""Remove a variable by writing it as its bound plus a slack, as in n = 3 + x with x >= 0.

With bounds l/a <= v <= u/c, the slacks x = a*v - l and y = u - c*v give
v = (l*y + u*x)/(a*y + c*x). The goal times a power of that denominator is a form in x and y, which
is not negative if none of its coefficients is. A missing bound is at infinity: its denominator is 0
and its slack is 1.
"""

from collections.abc import Iterator
from itertools import islice, product
from typing import NamedTuple

from proofs_check.symbolic import polynomials
from proofs_check.symbolic.facts import Fact, Facts, knowing
from proofs_check.symbolic.goals import Goal
from proofs_check.symbolic.polynomials import Algebra, Poly
from proofs_check.symbolic.steps import Step

MAX_PAIRS = 12


class Bound(NamedTuple):
    top: Poly
    bottom: Poly  # positive, or 0 at infinity
    strict: bool
    because: tuple[Step, ...] = ()


def by_bounds(goal: Goal) -> Step | None:
    one = goal.algebra.ring.one
    below, above = Bound(-one, one - one, True), Bound(one, one - one, True)
    # Atoms come last in the ring and depend on the names, so they go first.
    for variable in reversed(goal.claim.variables):
        lowers, uppers = _bounds(goal, variable)
        rest = _without(goal, variable, lowers, uppers)
        pairs = [*product(lowers, [above]), *product([below], uppers), *product(lowers, uppers)]
        for lower, upper in pairs[:MAX_PAIRS]:
            form = _form(goal.algebra, goal.claim.poly, variable, lower, upper)
            for claims in _enough(form, goal.claim.strict, lower, upper):
                if (steps := goal.prove_all(claims, rest)) is not None:
                    how = _wording(goal.algebra, variable, lower, upper, form)
                    return goal.done(how, [*lower.because, *upper.because, *steps])
    return None


def by_projection(goal: Goal) -> Step | None:
    """Drop a variable that the goal lacks, and keep that its bounds are in order."""
    others = {at for fact in goal.facts for at in fact.variables} - set(goal.claim.variables)
    for variable in sorted(others):
        rest = _without(goal, variable, *_bounds(goal, variable))
        if not set(rest) <= set(goal.facts) and (
            step := goal.prove(goal.claim.poly, goal.claim.strict, rest)
        ):
            return step
    return None


def _bounds(goal: Goal, variable: int) -> tuple[list[Bound], list[Bound]]:
    lowers, uppers = [], []
    for fact in reversed(goal.facts):
        if variable in fact.variables and polynomials.degree(fact.poly, variable) == 1:
            offset, slope = polynomials.coefficients(fact.poly, variable)
            if not (found := goal.sign(slope, True, min(goal.depth, 2))):
                continue
            because = fact.because if slope.is_ground else (*fact.because, found[1])
            if found[0] > 0:
                lowers.append(Bound(-offset, slope, fact.strict, because))
            else:
                uppers.append(Bound(offset, -slope, fact.strict, because))
    return lowers, uppers


def _without(goal: Goal, variable: int, lowers: list[Bound], uppers: list[Bound]) -> Facts:
    times = goal.algebra.times
    ordered = (
        Fact(
            times(upper.top, lower.bottom) - times(lower.top, upper.bottom),
            lower.strict or upper.strict,
            lower.because + upper.because,
        )
        for lower, upper in islice(product(lowers, uppers), MAX_PAIRS)
    )
    kept = tuple(fact for fact in goal.facts if variable not in fact.variables)
    return knowing(goal.algebra, kept, ordered)


def _form(algebra: Algebra, poly: Poly, variable: int, lower: Bound, upper: Bound) -> list[Poly]:
    """The coefficients of y^d, x*y^(d-1), ..., x^d, by Horner's rule."""
    zero, times = algebra.ring.zero, algebra.times

    def grown(form: list[Poly], of_y: Poly, of_x: Poly) -> list[Poly]:
        pairs = zip([*form, zero], [zero, *form], strict=True)
        return [times(same, of_y) + times(lesser, of_x) for same, lesser in pairs]

    *parts, lead = polynomials.coefficients(poly, variable)
    form, denominator = [lead], [algebra.ring.one]
    for part in reversed(parts):
        denominator = grown(denominator, lower.bottom, upper.bottom)
        pairs = zip(grown(form, lower.top, upper.top), denominator, strict=True)
        form = [so_far + times(part, scale) for so_far, scale in pairs]
    return form


def _enough(form: list[Poly], strict: bool, lower: Bound, upper: Bound) -> Iterator[list[Fact]]:
    """Sets of claims about the coefficients, each of which gives the goal."""
    # Where a bound is attained, only the coefficient at that end counts.
    ends = {at for at, bound in ((0, lower), (len(form) - 1, upper)) if not bound.strict}
    choices = [set()] if not strict else [ends] if ends else [{at} for at in range(len(form))]
    for positive in choices:
        claims = [Fact(part, at in positive) for at, part in enumerate(form)]
        yield sorted(claims, key=lambda claim: len(claim.variables))


def _wording(algebra: Algebra, variable: int, lower: Bound, upper: Bound, form: list[Poly]) -> str:
    name = algebra.labels[variable]
    slack = next(x for x in ("x", "y", "z", "u", "w", "x'") if x not in algebra.names)

    def value(bound: Bound, slack_part: str = "") -> str:
        top = algebra.text(bound.top) + slack_part
        return top if bound.bottom == 1 else f"({top})/{algebra.text(bound.bottom, bracket=True)}"

    if lower.bottom and upper.bottom:
        how = f"between {name} = {value(lower)} and {value(upper)}, its Bernstein form has"
    else:
        bound, sign = (lower, "+") if lower.bottom else (upper, "-")
        form = form if lower.bottom else form[::-1]
        how = f"substitute {name} = {value(bound, f' {sign} {slack}')}"
        how += f" with {slack} {'>' if bound.strict else '>='} 0, which leaves"
    listed = ", ".join(map(algebra.text, form[:8])) + (", ..." if len(form) > 8 else "")
    return f"{how} the coefficients {listed}"
