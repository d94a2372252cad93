"""Gosper's algorithm: the closed form of a sum whose terms have a rational ratio, if it has one."""

from itertools import product

from exactefs.prover.core.errors import Inapplicable
from exactefs.prover.core.polynomials import canonical, coefficients, degree, division, factors
from proofs_check.algebra.terms import Term

MAX_SHIFT, MAX_DEGREE = 30, 30


def shift_free_parts(top: Term, bottom: Term, k: Term) -> tuple[Term, Term, Term]:
    """A, B and C with top/bottom = A/B * C(k + 1)/C(k), and no factor in both A and a later B."""
    algebra, shifted = k.algebra, k.algebra.term(1)
    while True:
        pairs = product(factors(top)[1], factors(bottom)[1])
        found = ((b, h) for (a, _), (b, _) in pairs if (h := _shift_between(a, b, k)))
        if not (match := next(found, None)):
            return top, bottom, shifted
        below, gap = match
        top = division(top, _at(below, k, gap))[0]
        bottom = division(bottom, below)[0]
        shifted *= algebra.product(_at(below, k, step) for step in range(gap))


def _shift_between(above: Term, below: Term, k: Term) -> int:
    """The h > 0 for which above(k) is below(k + h), or 0."""
    (atom,) = k.atoms
    if not degree(above, atom) == degree(below, atom) > 0:
        return 0
    return next((h for h in range(1, MAX_SHIFT) if canonical(_at(below, k, h)) == above), 0)


def _at(term: Term, k: Term, shift: int) -> Term:
    return k.algebra.substitute(term, {k: k + shift})


def antidifference(top: Term, bottom: Term, k: Term) -> tuple[Term, Term]:
    """R, as a quotient, such that R*f grows by f at each step if f(k + 1)/f(k) is top/bottom."""
    algebra, (atom,) = k.algebra, k.atoms
    above, below, shifted = shift_free_parts(top, bottom, k)
    below = _at(below, k, -1)
    if degree(shifted, atom) > MAX_DEGREE:
        raise Inapplicable
    # Solve above * x(k + 1) - below * x(k) = scale * shifted. Each row is (left side, x, scale).
    rows: dict[int, tuple[Term, ...]] = {}

    def reduced(*row: Term) -> tuple[Term, ...]:
        while row[0].coefficients and (other := rows.get(degree(row[0], atom))):
            mine, theirs = (coefficients(x[0], atom)[-1] for x in (row, other))
            row = tuple(x * theirs - y * mine for x, y in zip(row, other, strict=True))
        return row

    zero = algebra.term(0)
    for power in range(degree(shifted, atom) + 3):
        row = reduced(above * (k + 1) ** power - below * k**power, k**power, zero)
        if row[0].coefficients:
            rows[degree(row[0], atom)] = row
    rest, x, scale = reduced(-shifted, zero, zero + 1)
    if rest.coefficients:
        raise Inapplicable
    return below * x, shifted * scale
