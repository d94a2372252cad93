"""Expressions built by Python's operators, so that `constructions` can run on symbols.

Nothing is simplified here: every denominator and power reaches the prover as it was written.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction

from proofs_check.algebra.syntax import (
    BINDING,
    COMPARISON_BINDING,
    NOT_BINDING,
    SIGN_BINDING,
    Expression,
    walk,
)
from proofs_check.digits import write_fraction

_BINDING = {**BINDING, "not": NOT_BINDING, "neg": SIGN_BINDING}
_BINDING |= dict.fromkeys(("number", "name", "call"), BINDING["^"] + 1)


@dataclass(frozen=True)
class Defined(Expression):
    """A definition that has been filled in. It prints as it was written, such as `W(i)`."""

    written: str = ""


def number(value: int | Fraction) -> Expression:
    return Expression("number", value=Fraction(value))


def names_in(*nodes: Expression) -> list[str]:
    return list({part.name: 0 for node in nodes for part in walk(node) if part.kind == "name"})


def conjuncts(node: Expression) -> list[Expression]:
    if node.kind != "and":
        return [node]
    return [part for operand in node.operands for part in conjuncts(operand)]


def _operator(kind: str, flipped: bool = False) -> Callable[["Formula", "Operand"], "Formula"]:
    def apply(self: "Formula", other: "Operand") -> "Formula":
        pair = (self.node, as_node(other))
        return Formula(Expression(kind, pair[::-1] if flipped else pair))

    return apply


@dataclass(frozen=True)
class Formula:
    node: Expression

    __add__, __radd__ = _operator("+"), _operator("+", flipped=True)
    __sub__, __rsub__ = _operator("-"), _operator("-", flipped=True)
    __mul__, __rmul__ = _operator("*"), _operator("*", flipped=True)
    __truediv__, __rtruediv__ = _operator("/"), _operator("/", flipped=True)
    __pow__, __rpow__ = _operator("^"), _operator("^", flipped=True)


Operand = Formula | int | Fraction
Definitions = Mapping[str, Callable[..., Operand]]


def symbol(name: str) -> Formula:
    return Formula(Expression("name", name=name))


def expand(node: Expression, definitions: Definitions) -> Expression:
    """Replace each defined name, and each call of one, by what it stands for."""
    operands = tuple(expand(operand, definitions) for operand in node.operands)
    if node.name not in definitions:
        return replace(node, operands=operands)
    meaning = as_node(definitions[node.name](*map(Formula, operands)))
    return Defined(
        meaning.kind, meaning.operands, meaning.name, meaning.value, written=as_text(node)
    )


def as_node(operand: Operand) -> Expression:
    return operand.node if isinstance(operand, Formula) else number(operand)


def substitute(node: Expression, name: str, value: Expression) -> Expression:
    if node.kind == "name" and node.name == name:
        return value
    operands = tuple(substitute(part, name, value) for part in node.operands)
    return Expression(node.kind, operands, node.name, node.value)


def as_text(node: Expression, floor: int = 0) -> str:
    """Text that parses to the same value, bracketed if it binds more loosely than `floor`."""
    if isinstance(node, Defined):
        return node.written
    kind, binding = node.kind, _BINDING.get(node.kind, COMPARISON_BINDING)
    if kind == "number":
        text = write_fraction(node.value)
        binding = _BINDING["/" if "/" in text else "neg" if "-" in text else kind]
    elif kind == "name":
        text = node.name
    elif kind == "call":
        text = f"{node.name}({', '.join(map(as_text, node.operands))})"
    elif kind in ("neg", "not"):
        text = ("-" if kind == "neg" else "not ") + as_text(node.operands[0], binding)
    else:
        rightward = kind in ("^", "implies")
        left = as_text(node.operands[0], binding + rightward)
        right = as_text(node.operands[1], binding + (not rightward))
        text = left + (kind if kind in "*/^" else f" {kind} ") + right
    return f"({text})" if binding < floor else text


def shortened(text: str, limit: int = 160) -> str:
    return text if len(text) <= limit else f"{text[: limit - 30]} ... {text[-25:]}"
