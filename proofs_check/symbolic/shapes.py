"""Signs that can be read off an expression as it is written, such as a sum of squares."""

from proofs_check.algebra.syntax import Expression, walk

UNKNOWN, NOT_NEGATIVE, POSITIVE = range(3)


def always_has_value(node: Expression) -> bool:
    return all(
        part.kind != "/" and part.name != "sqrt" and (part.kind != "^" or _whole_exponent(part) > 0)
        for part in walk(node)
    )


def holds_by_shape(relation: str, left: Expression, right: Expression) -> bool:
    """Whether the comparison is true wherever it has a value, because of how it is built."""
    if relation in ("<", "<="):
        left, right = right, left
    if right.kind == "neg":
        left = Expression("+", (left, *right.operands))
    elif right.kind != "number" or right.value != 0:
        return False
    return relation != "==" and _sign(left) >= (
        NOT_NEGATIVE if relation in (">=", "<=") else POSITIVE
    )


def _whole_exponent(power: Expression) -> int:
    exponent = power.operands[1]
    whole = exponent.kind == "number" and exponent.value.denominator == 1
    return exponent.value.numerator if whole else 0


def _sign(node: Expression) -> int:
    if node.kind == "number":
        return POSITIVE if node.value > 0 else NOT_NEGATIVE if node.value == 0 else UNKNOWN
    signs = [_sign(operand) for operand in node.operands]
    if node.kind == "+":
        return max(signs) if min(signs) else UNKNOWN
    if node.kind in ("*", "/"):
        return min(signs)
    if node.kind == "^":
        even = _whole_exponent(node) > 0 and _whole_exponent(node) % 2 == 0
        return max(signs[0], NOT_NEGATIVE if even else UNKNOWN)
    if node.kind != "call":
        return UNKNOWN
    if node.name in ("abs", "sqrt"):
        return max(signs[0], NOT_NEGATIVE)
    return min(signs) if node.name == "min" else max(signs)
