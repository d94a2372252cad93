"""Run the checks behind each of the paper's results."""

import re
from collections.abc import Callable, Collection, Iterator
from functools import cache
from typing import TYPE_CHECKING, Literal

from exactefs.model.errors import InputError, unknown
from exactefs.model.findings.paper import Audit, Finding
from exactefs.model.proofs import Proof

if TYPE_CHECKING:
    from exactefs.paper.auditing.plans import Plan

_KINDS = {"proposition": "prop", "theorem": "thm"}


def audit(*claims: str, progress: Callable[[str], None] | None = None) -> Audit:
    """Check results of the paper: replay their lemmas' stored proofs, and solve their instances.

    `claims` are ids such as "prop-4.5", or numbers such as "4.5". With none, all are checked.
    `progress` is given each id as its turn comes. Nothing is remembered between calls.
    """
    from exactefs.paper.auditing.evidence import replayed
    from exactefs.paper.auditing.plans import RESULTS
    from proofs_check.paper.replay import read_store

    store = cache(read_store)
    proved: dict[str, list[Proof]] = {}  # by title, as results share lemmas
    findings = []
    for claim in dict.fromkeys(_id(claim, RESULTS) for claim in claims or RESULTS):
        if progress:
            progress(claim)
        for lemmas in RESULTS[claim].lemmas:
            if lemmas.title not in proved:
                proved[lemmas.title] = replayed(lemmas, store)
        findings.append(_finding(claim, RESULTS[claim], proved))
    return Audit(tuple(findings))


def _id(claim: str, known: Collection[str]) -> str:
    """`prop-4.5` for itself, `4.5` or `Proposition 4.5`."""
    text = claim.strip().lower() if isinstance(claim, str) else ""
    if cited := re.fullmatch(r"([a-z]*+)[-. ]*+([0-9]\.[0-9])", text):
        kind = _KINDS.get(cited[1], cited[1])
        text = next((id for id in known if id.startswith(kind) and id.endswith(cited[2])), text)
    if text not in known:
        raise unknown("result", claim, known)
    return text


def _finding(claim: str, plan: "Plan", proved: dict[str, list[Proof]]) -> Finding:
    from exactefs.paper.auditing.evidence import Failed

    titles = dict.fromkeys(lemmas.title for lemmas in plan.lemmas)
    proofs = tuple((title, proof) for title in titles for proof in proved[title])
    failures = [str(proof.reason) for _, proof in proofs if proof.status != "proved"]
    if not proofs and (plan.symbolic or not (plan.on_instances or plan.corrections)):
        failures.append("Expected lemmas to prove, and found none.")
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
    return Finding(
        id=claim,
        status=status,
        claim=plan.claim,
        instances=instances,
        unchecked=plan.unchecked,
        corrections=tuple(corrections),
        failures=tuple(failures),
        definitions=tuple(dict.fromkeys(_definitions(plan))),
        proofs=proofs,
    )


def _definitions(plan: "Plan") -> Iterator[str]:
    """Those that a lemma uses, itself or through a later definition."""
    from proofs_check.paper.definitions import spelled_out

    texts = [text for lemmas in plan.lemmas for text in (lemmas.assume, *lemmas.statements)]
    for lemmas in plan.lemmas:
        used: list[str] = []
        for name, line in reversed(spelled_out(lemmas.definitions).items()):
            if any(re.search(rf"\b{name}\b", text) for text in (*texts, *used)):
                used.append(line)
        yield from reversed(used)
