"""How a result finds its form, and the pieces of JSON that all results share."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import singledispatch
from importlib import import_module
from typing import Any

from exactefs.model.numbers import exact_text

_MODULES = ("instances", "optima", "proofs", "searches", "claims", "paper", "piecewise")


def handles(form: Any, result: object, package: str, modules: Iterable[str]) -> bool:
    """Whether a `singledispatch` form knows this result. Modules are loaded until it does."""
    for module in modules:
        import_module(f"{package}.{module}")
        if form.dispatch(type(result)) is not form.dispatch(object):
            return True
    return False


@singledispatch
def as_json(result: object) -> Any:
    if handles(as_json, result, "exactefs.documents", _MODULES):
        return as_json(result)
    raise TypeError(f"a {type(result).__name__} has no JSON form")


def jsonable(value: object) -> Any:
    """The value with every Fraction in it as a string."""
    if isinstance(value, Fraction):
        return exact_text(value)
    if isinstance(value, Mapping):
        return {key: jsonable(entry) for key, entry in value.items()}
    return [jsonable(entry) for entry in value] if isinstance(value, tuple) else value


def always(result: object, names: str) -> dict[str, Any]:
    """These fields, each under its own name."""
    return {name: jsonable(getattr(result, name)) for name in names.split()}


def where_set(result: object, names: str) -> dict[str, Any]:
    """Those of these fields that are not None."""
    return {name: value for name, value in always(result, names).items() if value is not None}
