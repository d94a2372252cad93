"""Algorithm 1's rounds and the audit of the paper, as JSON."""

from typing import Any

from exactefs.documents.forms import as_json, jsonable
from exactefs.model.findings.paper import Audit, Correction, Finding, Rounds


@as_json.register
def _rounds(result: Rounds) -> list[Any]:
    return [jsonable(vars(played)) for played in result]


@as_json.register
def _audit(result: Audit) -> list[Any]:
    return [as_json(finding) for finding in result]


@as_json.register
def _finding(result: Finding) -> dict[str, Any]:
    return {
        **vars(result),
        "theorems": result.theorems,
        "corrections": [as_json(correction) for correction in result.corrections],
        "proofs": [{"part": title, **as_json(proof)} for title, proof in result.proofs],
    }


@as_json.register
def _correction(correction: Correction) -> dict[str, Any]:
    shown = {"instance": as_json(correction.instance), "contract": as_json(correction.contract)}
    return {**vars(correction), **shown}
