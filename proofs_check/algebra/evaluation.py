"""The exact value of a parsed expression. Standard library only.

`and`, `or` and `implies` read from left to right and stop once the answer is known. These have no
value: division by zero, a negative number to a fractional power, `log(x)` unless x > 0,
`factorial(n)` and `binomial(n, k)` unless n >= 0 and k are integers, a range whose ends are not
integers, and the largest or least of nothing. An empty sum is 0, an empty product 1, and `0^0` 1.
"""

import operator
from collections.abc import Callable, Mapping
from dataclasses import replace
from fractions import Fraction
from math import ceil, comb, factorial, floor, isqrt
from typing import TypeVar

from proofs_check.algebra.syntax_tree import FORMS, FUNCTIONS, Expression, ExpressionError, TooLarge

MAX_VALUE_DIGITS = 100_000
MAX_ROOT = 1_000
MAX_TERMS = 100_000
MAX_BITS = MAX_VALUE_DIGITS * 10 // 3

Evaluated = TypeVar("Evaluated")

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
    """The value is a root, a logarithm or an exponential that no fraction equals."""


class NotArithmetic(ExpressionError):
    """It is a quantifier, a limit, an extremum or a derivative, which no evaluation settles."""


def holds(node: Expression, lookup: Lookup) -> bool:
    """Whether a condition is true."""
    return truth(node, lambda left, right: evaluate(left, lookup) - evaluate(right, lookup))


def truth(node: Expression, gap: Callable[[Expression, Expression], Fraction | int]) -> bool:
    """Whether a condition is true, given a number with the sign of one side minus the other."""
    if node.kind == "not":
        return not truth(node.operands[0], gap)
    if node.calls("integer"):
        return gap(node.operands[0], replace(node, name="floor")) == 0
    _require_arithmetic(node)
    left, right = node.operands
    if node.kind == "iff":
        return truth(left, gap) == truth(right, gap)
    if node.kind == "and":
        return truth(left, gap) and truth(right, gap)
    if node.kind == "or":
        return truth(left, gap) or truth(right, gap)
    if node.kind == "implies":
        return not truth(left, gap) or truth(right, gap)
    return RELATIONS[node.kind](gap(left, right), 0)


def evaluate(node: Expression, lookup: Lookup) -> Fraction:
    """The value of a number-valued expression."""
    return evaluate_by(node, lookup, apply, Fraction)


def evaluate_by(
    root: Expression,
    lookup: Callable[[Expression, tuple[Evaluated | Fraction, ...]], Evaluated | Fraction],
    combine: Callable[[Expression, tuple[Evaluated | Fraction, ...]], Evaluated | Fraction],
    as_end: Callable[[Evaluated | Fraction], Fraction],
) -> Evaluated | Fraction:
    """The same for other numbers: `combine` is their `apply`, and `as_end` reads a range's end."""

    def value(node: Expression, bound: Mapping[str, Fraction], room: int) -> Evaluated | Fraction:
        """`bound` holds the indices of the ranges around the node, which leave it `room` terms."""
        if node.kind == "number":
            return node.value
        if node.kind == "name" and node.name in bound:
            return bound[node.name]
        if node.is_ranged:
            term, index, *ends = node.operands
            low, high = (as_end(value(end, bound, room)) for end in ends)
            span = indices(node, low, high, room)
            inside = ({**bound, index.name: Fraction(at)} for at in span)
            return combine(node, tuple(value(term, at, room // len(span)) for at in inside))
        _require_arithmetic(node)
        values = tuple(value(operand, bound, room) for operand in node.operands)
        if node.kind in ("name", "call", "indexed") and not (values and node.name in FUNCTIONS):
            return lookup(node, values)
        return combine(node, values)

    return value(root, {}, MAX_TERMS)


def _require_arithmetic(node: Expression) -> None:
    if node.kind == "infinity" or (node.kind == "call" and node.name in FORMS):
        problem = f"{node.name or node.kind} cannot be worked out by arithmetic."
        raise NotArithmetic(problem, node.start, node.end)


def indices(node: Expression, low: Fraction, high: Fraction, room: int = MAX_TERMS) -> range:
    """The values that the index of a sum, product, largest or least takes."""
    span = range(_integer(node, low), _integer(node, high) + 1)
    if high - low >= room:
        raise TooLarge(f"the range is past the limit of {MAX_TERMS:,} terms.", node.start, node.end)
    if not span and node.name in ("largest", "least"):
        raise Undefined(f"an empty range has no {node.name} term.", node.start, node.end)
    return span


def apply(node: Expression, values: tuple[Fraction, ...]) -> Fraction:
    """The node's operator or built-in function, on these values: for a range, its terms."""
    if node.kind == "call":
        return _call(node, values)
    if node.kind == "neg":
        return -values[0]
    if node.kind == "^":
        return power(node, values[0], values[1])
    if node.kind == "/" and values[1] == 0:
        raise Undefined("division by zero.", node.start, node.end)
    return _small(node, _ARITHMETIC[node.kind](*values))


def _call(node: Expression, values: tuple[Fraction, ...]) -> Fraction:
    match node.name, values:
        case "sum" | "product", _:
            result = Fraction(node.name == "product")
            for value in values:
                result = _small(node, result + value if node.name == "sum" else result * value)
            return result
        case "min" | "least", _:
            return min(values)
        case "max" | "largest", _:
            return max(values)
        case "abs", [value]:
            return abs(value)
        case "floor" | "ceil", [value]:
            return Fraction(floor(value) if node.name == "floor" else ceil(value))
        case "sqrt", [value]:
            return power(node, value, Fraction(1, 2))
        case "log", [value] if value <= 0:
            raise Undefined("only a positive number has a logarithm.", node.start, node.end)
        case ("log", [1]) | ("exp", [0]):
            return 1 - values[0]
        case "log" | "exp", _:
            raise Irrational(f"this {node.name} is not a fraction.", node.start, node.end)
        case "factorial" | "binomial", _:
            return _count(node, *(_integer(node, value) for value in values))
    raise ExpressionError(f"unknown function {node.name[:40]!r}.", node.start, node.end)


def _count(node: Expression, size: int, chosen: int | None = None) -> Fraction:
    """The orders of `size` things, or the ways to choose some of them."""
    if size < 0:
        raise Undefined(f"a negative number has no {node.name}.", node.start, node.end)
    if chosen is not None and not 0 <= chosen <= size:
        return Fraction(0)
    factors = size if chosen is None else min(chosen, size - chosen)
    require_small(node, factors * size.bit_length() // 2)
    return _small(node, Fraction(factorial(size) if chosen is None else comb(size, factors)))


def _integer(node: Expression, value: Fraction) -> int:
    if value.denominator != 1:
        needs = "integers at the ends of its range" if node.is_ranged else "integers"
        raise Undefined(f"{node.name} needs {needs}.", node.start, node.end)
    return value.numerator


def power(node: Expression, base: Fraction, exponent: Fraction) -> Fraction:
    if exponent == 0:
        return Fraction(1)
    if base == 0 and exponent < 0:
        raise Undefined("division by zero.", node.start, node.end)
    degree = exponent.denominator
    if base < 0 and degree > 1:
        raise Undefined("a negative number has no root or fractional power.", node.start, node.end)
    if base in (0, 1, -1):
        return base if base >= 0 or exponent.numerator % 2 else -base
    if degree > MAX_ROOT:
        raise TooLarge(f"the root is past the limit of degree {MAX_ROOT:,}.", node.start, node.end)
    require_small(node, (bits(base) - 1) * abs(exponent.numerator))
    if degree > 1:
        root = Fraction(floor_root(base.numerator, degree), floor_root(base.denominator, degree))
        if root**degree != base:
            raise Irrational("this root is not a fraction.", node.start, node.end)
        base = root
    return _small(node, base**exponent.numerator)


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


def _small(node: Expression, value: Fraction) -> Fraction:
    require_small(node, bits(value))
    return value


def require_small(node: Expression, size: int) -> None:
    if size > MAX_BITS:
        problem = f"the value is past the limit of {MAX_VALUE_DIGITS:,} digits."
        raise TooLarge(problem, node.start, node.end)
