"""Whether a condition fails at a point. "Refuted" rests on this: a fault is only reported if sure.

A `forall` over all reals is only sampled, so one with no fault may still be false. It counts as
true only once the kernel has accepted a proof of it.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import NamedTuple

from exactefs.language.reals import Real
from exactefs.notation.trees import call, make, negation, rewritten, substituted, whole
from exactefs.prover.witnesses.points import Missing, Point, closed, truth_at, value_at
from proofs_check.algebra.evaluation import NotArithmetic, Undefined, indices
from proofs_check.algebra.meanings import differentiated, meaning
from proofs_check.algebra.syntax import parse
from proofs_check.algebra.syntax_tree import (
    COMPARISONS,
    EXTREMA,
    LIMITS,
    ORDERS,
    QUANTIFIERS,
    Expression,
    TooLarge,
    free_names,
    walk,
)

Proves = Callable[[Expression], bool]  # whether the kernel accepts a proof of a closed condition

MAX_INSTANCES = 1_000
COUNTS = (25, 5, 3, 1)  # of samples, by the number of `forall`s further in
SAMPLES = [Fraction(x) for x in ("0", "1", "1/2", "2", "-1", "3", "1/4", "3/4", "1/3", "2/3", "10")]


class Fault(NamedTuple):
    condition: Expression  # which is false, has no value, or is `proved` and rules another out
    point: Point  # with the values of the variables that are bound around the condition
    undefined: str = ""  # why it has no value, if so
    proved: bool = False


def is_finite(node: Expression) -> bool:
    """Whether it is true wherever it has no fault."""
    return not any(
        part.calls(*LIMITS, *EXTREMA, *ORDERS, "derivative")
        or (part.calls(*QUANTIFIERS) and len(part.operands) == 2)
        for part in walk(node)
    )


def fault(node: Expression, point: Point, proves: Proves | None = None) -> Fault | None:
    """Raises `Missing`, or `ExpressionError` where exact arithmetic cannot tell."""
    try:
        if node.kind == "and":
            return _first(((part, point) for part in node.operands), proves)
        if node.kind == "implies":
            given, claimed = node.operands
            return fault(claimed, point, proves) if truth_at(given, point) else None
        if node.calls(*QUANTIFIERS):
            return _quantified(node, point, proves)
        try:
            return None if truth_at(node, point) else Fault(node, point)
        except NotArithmetic:
            return _analytic(node, point, proves)
    except Undefined as undefined:
        return Fault(node, point, undefined.problem)


def _first(parts: Iterator[tuple[Expression, Point]], proves: Proves | None) -> Fault | None:
    """A part that lacks a value hides no fault of a later one."""
    missing = None
    for node, point in parts:
        try:
            if found := fault(node, point, proves):
                return found
        except Missing as error:
            missing = missing or error
    if missing:
        raise missing
    return None


def _quantified(node: Expression, point: Point, proves: Proves | None) -> Fault | None:
    body, variable, *ends = node.operands
    if node.name == "exists" and not ends:
        return None
    values = _integers(node, point) if ends else _samples(body, variable, point)
    instances = ((body, {**point, variable.name: value}) for value in values)
    if node.name == "forall":
        return _first(instances, proves)
    return Fault(node, point) if all(fault(*instance) for instance in instances) else None


def _integers(node: Expression, point: Point) -> list[Real]:
    low, high = (
        value_at(call(rounded, end), point)
        for rounded, end in zip(("ceil", "floor"), node.operands[2:], strict=True)
    )
    if not (isinstance(low, Fraction) and isinstance(high, Fraction)):
        raise TooLarge("the range is too long.")
    return [Fraction(k) for k in indices(node, low, high, MAX_INSTANCES)]


def _samples(body: Expression, variable: Expression, point: Point) -> list[Real]:
    """Fewer, the more `forall`s there are. For `x == 3 implies ...` it is 3 alone."""
    if body.kind == "implies" and (guard := body.operands[0]).kind == "==":
        name, value = guard.operands
        if name == variable and variable.name not in free_names(value):
            return [value_at(value, point)]
    inner = sum(part.calls("forall") for part in walk(body))
    own = [x for name, x in point.items() if isinstance(x, Fraction) and "#" not in name]
    nearby = [near for x in own for near in (x, x / 2, x + 1, x * 3 / 4, x - 1, -x)]
    values: dict[Real, None] = dict.fromkeys(
        [*SAMPLES[:5], *nearby[:12], *SAMPLES[5:], Fraction(1000), Fraction(-10)]
    )
    return [*values][: COUNTS[min(inner, len(COUNTS) - 1)]]


def _analytic(node: Expression, point: Point, proves: Proves | None) -> Fault | None:
    """Where a derivative or a maximum has a term with no value, people may still mean one."""
    if node.kind == "or":
        return None if truth_at(node.operands[0], point) else fault(node.operands[1], point, proves)
    if (plain := without_derivatives(node)) != node:
        found = fault(plain, point, proves)
        found = found._replace(condition=node) if found and found.condition is plain else found
    else:
        spelt = meaning(node, len(point))
        found = fault(spelt, point) if spelt else None
    if found and not found.undefined:
        return found
    for denial in _denials(node) if proves else ():
        if proves and proves(there := closed(denial, point)):
            return Fault(there, point, proved=True)
    return None


def without_derivatives(node: Expression) -> Expression:
    """Each by the kernel's table. It has a value only where its term has one."""

    def worked_out(part: Expression) -> Expression:
        if not part.calls("derivative"):
            return part
        term, x, at = part.operands
        both = make("+", differentiated(term, x.name), make("*", whole(0), term))
        return substituted(both, {x.name: at})

    return rewritten(node, worked_out)


def _denials(node: Expression) -> Iterator[Expression]:
    """Conditions that rule this one out, since a limit or an extremum has only one value."""
    infinities = [parse("infinity"), parse("-infinity")]
    if node.calls(*ORDERS):
        term, bound, n = node.operands
        ratio = make("/", call("abs", term), call("abs", bound))
        limit = call(node.name.replace("big_o", "limit"), ratio, n, infinities[0])
        yield Expression("==", (limit, infinities[0]))
    elif node.kind in COMPARISONS:
        if not any(side in infinities for side in node.operands):
            yield negation(node)
        for side, other in (node.operands, node.operands[::-1]):
            if node.kind == "==" and side.calls(*LIMITS):
                if other in infinities:
                    yield make(">=", call("abs", side), whole(0))  # so it is finite
                if not any(part.calls(*LIMITS, *EXTREMA) for part in walk(other)):
                    yield from (Expression("==", (side, x)) for x in infinities if x != other)
