"""Counterexamples, worst cases and sweeps, as JSON."""

from typing import Any

from exactefs.documents.forms import always, as_json
from exactefs.model.findings.searches import (
    ConjectureProof,
    Refutation,
    SearchResult,
    Sweep,
    WorstCase,
)


def _search(result: SearchResult) -> dict[str, Any]:
    return {
        "instance": result.instance and as_json(result.instance),
        **always(result, "values where seed tried excluded undefined reason ended"),
        "files": [str(path) for path in result.files],
    }


@as_json.register
def _refutation(result: Refutation) -> dict[str, Any]:
    closest = result.closest and as_json(result.closest)
    return {**always(result, "conjecture refuted minimal"), "closest": closest, **_search(result)}


@as_json.register
def _worst_case(result: WorstCase) -> dict[str, Any]:
    proof = always(result, "status bound theorem") if result.status else {}
    return always(result, "expression value rounded") | proof | _search(result)


@as_json.register
def _conjecture_proof(result: ConjectureProof) -> dict[str, Any]:
    return {
        **always(result, "status statement where theorem proved empty reason"),
        "instance": result.instance and as_json(result.instance),
        **always(result, "values witness minimal"),
        "files": [str(path) for path in result.files],
    }


@as_json.register
def _sweep(result: Sweep) -> dict[str, Any]:
    return {"out": str(result.out), **always(result, "total rows resumed statuses errors")}
