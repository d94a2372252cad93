"""The lines of a parametric certificate. docs/parametric-format.md specifies them."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

from exactefs.model.numbers import exact_text
from exactefs.model.parametric.instance import parameter_of, values_of
from exactefs.model.parametric.results import PiecewiseSolution, optimum_of
from exactefs.model.parametric.spans import interval_of
from exactefs.solvers.parametric.cells import Tile
from proofs_check.algebra.signs import Interval, Place, Root
from proofs_check.algebra.syntax_text import as_text
from proofs_check.algebra.univariate import Ratio
from proofs_check.digits import write_integer
from proofs_check.fairness import FIRST_NOTIONS
from proofs_check.parametric.bounds import Leaf
from proofs_check.parametric.formulas import interval_text
from proofs_check.parametric.reader import FORMATS
from proofs_check.parametric.spellings import plain_name


def header(solution: PiecewiseSolution, fixed: Mapping[int, int], cuts: list[Fraction]) -> bytes:
    instance, parameter = solution.instance, parameter_of(solution.instance)
    name = plain_name(parameter.name)

    def plain(text: str | None) -> str | None:
        return text and as_text(parameter.tree(text, name))

    fields = {
        "format": FORMATS[
            2 if cuts or solution.weights or solution.fairness not in FIRST_NOTIONS else 1
        ],
        "fairness": solution.fairness,
        "epsilon": plain(solution.epsilon),
        "budget": plain(solution.budget),
        "weights": [*map(exact_text, (solution.weights or {}).values())],
        "fixed": sorted(fixed.items()),
        "parameter": interval_text(values_of(instance), name).replace(" = ", " == "),
        "instance": {
            "agents": instance.agents,
            "tasks": instance.tasks,
            "reward": [*map(plain, instance.reward)],
            "probability": [[*map(plain, row)] for row in instance.probability],
            "cost": [[*map(plain, row)] for row in instance.cost],
        },
        "cuts": [*map(exact_text, cuts)],
    }
    return json.dumps({key: value for key, value in fields.items() if value}).encode() + b"\n"


def lines(
    solution: PiecewiseSolution, proofs: Sequence[tuple[Interval, list[Tile]]]
) -> Iterator[bytes]:
    """`proofs` holds each cell with its tiles, from left to right."""
    parts = [(x.interval, x) for x in map(optimum_of, solution.pieces)]
    gaps = [(interval_of(span), None) for span in solution.uncovered]
    for interval, optimum in sorted([*parts, *gaps], key=lambda part: part[0].start):
        if optimum is None:
            yield _line(interval, {"uncovered": True})
            continue
        yield _line(interval, {"contract": optimum.terms and optimum.terms._asdict()})
        for cell, tiles in proofs:
            yield from _tiles(tiles, cell & interval)


def _tiles(tiles: Iterable[Tile], within: Interval) -> Iterator[bytes]:
    for interval, content, children in tiles:
        if part := interval & within:
            yield _line(part, _leaf(content) if isinstance(content, Leaf) else content)
            for child in children:
                yield from _tiles(child, part)


def _leaf(leaf: Leaf) -> dict[str, Any]:
    weights = [[x for x in weight if x is not None] for weight in leaf.weights]
    spending = {"spending": leaf.spending} if leaf.spending else {}
    return {"unit": leaf.unit, "mu": weights, **spending, "ceilings": leaf.ceilings}


def _place(place: Place) -> object:
    if isinstance(place, Root):
        return {"root_of": place.polynomial, "between": [*map(exact_text, place.given)]}
    return str(place) if isinstance(place, float) else exact_text(place)


def _line(interval: Interval, content: dict[str, Any]) -> bytes:
    span = {
        "from": _place(interval.low),
        "to": _place(interval.high),
        "includes": interval.includes,
    }
    return _json(span | content).encode() + b"\n"


def _json(value: object) -> str:
    """Like `json.dumps`, which fails on an integer of more than 4,300 digits."""
    if isinstance(value, Ratio):
        value = value.top, value.bottom
    if isinstance(value, dict):
        return "{" + ",".join(f'"{key}":{_json(entry)}' for key, entry in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ",".join(map(_json, value)) + "]"
    return write_integer(value) if type(value) is int else json.dumps(value)
