"""Powers, roots, exp and log in terms of as few plain atoms as possible.

A power of a positive base becomes exp(exponent * log(base)). Then exp takes sums apart, log takes
products apart, and equal powers meet in the same atoms, however they were written.
"""

from collections.abc import Callable
from fractions import Fraction
from math import gcd

from exactefs.prover.context.cases import Case
from exactefs.prover.core.derivations import Derivation, added, by_law, combine, law
from exactefs.prover.core.errors import Inapplicable
from exactefs.prover.core.polynomials import (
    as_atom,
    atom_term,
    common_factor,
    division,
    factors,
    monomials,
    prime_factors,
)
from exactefs.prover.rewriting.congruence import value_of, with_argument, with_normal_arguments
from proofs_check.algebra.claims import Fact
from proofs_check.algebra.terms import EXPANDED_COUNT, Term

MAX_ROOT, MAX_MULTIPLE, NEAR_ONE = 24, 64, Fraction(1, 10**9)


def rewrite_power(case: Case, term: Term, base: Term, exponent: Term) -> Derivation | None:
    for at, argument in enumerate((base, exponent)):
        if argument.constant is None and (new := value_of(case, argument)).constant is not None:
            return with_argument(case, term, at, new)
    if (value := exponent.constant) is not None:
        if value.denominator == 1:
            _note_sign(case, base, value.numerator)
            return None
        if value > 0 and value.denominator <= MAX_ROOT:
            return _root(case, term, base, value)
    if not case.evident(Fact(-base, ">=")) and case.decide(Fact(base, ">"))[0]:
        return case.law("power-exp", x=base, a=exponent)
    zero = case.algebra.term(0)
    if base == zero:
        if case.decide(Fact(exponent, ">"))[0]:
            return case.law("power-zero", a=exponent)
        return with_argument(case, term, 1, zero, case.require(Fact(exponent, "==")))
    if not case.decide(Fact(-base, ">"))[0]:
        return with_argument(case, term, 0, zero, case.require(Fact(base, "==")))
    if base.constant != -1:
        return case.law("power-product", x=-1, y=-base, n=exponent)
    return with_normal_arguments(case, term) or _alternating(case, term, exponent)


def _alternating(case: Case, term: Term, exponent: Term) -> Derivation | None:
    """(-1)^n."""
    (monomial, count), *others = monomials(exponent)
    unit = Term(case.algebra, {monomial: 1})
    if exponent.denominator == 1 and case.facts.integer(unit):
        if others:
            return case.law("power-sum", x=-1, m=unit * count, n=exponent - unit * count)
        if count != 1:
            return added(case.algebra, (-1, case.law("power-power-integer", x=-1, m=count, n=unit)))
    square = added(case.algebra, (-1, case.law("power-product", x=-1, y=-1, n=exponent)))
    case.facts.record(square)
    return None


def _note_sign(case: Case, base: Term, exponent: int) -> None:
    """A power that is too large to multiply out stays an atom."""
    if case.evident(Fact(base, ">")):
        equal = case.law("power-exp", x=base, a=exponent)
        inner = case.algebra.apply("log", base) * exponent
        case.facts.record(added(case.algebra, (1, equal), (1, case.law("exp-positive", x=inner))))
    elif exponent > 0 and exponent % 2 == 0:
        case.facts.record(
            case.law("power-even", x=base, n=exponent // 2).noted("it is an even power")
        )
    elif exponent > 0:
        case.facts.record(case.law("power-sign", x=base, a=exponent))


def _root(case: Case, term: Term, base: Term, exponent: Fraction) -> Derivation | None:
    algebra, order = case.algebra, exponent.denominator
    unit = Fraction(1, order)
    if exponent != unit:
        return added(
            case.algebra, (-1, case.law("power-power", x=base, a=unit, b=exponent.numerator))
        )
    case.add(case.require(Fact(base, ">=")))
    value, rest = algebra.term(1), algebra.term(1)
    number, parts = _oriented(case, base, lambda count: count < 0 or count >= order)
    for part, count, signed in parts:
        if signed:
            root = algebra.apply("power", part, algebra.term(unit))
            value *= algebra.apply("power", part, algebra.term(count // order))
            value *= root ** (count % order)
        else:
            rest *= part**count
    if number == 0:
        return (
            with_argument(case, term, 0, algebra.term(0))
            if base.coefficients
            else (case.law("power-zero", a=unit))
        )
    for prime, count in prime_factors(abs(number)):
        root = algebra.apply("power", algebra.term(prime), algebra.term(unit))
        value *= root ** (count % order) * Fraction(prime) ** (count // order)
    value *= algebra.apply("power", -rest if number < 0 else rest, algebra.term(unit))
    if value != term:
        changed = with_argument(case, term, 0, value**order)
        return added(
            case.algebra, (1, changed), (1, case.law("power-power", x=value, a=order, b=unit))
        )
    relation = case.law("power-power", x=base, a=unit, b=order).noted("by the definition of a root")
    sign = case.law("power-sign", x=base, a=unit).noted("it is a root")
    if positive := case.evident(Fact(base, ">")):
        power = combine(term**order, "!=", (1, relation), (1, positive))
        case.facts.record(power)
    case.facts.record(sign)
    case.forms.relations[min(term.atoms)] = relation
    return None


def _oriented(
    case: Case, term: Term, needs_sign: Callable[[int], bool]
) -> tuple[Fraction, list[tuple[Term, int, bool]]]:
    """The factors of a normal form, each turned so as not to be negative if its sign is known."""
    top, bottom, _ = case.forms.normal(term)
    (number, above), (_, below) = factors(top), factors(bottom)
    parts = []
    for part, count in [*above, *((part, -count) for part, count in below)]:
        sign = case.facts.signed(part, False)
        side = sign[0] if sign else 0
        if not side and needs_sign(count):
            holds, known = case.decide(Fact(part, ">="))
            side = 1 if holds else -1
            case.facts.record(known)
        number *= (side or 1) ** abs(count)
        parts.append((part * (side or 1), count, side != 0))
    return number, parts


def rewrite_log(case: Case, term: Term, x: Term) -> Derivation | None:
    algebra = case.algebra
    case.add(case.require(Fact(x, ">")))
    number, parts = _oriented(case, x, lambda _: True)
    if number <= 0:
        raise Inapplicable
    terms = [algebra.apply("log", algebra.term(p)) * count for p, count in prime_factors(number)]
    value = algebra.total([*terms, *(log_of(case, part) * count for part, count, _ in parts)])
    if value != term:
        if x.constant and 0 < abs(x.constant - 1) < NEAR_ONE:
            _note_side(case, value, 1 if x.constant > 1 else -1)
        changed = with_argument(case, term, 0, algebra.apply("exp", value))
        return added(case.algebra, (1, changed), (1, case.law("log-exp", x=value)))
    if sign := case.facts.signed(x - 1, True) or case.facts.signed(x - 1, False):
        back = case.law("exp-log", x=x)
        above = added(algebra, (1, sign[1]), (sign[0], back))
        ends = (term, algebra.term(0))[:: sign[0]]
        case.facts.record(exponents_ordered(case, above, *ends).noted("log is increasing"))
    return None


def _note_side(case: Case, logs: Term, side: int) -> None:
    """The sign of log(1 + 1/10^200), which no decimals for the logs of its primes would show."""
    above = case.require(Fact((case.algebra.apply("exp", logs) - 1) * side, ">"))
    ends = (logs, case.algebra.term(0))[::side]
    case.add(exponents_ordered(case, above, *ends).noted("log is increasing"))


def log_of(case: Case, part: Term) -> Term:
    """The logarithm of an irreducible positive polynomial."""
    if (atom := as_atom(part)) is not None:
        function, arguments, _ = case.algebra.atoms[atom]
        if function == "exp":
            return arguments[0]
        if function == "power" and atom in case.forms.relations:
            return case.algebra.apply("log", arguments[0]) * arguments[1]
    return case.algebra.apply("log", part)


def exponents_ordered(case: Case, known: Derivation, high: Term, low: Term) -> Derivation:
    """high - low > 0 or >= 0, from the same about exp(high) - exp(low)."""
    name = "exp-monotone" if known.is_strict else "exp-increasing"
    return by_law(Fact(high - low, known.fact.relation), name, {"x": high, "y": low}, [known])


def powers_ordered(case: Case, known: Derivation, high: Term, low: Term) -> Derivation:
    """exp(high) - exp(low) > 0 or >= 0, from the same about high - low."""
    name = "exp-increasing" if known.is_strict else "exp-monotone"
    return law(case.algebra, name, known, x=low, y=high)


def rewrite_exp(case: Case, term: Term, x: Term) -> Derivation | None:
    algebra = case.algebra
    parts = _summands(case, x)
    if (total := algebra.total(parts)) != x:
        return with_argument(case, term, 0, total)
    if len(parts) > 1:
        return case.law("exp-sum", x=parts[0], y=x - parts[0])
    ((monomial, multiple),) = monomials(x)
    unit = Term(algebra, {monomial: 1})
    if case.function_of(unit) == "log" and multiple > 0 and multiple.denominator <= MAX_ROOT:
        if multiple != 1:
            return case.law("exp-multiple", x=unit, a=multiple)
        return case.law("exp-log", x=algebra.atoms[monomial[0]].arguments[0])
    step = abs(multiple) if case.function_of(unit) == "log" else _exp_unit(case, unit, multiple)
    if step != multiple:
        return case.law("exp-multiple", x=unit * step, a=multiple / step)
    case.facts.record(case.law("exp-positive", x=x).noted("it is a power of a positive number"))
    if sign := case.evident(Fact(x, ">")) or case.evident(Fact(x, ">=")):
        case.facts.record(
            powers_ordered(case, sign, x, algebra.term(0)).noted("powers are monotone")
        )
    elif sign := case.evident(Fact(-x, ">")) or case.evident(Fact(-x, ">=")):
        case.facts.record(
            powers_ordered(case, sign, algebra.term(0), x).noted("powers are monotone")
        )
    _note_integer_power(case, x)
    if case.function_of(unit) == "log" and multiple.numerator == 1 <= EXPANDED_COUNT * multiple:
        case.add(case.law("exp-multiple", x=x, a=1 / multiple))
    return None


def _summands(case: Case, x: Term) -> list[Term]:
    """The normal form as a polynomial and simple fractions, each with one monomial on top."""
    top, bottom, _ = case.forms.normal(x)
    whole, rest = division(top, bottom)
    parts = [Term(case.algebra, {monomial: 1}) * c for monomial, c in monomials(whole)]
    for monomial, c in monomials(rest):
        above = Term(case.algebra, {monomial: 1})
        common = common_factor(above, bottom)
        below = case.algebra.apply("inverse", division(bottom, common)[0])
        parts.append(division(above, common)[0] * below * c)
    return parts


def _exp_unit(case: Case, unit: Term, multiple: Fraction) -> Fraction:
    """The number c such that exp(multiple * unit) is written as a power of exp(c * unit)."""
    old = case.forms.anchors.get(("exp", unit))
    step = (old and old.constant) or Fraction(1)
    common = Fraction(
        gcd(step.numerator * multiple.denominator, multiple.numerator * step.denominator),
        step.denominator * multiple.denominator,
    )
    if max(abs(multiple), step) > MAX_MULTIPLE * common:
        return abs(multiple)
    case.forms.anchors["exp", unit] = case.algebra.term(common)
    if old and common != step:
        case.forms.revalue(min(case.algebra.apply("exp", unit * step).atoms))
    return common


def _note_integer_power(case: Case, x: Term) -> None:
    for atom in x.atoms:
        function, arguments, _ = case.algebra.atoms[atom]
        exponent = division(x, atom_term(case.algebra, atom))[0]
        integers = (
            function == "log" and case.facts.integer(arguments[0]) and case.facts.integer(exponent)
        )
        if integers and case.evident(Fact(exponent, ">=")):
            whole = case.law("power-integer", m=arguments[0], n=exponent)
            equal = case.law("power-exp", x=arguments[0], a=exponent)
            case.facts.record(combine(whole.term - equal.term, "integer", (1, whole), (-1, equal)))
