"""Sums of squares. A semidefinite program suggests them, and the linear program weighs them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations, islice, product

import numpy as np

from exactefs.prover.context.cases import Case
from exactefs.prover.core.derivations import Derivation, suppose
from exactefs.prover.core.polynomials import degree, primitive
from exactefs.prover.oracles.semidefinite import Array, central_solution, plain_rows
from exactefs.prover.signs.products import (
    KnownProduct,
    monomials_up_to,
    products_of,
    related,
    solved,
)
from proofs_check.algebra.claims import Fact
from proofs_check.algebra.terms import Monomial, Term

# A product of known facts, and the terms whose combinations are squared beside it.
SquareBlock = tuple[KnownProduct, list[Term]]

MAX_BLOCKS, MAX_BASIS, MAX_ENTRIES, MAX_ROWS, ROUNDS = 40, 130, 5_000, 350, 4


def by_squares(case: Case, fact: Fact, depth: int) -> Derivation | None:
    """The fact's term, or at greater depth a multiple of it, as products times sums of squares."""
    signs, equations = related(case, fact.term)
    denial, one = suppose(fact.negated()), case.algebra.term(1)
    terms = [known.term for known in (denial, *signs, *equations)]
    atoms = sorted(set().union(*(term.atoms for term in terms)))
    top = max(degree(fact.term), 2) if fact.term.atoms else max(map(degree, terms))
    top += top % 2 * (not signs) + (depth - 1) * (1 if signs else 2)
    usable = [*signs, denial] if depth > 2 and fact.term.atoms else signs
    multipliers = (x for x in products_of(one, usable, top) if len({*x.factors}) == len(x.factors))
    bases = [
        (column, list(islice(monomials_up_to(atoms, (top - degree(column.term)) // 2), MAX_BASIS)))
        for column in islice(multipliers, MAX_BLOCKS)
    ]
    zeros = [
        KnownProduct(known.term * weight, (known,), weight=weight)
        for known in equations
        for monomial in islice(monomials_up_to(atoms, top - degree(known.term)), MAX_ROWS)
        if (weight := Term(case.algebra, {monomial: 1}))
    ]
    target = fact.term if fact.term.atoms else -one
    blocks = _pruned(bases, [target, *(column.term for column in zeros)])
    fixed = [KnownProduct(denial.term, (denial,)), KnownProduct(one, ()), *zeros]
    for _ in range(ROUNDS):
        if not blocks or (grams := _grams(blocks, zeros, target)) is None:
            return None
        smaller = _faces(blocks, grams)
        if [len(basis) for _, basis in smaller] == [len(basis) for _, basis in blocks]:
            diagonal = [
                (x, _diagonal(basis, g)) for (x, basis), g in zip(blocks, grams, strict=True)
            ]
            return solved(fact, denial, [*fixed, *_columns(blocks)]) or solved(
                fact, denial, [*fixed, *_columns(diagonal)]
            )
        blocks = smaller
    return None


def _pruned(
    bases: list[tuple[KnownProduct, list[Monomial]]], others: list[Term]
) -> list[SquareBlock]:
    """Drop a monomial as long as its square leaves a term that nothing could cancel."""
    algebra = others[0].algebra
    free = {monomial for term in others for monomial in term.coefficients}
    while True:
        signs: dict[Monomial, set[bool]] = defaultdict(set)
        for column, basis in bases:
            algebra.spend(len(basis) ** 2 * len(column.term.coefficients))
            for at, first in enumerate(basis):
                for second, (rest, c) in product(basis[at:], column.term.coefficients.items()):
                    found = signs[tuple(sorted(first + second + rest))]
                    found.update([c > 0] if first == second else [True, False])

        def stays(
            column: KnownProduct, m: Monomial, signs: dict[Monomial, set[bool]] = signs
        ) -> bool:
            made = (tuple(sorted(m + m + rest)) for rest in column.term.coefficients)
            return all(monomial in free or len(signs[monomial]) > 1 for monomial in made)

        kept = [(column, [m for m in basis if stays(column, m)]) for column, basis in bases]
        if kept == bases:
            return [(x, [Term(algebra, {m: 1}) for m in basis]) for x, basis in bases if basis]
        bases = kept


def _grams(
    blocks: Sequence[SquareBlock], zeros: Sequence[KnownProduct], target: Term
) -> list[Array] | None:
    if sum(len(basis) ** 2 for _, basis in blocks) > MAX_ENTRIES or target.weight > 1:
        return None
    entries = [
        {(i, j): x.term * (basis[i] * basis[j]) for i in range(len(basis)) for j in range(i + 1)}
        for x, basis in blocks
    ]
    terms = [target, *(x.term for x in zeros), *(x for found in entries for x in found.values())]
    rows = {m: at for at, m in enumerate(sorted({m for x in terms for m in x.coefficients}))}
    if len(rows) > MAX_ROWS or any(_size(term) > 1e30 for term in terms):
        return None

    def vector(term: Term, scale: Fraction) -> Array:
        values = np.zeros(len(rows))
        for monomial, coefficient in term.coefficients.items():
            values[rows[monomial]] = coefficient / term.denominator / scale
        return values

    matrices = []
    for (column, basis), found in zip(blocks, entries, strict=True):
        matrices.append(np.zeros((len(rows), len(basis), len(basis))))
        for (i, j), term in found.items():
            matrices[-1][:, i, j] = matrices[-1][:, j, i] = vector(term, _size(column.term))
    free = np.array([vector(x.term, _size(x.term)) for x in zeros]).T
    with np.errstate(all="ignore"):
        return central_solution(matrices, free, vector(target, _size(target)), target.algebra.spend)


def _size(term: Term) -> Fraction:
    return Fraction(max(map(abs, term.coefficients.values()), default=1), term.denominator)


def _faces(blocks: Sequence[SquareBlock], grams: Sequence[Array]) -> list[SquareBlock]:
    """Each block with only the combinations that some solution uses."""
    spectra = [np.linalg.eigh(gram) for gram in grams]
    values = np.sort(np.concatenate([np.maximum(found, 1e-13) for found, _ in spectra]))
    # Those that count as 0 end at the widest gap among the small ones.
    values = np.concatenate([[1e-9 if values[0] > 1e-5 else values[0]], values])
    gaps = np.where(values[:-1] < 1e-4, values[1:] / np.maximum(values[:-1], 1e-9), 0)
    floor = values[np.argmax(gaps)]
    smaller = []
    for (column, basis), (found, vectors) in zip(blocks, spectra, strict=True):
        if (found > floor).all():
            smaller.append((column, basis))
        elif (found > floor).any():
            rows = plain_rows(vectors[:, found > floor].T)
            smaller.append((column, [_combined(basis, row) for row in rows]))
    return smaller


def _combined(basis: Sequence[Term], weights: Sequence[Fraction]) -> Term:
    return basis[0].algebra.total(x * w for x, w in zip(basis, weights, strict=True) if w)


def _diagonal(basis: list[Term], gram: Array) -> list[Term]:
    """A basis in which the matrix is nearly the identity, so that pairs of its terms suffice."""
    lower = np.linalg.cholesky(gram + 1e-12 * np.eye(len(gram)))
    grid = 2 ** int(np.clip(np.log2(30 * len(gram) / np.sqrt(np.linalg.eigvalsh(gram)[0])), 3, 30))
    return [_combined(basis, [Fraction(round(x * grid), grid) for x in row]) for row in lower.T]


def _columns(blocks: Sequence[SquareBlock]) -> Iterator[KnownProduct]:
    for column, basis in blocks:
        pairs = [x + y * side for x, y in combinations(basis, 2) for side in (-1, 1)]
        for root in map(primitive, (*basis, *pairs)):
            if root.constant is None:
                yield KnownProduct(column.term * (root * root), column.factors, squared=root)
            elif root.constant:
                yield column
