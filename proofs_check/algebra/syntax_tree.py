"""What the parser makes. `syntax` offers all of it too."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from difflib import get_close_matches
from fractions import Fraction

from proofs_check.algebra.tokens import CONNECTIVES, ExpressionError

COMPARISONS = ("<", "<=", "==", "!=", ">=", ">")
RANGED = ("sum", "product", "largest", "least")  # each takes TERM, INDEX, LOW, HIGH
# How many arguments each takes. None stands for two or more.
FUNCTIONS: dict[str, int | None] = {
    **dict.fromkeys(("abs", "sqrt", "exp", "log", "floor", "ceil", "factorial"), 1),
    "min": None,
    "max": None,
    "binomial": 2,
    **dict.fromkeys(RANGED, 4),
}

BINDING = {"implies": 1, "or": 2, "and": 3, "+": 6, "-": 6, "*": 7, "/": 7, "^": 9}
NOT_BINDING, COMPARISON_BINDING, SIGN_BINDING = 4, 5, 8


@dataclass(frozen=True)
class Expression:
    """A `number`, a `name`, a `call`, `neg`, or an operator in its plain spelling."""

    kind: str
    operands: tuple["Expression", ...] = ()
    name: str = ""  # of a name or a call
    value: Fraction = Fraction(0)  # of a number
    start: int = field(default=0, compare=False)
    end: int = field(default=0, compare=False)
    depth: int = field(default=1, compare=False)

    @property
    def is_condition(self) -> bool:
        return self.kind in COMPARISONS or self.kind in CONNECTIVES

    @property
    def is_ranged(self) -> bool:
        return self.kind == "call" and self.name in RANGED


def walk(node: Expression) -> Iterator[Expression]:
    """The node and all below it, from left to right."""
    yield node
    for operand in node.operands:
        yield from walk(operand)


def free_names(*nodes: Expression) -> list[str]:
    """The variables, in the order of first use. An index is bound in its term alone."""
    names: list[str] = []
    for node in nodes:
        if node.is_ranged:
            term, index, *ends = node.operands
            names += [name for name in free_names(term) if name != index.name] + free_names(*ends)
        else:
            names += [node.name] if node.kind == "name" else free_names(*node.operands)
    return list(dict.fromkeys(names))


def require(node: Expression, *, condition: bool) -> Expression:
    """Refuse a number where a condition belongs, and the reverse."""
    if node.is_condition != condition:
        wanted = "a comparison, such as x >= 0" if condition else "a number, not a comparison"
        raise ExpressionError(f"expected {wanted}.", node.start, node.end)
    return node


def unknown_name(node: Expression, kind: str, known: list[str]) -> ExpressionError:
    """The error for a name or a call that means nothing, with the nearest one that does."""
    nearest = get_close_matches(node.name[:100], known, 1)
    advice = f"Did you mean {nearest[0]}?" if nearest else f"Known: {', '.join(known)}."
    problem = f"unknown {kind} {node.name[:40]!r}. {advice}"
    return ExpressionError(problem, node.start, node.start + len(node.name))
