"""The prover's answers, for people and for programs."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import fields
from typing import NamedTuple

from exactefs.language.readings import differs
from exactefs.paper.statements import Proof
from exactefs.report.blocks import Block, Cell, Formula, Items, Text, jsonable
from exactefs.report.describe import as_json, describe
from proofs_check.symbolic.steps import Step


class NumberedStep(NamedTuple):
    step: Step
    because: tuple[int, ...]


@describe.register
def _proof_blocks(result: Proof) -> list[Block]:
    return proof_blocks(result, steps=False)


def proof_blocks(result: Proof, *, steps: bool) -> list[Block]:
    """The verdict is given on the statement as it was read, which is what was decided."""
    statement, *assume = result.read_as or (result.statement, *result.assume)
    blocks: list[Block] = [Text([f"{result.status.capitalize()}: ", Formula(statement)], True)]
    if result.integer or assume:
        blocks.append(assuming(result.integer, assume))
    typed = zip((result.statement, *result.assume), (statement, *assume), strict=True)
    for text, plain in typed:
        if differs(text, plain):
            blocks.append(Text([f"Read {text} as ", Formula(plain), "."]))
    if result.witness:
        values: list[list[Cell]] = [[Formula(x), " = ", at] for x, at in result.witness.items()]
        blocks.append(Text(["Witness: ", *_between_commas(values)]))
    if result.reason:
        blocks.append(Text([result.reason]))
    blocks += [Text([f"Note: {note}"]) for note in result.notes]
    return [*blocks, *steps_blocks(result.steps if steps else ())]


def assuming(integers: Iterable[str], conditions: Iterable[str]) -> Text:
    given: list[list[Cell]] = [[Formula(name), " is an integer"] for name in integers]
    given += [[Formula(condition)] for condition in conditions]
    return Text(["Assuming ", *_between_commas(given), "."])


def _between_commas(entries: Iterable[list[Cell]]) -> list[Cell]:
    return [part for entry in entries for part in (", ", *entry)][1:]


def steps_blocks(steps: Sequence[Step]) -> list[Block]:
    items = [list(_sentence(*entry)) for entry in _numbered(steps)]
    return [Items(items, numbered=True)] if items else []


def _sentence(step: Step, because: tuple[int, ...]) -> Iterator[Cell]:
    if step.formula:
        yield Formula(step.formula)
    yield step.text[len(step.formula) :]
    if because:
        yield f" [{', '.join(map(str, because))}]"


def _numbered(steps: Sequence[Step]) -> list[NumberedStep]:
    """Each distinct step once, after the steps that it rests on, whose numbers count from 1."""
    numbers: dict[int, int] = {}  # by identity: hashing a step would walk all that it rests on
    distinct: dict[tuple[str, tuple[int, ...]], int] = {}
    listed, waiting = [], list(reversed(steps))
    while waiting:
        step = waiting[-1]
        if unseen := [earlier for earlier in step.because if id(earlier) not in numbers]:
            waiting += reversed(unseen)
            continue
        because = tuple(dict.fromkeys(numbers[id(earlier)] for earlier in step.because))
        if (step.text, because) not in distinct:
            listed.append(NumberedStep(step, because))
            distinct[step.text, because] = len(listed)
        numbers[id(waiting.pop())] = distinct[step.text, because]
    return listed


def proof_json(result: Proof) -> dict[str, object]:
    steps = [
        {"step": number, "text": step.text, "because": because}
        for number, (step, because) in enumerate(_numbered(result.steps), 1)
    ]
    plain = {field.name: getattr(result, field.name) for field in fields(result)}
    return {**plain, "witness": jsonable(result.witness), "steps": steps}


as_json.register(Proof, proof_json)
