"""Counterexamples, worst cases and sweeps, as JSON."""

from typing import Any

from exactefs.documents.forms import always, as_json
from exactefs.model.findings.searches import Refutation, SearchResult, Sweep, WorstCase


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
    return always(result, "expression value rounded") | _search(result)


@as_json.register
def _sweep(result: Sweep) -> dict[str, Any]:
    return {"out": str(result.out), **always(result, "total rows resumed statuses errors")}
