"""A condition at one point, in exact arithmetic. An irrational root lies between two fractions."""

from collections.abc import Mapping
from fractions import Fraction
from itertools import product

from proofs_check.algebra import evaluation
from proofs_check.algebra.evaluation import RELATIONS, Irrational, bits, floor_root
from proofs_check.algebra.syntax import Expression
from proofs_check.symbolic.steps import Budget

Point = Mapping[str, Fraction]
Enclosure = tuple[Fraction, Fraction]

ROOT_BITS = 128


class Inconclusive(Exception):
    """The enclosures are too wide to tell."""


def truth_at(node: Expression, point: Point, budget: Budget) -> bool:
    if node.kind == "not":
        return not truth_at(node.operands[0], point, budget)
    left, right = node.operands
    if node.kind in ("and", "or", "implies"):
        if truth_at(left, point, budget) == (node.kind != "or"):
            return truth_at(right, point, budget)
        return node.kind != "and"
    (low, high), (least, most) = enclose(left, point, budget), enclose(right, point, budget)
    if low == high == least == most or high < least or most < low:
        return RELATIONS[node.kind](low, least)
    raise Inconclusive


def enclose(node: Expression, point: Point, budget: Budget) -> Enclosure:
    """Two fractions between which the value lies. They are equal when it is known exactly."""
    budget.spend(1)
    if node.kind in ("number", "name"):
        value = node.value if node.kind == "number" else point[node.name]
        return value, value
    operands = [enclose(operand, point, budget) for operand in node.operands]
    if node.name in ("min", "max"):
        budget.spend(sum(2 + (bits(high) ** 2 >> 21) for _, high in operands))
        pick = min if node.name == "min" else max
        return pick(low for low, _ in operands), pick(high for _, high in operands)
    _require_monotone(node, operands)
    ends = [
        end for corner in product(*map(set, operands)) for end in _at_corner(node, corner, budget)
    ]
    return min(ends), max(ends)


def _require_monotone(node: Expression, operands: list[Enclosure]) -> None:
    """The extremes are at the corners, unless an inexact operand may be 0 or is an exponent."""
    low, high = operands[-1] if node.kind == "/" else operands[0]
    if node.kind in ("/", "^", "call") and low < high and low <= 0 <= high:
        raise Inconclusive
    if node.kind == "^" and operands[1][0] < operands[1][1]:
        raise Inconclusive


def _at_corner(node: Expression, values: tuple[Fraction, ...], budget: Budget) -> Enclosure:
    size = sum(map(bits, values))
    budget.spend(8 + (size * size >> 19))
    try:
        low = high = evaluation.apply(node, values)
    except Irrational:
        exponent = values[1] if node.kind == "^" else Fraction(1, 2)
        inner, order = values[0] ** exponent.numerator, exponent.denominator
        budget.spend(30 + (((bits(inner) + ROOT_BITS) * order) ** 2 >> 17))
        scale = inner.denominator << ROOT_BITS
        root = floor_root(inner.numerator * scale**order // inner.denominator, order)
        low, high = Fraction(root, scale), Fraction(root + 1, scale)
    budget.spend(bits(high) ** 2 >> 22)
    return low, high
