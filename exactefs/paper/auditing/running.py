"""Run the checks behind each of the paper's results."""

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Literal

from exactefs.model.errors import InputError, unknown
from exactefs.paper.findings import Audit, Finding
from exactefs.paper.statements import Proof, to_proof

if TYPE_CHECKING:
    from exactefs.paper.auditing.plans import Plan
    from proofs_check.symbolic.lemmas import Lemmas


def audit(*claims: str, progress: Callable[[str], None] | None = None) -> Audit:
    """Check the results with these ids, such as "prop-4.5", or else all of them.

    Nothing is remembered between calls. `progress` is given each id as its turn comes.
    """
    from exactefs.paper.auditing.plans import RESULTS

    for claim in claims:
        if not isinstance(claim, str) or claim not in RESULTS:
            raise unknown("result", claim, RESULTS)
    proved: dict[str, list[Proof]] = {}  # by title, as results share lemmas
    findings = []
    for claim in dict.fromkeys(claims or RESULTS):
        if progress:
            progress(claim)
        findings.append(_finding(claim, RESULTS[claim], proved))
    return Audit(tuple(findings))


def _finding(claim: str, plan: "Plan", proved: dict[str, list[Proof]]) -> Finding:
    from exactefs.paper.auditing.evidence import Failed
    from proofs_check.symbolic.lemmas import spelled_out

    groups = {lemmas.title: lemmas for lemmas in plan.lemmas}
    for title, lemmas in groups.items():
        if title not in proved:
            proved[title] = list(_proofs(lemmas))
    proofs = tuple((title, proof) for title in groups for proof in proved[title])
    failures = [
        f"Expected a proof of {proof.statement}. {proof.reason}"
        for _, proof in proofs
        if proof.status != "proved"
    ]
    instances, corrections = None, []
    try:
        instances = plan.on_instances() if plan.on_instances else None
        corrections = [confirm() for confirm in plan.corrections]
    except (Failed, InputError) as failure:  # a wrong formula may give no instance at all
        failures.append(str(failure))
    status: Literal["proved", "certified", "corrected", "failed"] = (
        "failed"
        if failures
        else "corrected"
        if corrections
        else "proved"
        if plan.symbolic
        else "certified"
    )
    definitions = (line for lemmas in plan.lemmas for line in spelled_out(lemmas))
    return Finding(
        id=claim,
        status=status,
        claim=plan.claim,
        instances=instances,
        unchecked=plan.unchecked,
        corrections=tuple(corrections),
        failures=tuple(failures),
        definitions=tuple(dict.fromkeys(definitions)),
        proofs=proofs,
    )


def _proofs(lemmas: "Lemmas") -> Iterator[Proof]:
    for statement in lemmas.statements:
        yield to_proof(
            lemmas.decide(statement), statement, [lemmas.assume], lemmas.integers(statement)
        )
