"""Decide a statement under assumptions: proved, refuted with exact values, or unknown.

A statement is proved once the kernel has replayed a proof that it has a value and is true wherever
all the assumptions have a value and are true. Sample points can only refute.
"""

import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from difflib import get_close_matches
from fractions import Fraction
from typing import Any, Literal

from exactefs.language.reals import Undecided
from exactefs.model.proofs import Step
from exactefs.prover.core.derivations import lines_of
from exactefs.prover.narration import steps_of, trace_of
from exactefs.prover.search import ProofSearch
from exactefs.prover.witnesses.drawing import Witnesses
from exactefs.prover.witnesses.points import value_at
from exactefs.prover.witnesses.reasons import reason
from proofs_check.algebra.evaluation import Undefined
from proofs_check.algebra.proofs import FORMAT, check_proof
from proofs_check.algebra.syntax import (
    FUNCTIONS,
    Expression,
    free_names,
    parse,
    require,
    unknown_name,
    walk,
)
from proofs_check.algebra.syntax_text import as_text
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
    witnesses = Witnesses(claim, assumptions, integer, _proves)
    search = ProofSearch(claim, assumptions, integer)
    # A quick try at each of the two comes before a thorough one.
    for thorough, draws, ends in ((False, FIRST_DRAWS, (0.1, 0.2)), (True, ALL_DRAWS, (0.75, 0.9))):
        found = search.run(left(ends[0]), thorough)
        witnesses.look_near(search.landmarks())
        broken = witnesses.counterexample(draws, left(ends[1])) if found is None else None
        if found is not None or broken:
            break
    if trace:
        for line in trace_of(search.algebra.trace):
            trace(line)
    if broken:
        point, fault = broken
        values = {name: point[name] for name in [*witnesses.names, *point] if "#" not in name}
        why = reason(fault, point, witnesses.shaped.values())
        return Decision("refuted", witness=values, reason=why, satisfiable=True)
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
    lines = (header, *lines_of(found, search.chosen))
    if objection := _objection(lines):
        why = f"A proof was found, but the kernel did not accept it: {objection}."
        return Decision("unknown", reason=why, satisfiable=satisfiable)
    return Decision(
        "proved", steps_of(lines), None, "" if satisfiable else NO_POINT, satisfiable, lines
    )


def _proves(condition: Expression, seconds: float) -> bool:
    """Whether the kernel accepts a proof of a condition that has no free variable."""
    text = as_text(condition)
    search = ProofSearch(parse(text), [], [])
    header = {"format": FORMAT, "statement": text, "assume": [], "integer": []}
    found = search.run(seconds, thorough=False)
    return found is not None and not _objection([header, *lines_of(found, search.chosen)])


def _objection(lines: Sequence[dict[str, Any]]) -> Rejected | Unsupported | None:
    try:
        check_proof(lines)
    except (Rejected, Unsupported) as error:
        return error
    return None
