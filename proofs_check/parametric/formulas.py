"""Formulas in one parameter, and its range: from text, to text, and where one is negative."""

from collections.abc import Iterator
from fractions import Fraction
from functools import reduce
from math import inf

from proofs_check.algebra.signs import Interval, Place, Root, roots, sign_at
from proofs_check.algebra.syntax import Expression, ExpressionError, TooLarge, free_names, parse
from proofs_check.algebra.univariate import Dense, Ratio, constant
from proofs_check.digits import write_fraction, write_integer
from proofs_check.work import spend

ENTRY_DEGREE, ENTRY_DIGITS = 50, 1000
ZERO, ONE, PARAMETER = constant(0), constant(1), Ratio((0, 1))
EVERYWHERE = Interval.of(-inf, inf)


def read_formula(
    text: str, parameter: str, degree: int = ENTRY_DEGREE, digits: int = ENTRY_DIGITS
) -> tuple[Ratio, list[Dense]]:
    """As `formula_of`, for a text that is in the plain form or as release 0.1 took it."""
    try:
        return formula_of(parse(text), parameter, degree, digits)
    except ExpressionError:
        from proofs_check.parametric.spellings import pasted

        return formula_of(pasted(text, parameter), parameter, degree, digits)


def read_range(text: str) -> tuple[str, Interval]:
    """As `range_of`, for a text of either kind."""
    try:
        return range_of(parse(text))
    except ExpressionError:
        from proofs_check.parametric.spellings import pasted

        return range_of(pasted(text))


def formula_of(
    tree: Expression, parameter: str, degree: int = ENTRY_DEGREE, digits: int = ENTRY_DIGITS
) -> tuple[Ratio, list[Dense]]:
    """The formula, and what it divides by as written, since t/t has no value at 0."""
    divisors: list[Dense] = []

    def bounded(value: Ratio, node: Expression) -> Ratio:
        if max(len(value.top), len(value.bottom)) > degree + 1:
            raise TooLarge(f"the degree is past the limit of {degree}.", node.start, node.end)
        if max(map(abs, value.top + value.bottom)).bit_length() > digits * 10 // 3:
            problem = f"a coefficient is past the limit of {digits:,} digits."
            raise TooLarge(problem, node.start, node.end)
        return value

    def inverse(value: Ratio, node: Expression) -> Ratio:
        if not value:
            raise ExpressionError("this divides by zero.", node.start, node.end)
        divisors.append(value.top)
        return ONE / value

    def power(base: Ratio, exponent: Ratio, node: Expression) -> Ratio:
        if len(exponent.top) > 1 or exponent.bottom != (1,):
            raise ExpressionError("an exponent must be a whole number.", node.start, node.end)
        count, result = sum(exponent.top), ONE
        base = inverse(base, node) if count < 0 else base
        for bit in f"{abs(count):b}":
            spend(10)
            result = bounded(result * result * (base if bit == "1" else ONE), node)
        return result

    def read(node: Expression) -> Ratio:
        spend(10)
        if node.kind == "number":
            return bounded(constant(node.value), node)
        if node.kind == "name" and node.name == parameter:
            return PARAMETER
        if node.kind == "name":
            problem = f"{node.name} is a second parameter beside {parameter}. Fix one to a number."
            raise ExpressionError(problem, node.start, node.end)
        if node.kind == "neg":
            return -read(node.operands[0])
        if node.kind not in ("+", "-", "*", "/", "^"):
            problem = f"expected a quotient of polynomials in {parameter}, with + - * / ^ only."
            raise ExpressionError(problem, node.start, node.end)
        left, right = map(read, node.operands)
        if node.kind == "^":
            return power(left, right, node)
        if node.kind in ("*", "/"):
            return bounded(left * (right if node.kind == "*" else inverse(right, node)), node)
        return bounded(left + right if node.kind == "+" else left - right, node)

    return read(tree), divisors


def range_of(tree: Expression) -> tuple[str, Interval]:
    """The parameter's name and its values, from a condition such as `0 < delta <= 1/10`."""
    names = list(free_names(tree))
    if len(names) > 1:
        problem = f"only one of {' and '.join(sorted(names))} can be the parameter."
        raise ExpressionError(f"{problem} Fix the rest to numbers.", tree.start, tree.end)

    def read(node: Expression) -> Interval:
        if node.kind == "and":
            return reduce(Interval.__and__, map(read, node.operands))
        named = [side.kind == "name" for side in node.operands]
        if node.kind in ("<", "<=", "==", ">=", ">") and named.count(True) == 1:
            side = node.operands[named[0]]
            if not free_names(side):
                end = formula_of(side, "")[0].at(Fraction(0))
                closed = "=" in node.kind
                if node.kind == "==":
                    return Interval.of(end, end)
                ends: tuple[Place, Place] = (
                    (-inf, end) if ("<" in node.kind) == named[0] else (end, inf)
                )
                return Interval.of(*ends, (closed, closed))
        raise ExpressionError("expected a range, such as 0 < delta <= 1/10.", node.start, node.end)

    if not (values := read(tree)):
        raise ExpressionError("no value is in this range.", tree.start, tree.end)
    return names[0], values


def sign_of(formula: Ratio, place: Fraction | Root) -> int:
    return sign_at(formula.top, place) * sign_at(formula.bottom, place)


def poles(formula: Ratio, interval: Interval) -> list[Interval]:
    return [Interval.of(root, root) for root in roots(formula.bottom, interval)]


def negative_parts(formula: Ratio, interval: Interval, or_zero: bool = False) -> Iterator[Interval]:
    """Where a formula with no pole in the interval is below 0, or perhaps at 0."""
    spend(5)
    found = roots(formula.top, interval)
    for part in interval.cut_at(found) if found else [interval]:
        if sign_of(formula, part.inner) < or_zero:
            yield part


def polynomial_text(polynomial: Dense, name: str, falling: bool = False, per: int = 1) -> str:
    terms = []
    for power, coefficient in enumerate(polynomial):
        size = abs(Fraction(coefficient, per))
        letter = "" if power == 0 else name if power == 1 else f"{name}^{power}"
        top = write_integer(size.numerator) * (size.numerator != 1 or not letter)
        bottom = f"/{write_integer(size.denominator)}" * (size.denominator != 1)
        if coefficient:
            sign = " + " if coefficient > 0 else " - "
            terms.append(sign + "*".join(filter(None, [top, letter])) + bottom)
    text = "".join(reversed(terms) if falling else terms)
    return ("-" if text[1] == "-" else "") + text[3:] if terms else "0"


def formula_text(formula: Ratio, name: str) -> str:
    if len(formula.bottom) == 1:
        return polynomial_text(formula.top, name, per=formula.bottom[0])
    top, bottom = (polynomial_text(part, name) for part in (formula.top, formula.bottom))
    top = f"({top})" if " " in top else top
    return f"{top}/({bottom})" if " " in bottom or "*" in bottom else f"{top}/{bottom}"


def place_text(place: Place, name: str) -> str:
    if isinstance(place, Root):
        ends = " and ".join(map(write_fraction, place.given))
        return f"(the root of {polynomial_text(place.polynomial, name, True)} between {ends})"
    return str(place) if isinstance(place, float) else write_fraction(place)


def interval_text(interval: Interval, name: str, ends: tuple[str, str] | None = None) -> str:
    """As in `0 < delta <= 1/10`. `ends` may hold other words for its two ends."""
    low, high = ends or (place_text(interval.low, name), place_text(interval.high, name))
    above, below = ("=" * included for included in interval.includes)
    if interval.low == interval.high:
        return f"{name} = {low}"
    if interval.high == inf:
        return f"{name} in (-inf, inf)" if interval.low == -inf else f"{name} >{above} {low}"
    return f"{low} <{above} " * (interval.low != -inf) + f"{name} <{below} {high}"
