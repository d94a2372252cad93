"""Whether a condition holds on an instance, exactly, and how near it is to changing its truth."""

from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

from exactefs.explore.quantities import AMOUNTS, Quantities, Quantity
from exactefs.language.reals import Real, apply_real, approximate, compare, value_of
from proofs_check.algebra.evaluation import MAX_TERMS, RELATIONS, Irrational, Undefined, indices
from proofs_check.algebra.syntax import FUNCTIONS, Expression

ENTRIES = {"p": "probability", "c": "cost", "r": "reward"}


class Judgement(NamedTuple):
    holds: bool
    distance: Fraction  # to the opposite verdict: 0 on the border, and at most 1


class Measure(NamedTuple):
    value: Real
    size: Fraction  # roughly, had nothing cancelled: `a - b >= 0` then reads as `a >= b`


def quantity_of(node: Expression, arguments: tuple[Fraction, ...]) -> Quantity:
    if arguments and arguments[0] < 0:
        raise Undefined(f"the {AMOUNTS[node.name]} is negative.", node.start, node.end)
    return Quantity(node.name, *arguments)


def require_fraction(node: Expression, value: Real) -> Fraction:
    if not isinstance(value, Fraction):
        raise Irrational("a fraction is needed here.", node.start, node.end)
    return value


class Scope(NamedTuple):
    """What the names mean: an instance, its parameters, and the indices of ranges around a node."""

    quantities: Quantities
    bound: Mapping[str, Fraction] = {}
    room: int = MAX_TERMS  # how many terms a range may still have

    def look_up(self, node: Expression, arguments: tuple[Fraction, ...]) -> Fraction:
        if node.kind == "name" and node.name in self.bound:
            return self.bound[node.name]
        if node.name in ENTRIES:
            return self._entry(node, arguments)
        return self.quantities[quantity_of(node, arguments)]

    def fraction(self, node: Expression) -> Fraction:
        return require_fraction(node, value_of(node, self.look_up))

    def _entry(self, node: Expression, numbers: tuple[Fraction, ...]) -> Fraction:
        entry = getattr(self.quantities.instance, ENTRIES[node.name])
        for number, kind in zip(numbers, ("agent", "task")[-len(numbers) :], strict=True):
            if number.denominator != 1 or not 1 <= number <= len(entry):
                problem = f"{node.name} names no {kind}: they are numbered from 1 to {len(entry)}."
                raise Undefined(problem, node.start, node.end)
            entry = entry[number.numerator - 1]
        assert isinstance(entry, Fraction)
        return entry

    def judge(self, node: Expression) -> Judgement:
        if node.kind in RELATIONS:
            left, right = map(self._measure, node.operands)
            side, size = compare(left.value, right.value), left.size + right.size
            gap = abs(approximate(left.value) - approximate(right.value)) if side else Fraction(0)
            # 0 against 0 is a tie that leads nowhere, so it counts as far from the border.
            return Judgement(RELATIONS[node.kind](side, 0), gap / size if size else Fraction(1))
        first = self.judge(node.operands[0])
        if node.kind == "iff":
            second = self.judge(node.operands[1])
            return Judgement(first.holds == second.holds, min(first.distance, second.distance))
        if node.kind in ("not", "implies"):
            first = Judgement(not first.holds, first.distance)
        if node.kind == "not":
            return first
        deciding = node.kind != "and"
        if first.holds == deciding:  # the second part is never looked at, and has to turn as well
            return Judgement(deciding, (1 + first.distance) / 2)
        second = self.judge(node.operands[1])
        if second.holds == deciding:
            return Judgement(deciding, second.distance / 2)
        return Judgement(not deciding, min(first.distance, second.distance))

    def _measure(self, node: Expression) -> Measure:
        if node.kind == "name":
            number = self.look_up(node, ())
            return Measure(number, abs(number))
        if not node.operands or (node.kind == "call" and node.name not in FUNCTIONS):
            value = value_of(node, self.look_up)
            return Measure(value, abs(approximate(value)))
        parts = self._terms(node) if node.is_ranged else list(map(self._measure, node.operands))
        values, sizes = [part.value for part in parts], [part.size for part in parts]
        value = apply_real(node, values)
        match node.name or node.kind:
            case "+" | "-" | "neg" | "abs" | "sum":
                return Measure(value, sum(sizes, Fraction(0)))
            case "*":
                return Measure(value, sizes[0] * sizes[1])
            case "/":
                return Measure(value, sizes[0] / abs(approximate(values[1])))
            case "min" | "max" | "least" | "largest":
                return parts[values.index(value)]
        return Measure(value, abs(approximate(value)))

    def _terms(self, node: Expression) -> list[Measure]:
        term, index, *ends = node.operands
        low, high = map(self.fraction, ends)
        span = indices(node, low, high, self.room)
        scopes = (
            Scope(self.quantities, {**self.bound, index.name: Fraction(at)}, self.room // len(span))
            for at in span
        )
        return [scope._measure(term) for scope in scopes]
