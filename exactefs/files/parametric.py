"""A saved piecewise solution, read back as a claim."""

from collections.abc import Mapping
from math import inf
from typing import Any

from exactefs.files.text.json_text import require_keys
from exactefs.model import limits
from exactefs.model.errors import InputError, LimitError
from exactefs.model.numbers import to_fraction
from exactefs.model.parametric.claims import ParametricClaim, PiecewiseClaim
from exactefs.model.parametric.effort import limited
from exactefs.model.parametric.formulas import Parameter
from proofs_check.algebra.signs import Interval, Place, Root


def piecewise_claim(data: dict[str, Any]) -> PiecewiseClaim:
    """The claim that a saved piecewise solution makes."""
    others = "format fairness epsilon budget weights fixed status range uncovered limits"
    _require(data, "parameter pieces", others)
    if not (isinstance(data["parameter"], str) and isinstance(data["pieces"], list)):
        raise InputError("expected the parameter's name, and a list of pieces.")
    parts = []
    for number, piece in enumerate(data["pieces"], 1):
        try:
            if not isinstance(piece, dict):
                raise InputError("expected an object.")
            _require(piece, "from to includes", "revenue allocation shares subsidies")
            low, high = (
                _read_place(piece.pop(key), key, data["parameter"]) for key in ("from", "to")
            )
            includes = piece.pop("includes")
            if not isinstance(includes, list) or [*map(type, includes)] != [bool, bool]:
                raise InputError("includes: expected two of true and false.")
            if not (interval := Interval.of(low, high, (includes[0], includes[1]))):
                raise InputError("no value lies between its ends.")
            if any(value is not None for value in piece.values()):
                parts.append((interval, ParametricClaim(**piece)))
        except InputError as error:
            raise type(error)(f"piece {number}: {error}") from None
    return PiecewiseClaim(
        tuple(parts), *map(data.get, ("fairness", "epsilon", "budget", "weights"))
    )


def _read_place(value: Any, key: str, name: str) -> Place:
    if not isinstance(value, dict):
        endless = {"inf": inf, "-inf": -inf}.get(value) if isinstance(value, str) else None
        return endless or to_fraction(value, key, limits.RESULT_DIGITS)
    _require(value, "root_of between", "closed_form decimal")
    polynomial = Parameter(name).read(value["root_of"], key, claimed=True).formula.top
    ends = value["between"] if isinstance(value["between"], list) else []
    try:
        low, high = (to_fraction(end, key, limits.RESULT_DIGITS) for end in ends)
        with limited(key):
            return Root(polynomial, low, high)
    except LimitError:
        raise
    except ValueError:
        raise InputError(f"{key}: between must hold two numbers that isolate one root.") from None


def _require(fields: Mapping[str, Any], needed: str, optional: str) -> None:
    require_keys(fields, f"{needed} {optional}".split())
    for key in needed.split():
        if key not in fields:
            raise InputError(f"the key {key} is missing.")
