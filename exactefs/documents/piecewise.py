"""An instance with a parameter, and the results on its range, as JSON."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from exactefs.documents.forms import always, as_json
from exactefs.documents.instances import ENTRIES
from exactefs.model.numbers import decimal_text, exact_text
from exactefs.model.parametric.instance import ParametricInstance, parameter_of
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


@as_json.register
def _instance(instance: ParametricInstance) -> dict[str, Any]:
    note = {"note": instance.note} if instance.note else {}
    return {"format": "exactefs-parametric/1", **note, **always(instance, f"parameter {ENTRIES}")}


@as_json.register
def _solution(solution: PiecewiseSolution) -> dict[str, object]:
    name = parameter_of(solution.instance).name

    def piece_json(piece: Piece) -> dict[str, object]:
        revenue, shares, subsidies = piece_texts(piece)
        parts = {"allocation": piece.allocation, "shares": shares, "subsidies": subsidies}
        contract = {key: dict(part) or None for key, part in parts.items()}
        return interval_json(interval_of(piece.span), name) | {"revenue": revenue} | contract

    fixed = solution.fixed and dict(solution.fixed)
    weights = {x: exact_text(w) for x, w in (solution.weights or {}).items()} or None
    amounts = {"epsilon": solution.epsilon, "budget": solution.budget, "weights": weights}
    optional = amounts | {"fixed": fixed}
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


@as_json.register
def _verification(result: PiecewiseVerification) -> dict[str, object]:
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
        "best": as_json(result.best),
        "at_witness": result.at_witness and as_json(result.at_witness),
    }


@as_json.register
def _comparison(result: PiecewiseComparison) -> dict[str, object]:
    def ratios_json(ratios: Mapping[str, Mapping[str, Extended | None]]) -> object:
        return {
            top: {key: extended_text(x) for key, x in row.items()} for top, row in ratios.items()
        }

    return {
        "parameter": parameter_of(result.instance).name,
        "solutions": {name: as_json(one) for name, one in result.solutions.items()},
        "limits": [
            {"at": extended_text(x.at), "ratios": ratios_json(x.ratios)} for x in result.limits
        ],
    }
