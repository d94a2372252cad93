"""Decide a statement under assumptions: proved, refuted with exact values, or unknown.

A statement is proved once the kernel has replayed a proof that it has a value and is true wherever
all the assumptions have a value and are true. Sample points can only refute.
"""

import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import MAX_EMAX, MIN_EMIN, Context
from difflib import get_close_matches
from fractions import Fraction
from typing import Any, Literal

from exactefs.language.reals import Real, Undecided, approximate
from exactefs.model.proofs import Step
from exactefs.prover.core.derivations import lines_of
from exactefs.prover.narration import shortened, steps_of, trace_of
from exactefs.prover.search import ProofSearch
from exactefs.prover.witnesses import Point, Witnesses, conjuncts, truth_at, value_at
from proofs_check.algebra.evaluation import Undefined
from proofs_check.algebra.proofs import FORMAT, check_proof
from proofs_check.algebra.syntax import (
    FUNCTIONS,
    Expression,
    ExpressionError,
    free_names,
    parse,
    require,
    unknown_name,
    walk,
)
from proofs_check.algebra.syntax_text import as_text
from proofs_check.digits import write_fraction
from proofs_check.errors import Rejected, Unsupported

MAX_VARIABLES = 50
FIRST_DRAWS, ALL_DRAWS = 150, 5_000
NO_POINT = (
    "No values were found that meet the assumptions. If there are none, anything follows from them."
)


@dataclass(frozen=True)
class Decision:
    status: Literal["proved", "refuted", "unknown"]
    steps: tuple[Step, ...] = ()  # of a proof
    witness: dict[str, Fraction] | None = None  # of a refutation
    reason: str = ""  # what goes wrong at the witness, or where the search stopped
    satisfiable: bool = False  # whether real values were found that meet the assumptions
    lines: tuple[dict[str, Any], ...] = field(default=(), repr=False)  # which the kernel accepted


class Contradictory(ValueError):
    """No values meet the assumptions, so anything would follow from them."""


def require_provable(node: Expression) -> Expression:
    """Refuse a non-condition, a misspelt function, or a constant such as 9^9^9^9."""
    for part in walk(require(node, condition=True)):
        misspelt = len(part.name) > 2 and get_close_matches(part.name, FUNCTIONS, 1, 0.8)
        if part.kind == "call" and part.is_unknown and misspelt:
            raise unknown_name(part, "function", list(FUNCTIONS))
    _evaluate_constants(node)
    return node


def _evaluate_constants(node: Expression) -> None:
    if node.is_condition or any(x.kind in ("name", "infinity") or x.is_unknown for x in walk(node)):
        for operand in node.operands:
            _evaluate_constants(operand)
    else:
        with suppress(Undefined, Undecided):
            value_at(node, {})


def decide(
    statement: str,
    assume: Sequence[str] = (),
    integer: Sequence[str] = (),
    *,
    time_limit: float = 8.0,
    trace: Callable[[str], object] | None = None,
) -> Decision:
    """Prove or refute `statement` where each condition in `assume` holds.

    Every name is a real number, unless `integer` lists it. The searches stop after `time_limit`
    seconds of processor time. Raises `Contradictory`, or `ExpressionError` for a faulty text.
    `trace` is given a line for each tactic that was tried.
    """
    started = time.thread_time()

    def left(part: float) -> float:
        return started + part * time_limit - time.thread_time()

    claim, *assumptions = (require_provable(parse(text)) for text in (statement, *assume))
    if len(free_names(claim, *assumptions)) > MAX_VARIABLES:
        return Decision("unknown", reason=f"It has more than {MAX_VARIABLES} variables.")
    witnesses = Witnesses(claim, assumptions, integer)
    search = ProofSearch(claim, assumptions, integer)
    # A quick try at each of the two comes before a thorough one.
    for thorough, draws, ends in ((False, FIRST_DRAWS, (0.1, 0.2)), (True, ALL_DRAWS, (0.75, 0.9))):
        found = search.run(left(ends[0]), thorough)
        witnesses.look_near(search.landmarks())
        point = witnesses.counterexample(draws, left(ends[1])) if found is None else None
        if found is not None or point is not None:
            break
    if trace:
        for line in trace_of(search.algebra.trace):
            trace(line)
    if point is not None:
        return Decision("refuted", witness=point, reason=_fault(claim, point), satisfiable=True)
    stopped = f"No proof and no counterexample was found: {search.stopped}."
    header = {"format": FORMAT, "statement": statement, "assume": [*assume], "integer": [*integer]}
    if not witnesses.meet_assumptions(FIRST_DRAWS, time_limit / 20):
        absurd = search.contradiction(min(time_limit / 10, max(left(1), time_limit / 20)))
        if absurd and not _objection([header | {"statement": "0 > 0"}, *lines_of([absurd])]):
            raise Contradictory("no values meet them all, so anything would follow from them.")
        witnesses.look_near(search.landmarks())
        witnesses.satisfiable = search.has_point(time_limit / 40)
        witnesses.meet_assumptions(ALL_DRAWS, time_limit / 40)
    satisfiable = witnesses.satisfiable
    if found is None:
        return Decision("unknown", reason=stopped, satisfiable=satisfiable)
    lines = (header, *lines_of(found))
    if objection := _objection(lines):
        reason = f"A proof was found, but the kernel did not accept it: {objection}."
        return Decision("unknown", reason=reason, satisfiable=satisfiable)
    reason = "" if satisfiable else NO_POINT
    return Decision("proved", steps_of(lines), None, reason, satisfiable, lines)


def _objection(lines: Sequence[dict[str, Any]]) -> Rejected | Unsupported | None:
    try:
        check_proof(lines)
    except (Rejected, Unsupported) as error:
        return error
    return None


def _fault(statement: Expression, point: Point) -> str:
    """What goes wrong at a witness, found by evaluating it once more."""
    for part in conjuncts(statement):
        try:
            if truth_at(part, point):
                continue
        except Undefined as undefined:
            return f"There it has no value: {undefined.problem}"
        shown = shortened(as_text(part), 160)
        if part.operands[0].is_condition:
            return f"There {shown} is false."
        left, right = (value_at(side, point) for side in part.operands)
        return (
            f"There {shown} reads {_written(left)} {part.kind} {_written(right)}, which is false."
        )
    raise AssertionError("a witness must break the statement")


def _written(value: Real) -> str:
    if isinstance(value, Fraction):
        return shortened(write_fraction(value), 60)
    try:
        near = approximate(value)
    except ExpressionError:
        return "an irrational number"
    context = Context(prec=12, Emax=MAX_EMAX, Emin=MIN_EMIN)
    return f"about {context.normalize(context.divide(near.numerator, near.denominator)):g}"
