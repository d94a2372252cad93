"""The exact value of an expression that may hold roots, logarithms and exponentials.

It has a value exactly where `proofs_check.algebra.evaluation` says so. That module does the work
for as long as every value is a fraction.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cmp_to_key

from exactefs.language.closed_forms import (
    ClosedForm,
    Real,
    Undecided,
    add,
    midpoint,
    multiply,
    negate,
    sign,
)
from proofs_check.algebra.evaluation import (
    MAX_BITS,
    MAX_ROOT,
    Irrational,
    apply,
    bits,
    evaluate_by,
    power,
    require_small,
    truth,
)
from proofs_check.algebra.syntax import Expression, ExpressionError

__all__ = ["Real", "Undecided", "apply_real", "approximate", "compare", "is_true", "value_of"]

# Given a name, or a call of a function that is not built in, and the call's arguments.
RealLookup = Callable[[Expression, tuple[Fraction, ...]], Real]

HALF = Fraction(1, 2)


def is_true(node: Expression, lookup: RealLookup) -> bool:
    return truth(node, lambda left, right: compare(value_of(left, lookup), value_of(right, lookup)))


def compare(left: Real, right: Real) -> int:
    """-1, 0 or 1, as the first is below, equal to or above the second."""
    return 0 if left == right else sign(add((left, negate(right))))


def approximate(value: Real, accuracy: int = 64) -> Fraction:
    """A fraction itself, and otherwise one that is within a relative 2^-accuracy."""
    return midpoint(value, accuracy, MAX_BITS) if isinstance(value, ClosedForm) else value


def value_of(node: Expression, lookup: RealLookup) -> Real:
    def looked_up(part: Expression, arguments: tuple[Real, ...]) -> Real:
        return lookup(part, tuple(_fraction(part, argument) for argument in arguments))

    return evaluate_by(node, looked_up, apply_real, _between_integers)


def apply_real(node: Expression, values: Sequence[Real]) -> Real:
    """The node's operator or built-in function, on these values: for a range, its terms."""
    fractions = tuple(value for value in values if not isinstance(value, ClosedForm))
    deep_root = node.kind == "^" and len(fractions) == 2 and fractions[1].denominator > MAX_ROOT
    if len(fractions) == len(values) and not deep_root:
        with suppress(Irrational):
            return apply(node, fractions)
    first = values[0]
    match node.name or node.kind:
        case "+" | "sum":
            return add(values)
        case "-":
            return add((first, negate(values[1])))
        case "neg":
            return negate(first)
        case "*" | "product":
            require_small(node, sum(map(bits, fractions)) - len(fractions))
            return multiply(values)
        case "/":
            return multiply((first, _power(node, values[1], Fraction(-1))))
        case "^":
            return _power(node, first, values[1])
        case "sqrt":
            return _power(node, first, HALF)
        case "abs":
            return negate(first) if sign(first) < 0 else first
        case "min" | "least":
            return min(values, key=cmp_to_key(compare))
        case "max" | "largest":
            return max(values, key=cmp_to_key(compare))
        case "exp":
            return ClosedForm("exp", (first,))
        case "log" if sign(first) > 0:
            return ClosedForm("log", (first,))
        case "log":
            return apply(node, (Fraction(0),))
    return apply(node, tuple(map(_between_integers, values)))


def _power(node: Expression, base: Real, exponent: Real) -> Real:
    side = sign(base)
    if isinstance(exponent, ClosedForm) and (side <= 0 or _is_integer(exponent)):
        exponent = _between_integers(exponent)
        if not isinstance(base, ClosedForm):
            return power(node, base, exponent)
    if side <= 0 and isinstance(exponent, Fraction):
        power(node, Fraction(side), exponent)  # which raises where there is no value
    if side == 0:
        return Fraction(exponent == 0)
    return Fraction(1) if base == 1 or exponent == 0 else ClosedForm("power", (base, exponent))


def _is_integer(value: ClosedForm) -> bool:
    with suppress(ExpressionError):
        return _between_integers(value).denominator == 1
    return False


def _between_integers(value: Real) -> Fraction:
    """The value if it is a fraction or an integer, and otherwise a stand-in with the same floor."""
    if not isinstance(value, ClosedForm):
        return value
    size = abs(int(approximate(value))).bit_length()
    nearest = Fraction(round(approximate(value, size + 8)))
    return nearest + HALF * compare(value, nearest)


def _fraction(call: Expression, value: Real) -> Fraction:
    if isinstance(value, ClosedForm) and not _is_integer(value):
        raise Irrational(f"{call.name} needs a fraction here.", call.start, call.end)
    return _between_integers(value)
