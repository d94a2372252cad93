"""Named formulas, made by running `constructions` on symbols.

Only `*1` and `- 0` are dropped: every denominator and power reaches the kernel as it was written.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from inspect import signature

from proofs_check.algebra.syntax import (
    FUNCTIONS,
    Expression,
    ExpressionError,
    free_names,
    parse,
    unknown_name,
)
from proofs_check.algebra.syntax_text import as_text
from proofs_check.digits import write_fraction


def _operator(
    kind: str, flipped: bool = False
) -> Callable[["Symbolic", "SymbolicOperand"], "Symbolic"]:
    def apply(self: "Symbolic", other: "SymbolicOperand") -> "Symbolic":
        if (kind, other) == ("*", 1) or (kind, other, flipped) == ("-", 0, False):
            return self
        pair = (self.node, as_node(other))
        return Symbolic(Expression(kind, pair[::-1] if flipped else pair))

    return apply


@dataclass(frozen=True)
class Symbolic:
    """An expression that Python's operators build on."""

    node: Expression

    __add__, __radd__ = _operator("+"), _operator("+", flipped=True)
    __sub__, __rsub__ = _operator("-"), _operator("-", flipped=True)
    __mul__, __rmul__ = _operator("*"), _operator("*", flipped=True)
    __truediv__, __rtruediv__ = _operator("/"), _operator("/", flipped=True)
    __pow__, __rpow__ = _operator("^"), _operator("^", flipped=True)


SymbolicOperand = Symbolic | int | Fraction
Definitions = Mapping[str, Callable[..., SymbolicOperand]]


def symbol(name: str, *arguments: SymbolicOperand) -> Symbolic:
    """A variable, or the use of another definition."""
    operands = tuple(map(as_node, arguments))
    return Symbolic(Expression("call" if operands else "name", operands, name))


def as_node(operand: SymbolicOperand) -> Expression:
    return operand.node if isinstance(operand, Symbolic) else parse(write_fraction(operand))


def expand(node: Expression, definitions: Definitions) -> Expression:
    """Replace each defined name, and each call of one, by what it stands for."""
    operands = tuple(expand(operand, definitions) for operand in node.operands)
    if node.name not in definitions:
        if node.kind == "call" and node.name not in FUNCTIONS:
            raise unknown_name(node, "function", [*definitions, *FUNCTIONS])
        return replace(node, operands=operands)
    meaning = definitions[node.name]
    if len(operands) != len(signature(meaning).parameters):
        raise ExpressionError(f"{node.name} is defined as {_head(node.name, meaning)}.")
    return expand(as_node(meaning(*map(Symbolic, operands))), definitions)


def _head(name: str, meaning: Callable[..., SymbolicOperand]) -> str:
    return as_text(symbol(name, *map(symbol, signature(meaning).parameters)).node)


def spelled_out(definitions: Definitions) -> dict[str, str]:
    """Each definition as an equation, which names the earlier ones where they occur in it."""
    earlier: dict[Expression, Expression] = {}
    equations = {}

    def shortened(node: Expression) -> Expression:
        return earlier.get(node) or replace(node, operands=tuple(map(shortened, node.operands)))

    for name, meaning in definitions.items():
        head = parse(_head(name, meaning))
        body = as_node(meaning(*map(Symbolic, head.operands)))
        equations[name] = f"{as_text(head)} = {as_text(shortened(body))}"
        if set(free_names(body)) - set(free_names(head)):  # a bare 1 - a occurs by accident
            earlier[body] = head
    return equations
