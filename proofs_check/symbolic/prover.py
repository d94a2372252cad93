"""Decide a statement under assumptions: proved, refuted with exact values, or unknown.

A statement is proved if it has a value and is true at every point where all the assumptions have
a value and are true, and some such point was found. Sample points can only refute.
"""

from collections.abc import Collection, Sequence
from contextlib import suppress
from decimal import MAX_EMAX, MIN_EMIN, Context
from fractions import Fraction

from proofs_check.algebra.evaluation import Undefined
from proofs_check.algebra.syntax import FUNCTIONS, Expression, require, unknown_name, walk
from proofs_check.digits import write_fraction
from proofs_check.symbolic.enclosures import Inconclusive, Point, enclose, truth_at
from proofs_check.symbolic.formulas import as_text, conjuncts, names_in, number, shortened
from proofs_check.symbolic.steps import Budget, Contradictory, Decision, Step, Stuck
from proofs_check.symbolic.tactics import Attempt
from proofs_check.symbolic.witnesses import Witnesses

MAX_VARIABLES = 50
FIRST_LOOK, FULL_SEARCH = 15_000, 700_000
FALSE = Expression("<", (number(0), number(0)))


def require_provable(node: Expression) -> Expression:
    """Refuse a non-condition, an unknown function, or a constant such as 9^9^9^9."""
    for part in walk(require(node, condition=True)):
        if part.kind == "call" and part.name not in FUNCTIONS:
            raise unknown_name(part, "function", list(FUNCTIONS))
    _evaluate_constants(node, Budget(FULL_SEARCH))
    return node


def _evaluate_constants(node: Expression, budget: Budget) -> None:
    if node.is_condition or names_in(node):
        for operand in node.operands:
            _evaluate_constants(operand, budget)
    else:
        with suppress(Undefined, Inconclusive, Stuck):
            enclose(node, {}, budget)


def decide(
    statement: Expression, assumptions: Sequence[Expression] = (), integers: Collection[str] = ()
) -> Decision:
    """Every name is a real number, unless it is among `integers`. May raise `Contradictory`."""
    if len(names_in(statement, *assumptions)) > MAX_VARIABLES:
        return Decision("unknown", reason=f"It has more than {MAX_VARIABLES} variables.")
    witnesses = Witnesses(statement, assumptions, integers)
    point = witnesses.counterexample(FIRST_LOOK)
    if point is None:
        attempt = Attempt(statement, assumptions, integers)
        try:
            steps, reason = _closed(statement) or attempt.find(), ""
        except Stuck as stuck:
            steps, reason = [], f"No proof and no counterexample was found: {stuck}."
        point = witnesses.counterexample(FULL_SEARCH, attempt.seen, until_satisfiable=bool(steps))
    if point is not None:
        return Decision("refuted", witness=point, reason=_fault(statement, point))
    if not witnesses.satisfiable and assumptions:
        with suppress(Stuck):
            Attempt(FALSE, assumptions, integers).find()
            raise Contradictory("no values meet them all, so anything would follow from them.")
        if steps:
            steps, reason = [], _MAY_BE_EMPTY
    return Decision("proved", tuple(steps)) if steps else Decision("unknown", reason=reason)


_MAY_BE_EMPTY = (
    "It follows from the assumptions, but no rational values were found that meet them, so they "
    "may contradict each other. If that is no concern, state it as ASSUMPTION implies STATEMENT."
)


def _closed(statement: Expression) -> list[Step]:
    """A statement with no variable has one point to check."""
    with suppress(Undefined, Inconclusive, Stuck):
        if not names_in(statement) and truth_at(statement, {}, Budget(FULL_SEARCH)):
            return [Step("It has no variable, and holds in exact arithmetic.")]
    return []


def _fault(statement: Expression, point: Point) -> str:
    """What goes wrong at a witness, found by evaluating it once more."""
    budget = Budget(4 * FULL_SEARCH)
    for part in conjuncts(statement):
        try:
            if truth_at(part, point, budget):
                continue
        except Undefined as undefined:
            return f"There it has no value: {undefined.problem}"
        shown = shortened(as_text(part))
        if part.operands[0].is_condition:
            return f"There {shown} is false."
        sides = []
        for low, high in (enclose(side, point, budget) for side in part.operands):
            sides.append(shortened(write_fraction(low), 60) if low == high else _rounded(low))
        return f"There {shown} reads {sides[0]} {part.kind} {sides[1]}, which is false."
    raise AssertionError("a witness must break the statement")


def _rounded(value: Fraction) -> str:
    context = Context(prec=12, Emax=MAX_EMAX, Emin=MIN_EMIN)
    return f"about {context.normalize(context.divide(value.numerator, value.denominator)):g}"
