"""The exact value of a parsed expression. Standard library only.

`and`, `or` and `implies` read from left to right and stop once the answer is known. Division by
zero, `0^0` and a negative number to a fractional power have no value.
"""

import operator
from collections.abc import Callable
from fractions import Fraction
from math import isqrt

from proofs_check.algebra.syntax import FUNCTIONS, Expression, ExpressionError, TooLarge

MAX_VALUE_DIGITS = 100_000
MAX_ROOT = 1_000
_MAX_BITS = MAX_VALUE_DIGITS * 10 // 3

# Given a name, or a call of a function that is not built in, and the call's arguments.
Lookup = Callable[[Expression, tuple[Fraction, ...]], Fraction]

RELATIONS: dict[str, Callable[[Fraction | int, Fraction | int], bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    "==": operator.eq,
    "!=": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}
_ARITHMETIC: dict[str, Callable[[Fraction, Fraction], Fraction]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
}


class Undefined(ExpressionError):
    """The expression has no value."""


class Irrational(ExpressionError):
    """The value is a root that no fraction equals."""


def holds(node: Expression, lookup: Lookup) -> bool:
    """Whether a condition is true."""
    if node.kind == "not":
        return not holds(node.operands[0], lookup)
    left, right = node.operands
    if node.kind == "and":
        return holds(left, lookup) and holds(right, lookup)
    if node.kind == "or":
        return holds(left, lookup) or holds(right, lookup)
    if node.kind == "implies":
        return not holds(left, lookup) or holds(right, lookup)
    return RELATIONS[node.kind](evaluate(left, lookup), evaluate(right, lookup))


def evaluate(node: Expression, lookup: Lookup) -> Fraction:
    """The value of a number-valued expression."""
    if node.kind == "number":
        return node.value
    values = tuple(evaluate(operand, lookup) for operand in node.operands)
    if node.kind in ("name", "call") and not (values and node.name in FUNCTIONS):
        return lookup(node, values)
    return apply(node, values)


def apply(node: Expression, values: tuple[Fraction, ...]) -> Fraction:
    """The node's operator or built-in function, on these values."""
    if node.kind == "neg":
        return -values[0]
    if node.kind == "^":
        return power(node, values[0], values[1])
    if node.name == "sqrt":
        return power(node, values[0], Fraction(1, 2))
    if node.name == "abs":
        return abs(values[0])
    if node.kind == "call":
        return min(values) if node.name == "min" else max(values)
    if node.kind == "/" and values[1] == 0:
        raise Undefined("division by zero.", node.start, node.end)
    result = _ARITHMETIC[node.kind](*values)
    _require_small(node, bits(result))
    return result


def power(node: Expression, base: Fraction, exponent: Fraction) -> Fraction:
    if base == 0 and exponent <= 0:
        problem = "division by zero." if exponent else "0^0 has no value."
        raise Undefined(problem, node.start, node.end)
    degree = exponent.denominator
    if base < 0 and degree > 1:
        raise Undefined("a negative number has no root or fractional power.", node.start, node.end)
    if base in (0, 1, -1):
        return base if base >= 0 or exponent.numerator % 2 else -base
    if degree > MAX_ROOT:
        raise TooLarge(f"the root is past the limit of degree {MAX_ROOT:,}.", node.start, node.end)
    _require_small(node, (bits(base) - 1) * abs(exponent.numerator))
    if degree > 1:
        root = Fraction(floor_root(base.numerator, degree), floor_root(base.denominator, degree))
        if root**degree != base:
            raise Irrational("this root is not a fraction.", node.start, node.end)
        base = root
    result = base**exponent.numerator
    _require_small(node, bits(result))
    return result


def floor_root(number: int, degree: int) -> int:
    """The largest integer whose power is at most `number`, by Newton's method from above."""
    if degree == 2 or number == 0:
        return isqrt(number)
    half = number.bit_length() // degree // 2
    root = (floor_root(number >> half * degree, degree) + 1) << half if half else 4
    while (better := ((degree - 1) * root + number // root ** (degree - 1)) // degree) < root:
        root = better
    return root


def bits(number: Fraction) -> int:
    return max(number.numerator.bit_length(), number.denominator.bit_length())


def _require_small(node: Expression, size: int) -> None:
    if size > _MAX_BITS:
        problem = f"the value is past the limit of {MAX_VALUE_DIGITS:,} digits."
        raise TooLarge(problem, node.start, node.end)
