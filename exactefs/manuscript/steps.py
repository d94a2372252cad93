"""A claimed step of algebra: typed or taken from the manuscript, and perhaps using earlier ones."""

import json
from fractions import Fraction
from pathlib import Path

from exactefs.api.prove import DEFAULT_SECONDS, prove
from exactefs.files.manuscript.claims_file import Entry
from exactefs.files.manuscript.equations import Equation
from exactefs.manuscript.outcomes import Outcome, Setting
from exactefs.model.carets import pointing
from exactefs.model.errors import InputError, quoted
from exactefs.model.numbers import exact_text, short_text
from exactefs.model.proofs import Proof
from exactefs.notation.formulas import read_formula
from exactefs.prover.decisions import Contradictory, decide
from exactefs.solvers.certificates import write_certificate
from exactefs.system.clock import Stopped
from proofs_check.algebra.evaluation import evaluate
from proofs_check.algebra.syntax import Expression, ExpressionError, cut_at_commas, free_names
from proofs_check.manuscript.steps import Claimed, consequences


def check_step(entry: Entry, setting: Setting, outcome: Outcome) -> None:
    """Every statement is tried, so that one that is undecided hides no later one that is false."""
    keys, manuscript = entry.keys, setting.manuscript
    equations = [manuscript.equation(label) for label in keys["label"] if manuscript]
    statements: list[tuple[str, Equation | None]] = [(x.text, x) for x in equations]
    statements += [(setting.expanded(text), None) for text in keys["prove"]]
    if "example" in keys:
        outcome.listed["example"] = _example(setting.expanded(keys["example"]))
    troubles = []
    for statement, equation in statements:
        if setting.stop is not None and setting.stop():
            raise Stopped
        outcome.place = equation.label if equation else None  # for a refusal
        proof = _attempt(statement, entry, setting, outcome)
        if proof is not None:
            troubles.append((proof, equation))
    outcome.status, outcome.place = "holds", equations[0].label if equations else None
    if troubles:
        proof, equation = min(troubles, key=lambda trouble: trouble[0].status != "refuted")
        outcome.status = "fails" if proof.status == "refuted" else "unknown"
        outcome.reason = _why_not(proof, is_one_of_several=len(statements) > 1)
        if equation is not None:
            outcome.place = equation.place_of(proof.link_at or 0)
            outcome.reason += f" The equation's label is at line {equation.label.line}."


def _attempt(statement: str, entry: Entry, setting: Setting, outcome: Outcome) -> Proof | None:
    """None once the statement is proved and listed, and otherwise the prover's answer."""
    assume, define = (
        [*map(setting.expanded, x)] for x in (entry.assumptions, entry.keys["define"])
    )
    (name, path), seconds = setting.artifact.new_file(), setting.seconds(entry, DEFAULT_SECONDS)
    proof = prove(
        statement,
        assume=assume,
        define=define,
        certificate=path,
        time_limit=seconds,
    )
    outcome.checked.append(proof.as_defined or proof.read_as[0])
    outcome.notes += proof.notes
    claim = Claimed(proof.read_as[0], proof.read_as[1:], proof.integer)
    item: dict[str, object] = {"file": name, "step": claim._asdict()}
    if proof.status == "unknown" and (used := _usable(entry, claim, setting, outcome)):
        lemmas = [text for texts in used.values() for text in texts]
        if not _proved_with(claim, lemmas, path, seconds):
            return proof
        item["uses"] = list(used)
    elif proof.status != "proved":
        return proof
    outcome.listed["proofs"].append(json.loads(json.dumps(item)))
    return None


def _usable(
    entry: Entry, claim: Claimed, setting: Setting, outcome: Outcome
) -> dict[str, list[str]]:
    """What the earlier claims that it names say here, by the files of their proofs."""
    artifact, used = setting.artifact, dict[str, list[str]]()
    for earlier in (each for each in artifact.entries if each["name"] in entry.keys["uses"]):
        files, name = [proof["file"] for proof in earlier["proofs"]], quoted(earlier["name"])
        found = {file: consequences(artifact.steps[file], claim) for file in files}
        used |= {file: texts for file, texts in found.items() if texts}
        if not files:
            outcome.notes.append(f"{name} is not proved, so it was not used.")
        elif not all(found.values()):
            outcome.notes.append(
                f"{name} was not used: one of its assumptions may have no value, or speaks of "
                "all indices. Repeat that assumption here, in the same words."
            )
    return used


def _proved_with(claim: Claimed, lemmas: list[str], path: Path, seconds: float) -> bool:
    try:
        assume = [*claim.assume, *dict.fromkeys(lemmas)]
        decision = decide(claim.statement, assume, claim.integer, time_limit=seconds)
    except (Contradictory, ExpressionError):  # such as a limit, which cannot be assumed
        return False
    if decision.status == "proved":
        header, *lines = (json.dumps(line).encode() + b"\n" for line in decision.lines)
        write_certificate(path, header, lines)
    return decision.status == "proved"


def _why_not(proof: Proof, is_one_of_several: bool) -> str:
    part = proof.links[proof.link - 1] if proof.link and proof.links else proof.read_as[0]
    subject = f"Link {proof.link}, {part}," if proof.link and proof.links[1:] else part
    subject = subject if is_one_of_several or proof.links[1:] else "It"
    if proof.status == "unknown":
        return f"{subject} is not decided. {proof.reason or ''}".strip()
    values = ", ".join(f"{name} = {short_text(x)}" for name, x in (proof.witness or {}).items())
    return f"{subject} is false{f' at {values}' if values else ''}. {proof.reason or ''}".strip()


def _example(text: str) -> dict[str, str]:
    """From `n = 3, t = 1/4`."""
    values = {}
    for part in cut_at_commas(text):
        with pointing("example", part):
            equation: Expression = read_formula(part)
            name, *rest = equation.operands or [equation]
            if (equation.kind, name.kind) != ("==", "name") or free_names(*rest):
                raise InputError(f"example: expected values, such as n = 3, found {quoted(part)}.")
            values[name.name] = exact_text(evaluate(rest[0], lambda *_: Fraction(0)))
    return values
