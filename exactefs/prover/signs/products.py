"""A sum of products of known facts and squares, whose weights a linear program finds."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations, combinations_with_replacement, groupby, islice
from typing import NamedTuple

from exactefs.prover.context.cases import Case
from exactefs.prover.core.derivations import (
    Derivation,
    Part,
    absurdity,
    by_contradiction,
    combine,
    law,
    suppose,
)
from exactefs.prover.core.polynomials import atom_term, degree
from exactefs.prover.oracles.weights import cancelling_weights
from proofs_check.algebra.claims import Fact
from proofs_check.algebra.terms import Monomial, Term

MAX_FACTORS = 16  # a higher power is better shown as a square
MAX_COLUMNS = (200, 600, 2_500, 6_000)  # by depth


class KnownProduct(NamedTuple):
    """A product that is not negative, or is 0."""

    term: Term
    factors: tuple[Derivation, ...]
    squared: Term | None = None  # a further factor, squared
    weight: Term | None = None  # a further factor of any sign, beside an equation

    @property
    def relation(self) -> str:
        if self.weight is not None:
            return "=="
        return ">" if self.squared is None and all(x.is_strict for x in self.factors) else ">="

    def part(self, weight: Fraction) -> Part:
        squares = [] if self.squared is None else [square(self.squared)]
        return weight if self.weight is None else self.weight * weight, *self.factors, *squares


def square(term: Term, nonzero: Derivation | None = None) -> Derivation:
    if nonzero:
        return law(term.algebra, "square-positive", nonzero, x=term)
    return law(term.algebra, "square", x=term)


def monomial_sign(
    case: Case, monomial: Monomial, strict: bool = True
) -> tuple[int, list[Derivation]] | None:
    """The sign, and facts whose product is the monomial times that sign."""
    side, found = 1, list[Derivation]()
    for atom, copies in groupby(monomial):
        term, count = atom_term(case.algebra, atom), len(list(copies))
        if count > MAX_FACTORS and not strict:
            found, count = [*found, square(term ** (count // 2))], count % 2
        if (sign := _atom_sign(case, term)) and (count % 2 or sign[1].is_strict):
            side, found = side * sign[0] ** count, found + [sign[1]] * count
        elif count % 2:
            return None
        else:
            found += [square(term, case.facts.nonzeros.get(term))] * (count // 2)
    return side, found


def _atom_sign(case: Case, atom: Term) -> tuple[int, Derivation] | None:
    """One atom's sign may rest on the others', but starts no search for them."""
    if any(len(term.coefficients) == 1 == degree(term) for term, _ in case.memory.open_goals):
        found = ((side, case.facts.recalled(atom * side, False)) for side in (1, -1))
        return next(((side, known) for side, known in found if known), None)
    return case.facts.signed(atom, True) or case.facts.signed(atom, False)


def by_products(case: Case, fact: Fact, depth: int) -> Derivation | None:
    """The fact's negation and the columns add up to 0, though one of them is above 0."""
    denial = suppose(fact.negated())
    signs, equations = related(case, fact.term)
    if depth == 0:
        columns = _linear_columns(case, denial, signs, equations)
    else:
        columns = _product_columns(case, denial, signs, equations, depth)
    return solved(fact, denial, columns) if columns else None


def solved(fact: Fact, denial: Derivation, columns: Sequence[KnownProduct]) -> Derivation | None:
    weights = cancelling_weights([Fact(column.term, column.relation) for column in columns])
    if weights is None:
        return None
    used = [(columns[at], weight) for at, weight in weights.items()]
    denying = [(column, weight) for column, weight in used if denial in column.factors]
    if len(denying) == 1 and denying[0][0].term == denial.term and not fact.is_absurd:
        others = [(x, weight / denying[0][1]) for x, weight in used if denial not in x.factors]
        relation = ">" if any(column.relation == ">" for column, _ in others) else ">="
        known = combine(fact.term, relation, *(column.part(weight) for column, weight in others))
        plain = sum(bool(column.factors or column.squared) for column, _ in others) < 2
        trivial = plain and all(len(x.factors) < 2 and not x.squared for x, _ in others)
        return known if trivial else known.noted("it is {sum}")
    denial.noted("suppose so")
    absurd = combine(*absurdity(fact.term.algebra), *(x.part(weight) for x, weight in used))
    absurd.noted("that is absurd, but {sum} is both 0 and above 0")
    return by_contradiction(fact, absurd).noted("by contradiction")


def related(case: Case, term: Term) -> tuple[list[Derivation], list[Derivation]]:
    """The inequalities and equations that some chain of shared atoms links with the term."""
    rest = [
        *case.facts.signs.values(),
        *case.facts.equations.values(),
        *case.forms.relations.values(),
    ]
    atoms, found = term.atoms or set().union(*(known.term.atoms for known in rest)), []
    while linked := [known for known in rest if not atoms.isdisjoint(known.term.atoms)]:
        found += linked
        rest = [known for known in rest if known not in linked]
        atoms = atoms.union(*(known.term.atoms for known in linked))
    equations = [known for known in found if known.fact.relation == "=="]
    return [known for known in found if known not in equations], equations


def _written(case: Case, term: Term) -> list[Term]:
    """What the statement itself squares, where that is a polynomial in the term's atoms."""
    return [root for root in case.algebra.squared if root.atoms <= term.atoms]


def _linear_columns(
    case: Case, denial: Derivation, signs: list[Derivation], equations: list[Derivation]
) -> list[KnownProduct]:
    one = case.algebra.term(1)
    columns = [KnownProduct(known.term, (known,)) for known in signs]
    columns += [KnownProduct(known.term, (known,), weight=one) for known in equations]
    columns += [KnownProduct(root * root, (), squared=root) for root in _written(case, denial.term)]
    seen = {monomial for column in columns for monomial in column.term.coefficients}
    wanted = {monomial for monomial in denial.term.coefficients if monomial}
    if wanted and wanted.isdisjoint(seen):
        return []
    for monomial in sorted(seen | wanted):
        if len(monomial) > 1 and (found := monomial_sign(case, monomial)):
            columns.append(KnownProduct(Term(case.algebra, {monomial: found[0]}), tuple(found[1])))
    return [*columns, KnownProduct(one, ()), KnownProduct(denial.term, (denial,))]


def _product_columns(
    case: Case,
    denial: Derivation,
    signs: list[Derivation],
    equations: list[Derivation],
    depth: int,
) -> list[KnownProduct]:
    algebra, room = case.algebra, MAX_COLUMNS[min(depth, 3)]
    terms = [known.term for known in (denial, *signs, *equations)]
    atoms = sorted(set().union(*(term.atoms for term in terms)))
    top = max(degree(denial.term), 2) if denial.term.atoms else max(map(degree, terms))
    top = max(top, 2) + depth - 1
    if depth > 1:
        top = max(top, min(max(map(degree, terms)) + depth - 2, top + 2))
    usable = [*signs, denial] if depth > 1 and denial.term.atoms else signs
    products = list(islice(products_of(algebra.term(1), usable, top), room))
    columns = [KnownProduct(denial.term, (denial,)), *products]
    for known in equations:
        weights = islice(
            monomials_up_to(atoms, top - degree(known.term)), room // 2 // len(equations)
        )
        for weight in (Term(algebra, {monomial: 1}) for monomial in weights):
            columns.append(KnownProduct(known.term * weight, (known,), weight=weight))
    return columns + list(islice(_with_squares(case, products, atoms, top), room))


def products_of(one: Term, signs: Sequence[Derivation], top: int) -> Iterator[KnownProduct]:
    """Those of few factors first."""
    degrees = [degree(known.term) for known in signs]
    layer = [(KnownProduct(one, ()), 0, 0)]
    while layer:
        yield from (column for column, _, _ in layer)
        layer = list(
            islice(
                (
                    (
                        KnownProduct(column.term * signs[at].term, (*column.factors, signs[at])),
                        at,
                        total,
                    )
                    for column, first, used in layer
                    for at in range(first, len(signs))
                    if (total := used + degrees[at]) <= top or not column.factors
                ),
                MAX_COLUMNS[-1] // 4,
            )
        )


def monomials_up_to(atoms: Sequence[int], top: int) -> Iterator[Monomial]:
    for size in range(max(top, 0) + 1):
        yield from combinations_with_replacement(atoms, size)


def _with_squares(
    case: Case, products: list[KnownProduct], atoms: list[int], top: int
) -> Iterator[KnownProduct]:
    """Products times the square of a monomial, or of the sum or difference of two."""
    for product in products:
        half = (top - degree(product.term)) // 2
        if half < 1 or len(set(product.factors)) < len(product.factors):
            continue
        basis = list(islice(monomials_up_to(atoms, half), 24))
        roots = [{monomial: 1} for monomial in basis[1:]]
        roots += [{a: 1, b: side} for a, b in combinations(basis, 2) for side in (-1, 1)]
        written = [root for root in case.algebra.squared if degree(root) <= half]
        for root in (*written, *(Term(case.algebra, found) for found in roots)):
            yield KnownProduct(product.term * (root * root), product.factors, squared=root)
