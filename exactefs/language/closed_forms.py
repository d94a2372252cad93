"""Real numbers kept as the formula that made them, and the exact sign of such a formula.

Interval arithmetic finds every sign but 0. A formula of roots is 0 once it is smaller than any
such formula that is not. One with logarithms or exponentials is 0 if its parts cancel.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache, reduce
from math import prod
from typing import Any, Literal

from exactefs.language.exponentials import Expansion, Sum, TooLong, number, total
from proofs_check.algebra.syntax import ExpressionError, TooLarge

FIRST_BITS, SUSPICIOUS_BITS, MOST_BITS = 128, 512, 1 << 17
MOST_WORK = 1 << 24  # bits times parts


class Undecided(ExpressionError):
    """Two values agree to many digits, but were not shown to be equal."""


@dataclass(frozen=True)
class ClosedForm:
    """A real number that is not plainly a fraction. A power's base is never 0."""

    kind: Literal["sum", "product", "power", "exp", "log"]
    parts: tuple["Real", ...]
    balls: dict[int, Any] = field(default_factory=dict, compare=False, repr=False)  # by precision


Real = Fraction | ClosedForm


def add(values: Iterable[Real]) -> Real:
    fractions, others = _sorted_out(values)
    plain = sum(fractions, Fraction(0))
    return _gathered("sum", [plain, *others] if plain or not others else [*others])


def multiply(values: Iterable[Real]) -> Real:
    fractions, others = _sorted_out(values)
    scale = prod(fractions, start=Fraction(1))
    if scale == 0 or not others:
        return scale
    return _gathered("product", [*others] if scale == 1 else [scale, *others])


def negate(value: Real) -> Real:
    return multiply((Fraction(-1), value))


def _sorted_out(values: Iterable[Real]) -> tuple[list[Fraction], list[ClosedForm]]:
    fractions, others = [], []
    for value in values:
        others.append(value) if isinstance(value, ClosedForm) else fractions.append(value)
    return fractions, others


def _gathered(kind: Literal["sum", "product"], parts: list[Real]) -> Real:
    return parts[0] if len(parts) == 1 else ClosedForm(kind, tuple(parts))


def sign(value: Real) -> int:
    if not isinstance(value, ClosedForm):
        return (value > 0) - (value < 0)
    for bits in _precisions(value):
        ball = enclosure(value, bits)
        if ball > 0 or ball < 0:
            return 1 if ball > 0 else -1
        if bits == SUSPICIOUS_BITS and _is_zero(value):
            return 0
    raise Undecided("two values are too close to tell apart, and were not shown to be equal.")


def midpoint(value: ClosedForm, accuracy: int, largest: int) -> Fraction:
    """A fraction with `accuracy` right bits. Sizes past 2^largest, or as small, are refused."""
    for bits in _precisions(value):
        ball = enclosure(value, bits)
        if ball.is_finite() and ball.rel_accuracy_bits() > accuracy:
            digits, shift = map(int, ball.mid().man_exp())
            if abs(digits.bit_length() + shift) > largest:
                break
            return digits * Fraction(2) ** shift
        if bits == SUSPICIOUS_BITS and sign(value) == 0:
            return Fraction(0)
    raise TooLarge("the value is past the limit of what can be approximated.")


def _precisions(value: ClosedForm) -> Iterator[int]:
    yield from (FIRST_BITS, SUSPICIOUS_BITS)
    bits, most = 4 * SUSPICIOUS_BITS, _most_bits(value)
    while bits <= most:
        yield bits
        bits *= 4


def _most_bits(value: ClosedForm) -> int:
    return min(MOST_BITS, MOST_WORK // sum(1 for _ in _forms(value)))


def _forms(value: Real) -> Iterator[ClosedForm]:
    if isinstance(value, ClosedForm):
        yield value
        for part in value.parts:
            yield from _forms(part)


def enclosure(value: Real, bits: int) -> Any:
    """A flint ball that holds the value."""
    from flint import ctx

    before, ctx.prec = ctx.prec, bits
    try:
        return _ball(value, bits)
    finally:
        ctx.prec = before


def _ball(value: Real, bits: int) -> Any:
    from flint import arb, fmpq

    if not isinstance(value, ClosedForm):
        return arb(fmpq(value.numerator, value.denominator))
    if bits not in value.balls:
        first, *others = (_ball(part, bits) for part in value.parts)
        if value.kind == "sum":
            value.balls[bits] = sum(others, first)
        elif value.kind == "product":
            value.balls[bits] = prod(others, start=first)
        elif value.kind != "power":
            value.balls[bits] = first.exp() if value.kind == "exp" else first.log()
        elif isinstance(exponent := value.parts[1], Fraction) and exponent.denominator == 1:
            value.balls[bits] = first**exponent.numerator
        else:
            value.balls[bits] = first ** others[0]
    return value.balls[bits]


@lru_cache(maxsize=4096)
def _is_zero(value: ClosedForm) -> bool:
    """False where that was not shown."""
    gap = _least_gap(value)
    if gap is None or 4 * gap > _most_bits(value):
        return _cancels(value)
    for bits in _precisions(value):
        size = enclosure(value, bits).abs_upper()
        if size < enclosure(Fraction(1, 1 << gap), bits):
            return True
    return False


def _least_gap(value: ClosedForm) -> int | None:
    """For a formula of roots, a number g such that it is 0 or at least 2^-g in size.

    The formula is a quotient of algebraic integers whose degree is at most the product of the
    roots' degrees. The top's conjugates multiply to an integer, which is 0 or at least 1 in size.
    """
    degree = 1
    for form in set(_forms(value)):
        if form.kind == "power" and isinstance(exponent := form.parts[1], Fraction):
            degree *= exponent.denominator
        elif form.kind not in ("sum", "product"):
            return None
    top, bottom = _heights(value)
    return top * (degree - 1) + bottom


def _heights(value: Real) -> tuple[int, int]:
    """Bounds, in bits, on every conjugate of that quotient's top and of its bottom."""
    if not isinstance(value, ClosedForm):
        return value.numerator.bit_length(), value.denominator.bit_length()
    tops, bottoms = zip(*map(_heights, value.parts), strict=True)
    if value.kind == "product":
        return sum(tops), sum(bottoms)
    if value.kind == "power" and isinstance(exponent := value.parts[1], Fraction):
        top, bottom = (tops[0], bottoms[0]) if exponent > 0 else (bottoms[0], tops[0])
        power, degree = abs(exponent.numerator), exponent.denominator
        return power * ((top + bottom * (degree - 1)) // degree + 1), power * bottom
    excess = max(top - bottom for top, bottom in zip(tops, bottoms, strict=True))
    return excess + sum(bottoms) + len(tops).bit_length(), sum(bottoms)


def _cancels(value: ClosedForm) -> bool:
    expansion = Expansion()
    with suppress(TooLong):
        return expansion.is_zero(_expanded(value, expansion))
    return False


def _expanded(value: Real, expansion: Expansion) -> Sum:
    if not isinstance(value, ClosedForm):
        return number(value)
    first, *others = (_expanded(part, expansion) for part in value.parts)
    match value.kind, value.parts:
        case "sum", _:
            return total([first, *others])
        case "product", _:
            return reduce(expansion.times, others, first)
        case "exp" | "log", _:
            return expansion.exp(first) if value.kind == "exp" else expansion.log(first)
        case _, [base, Fraction(denominator=1, numerator=count)]:
            side = number(Fraction(sign(base) if count < 0 else 1))
            size = expansion.power(expansion.times(first, side), count)
            return expansion.times(size, side) if count % 2 else size
    return expansion.exp(expansion.times(others[0], expansion.log(first)))
