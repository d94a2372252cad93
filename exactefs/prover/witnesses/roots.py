"""The roots of a polynomial in its last variable: a statement often turns false beside one."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import lru_cache
from math import prod

from flint import fmpz_poly

from exactefs.language.reals import Real
from exactefs.prover.core.polynomials import degree
from exactefs.prover.witnesses.points import value_at
from proofs_check.algebra.evaluation import bits
from proofs_check.algebra.syntax import parse
from proofs_check.algebra.terms import Term
from proofs_check.algebra.univariate import Dense, cleared

NUDGES = [Fraction(text) for text in ("0", "0", "1", "-1", "1/10", "-1/10", "1e-12", "-1e-12")]
MAX_DEGREE, MAX_BITS = 16, 2_000
QUADRATIC_ROOT = parse("(s*sqrt(b^2 - 4*a*c) - b)/(2*a)")


def on_line(term: Term, names: Mapping[int, str], known: Mapping[str, Fraction]) -> Dense:
    """A multiple of the term, as a polynomial in the one variable that has no value yet."""
    if degree(term) * max(map(bits, known.values()), default=0) > 10 * MAX_BITS:
        return ()
    line = [Fraction(0)] * (degree(term) + 1)
    for monomial, coefficient in term.coefficients.items():
        values = [known[names[atom]] for atom in monomial if names[atom] in known]
        line[len(monomial) - len(values)] += prod(values, start=coefficient)
    return cleared(line)


@lru_cache(maxsize=2_000)
def _irreducible(line: Dense) -> list[Dense]:
    if len(line) > 2 and len(line) <= MAX_DEGREE + 1 and max(map(abs, line)) < 2**MAX_BITS:
        return [tuple(map(int, part.coeffs())) for part, _ in fmpz_poly(list(line)).factor()[1]]
    return [line] if len(line) == 2 else []


@lru_cache(maxsize=2_000)
def near_roots(line: Dense) -> list[Fraction]:
    """Each rational root, and points on either side of every root."""
    found = []
    for part in _irreducible(line):
        if len(part) == 2:
            found += [Fraction(-part[0], part[1]) + step for step in NUDGES]
            continue
        for root, _ in fmpz_poly(list(part)).complex_roots():
            if root.imag == 0:
                digits, shift = map(int, root.real.mid().man_exp())
                near = digits * Fraction(2) ** shift
                found += [
                    round(near, k) + Fraction(side, 10**k) for k in (1, 12) for side in (1, -1)
                ]
    return found


def closed_roots(line: Dense) -> Iterator[Real]:
    for part in (part for part in _irreducible(line) if len(part) == 3):
        for side in (1, -1) if part[1] ** 2 > 4 * part[0] * part[2] else ():
            yield value_at(
                QUADRATIC_ROOT, dict(zip("cbas", map(Fraction, (*part, side)), strict=True))
            )
