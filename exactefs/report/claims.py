"""An audit of claims as one table, and a verified bound in words."""

from collections import Counter

from exactefs.model.findings.claims import AuditedClaim, BoundVerification, ClaimsAudit
from exactefs.report.describe import describe
from exactefs.report.layout.blocks import Block, Cell, Formula, Items, Table, Text, counted


@describe.register
def _audit(result: ClaimsAudit) -> list[Block]:
    rows = [[x.name, x.kind, x.status, "yes" if x.certified else "no"] for x in result]
    blocks: list[Block] = [Table(["claim", "kind", "status", "certificate"], rows)]
    sections: dict[str, list[list[Cell]]] = {
        "What does not hold": [_trouble(x) for x in result if x.status != "holds"],
        "What was checked": [_checked(x) for x in result if x.checked],
        "Notes": [[f"{x.name}: {note}"] for x in result for note in x.notes],
    }
    for title, items in sections.items():
        blocks += [Text([title], strong=True), Items(items)] if items else []
    counts = Counter(claim.status for claim in result)
    summary = f"Of {counted(len(result.claims), 'claim')}: holds {counts['holds']}, "
    summary += f"fails {counts['fails']}, unknown {counts['unknown']}."
    if result.out is not None:
        summary += f" To check the proofs again: python -S -m proofs_check {result.out}"
    return [*blocks, Text([summary], strong=True)]


def _trouble(claim: AuditedClaim) -> list[Cell]:
    line = "" if claim.line is None else f", line {claim.line}"
    # A refusal's carets need lines of their own, which only --json can give them.
    reason, *quoted = str(claim.reason).split("\n")
    return [
        f"{claim.name} ({claim.file}{line}): {reason}",
        *(f" In: {x.strip()}" for x in quoted[:1]),
    ]


def _checked(claim: AuditedClaim) -> list[Cell]:
    shown = [Formula(text) if claim.kind == "step" else text for text in claim.checked]
    found = [f". {claim.reason}"] if claim.status == "holds" and claim.reason else []
    return [f"{claim.name}: ", *[part for each in shown for part in ("; ", each)][1:], *found]


@describe.register
def _bound(result: BoundVerification) -> list[Block]:
    where = f" for {' and for '.join(result.fails_for)}" if result.fails_for else ""
    outcome = {
        "holds": " is true.",
        "fails": f" is false{where}.",
        "undecided": " was neither proved nor refuted before the search stopped.",
    }[result.verdict]
    verdict = f"Verdict: {result.verdict}. The claim {result.claim}{outcome}"
    return [*describe(result.best), Text([verdict], strong=True)]
