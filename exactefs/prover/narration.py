"""What people read: the steps of a proof, and the trace of a search."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import reduce
from itertools import groupby
from typing import Any

from exactefs.model.proofs import Step
from exactefs.prover.core.effort import MAX_TRACED, Attempt
from exactefs.prover.core.formulas import (
    Summand,
    cancelled,
    condition,
    expression,
    multiplied,
    raised,
    summed,
)
from proofs_check.algebra.claims import Fact
from proofs_check.algebra.proofs import Replay
from proofs_check.algebra.syntax import Expression, parse
from proofs_check.algebra.syntax_text import as_text

MAX_FORMULA, MAX_PARTS = 200, 40


def steps_of(lines: Iterable[Any]) -> tuple[Step, ...]:
    """The steps of a proof that the kernel accepts, from its lines. The last is the statement.

    Only a line with a note is a step. If line 9 uses line 7, which has no note and uses lines 3
    and 5, which have, then the step for line 9 is `because` of those for lines 3 and 5.
    """
    header, *body, last = lines
    replay = Replay(header)
    resting: dict[int, tuple[Step, ...]] = {}
    made: dict[tuple[str, tuple[int, ...]], Step] = {}
    numbered = dict(enumerate(body, 2))
    for at, line in numbered.items():
        if "rule" not in line:
            replay.read(at, line)
            continue
        resting[at] = _distinct(step for x in _premises(line) for step in resting[x])
        # An induction with another note, such as "a sum is linear", is not spelt out.
        if line["rule"] == "induction" and line.get("note") == "by induction":
            n, start = (as_text(expression(replay.term(line[key]))) for key in ("on", "from"))
            resting[at] = (
                Step(f"Base case: it holds for {n} = {start}.", resting[line["base"]]),
                Step(f"Induction step: it follows for {n} + 1 from {n}.", resting[line["step"]]),
            )
        if "note" in line and (step := _step(replay, numbered, line, resting[at])):
            resting[at] = (made.setdefault((step.text, tuple(map(id, step.because))), step),)
    because = _distinct(step for goal in last["goals"] for step in resting[goal])
    statement = as_text(parse(replay.statement))
    if len(because) == 1 and because[0].formula == statement:
        return because
    chosen = zip(replay.obligation.wanted, last.get("witnesses", []), strict=True)
    taken = [f"{x.name} = {shortened(as_text(expression(replay.term(y))))}" for x, y in chosen]
    reason = "as was to be shown" if because else "by arithmetic"
    return (_stated(statement, reason + f", taking {' and '.join(taken)}" * bool(taken), because),)


def trace_of(attempts: Sequence[Attempt]) -> Iterator[str]:
    """Each goal, and under it each tactic that was tried, with those of its own goals indented."""
    heads: dict[int, tuple[Fact, int]] = {}
    for attempt in attempts:
        indent, head = "    " * attempt.level, (attempt.goal, attempt.effort)
        if heads.get(attempt.level) != head:
            yield f"{indent}To show {written([attempt.goal])}, with effort {attempt.effort}:"
        heads = {level: x for level, x in heads.items() if level < attempt.level}
        heads[attempt.level], outcome = head, attempt.outcome
        if isinstance(outcome, Fact):
            outcome = f"needs to know whether {written([outcome])}"
        yield f"{indent}  {attempt.tactic}: {outcome}"
    if len(attempts) == MAX_TRACED:
        yield f"The trace ends after {MAX_TRACED:,} attempts."


def written(clause: Sequence[Fact]) -> str:
    if any(len(part.term.coefficients) > 30 for part in clause):
        return "a long formula"
    parts = [as_text(condition(part)) for part in clause if not part.is_absurd]
    return shortened(" or ".join(parts), 160) or "that the assumptions cannot hold"


def shortened(text: str, limit: int = MAX_FORMULA) -> str:
    return text if len(text) <= limit else f"{text[: limit - 30]} ... {text[-25:]}"


def _distinct(steps: Iterable[Step]) -> tuple[Step, ...]:
    return tuple({id(step): step for step in steps}.values())


def _premises(line: Any) -> Iterator[int]:
    for key in ("lemma", "holds", "fails", "base", "step"):
        yield from [line[key]] if key in line else []
    for key in ("by", "times", "kept"):
        yield from line.get(key, [])
    yield from (premise for _, premises in line.get("sum", []) for premise in premises)


def _stated(formula: str, reason: str, because: tuple[Step, ...]) -> Step:
    shown = shortened(formula)
    return Step(f"{shown}: {reason}.", because, formula if shown == formula else "")


def _step(
    replay: Replay, lines: dict[int, Any], line: Any, because: tuple[Step, ...]
) -> Step | None:
    fact, note = replay.fact(line["fact"]), line["note"]
    if "{sum}" in note:
        total = _sum(replay, lines, line)
        if total is None:
            note = note.replace("{sum}", "a sum of products of known terms and squares")
        elif total == as_text(expression(fact.term)):
            return None
        else:
            note = note.replace("{sum}", total)
    if line["rule"] == "cases":
        note = note.replace("{on}", shortened(as_text(condition(replay.fact(line["on"])))))
    if fact.is_absurd:
        return Step(f"This case cannot arise: {note}.", because)
    if cancelled(fact.term).constant is not None:
        return None
    if len(fact.term.coefficients) > MAX_PARTS:
        return Step(f"A long expression {fact.relation} 0: {note}.", because)
    return _stated(as_text(condition(fact)), note, because)


_SQUARES = ("square", "square-positive")


def _sum(replay: Replay, lines: dict[int, Any], line: Any) -> str | None:
    def product(premises: list[int]) -> list[Expression]:
        found = []
        for premise, copies in groupby(sorted(premises)):
            source, count = lines[premise], len(list(copies))
            term = replay.term(source["fact"][0])
            if source.get("law") in _SQUARES:
                term, count = replay.term(source["with"][0][1]), 2 * count
            found.append((term, count))
        return [raised(expression(term), count) for term, count in found if term.constant is None]

    def number(premises: list[int]) -> Fraction:
        values = [replay.term(lines[premise]["fact"][0]).constant for premise in premises]
        return reduce(Fraction.__mul__, (x for x in values if x is not None), Fraction(1))

    if line.get("law") in _SQUARES:
        return as_text(raised(expression(replay.term(line["with"][0][1])), 2))
    if line["rule"] != "combine" or len(line["sum"]) > MAX_PARTS:
        return None
    parts: list[Summand] = []
    for weight, premises in line["sum"]:
        term = replay.term(weight) * (number(premises) / number(line["times"]))
        if term.constant is None:
            parts.append((Fraction(1), [expression(term), *product(premises)], []))
        elif term.constant:
            parts.append((term.constant, product(premises), list[Expression]()))
    total, below = summed(parts), product(line["times"])
    text = as_text(Expression("/", (total, multiplied(below))) if below else total)
    return text if len(text) <= MAX_FORMULA else None
