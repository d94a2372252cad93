"""Reading claims and allocations. A saved solution is both."""

from collections.abc import Mapping
from typing import Any

from exactefs.files.solutions import REMARKS
from exactefs.files.source import Notes, opened
from exactefs.files.text.json_text import parse_object, require_format, require_keys
from exactefs.model.arrays import in_order, require_known
from exactefs.model.contract import Claim, Contract, owner_numbers, to_allocation
from exactefs.model.errors import InputError, unknown
from exactefs.model.fairness import NOTIONS, to_fairness
from exactefs.model.instance import Instance
from exactefs.system.output import StrPath

_CONTRACT = ("allocation", "shares", "subsidies")
_KEYS = ("revenue", *_CONTRACT, "fairness", "epsilon", "format", "note", *REMARKS)


def read_claim(
    path: StrPath, *, instance: Instance | None = None, notes: Notes | None = None
) -> Claim:
    """Read a claim from JSON, CSV, TSV or xlsx; `-` is standard input.

    With `instance`, a name that it lacks is refused here, where the message can name the file.
    `notes` is called with each remark on how the file was read.
    """
    with opened(path, notes) as source:
        if source.kind == "json":
            document = _checked(parse_object(source.content))
        else:
            from exactefs.files.tables.claim_tables import claim_from_tables

            document = claim_from_tables(source, instance)
        claim = _to_claim(document)
        if instance and claim.contract:
            owner_numbers(instance, claim.contract.allocation)
            require_known(claim.contract.subsidies, instance.agents, "agent", "subsidies")
        return claim


def read_allocation(
    path: StrPath, *, instance: Instance | None = None, notes: Notes | None = None
) -> Mapping[str, str]:
    """Read the owners of some or all tasks, alone or from a claim. Options as in `read_claim`."""
    with opened(path, notes) as source:
        if source.kind == "json":
            owners = _owners_in(parse_object(source.content))
        else:
            from exactefs.files.tables.claim_tables import owners_from_tables

            owners = owners_from_tables(source, instance)
        if not owners:
            raise InputError("no task is given an owner.")
        allocation = to_allocation(owners)
        if instance:
            owner_numbers(instance, allocation)
        return allocation


def _owners_in(document: dict[str, Any]) -> Any:
    is_plain = all(isinstance(value, str) for value in document.values())
    if is_plain and not document.get("format", "").startswith("exactefs-"):
        return document
    if is_plain or not document.keys().isdisjoint((*_KEYS, "probability")):
        document = _checked(document)
        return document.get("allocation") or document.get("fixed")
    return document


def _checked(document: dict[str, Any]) -> dict[str, Any]:
    if "probability" in document:
        raise InputError("this is an instance, where a claim or an allocation is expected.")
    require_format(document, "solution")
    require_keys(document, _KEYS)
    return {key: value for key, value in document.items() if value is not None}


def _to_claim(document: Mapping[str, Any]) -> Claim:
    contract = None
    if any(key in document for key in _CONTRACT):
        for key in ("allocation", "shares"):
            if key not in document:
                raise InputError(f"a contract needs an allocation and shares: '{key}' is missing.")
        contract = Contract(*(document.get(key) for key in _CONTRACT))
        in_order(dict(contract.shares), list(contract.allocation), "task", "shares")
    elif "revenue" not in document and document.get("status") in ("infeasible", "undecided"):
        raise InputError(f"this solution is {document['status']}: it has no contract to verify.")
    fairness, epsilon = document.get("fairness"), document.get("epsilon")
    if fairness is not None:
        if not isinstance(fairness, str) or fairness not in NOTIONS:
            raise unknown("fairness", fairness, NOTIONS)
        if epsilon is not None:
            to_fairness(fairness, epsilon)
    return Claim(document.get("revenue"), contract, fairness, epsilon)
