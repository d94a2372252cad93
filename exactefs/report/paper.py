"""Algorithm 1's rounds, the prover's answers and the audit, for people and for programs."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from exactefs.paper.algorithms import Rounds
from exactefs.paper.findings import Audit, Correction, Finding
from exactefs.paper.statements import Proof
from exactefs.report.blocks import Block, Cell, Items, Table, Text, counted, jsonable
from exactefs.report.describe import as_json, describe
from proofs_check.symbolic.steps import Step

STATUS = {
    "proved": "proved symbolically",
    "certified": "certified on these instances",
    "corrected": "holds with a correction",
    "failed": "FAILED",
}


@describe.register
def _rounds_blocks(result: Rounds) -> list[Block]:
    rows: list[list[Cell]] = [
        [r.task, str(r.number), r.agent, r.target, r.share, r.leader] for r in result
    ]
    header = ["task", "round", "offered to", "its gain", "share", "gains most"]
    return [Table(header, rows, "Rounds of Algorithm 1")]


@as_json.register
def _rounds_json(result: Rounds) -> object:
    return [jsonable(vars(played)) for played in result]


@describe.register
def _proof_blocks(result: Proof) -> list[Block]:
    blocks: list[Block] = [Text([f"{result.status.capitalize()}: {result.statement}"], strong=True)]
    if given := _given(result.integer, result.assume):
        blocks.append(Text([f"Assuming {given}."]))
    if result.witness:
        parts: list[Cell] = [
            part for name, value in result.witness.items() for part in (", ", f"{name} = ", value)
        ]
        blocks.append(Text(["Witness: ", *parts[1:]]))
    if result.reason:
        blocks.append(Text([result.reason]))
    return [*blocks, *_steps_blocks(result.steps)]


def _given(integers: Iterable[str], conditions: Iterable[str]) -> str:
    return ", ".join([*(f"{name} is an integer" for name in integers), *conditions])


def _steps_blocks(steps: Sequence[Step], title: str = "") -> list[Block]:
    rows = [
        [str(number), text + (f" [{', '.join(map(str, because))}]" if because else "")]
        for number, text, because in _numbered(steps)
    ]
    return [Table(["", ""], rows, title)] if rows else []


def _numbered(steps: Sequence[Step]) -> list[tuple[int, str, list[int]]]:
    """Each distinct step once, after the steps that it rests on, with their numbers."""
    numbers: dict[Step, int] = {}
    lines = []

    def visit(step: Step) -> int:
        if step not in numbers:
            because = [visit(earlier) for earlier in step.because]
            numbers[step] = len(numbers) + 1
            lines.append((numbers[step], step.text, because))
        return numbers[step]

    for step in steps:
        visit(step)
    return lines


def _proof_fields(result: Proof) -> dict[str, object]:
    steps = [
        {"step": n, "text": text, "because": used} for n, text, used in _numbered(result.steps)
    ]
    return {**vars(result), "witness": jsonable(result.witness), "steps": steps}


as_json.register(Proof, _proof_fields)


@describe.register
def _audit_blocks(result: Audit) -> list[Block]:
    rows = [[finding.id, STATUS[finding.status], _scope(finding)] for finding in result]
    blocks: list[Block] = [Table(["id", "status", "how far"], rows)]
    for title, notes in (
        ("What was checked", [[" ".join([f"{f.id}:", f.claim, *_covered(f)])] for f in result]),
        ("Corrections", [[f"{f.id}: {c.text} {c.witness}"] for f in result for c in f.corrections]),
        ("Failures", [[f"{f.id}: {failure}"] for f in result for failure in f.failures]),
    ):
        if notes:
            blocks += [Text([title], strong=True), Items(notes)]
    return blocks


def _scope(finding: Finding) -> str:
    if finding.failures:
        return "see the failures below"
    if finding.proofs:
        return "algebra proved; the logic is prose"
    return "instances only" if finding.instances else "a witness only"


def _covered(finding: Finding) -> Iterator[str]:
    if proved := sum(proof.status == "proved" for _, proof in finding.proofs):
        yield f"Its algebra is proved in {counted(proved, 'statement')}."
    if finding.instances:
        yield finding.instances
    if finding.unchecked:
        yield f"Left as prose: {finding.unchecked}."


@describe.register
def _finding_blocks(result: Finding) -> list[Block]:
    blocks: list[Block] = [Text([f"{result.id}: {STATUS[result.status]}"], strong=True)]
    blocks.append(Text([" ".join([result.claim, *_covered(result)])]))
    for correction in result.corrections:
        blocks.append(Text([f"Correction. {correction.text} {correction.witness}"]))
    blocks += [Text([f"Failure. {failure}"]) for failure in result.failures]
    if result.definitions:
        blocks += [Text(["Definitions"], strong=True), Items([[d] for d in result.definitions])]
    for title, group in groupby(result.proofs, key=lambda entry: entry[0]):
        blocks.append(Text([title], strong=True))
        proofs = [proof for _, proof in group]
        integers = dict.fromkeys(name for proof in proofs for name in proof.integer)
        blocks.append(Text([f"Assuming {_given(integers, proofs[0].assume)}."]))
        for proof in proofs:
            heading = f"{proof.status.capitalize()}: {proof.statement}"
            blocks += _steps_blocks(proof.steps, heading) or [Text([heading])]
    return blocks


@as_json.register
def _audit_json(result: Audit) -> object:
    return [as_json(finding) for finding in result]


@as_json.register
def _finding_json(result: Finding) -> object:
    return {
        **vars(result),
        "corrections": [_correction_json(correction) for correction in result.corrections],
        "proofs": [{"part": title, **_proof_fields(proof)} for title, proof in result.proofs],
    }


def _correction_json(correction: Correction) -> object:
    from exactefs.files.solutions import contract_json

    shown = {
        "instance": as_json(correction.instance),
        "contract": contract_json(correction.contract),
    }
    return {**vars(correction), **shown}
