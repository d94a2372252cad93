"""Piecewise results as JSON, and a saved one read back as a claim."""

from collections.abc import Mapping
from fractions import Fraction
from math import inf
from typing import Any

from exactefs.files.text.json_text import require_keys
from exactefs.model import limits
from exactefs.model.errors import InputError
from exactefs.model.numbers import decimal_text, exact_text, to_fraction
from exactefs.model.parametric.claims import ParametricClaim, PiecewiseClaim
from exactefs.model.parametric.formulas import Parameter
from exactefs.model.parametric.instance import parameter_of
from exactefs.model.parametric.results import (
    Extended,
    Piece,
    PiecewiseComparison,
    PiecewiseSolution,
    PiecewiseVerification,
    piece_texts,
)
from exactefs.model.parametric.spans import Span, boundary, interval_of
from proofs_check.algebra.signs import Interval, Place, Root
from proofs_check.parametric.formulas import polynomial_text

PIECEWISE = "exactefs-piecewise/1"


def extended_text(value: Extended | None) -> str | None:
    return None if value is None else str(value) if isinstance(value, float) else exact_text(value)


def place_json(place: Place, name: str) -> object:
    if not isinstance(place, Root):
        return extended_text(place)
    end = boundary(place, name)
    return {
        "root_of": polynomial_text(place.polynomial, name, falling=True),
        "between": [exact_text(x) for x in place.given],
        "closed_form": None if end.is_root else end.text,
        "decimal": decimal_text(end.near or Fraction(0), 15),
    }


def interval_json(interval: Interval, name: str) -> dict[str, object]:
    low, high = (place_json(end, name) for end in (interval.low, interval.high))
    return {"from": low, "to": high, "includes": list(interval.includes)}


def piecewise_json(solution: PiecewiseSolution) -> dict[str, object]:
    name = parameter_of(solution.instance).name

    def piece_json(piece: Piece) -> dict[str, object]:
        revenue, shares, subsidies = piece_texts(piece)
        parts = {"allocation": piece.allocation, "shares": shares, "subsidies": subsidies}
        contract = {key: dict(part) or None for key, part in parts.items()}
        return interval_json(interval_of(piece.span), name) | {"revenue": revenue} | contract

    fixed = solution.fixed and dict(solution.fixed)
    optional = {"epsilon": solution.epsilon, "budget": solution.budget, "fixed": fixed}
    return {
        "format": PIECEWISE,
        "fairness": solution.fairness,
        **{key: value for key, value in optional.items() if value is not None},
        "status": solution.status,
        "parameter": name,
        "range": solution.instance.parameter,
        "uncovered": [interval_json(interval_of(span), name) for span in solution.uncovered],
        "pieces": [piece_json(piece) for piece in solution.pieces],
        "limits": [
            {key: extended_text(x) for key, x in vars(end).items()} for end in solution.limits
        ],
    }


def piecewise_verification_json(result: PiecewiseVerification) -> dict[str, object]:
    """Without `at_witness`, whose form is the report's."""
    name = parameter_of(result.best.instance).name

    def span_json(span: Span) -> dict[str, object]:
        return interval_json(interval_of(span), name)

    return {
        "verdict": result.verdict,
        "parameter": name,
        "parts": [span_json(span) | {"verdict": verdict} for span, verdict in result.parts],
        "fair": None if result.fair is None else [span_json(span) for span in result.fair],
        "optimal": [span_json(span) for span in result.optimal],
        "witness": extended_text(result.witness),
        "best": piecewise_json(result.best),
    }


def piecewise_comparison_json(result: PiecewiseComparison) -> dict[str, object]:
    def ratios_json(ratios: Mapping[str, Mapping[str, Extended | None]]) -> object:
        return {
            top: {key: extended_text(x) for key, x in row.items()} for top, row in ratios.items()
        }

    return {
        "parameter": parameter_of(result.instance).name,
        "solutions": {name: piecewise_json(one) for name, one in result.solutions.items()},
        "limits": [
            {"at": extended_text(x.at), "ratios": ratios_json(x.ratios)} for x in result.limits
        ],
    }


def piecewise_claim(data: dict[str, Any]) -> PiecewiseClaim:
    """The claim that a saved piecewise solution makes."""
    others = "format fairness epsilon budget fixed status range uncovered limits"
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
    return PiecewiseClaim(tuple(parts), *map(data.get, ("fairness", "epsilon", "budget")))


def _read_place(value: Any, key: str, name: str) -> Place:
    if not isinstance(value, dict):
        endless = {"inf": inf, "-inf": -inf}.get(value) if isinstance(value, str) else None
        return endless or to_fraction(value, key, limits.RESULT_DIGITS)
    _require(value, "root_of between", "closed_form decimal")
    polynomial = Parameter(name).read(value["root_of"], key, claimed=True).formula.top
    ends = value["between"] if isinstance(value["between"], list) else []
    try:
        low, high = (to_fraction(end, key, limits.RESULT_DIGITS) for end in ends)
        return Root(polynomial, low, high)
    except ValueError:
        raise InputError(f"{key}: between must hold two numbers that isolate one root.") from None


def _require(fields: Mapping[str, Any], needed: str, optional: str) -> None:
    require_keys(fields, f"{needed} {optional}".split())
    for key in needed.split():
        if key not in fields:
            raise InputError(f"the key {key} is missing.")
