"""A direct proof: split into cases, bring each comparison to normal form, and settle its sign."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from proofs_check.algebra.syntax import Expression, walk
from proofs_check.symbolic import quotients
from proofs_check.symbolic.cases import Case, Reasoner
from proofs_check.symbolic.formulas import as_text, conjuncts, shortened
from proofs_check.symbolic.quotients import Quotient
from proofs_check.symbolic.shapes import always_has_value, holds_by_shape
from proofs_check.symbolic.signs import BRIEF, THOROUGH
from proofs_check.symbolic.steps import Step, Stuck
from proofs_check.symbolic.translation import OPPOSITE, Translator, alternatives


def prove_directly(
    reasoner: Reasoner, statement: Expression, assumptions: Sequence[Expression]
) -> list[Step]:
    """Show that the statement has a value, and is true, wherever the assumptions are."""
    translator = Translator(reasoner, assumed=False)
    steps = [
        step
        for case in _assuming(reasoner, assumptions)
        for step in _prove(translator, statement, True, case)
    ]
    steps = [*dict.fromkeys(translator.ruled_out), *steps]
    return steps or [Step("No values meet the assumptions.")]


def _assuming(reasoner: Reasoner, assumptions: Sequence[Expression]) -> list[Case]:
    translator, cases = Translator(reasoner, assumed=True), [Case()]
    parts = [part for assumption in assumptions for part in conjuncts(assumption)]
    # Plain bounds first, so that the signs which the others need are known by then.
    for part in sorted(
        parts, key=lambda node: sum(n.kind in ("/", "^", "call") for n in walk(node))
    ):
        cases = [
            piece for case in cases for piece, truth in translator.outcomes(part, case) if truth
        ]
    return cases


def _prove(translator: Translator, node: Expression, truth: bool, case: Case) -> Iterator[Step]:
    """Show that a condition comes out as `truth` throughout the case."""
    if node.kind == "not":
        yield from _prove(translator, node.operands[0], not truth, case)
    elif node.kind in ("and", "or", "implies"):
        left, right = node.operands
        goes_on = node.kind != "or"  # the value of the left side at which the right side counts
        if truth == (node.kind == "and"):
            yield from _prove(translator, left, goes_on, case)
            yield from _prove(translator, right, truth, case)
            return
        condition = ("" if goes_on else "not ") + shortened(as_text(left, 0 if goes_on else 6))
        for part, value in translator.outcomes(left, case):
            if value == goes_on:
                part = replace(part, conditions=(*part.conditions, condition))
                yield from _prove(translator, right, truth, part)
    else:
        relation = node.kind if truth else OPPOSITE[node.kind]
        if holds_by_shape(relation, *node.operands):
            parts = [] if always_has_value(node) else translator.difference(node, case)
            shown = shortened(as_text(replace(node, kind=relation)))
            valued = tuple(dict.fromkeys(step for part, _ in parts for step in part.steps))
            yield Step(f"{shown}: it is built from parts that are never negative.", valued)
            return
        for part, gap in translator.difference(node, case):
            steps = _compare(translator.reasoner, relation, gap, part)
            where = (
                f", where {', '.join(dict.fromkeys(part.conditions))}" if part.conditions else ""
            )
            yield Step(f"So {shortened(as_text(replace(node, kind=relation)))}{where}.", steps)


def _compare(reasoner: Reasoner, relation: str, gap: Quotient, case: Case) -> tuple[Step, ...]:
    reasoner.seen[gap.top] = None
    shown = quotients.text(reasoner.algebra, gap)
    form = f"Left less right has the normal form {shown}"
    form += ", whose denominator is positive." if gap.bottom else "."
    for effort in (BRIEF, THOROUGH):
        if (steps := _sign(reasoner, relation, gap, case, effort)) is not None:
            return (Step(form, case.steps), *steps)
    where = f" where {', '.join(case.conditions)}" if case.conditions else ""
    raise Stuck(f"no rule shows that {shown} {relation} 0{where}")


def _sign(
    reasoner: Reasoner, relation: str, gap: Quotient, case: Case, effort: int
) -> list[Step] | None:
    for claims in alternatives(relation, gap.top):
        steps = []
        for claim in claims:
            if not (step := claim.is_trivial or reasoner.prove(claim, case, effort)):
                break
            steps += [] if step is True else [step]
        else:
            return steps
    steps = []
    for facts in alternatives(OPPOSITE[relation], gap.top):
        if not (
            step := reasoner.contradiction(reasoner.given(case, facts), max(effort // 16, BRIEF))
        ):
            return None
        supposed = " and ".join(fact.text(reasoner.algebra) for fact in facts)
        steps.append(Step(f"So it cannot be that {supposed}.", (step,)))
    return steps
