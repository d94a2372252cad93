"""Powers in normal form. The laws of exponents are used only on factors shown to be positive."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from math import floor
from typing import NamedTuple

from proofs_check.symbolic import quotients
from proofs_check.symbolic.cases import Case, Power, Reasoner, power_text
from proofs_check.symbolic.facts import Fact, equation
from proofs_check.symbolic.polynomials import Algebra, Poly, constant_term, exact, scaled, variables
from proofs_check.symbolic.quotients import Quotient
from proofs_check.symbolic.steps import Stuck

TRIAL_DIVISORS = 1_000


class Factored(NamedTuple):
    constant: Fraction  # 0 if the value is 0
    powers: Mapping[Poly, int]  # of positive factors


def raised(
    reasoner: Reasoner, base: Quotient, exponent: Quotient, case: Case
) -> Iterator[tuple[Case, Quotient | None]]:
    """Cover the case with parts, each with the power's value there, or None if it has none."""
    algebra = reasoner.algebra
    fixed = constant_term(exponent.top) if exponent.is_constant else None
    if fixed is not None and fixed > 0 and fixed.denominator == 1:
        bottom = frozenset((factor, power * fixed.numerator) for factor, power in base.bottom)
        yield case, Quotient(algebra.power(base.top, fixed.numerator), bottom)
        return
    for part, (constant, powers) in _factored(reasoner, base, case):
        if constant == 0:
            for piece, sign in reasoner.by_sign(exponent.top, part):
                yield piece, Quotient(algebra.ring.zero) if sign > 0 else None
        elif fixed is not None and fixed.denominator == 1:
            times = -fixed.numerator
            scale = algebra.power(algebra.constant(1 / constant), times)
            inverse = {factor: -power * times for factor, power in powers.items()}
            yield part, quotients.from_factors(algebra, scale, inverse)
        elif constant > 0:
            yield _of_positive(reasoner, base, Factored(constant, powers), exponent, part)
        elif fixed is not None or reasoner.contradiction(part):
            yield part, None
        else:
            part, size = _of_positive(
                reasoner, base.negated(), Factored(-constant, powers), exponent, part
            )
            part, sign_value = _of_minus_one(reasoner, exponent, part)
            yield part, quotients.multiply(algebra, size, sign_value)


def _factored(reasoner: Reasoner, value: Quotient, case: Case) -> Iterator[tuple[Case, Factored]]:
    constant, factors = reasoner.algebra.factors(value.top)

    def extend(at: int, case: Case, so_far: Factored) -> Iterator[tuple[Case, Factored]]:
        if at == len(factors) or so_far.constant == 0:
            yield case, so_far
            return
        factor, power = factors[at]
        for part, sign in reasoner.by_sign(factor, case):
            powers = Counter(so_far.powers)
            powers[sign * factor] += power
            yield from extend(at + 1, part, Factored(so_far.constant * sign**power, powers))

    below = {factor: -power for factor, power in value.below.items()}
    return extend(0, case, Factored(constant, below))


def _of_positive(
    reasoner: Reasoner, base: Quotient, factored: Factored, exponent: Quotient, case: Case
) -> tuple[Case, Quotient]:
    """A product of atoms, one for each factor of the base and each term of the exponent."""
    algebra = reasoner.algebra
    powers: Counter[Poly] = Counter()
    facts: list[Fact] = []

    def atom(factor: Poly, part: Quotient) -> Poly:
        if part == Quotient(algebra.ring.one):
            return factor
        found = algebra.atom((factor, part), power_text(algebra, Quotient(factor), part))
        facts.append(Fact(found, True))
        return found

    for factor, power in [*factored.powers.items(), *_primes(algebra, factored.constant)]:
        for monomial, coefficient in exponent.top.terms():
            share = exact(coefficient) * power
            term = Quotient(algebra.ring.term_new(monomial, 1), exponent.bottom)
            whole = atom(factor, term)
            powers[whole] += floor(share)
            if rest := share - floor(share):
                order = rest.denominator
                root = atom(factor, Quotient(scaled(term.top, Fraction(1, order)), term.bottom))
                facts += equation(algebra.power(root, order) - whole)
                powers[root] += rest.numerator
    scale = algebra.ring.one
    for factor in [factor for factor in powers if factor.is_ground]:
        power = powers.pop(factor)
        number = factor if power > 0 else algebra.constant(1 / constant_term(factor))
        scale = algebra.times(scale, algebra.power(number, abs(power)))
    value = quotients.from_factors(algebra, scale, powers)
    written = Power(base, exponent, value)
    if not exponent.is_constant and written not in case.powers:
        case = replace(case, powers=(*case.powers, written))
    return reasoner.given(case, facts), value


def _of_minus_one(reasoner: Reasoner, exponent: Quotient, case: Case) -> tuple[Case, Quotient]:
    algebra = reasoner.algebra
    whole = all(coefficient.denominator == 1 for coefficient in exponent.top.values())
    if exponent.bottom or not whole or not algebra.integers.issuperset(variables(exponent.top)):
        shown = quotients.text(algebra, exponent)
        raise Stuck(f"a base may be negative, and its exponent {shown} may not be an integer")
    minus_one, value = algebra.constant(-1), algebra.ring.one
    for monomial, coefficient in exponent.top.terms():
        if coefficient.numerator % 2 and not any(monomial):
            value = -value
        elif coefficient.numerator % 2:
            term = Quotient(algebra.ring.term_new(monomial, 1))
            sign = algebra.atom((minus_one, term), power_text(algebra, Quotient(minus_one), term))
            case, value = reasoner.given(case, equation(sign * sign - 1)), value * sign
    return case, Quotient(value)


def _primes(algebra: Algebra, number: Fraction) -> Iterator[tuple[Poly, int]]:
    """Small primes and one last factor, so that 4^n and 2^n share an atom."""
    for rest, side in ((number.numerator, 1), (number.denominator, -1)):
        for divisor in range(2, min(rest, TRIAL_DIVISORS)):
            power = 0
            while rest % divisor == 0:
                algebra.budget.spend(1 + rest.bit_length() // 1_000)
                rest, power = rest // divisor, power + 1
            if power:
                yield algebra.constant(divisor), side * power
        if rest > 1:
            yield algebra.constant(rest), side
