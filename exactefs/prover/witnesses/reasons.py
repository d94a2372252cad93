"""What goes wrong at a witness, in words."""

from collections.abc import Iterable
from dataclasses import replace
from decimal import MAX_EMAX, MIN_EMIN, Context
from fractions import Fraction

from exactefs.language.reals import Real, approximate
from exactefs.notation.trees import rewritten
from exactefs.prover.core.formulas import expression
from exactefs.prover.narration import shortened
from exactefs.prover.witnesses.faults import Fault, without_derivatives
from exactefs.prover.witnesses.points import Point, formula_of, key_of, value_at
from proofs_check.algebra.claims import term_of
from proofs_check.algebra.syntax_text import as_text
from proofs_check.algebra.syntax_tree import COMPARISONS, Expression, ExpressionError, free_names
from proofs_check.algebra.terms import Algebra
from proofs_check.digits import write_fraction


def reason(found: Fault, point: Point, shaped: Iterable[Expression]) -> str:
    """It gives what the witness's values do not: each shape, and each bound variable."""
    given = [_shape(unknown, point) for unknown in shaped if key_of(unknown, "a") in point]
    given += [
        f"{name.partition('#')[0]} = {_written(found.point[name])}"
        for name in free_names(found.condition)
        if found.point[name] != point.get(name)
    ]
    there = f"There, with {' and '.join(given)}," if given else "There"
    plain = rewritten(found.condition, lambda x: replace(x, name=x.name.partition("#")[0]))
    shown = shortened(as_text(plain), 160)
    if found.undefined:
        return f"{there} it has no value: {found.undefined}"
    if found.proved:
        return f"{there} the kernel has proved that {shown}."
    if found.condition.kind not in COMPARISONS:
        return f"{there} {shown} is false."
    sides = without_derivatives(found.condition).operands
    left, right = (_written(value_at(side, found.point)) for side in sides)
    return f"{there} {shown} reads {left} {found.condition.kind} {right}, which is false."


def _shape(unknown: Expression, point: Point) -> str:
    count, algebra = len(unknown.operands), Algebra()
    names = ["u"] if count == 1 else [f"u_{at + 1}" for at in range(count)]
    general = replace(unknown, operands=tuple(Expression("name", name=name) for name in names))
    term = term_of(algebra, formula_of(general, point), {x: algebra.variable(x) for x in names})
    return f"{as_text(general)} = {as_text(expression(term))}"


def _written(value: Real) -> str:
    if isinstance(value, Fraction):
        return shortened(write_fraction(value), 60)
    try:
        near = approximate(value)
    except ExpressionError:
        return "an irrational number"
    context = Context(prec=12, Emax=MAX_EMAX, Emin=MIN_EMIN)
    return f"about {context.normalize(context.divide(near.numerator, near.denominator)):g}"
