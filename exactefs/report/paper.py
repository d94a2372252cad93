"""Algorithm 1's rounds and the audit, as paragraphs and tables."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import groupby

from exactefs.model.findings.paper import Audit, Finding, Rounds
from exactefs.model.proofs import Proof, Step
from exactefs.report.describe import describe
from exactefs.report.layout.blocks import Block, Cell, Formula, Items, Table, Text, counted
from exactefs.report.proofs import assuming, steps_blocks

_FRACTION = re.compile(r"(?<![\w^/])([0-9]+/[1-9][0-9]*)(?![\w^/])")
STATUS = {
    "proved": "algebra proved symbolically",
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
        logic = "part prose" if finding.theorems else "prose" if finding.unchecked else "certified"
        in_lean = any("Lean" in words for words in finding.theorems)
        scope = "the bound whole in Lean" if in_lean else f"the logic is {logic}"
        return f"{counted(len(finding.proofs), 'lemma')}; {scope}"
    return "instances only" if finding.instances else "a witness only"


def _covered(finding: Finding) -> Iterator[str]:
    if proved := sum(proof.status == "proved" for _, proof in finding.proofs):
        yield f"Its algebra is proved in {counted(proved, 'lemma')}."
    if finding.instances:
        yield finding.instances
    if finding.theorems:
        yield f"Proved whole, with no prose: {' '.join(finding.theorems)}"
    if finding.unchecked:
        yield f"Left as prose: {finding.unchecked}."


@describe.register
def _finding_blocks(result: Finding) -> list[Block]:
    return finding_blocks(result, steps=False)


def finding_blocks(result: Finding, *, steps: bool) -> list[Block]:
    blocks: list[Block] = [Text([f"{result.id}: {STATUS[result.status]}"], strong=True)]
    blocks.append(Text([" ".join([result.claim, *_covered(result)])]))
    for correction in result.corrections:
        blocks.append(Text([f"Correction. {correction.text} {correction.witness}"]))
    blocks += [Text([f"Failure. {failure}"]) for failure in result.failures]
    if result.definitions:
        definitions = [[Formula(definition)] for definition in result.definitions]
        blocks += [Text(["Definitions"], strong=True), Items(definitions)]
    shown: list[Step] = []  # lemmas share many steps, and each is printed once
    for title, group in groupby(result.proofs, key=lambda entry: entry[0]):
        proofs = [proof for _, proof in group]
        integers = dict.fromkeys(name for proof in proofs for name in proof.integer)
        blocks += [Text([title], strong=True), assuming(integers, proofs[0].assume)]
        blocks.append(
            Items([[Formula(proof.statement), *_unless_proved(proof)] for proof in proofs])
        )
        if steps:
            new = [step for proof in proofs for step in proof.steps]
            blocks += steps_blocks(new, shown)
            shown += new
    return blocks


def _unless_proved(proof: Proof) -> list[str]:
    return [] if proof.status == "proved" else [" (NOT PROVED)"]


def with_numbers(block: Block) -> Block:
    """The block with each fraction in its prose as a number, which can be drawn as a decimal."""

    def split(parts: Sequence[Cell]) -> Iterator[Cell]:
        for part in parts:
            pieces = _FRACTION.split(part) if isinstance(part, str) else [part]
            yield from (Fraction(str(x)) if at % 2 else x for at, x in enumerate(pieces))

    if isinstance(block, Items):
        return replace(block, items=[[*split(item)] for item in block.items])
    return replace(block, parts=[*split(block.parts)]) if isinstance(block, Text) else block
