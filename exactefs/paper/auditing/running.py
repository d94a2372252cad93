"""Run the checks behind each of the paper's results."""

import re
from collections.abc import Callable, Collection, Iterable
from typing import TYPE_CHECKING, Literal

from exactefs.model.errors import InputError, unknown
from exactefs.model.findings.paper import Audit, Finding

if TYPE_CHECKING:
    from exactefs.paper.auditing.lemmas import Replayed
    from exactefs.paper.auditing.plans import Plan

_KINDS = {"proposition": "prop", "theorem": "thm"}


def audit(*claims: str, progress: Callable[[str], None] | None = None) -> Audit:
    """Check results of the paper: replay their lemmas' stored proofs, and solve their instances.

    `claims` are ids such as "prop-4.5", or numbers such as "4.5". With none, all are checked.
    `progress` is given each id as its turn comes. Nothing is remembered between calls.
    """
    from exactefs.files.manuscript.claims_file import read_claims_file
    from exactefs.paper.auditing import lemmas
    from exactefs.paper.auditing.plans import RESULTS

    entries = read_claims_file(lemmas.CLAIMS).entries
    proved: dict[str, lemmas.Replayed] = {}  # by title, as results share lemmas
    findings = []
    for claim in dict.fromkeys(_id(claim, RESULTS) for claim in claims or RESULTS):
        if progress:
            progress(claim)
        plan = RESULTS[claim]
        own = [entry for part in plan.lemmas for entry in entries if entry.part == part]
        proved |= {x.name: lemmas.replayed(x) for x in own if x.name not in proved}
        found = {entry.name: proved[entry.name] for entry in own}
        findings.append(_finding(claim, plan, found, lemmas.definitions(own)))
    return Audit(tuple(findings))


def lean_proof(*claims: str) -> str:
    """The one file that proves these results whole."""
    from exactefs.lean.texts import price_of_fairness
    from exactefs.paper.auditing.plans import RESULTS

    if not claims or not all(RESULTS[_id(claim, RESULTS)].in_lean for claim in claims):
        known = " and ".join(name for name, plan in RESULTS.items() if plan.in_lean)
        raise InputError(f"--lean applies to {known}. Name one of them.")
    return price_of_fairness()


def _id(claim: str, known: Collection[str]) -> str:
    """`prop-4.5` for itself, `4.5` or `Proposition 4.5`."""
    text = claim.strip().lower() if isinstance(claim, str) else ""
    if cited := re.fullmatch(r"([a-z]*+)[-. ]*+([0-9]\.[0-9])", text):
        kind = _KINDS.get(cited[1], cited[1])
        text = next((id for id in known if id.startswith(kind) and id.endswith(cited[2])), text)
    if text not in known:
        raise unknown("result", claim, known)
    return text


def _finding(
    claim: str, plan: "Plan", proved: dict[str, "Replayed"], definitions: Iterable[str]
) -> Finding:
    from exactefs.paper.auditing.evidence import Failed

    proofs = tuple((title, proof) for title in proved for proof in proved[title].proofs)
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
    theorems = [words for each in proved.values() for words in each.theorems]
    if plan.in_lean:
        theorems.append(
            f"Lean has checked, for every n and m and all rational entries, that {plan.in_lean} "
            f"(to repeat it: exactefs paper {claim} --lean > Price.lean && lean Price.lean)."
        )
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
        theorems=tuple(theorems),
    )
