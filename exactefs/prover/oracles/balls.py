"""The value of a term without variables, to any number of digits."""

from fractions import Fraction
from typing import Any

from flint import arb, ctx, fmpq

from exactefs.prover.core.errors import Inapplicable
from exactefs.prover.core.polynomials import monomials
from proofs_check.algebra.terms import Term


def approximation(term: Term, digits: int) -> Fraction:
    """The value of a term without variables, to about this many places."""
    before, ctx.prec = ctx.prec, 4 * digits + 400
    try:
        ball = _ball(term)
    finally:
        ctx.prec = before
    if not ball.is_finite() or not abs(ball) < arb(10) ** 1000:
        raise Inapplicable
    if abs(ball) < arb(10) ** (-2 * digits):
        return Fraction(0)
    mantissa, exponent = map(int, ball.mid().man_exp())
    return mantissa * Fraction(2) ** exponent


def _ball(term: Term) -> Any:
    total = arb(0)
    for monomial, coefficient in monomials(term):
        part = arb(fmpq(coefficient.numerator, coefficient.denominator))
        for atom in monomial:
            function, arguments, _ = term.algebra.atoms[atom]
            term.algebra.spend(10)
            match function, [_ball(argument) for argument in arguments]:
                case "inverse", [x]:
                    part /= x
                case "power", [x, y]:
                    part *= x**y
                case "exp" | "log" | "floor", [x]:
                    part *= getattr(x, function)()
                case _:
                    raise Inapplicable
        total += part
    return total
