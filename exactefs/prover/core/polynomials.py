"""Terms seen as polynomials: coefficients, division, factors. flint does the hard parts."""

from collections.abc import Callable, Collection, Sequence
from fractions import Fraction
from math import gcd
from typing import Any

from flint import fmpq_mpoly_ctx, fmpz

from exactefs.prover.core.effort import Factors, Workspace
from proofs_check.algebra.terms import Algebra, Monomial, Term

MAX_FACTORED_TERMS, MAX_FACTORED_DEGREE, MAX_FACTORED_WEIGHT = 3_000, 150, 8


def atom_term(algebra: Algebra, atom: int) -> Term:
    return Term(algebra, {(atom,): 1})


def as_atom(term: Term) -> int | None:
    """The atom that the term is, if it is one."""
    if len(term.coefficients) == 1 == term.denominator:
        ((monomial, coefficient),) = term.coefficients.items()
        if len(monomial) == 1 == coefficient:
            return monomial[0]
    return None


def monomials(term: Term) -> list[tuple[Monomial, Fraction]]:
    return [(m, Fraction(c, term.denominator)) for m, c in sorted(term.coefficients.items())]


def constant_part(term: Term) -> Fraction:
    return Fraction(term.coefficients.get((), 0), term.denominator)


def degree(term: Term, atom: int | None = None) -> int:
    """In one atom, or in all."""
    count: Callable[[Monomial], int] = len if atom is None else lambda m: m.count(atom)
    return max(map(count, term.coefficients), default=0)


def grouped(term: Term, atoms: Collection[int]) -> dict[Monomial, Term]:
    """The term as a polynomial in these atoms, whose coefficients hold the others."""
    groups: dict[Monomial, dict[Monomial, int]] = {}
    for monomial, coefficient in term.coefficients.items():
        key = tuple(atom for atom in monomial if atom in atoms)
        groups.setdefault(key, {})[tuple(a for a in monomial if a not in atoms)] = coefficient
    return {key: Term(term.algebra, groups[key], term.denominator) for key in sorted(groups)}


def coefficients(term: Term, atom: int) -> list[Term]:
    """Of each power of the atom, from the 0th up."""
    groups, zero = grouped(term, (atom,)), term.algebra.term(0)
    return [groups.get((atom,) * power, zero) for power in range(degree(term, atom) + 1)]


def primitive(term: Term) -> Term:
    """The positive multiple whose coefficients are coprime integers."""
    common = gcd(*term.coefficients.values())
    if common <= 1 == term.denominator:
        return term
    return Term(term.algebra, term.coefficients, common or 1)


def canonical(term: Term) -> Term:
    """The one multiple that stands for all: primitive, with a positive leading coefficient."""
    leading = max(term.coefficients, key=lambda monomial: (len(monomial), monomial), default=())
    return primitive(-term if term.coefficients.get(leading, 0) < 0 else term)


def ratio(term: Term, unit: Term) -> Fraction:
    """The number by which one term is a multiple of another."""
    monomial, coefficient = next(iter(unit.coefficients.items()))
    return Fraction(term.coefficients[monomial] * unit.denominator, coefficient * term.denominator)


def pseudo_division(term: Term, divisor: Term, atom: int) -> tuple[int, Term, Term]:
    """k, Q and R of lower degree in the atom, with lead^k * term = Q * divisor + R."""
    algebra, low = term.algebra, degree(divisor, atom)
    lead = coefficients(divisor, atom)[-1]
    steps, quotient = 0, algebra.term(0)
    while term.coefficients and (high := degree(term, atom)) >= low:
        top = coefficients(term, atom)[-1] * Term(algebra, {(atom,) * (high - low): 1})
        if lead.constant is not None:
            top *= 1 / lead.constant
        else:
            steps, quotient, term = steps + 1, quotient * lead, term * lead
        quotient, term = quotient + top, term - top * divisor
    return steps, quotient, term


def division(term: Term, divisor: Term) -> tuple[Term, Term]:
    """The quotient and the remainder."""
    (top, bottom), back = _in_flint([term, divisor])
    quotient, remainder = divmod(top, bottom)
    return back(quotient), back(remainder)


def common_factor(first: Term, second: Term) -> Term:
    if first.atoms.isdisjoint(second.atoms):
        return first.algebra.term(1)
    (left, right), back = _in_flint([first, second])
    return canonical(back(left.gcd(right)))


def factors(term: Term) -> Factors:
    """Irreducible canonical factors, unless the term is too large to try."""
    algebra = term.algebra
    cache = algebra.factored if isinstance(algebra, Workspace) else {}
    if term not in cache:
        if term.constant is not None:
            return term.constant, []
        found = [(canonical(term), 1)]
        small = len(term.coefficients) <= MAX_FACTORED_TERMS and term.weight <= MAX_FACTORED_WEIGHT
        if len(term.coefficients) == 1:
            (monomial,) = term.coefficients
            found = [(atom_term(algebra, a), monomial.count(a)) for a in sorted(term.atoms)]
        elif small and 1 < degree(term) <= MAX_FACTORED_DEGREE:
            algebra.spend(100 + 20 * len(term.coefficients))
            (whole,), back = _in_flint([term])
            found = [(canonical(back(part)), int(count)) for part, count in whole.factor()[1]]
            found.sort(key=lambda pair: (degree(pair[0]), monomials(pair[0])))
        cache[term] = ratio(term, algebra.product(part**count for part, count in found)), found
    return cache[term]


def prime_factors(number: Fraction) -> list[tuple[int, int]]:
    """Of a positive number, with negative counts for its denominator. A large one may be whole."""
    return [
        (int(prime), side * int(count))
        for side, whole in ((1, number.numerator), (-1, number.denominator))
        for prime, count in (
            fmpz(whole).factor() if whole < 2**80 else fmpz(whole).factor(trial_limit=1000)
        )
    ]


def _in_flint(terms: Sequence[Term]) -> tuple[list[Any], Callable[[Any], Term]]:
    """The terms in one ring, and the way back."""
    algebra = terms[0].algebra
    atoms = sorted(set().union(*(term.atoms for term in terms)), reverse=True) or [0]
    algebra.spend(sum(len(term.coefficients) * term.weight for term in terms) * (2 + len(atoms)))
    ring = fmpq_mpoly_ctx.get(("x", len(atoms)), "deglex")

    def back(polynomial: Any) -> Term:
        found = polynomial.to_dict()
        common = fmpz(1)
        for value in found.values():
            common = common.lcm(value.q)
        scaled = {
            tuple(a for a, k in zip(atoms, powers, strict=True) for _ in range(k))[::-1]: int(
                value.p * (common // value.q)
            )
            for powers, value in found.items()
        }
        return Term(algebra, scaled, int(common))

    return [
        ring.from_dict({tuple(map(m.count, atoms)): c for m, c in term.coefficients.items()})
        / term.denominator
        for term in terms
    ], back
