"""Short names for the boundaries and formulas that are too long to stand in a table."""

import re
from collections.abc import Iterable, Iterator
from decimal import ROUND_CEILING, ROUND_FLOOR
from fractions import Fraction

from exactefs.model.limits import RESULT_DIGITS
from exactefs.model.numbers import exact_text, to_fraction
from exactefs.model.parametric.spans import boundary
from exactefs.report.layout.blocks import Cell, Formula, InDecimal
from proofs_check.algebra.signs import Interval, Place, Root, sign_changes
from proofs_check.parametric.formulas import interval_text

LONG_BOUNDARY = 11  # characters
LONG_FORMULA = 44


class Glossary:
    """Calls such boundaries delta_1, delta_2, ... from left to right, and formulas f_1, f_2, ..."""

    def __init__(self, name: str, intervals: Iterable[Interval]) -> None:
        self.name = name
        self.places: list[Fraction | Root] = []
        for place in (end for part in intervals for end in (part.low, part.high)):
            if _needs_name(place) and not isinstance(place, float) and place not in self.places:
                self.places.append(place)
        self.places.sort()
        self.formulas: dict[str, str] = {}

    def place(self, place: Place) -> str:
        if not isinstance(place, float) and place in self.places:
            return f"{self.name}_{self.places.index(place) + 1}"
        return boundary(place, self.name).text

    def values(self, interval: Interval) -> Cell:
        ends = self.place(interval.low), self.place(interval.high)
        return Formula(interval_text(interval, self.name, ends))

    def formula(self, text: str) -> Cell:
        if re.fullmatch(r"-?\d+(/\d+)?", text):
            return to_fraction(text, "a constant", RESULT_DIGITS)
        if len(text) <= LONG_FORMULA:
            return Formula(text)
        letter = "g" if self.name.startswith("f") else "f"
        return Formula(self.formulas.setdefault(text, f"{letter}_{len(self.formulas) + 1}"))

    def boundaries(self, intervals: Iterable[Interval]) -> Iterator[list[Cell]]:
        """What the names mean that stand for ends of these intervals."""
        ends = [end for part in intervals for end in (part.low, part.high)]
        for place in (place for place in self.places if place in ends):
            end, label = boundary(place, self.name), self.place(place)
            assert end.near is not None
            if isinstance(place, Root) and end.is_root:
                low, high = _isolating(place, end.near)
                words = " is the root of ", self.formula(end.text), " between "
                yield [Formula(label, end.near), *words, low, " and ", high, "."]
            else:
                yield [Formula(f"{label} = {end.text}", end.near)]

    def definitions(self) -> Iterator[list[Cell]]:
        for text, label in self.formulas.items():
            yield [Formula(f"{label} = {text}")]


def _needs_name(place: Place) -> bool:
    if isinstance(place, Fraction):
        return len(exact_text(place)) > LONG_BOUNDARY
    return isinstance(place, Root)


def _isolating(root: Root, near: Fraction) -> list[Cell]:
    """Two short decimals between which this is the polynomial's only root."""
    for digits in range(2, 16):
        ends = [InDecimal(near, digits, way).text for way in (ROUND_FLOOR, ROUND_CEILING)]
        low, high = map(Fraction, ends)
        if low < root < high and sign_changes(root.polynomial, low, high) == 1:
            return [InDecimal(Fraction(end), digits) for end in ends]
    return [Formula(exact_text(end)) for end in root.given]
