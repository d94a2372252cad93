"""An expression as plain text, which shows how it was read and parses back to the same tree."""

from itertools import pairwise

from proofs_check.algebra.syntax_tree import (
    BINDING,
    COMPARISON_BINDING,
    NOT_BINDING,
    SIGN_BINDING,
    Expression,
    require_small,
)
from proofs_check.digits import write_fraction, write_integer

_TIGHTEST = BINDING["^"] + 1


def binding(node: Expression) -> int:
    """How tightly the node's text holds together."""
    if node.kind == "number":
        text = _number(node)
        return BINDING["/"] if "/" in text else SIGN_BINDING if "-" in text else _TIGHTEST
    if is_chain(node):
        return COMPARISON_BINDING
    return {**BINDING, "not": NOT_BINDING, "neg": SIGN_BINDING}.get(node.kind, _TIGHTEST)


def is_chain(node: Expression) -> bool:
    """Whether it is a comparison, or reads as `a < b <= c` with all signs pointing one way."""
    links = _links(node)
    kinds = {link.kind for link in links}
    joined = all(first.operands[-1:] == second.operands[:1] for first, second in pairwise(links))
    return joined and (kinds == {"!="} or kinds <= {"<", "<=", "=="} or kinds <= {">", ">=", "=="})


def _links(node: Expression) -> list[Expression]:
    return [*_links(node.operands[0]), node.operands[1]] if node.kind == "and" else [node]


def as_text(node: Expression, floor: int = 0) -> str:
    """The text, in brackets if it binds more loosely than `floor`."""
    kind, own = require_small(node).kind, binding(node)
    if kind == "number":
        text = _number(node)
    elif kind in ("name", "infinity"):
        text = node.name or kind
    elif kind in ("call", "indexed"):
        arguments = ", ".join(map(as_text, node.operands))
        text = f"{node.name}({arguments})" if kind == "call" else f"{node.name}[{arguments}]"
    elif kind in ("neg", "not"):
        text = ("-" if kind == "neg" else "not ") + as_text(node.operands[0], own)
    elif kind == "and" and own == COMPARISON_BINDING:
        last = node.operands[1]
        text = f"{as_text(node.operands[0])} {last.kind} {as_text(last.operands[1])}"
    else:
        left = as_text(node.operands[0], own + (kind in ("^", "implies", "iff")))
        right = as_text(node.operands[1], own + (kind != "^"))
        text = left + (kind if kind in "*/^" else f" {kind} ") + right
    return f"({text})" if own < floor else text


def _number(node: Expression) -> str:
    """What was typed as a decimal stays one. A computed fraction is written as a quotient."""
    value = node.value
    places = value.denominator.bit_length()
    if node.start == node.end or value.denominator == 1 or 10**places % value.denominator:
        return write_fraction(value)
    digits = write_integer(abs(value.numerator) * 10**places // value.denominator).zfill(places + 1)
    return f"{'-' * (value < 0)}{digits[:-places]}.{digits[-places:].rstrip('0')}"
