"""The conjecture language: its names, and how near a statement is to changing its truth."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from exactefs.explore.quantities import NAMES, Quantities, Quantity
from exactefs.model.errors import InputError
from exactefs.paper.statements import as_input_error
from proofs_check.algebra.evaluation import RELATIONS, Irrational, Undefined, apply, evaluate
from proofs_check.algebra.syntax import (
    FUNCTIONS,
    Expression,
    ExpressionError,
    TooLarge,
    parse,
    require,
    unknown_name,
    walk,
)

NO_VALUE = (Undefined, Irrational)
_KNOWN = [*NAMES, *FUNCTIONS]


class Judgement(NamedTuple):
    holds: bool
    distance: Fraction  # to the opposite verdict: 0 on the border, and at most 1


@dataclass(frozen=True)
class Formula:
    """A parsed condition or expression. Evaluating it may raise one of `NO_VALUE`."""

    text: str
    place: str
    tree: Expression
    named: Mapping[int, Quantity]  # by position in the text

    @property
    def label(self) -> str:
        return " ".join(self.text.split())

    @property
    def quantities(self) -> tuple[Quantity, ...]:
        return tuple(dict.fromkeys(self.named.values()))

    def value(self, quantities: Quantities) -> Fraction:
        with _pointing(self.text, self.place, TooLarge):
            return self._measure(self.tree, quantities)[0]

    def verdict(self, quantities: Quantities) -> Judgement:
        with _pointing(self.text, self.place, TooLarge):
            return self._decide(self.tree, quantities)

    def _decide(self, node: Expression, quantities: Quantities) -> Judgement:
        if node.kind in RELATIONS:
            (left, left_size), (right, right_size) = (
                self._measure(side, quantities) for side in node.operands
            )
            size = left_size + right_size
            # 0 against 0 is a tie that leads nowhere, so it counts as far from the border.
            distance = abs(left - right) / size if size else Fraction(1)
            return Judgement(RELATIONS[node.kind](left, right), distance)
        first = self._decide(node.operands[0], quantities)
        if node.kind in ("not", "implies"):
            first = Judgement(not first.holds, first.distance)
        if node.kind == "not":
            return first
        deciding = node.kind != "and"
        if first.holds == deciding:  # the second part is never looked at, and has to turn as well
            return Judgement(deciding, (1 + first.distance) / 2)
        second = self._decide(node.operands[1], quantities)
        if second.holds == deciding:
            return Judgement(deciding, second.distance / 2)
        return Judgement(not deciding, min(first.distance, second.distance))

    def _measure(self, node: Expression, quantities: Quantities) -> tuple[Fraction, Fraction]:
        """The value, and its size had nothing cancelled: `a - b >= 0` then reads as `a >= b`."""
        if node.kind == "number":
            return node.value, abs(node.value)
        if _is_quantity(node):
            value = quantities[self.named[node.start]]
            return value, abs(value)
        values, sizes = zip(
            *(self._measure(part, quantities) for part in node.operands), strict=True
        )
        value = apply(node, values)
        if node.kind in ("+", "-", "neg") or node.name == "abs":
            return value, sum(sizes, Fraction(0))
        if node.kind == "*":
            return value, sizes[0] * sizes[1]
        if node.kind == "/":
            return value, sizes[0] / abs(values[1])
        if node.name in ("min", "max"):
            return value, sizes[values.index(value)]
        return value, abs(value)


def read_formula(text: str, place: str, *, condition: bool) -> Formula:
    if not isinstance(text, str):
        raise InputError(f"{place}: expected text, found a {type(text).__name__}.")
    with _pointing(text, place, ExpressionError):
        tree = parse(text)
        named = {node.start: _quantity(node) for node in walk(tree) if _is_quantity(node)}
        require(tree, condition=condition)
        _check_constants(tree)
    return Formula(text, place, tree, named)


def _is_quantity(node: Expression) -> bool:
    return node.kind == "name" or (node.kind == "call" and node.name not in FUNCTIONS)


def _quantity(node: Expression) -> Quantity:
    def refusal(problem: str) -> ExpressionError:
        return ExpressionError(problem, node.start, node.end)

    if node.name in FUNCTIONS:
        raise refusal(f"{node.name} is a function. Write it with brackets.")
    if node.name not in NAMES:
        if node.name.lower() in _KNOWN:
            raise refusal(f"names are in lower case. Did you mean {node.name.lower()}?")
        raise unknown_name(node, "name", _KNOWN)
    if node.name != "eps_ef":
        if node.operands:
            raise refusal(f"{node.name} takes no argument. Write a product as {node.name} * (...).")
        return Quantity(node.name)
    if len(node.operands) != 1 or not _is_constant(node.operands[0]):
        raise refusal("eps_ef takes one fixed tolerance, as in eps_ef(1/10).")
    if (epsilon := _constant(node.operands[0])) < 0:
        raise refusal("the tolerance is negative.")
    return Quantity(node.name, epsilon)


def _is_constant(node: Expression) -> bool:
    return not node.is_condition and not any(map(_is_quantity, walk(node)))


def _constant(node: Expression) -> Fraction:
    return evaluate(node, lambda *_: Fraction(0))  # there is no name to look up


def _check_constants(node: Expression) -> None:
    """Refuse `1/0` and `9^9^9^9` at once, since no instance could give them a value."""
    if _is_constant(node):
        _constant(node)
    else:
        for operand in node.operands:
            _check_constants(operand)


@contextmanager
def _pointing(text: str, place: str, caught: type[ExpressionError]) -> Iterator[None]:
    try:
        yield
    except caught as error:
        raise as_input_error(error, place, text) from None
