"""Reading claims and allocations. A saved solution is both."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from exactefs.files.formulas import FormulaReader
from exactefs.files.solutions import REMARKS
from exactefs.files.source import Notes, Source, opened
from exactefs.files.text.json_text import note_rounded, require_format, require_keys
from exactefs.model.arrays import in_order, require_known
from exactefs.model.contract import Claim, Contract, owner_numbers, to_allocation
from exactefs.model.errors import InputError, quoted
from exactefs.model.fairness import notion_name, to_fairness
from exactefs.model.instance import Instance, Named, profitable
from exactefs.model.numbers import Number
from exactefs.system.output import StrPath

if TYPE_CHECKING:
    from exactefs.model.parametric.claims import ParametricClaim, PiecewiseClaim
    from exactefs.model.parametric.instance import ParametricInstance

_CONTRACT = ("allocation", "shares", "subsidies")
_CLAIMED = ("revenue", *_CONTRACT, "fairness", "epsilon", "budget", "weights")
_NUMBERS = ("revenue", "shares", "subsidies", "epsilon", "budget")
_KEYS = (*_CLAIMED, "format", "note", *REMARKS)


class Owners(NamedTuple):
    """A claim that names no shares, and so stands for the best contract with these owners."""

    allocation: Mapping[str, str]
    revenue: Number | None = None
    fairness: str | None = None
    epsilon: Number | None = None
    budget: Number | None = None
    weights: Any = None


def read_claim(
    path: StrPath,
    *,
    instance: "Instance | ParametricInstance | None" = None,
    notes: Notes | None = None,
) -> "Claim | ParametricClaim | PiecewiseClaim":
    """Read a claim from JSON, a table, or another solver's answer to an exported model.

    `path` names the file, and `-` is standard input. With `instance`, a name that it lacks is
    refused here, where the message can name the file, and a solver's answer gets its names.
    `notes` is called with each remark on how the file was read. A file with formulas gives a
    `ParametricClaim`.
    """
    with opened(path, notes) as source:
        claim = _claim_or_owners(source, instance)
        if isinstance(claim, Owners):
            raise InputError(
                "a contract needs an allocation and shares: 'shares' is missing. "
                "Owners alone are read by read_allocation."
            )
        return claim


def read_claim_or_owners(
    path: StrPath, *, instance: "Instance | ParametricInstance", notes: Notes | None = None
) -> "Claim | ParametricClaim | PiecewiseClaim | Owners":
    """Like `read_claim`, but a file may also name owners and no shares."""
    with opened(path, notes) as source:
        return _claim_or_owners(source, instance)


def _claim_or_owners(
    source: Source, instance: "Instance | ParametricInstance | None"
) -> "Claim | ParametricClaim | PiecewiseClaim | Owners":
    formulas = _formula_reader(instance)
    if source.kind == "answer":
        document = _from_answer(source, instance)
    elif not isinstance(parsed := source.parsed(), dict):
        from exactefs.files.tables.claim_tables import claim_from_tables

        document = claim_from_tables(parsed, instance, formulas, source.note)
    elif "pieces" in parsed:
        return _piecewise(parsed, instance)
    else:
        document = _from_json(parsed, formulas, source.note)
    claim: Claim | ParametricClaim | Owners
    if document.keys() & _CONTRACT == {"allocation"} and not formulas.is_used:
        stated = {key: document[key] for key in _CLAIMED if key in document}
        claim = Owners(to_allocation(stated.pop("allocation")), **stated)
    else:
        claim = _to_claim(document, formulas.is_used)
    if instance and "allocation" in document:
        owner_numbers(instance, to_allocation(document["allocation"]))
        require_known(document.get("subsidies", ()), instance.agents, "agent", "subsidies")
    return claim


def read_allocation(
    path: StrPath,
    *,
    instance: "Instance | ParametricInstance | None" = None,
    notes: Notes | None = None,
) -> Mapping[str, str]:
    """Read the owners of some or all tasks, alone or from a claim.

    `path`, `instance` and `notes` are as in `read_claim`.
    """
    with opened(path, notes) as source:
        if source.kind == "answer":
            owners = _from_answer(source, instance)["allocation"]
        elif isinstance(parsed := source.parsed(), dict):
            owners = _owners_in(parsed)
        else:
            from exactefs.files.tables.claim_tables import owners_from_tables

            owners = owners_from_tables(parsed, instance, _formula_reader(instance), source.note)
        if not owners:
            raise InputError("no task is given an owner.")
        allocation = to_allocation(owners)
        if instance:
            owner_numbers(instance, allocation)
        return allocation


def _formula_reader(instance: Named | None) -> FormulaReader:
    parameter = getattr(instance, "parameter", None)
    return FormulaReader(parameter, is_claim=True, takes_any=instance is None)


def _from_answer(
    source: Source, instance: "Instance | ParametricInstance | None"
) -> dict[str, Any]:
    from exactefs.files.answers import claim_from_answer

    # An exported model has no unprofitable task, and numbers the others.
    if isinstance(instance, Instance):
        instance = profitable(instance, drop_unprofitable=True)
    elif instance is not None:
        from exactefs.model.parametric.instance import profitable_throughout

        instance = profitable_throughout(instance, drop=True)
    return claim_from_answer(source.content, instance, source.note)


def _piecewise(document: dict[str, Any], instance: Named | None) -> "PiecewiseClaim":
    from exactefs.files.parametric import piecewise_claim

    require_format(document, "piecewise")
    if isinstance(instance, Instance):
        raise InputError("this solution holds for a range of a parameter. Give that with --for.")
    return piecewise_claim(document)


def _from_json(parsed: dict[str, Any], formulas: FormulaReader, note: Notes) -> dict[str, Any]:
    document = _checked(parsed)
    if "format" not in document and (unread := [key for key in document if key in REMARKS]):
        note(f"these keys claim nothing, and were not checked: {', '.join(unread)}.")
    numbers = {key: document[key] for key in _NUMBERS if key in document}
    note_rounded(numbers, note)
    for key, value in numbers.items():
        for name, text in value.items() if isinstance(value, dict) else [(None, value)]:
            formulas.read(text, key, key if name is None else f"{key}, {quoted(name)}")
    return document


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


def _to_claim(document: Mapping[str, Any], has_formulas: bool) -> "Claim | ParametricClaim":
    given = {key: document[key] for key in _CLAIMED if key in document}
    has_contract = any(key in given for key in _CONTRACT)
    if has_contract:
        for key in ("allocation", "shares"):
            if key not in given:
                raise InputError(f"a contract needs an allocation and shares: '{key}' is missing.")
        if isinstance(given["shares"], dict):
            in_order(given["shares"], list(to_allocation(given["allocation"])), "task", "shares")
    elif "revenue" not in given and document.get("status") in ("infeasible", "undecided"):
        raise InputError(f"this solution is {document['status']}: it has no contract to verify.")
    if "fairness" in given:
        given["fairness"] = notion_name(given["fairness"])
    if has_formulas:
        from exactefs.model.parametric.claims import ParametricClaim

        return ParametricClaim(**given)
    if "fairness" in given and ("epsilon" in given or "budget" in given):
        to_fairness(given["fairness"], given.get("epsilon"), given.get("budget"))
    if has_contract:
        given["contract"] = Contract(*(given.pop(key, None) for key in _CONTRACT))
    return Claim(**given)
