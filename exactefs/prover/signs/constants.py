"""Proved decimal bounds on constants such as exp(1), log(2) and sqrt(3)."""

from fractions import Fraction
from itertools import count
from math import ceil, floor

from exactefs.prover.context.cases import Case
from exactefs.prover.core.derivations import Derivation, added, combine, law
from exactefs.prover.core.errors import Inapplicable
from exactefs.prover.core.formulas import approximation
from exactefs.prover.core.polynomials import atom_term
from exactefs.prover.rewriting.powers import exponents_ordered, powers_ordered
from proofs_check.algebra.claims import Fact
from proofs_check.algebra.terms import Algebra, Term

DIGITS = (3, 12, 50, 200)
MAX_CONSTANTS, MAX_EXPONENT = 60, 300


def with_bounds(case: Case, term: Term, strict: bool, depth: int) -> Derivation | None:
    """Show the sign in a case that knows bounds on its constants, to ever more digits."""
    algebra = case.algebra
    linked = term.atoms.union(*(x.term.atoms for x in case.facts if x.term.atoms & term.atoms))
    atoms = sorted(x for atom in linked for x in _constants_in(case, atom))
    atoms = [atom for atom in dict.fromkeys(atoms) if ("bounded", atom) not in case.memory.used]
    if not 0 < len(atoms) <= MAX_CONSTANTS:
        return None
    for digits in DIGITS[: depth + 1 if algebra.free(term) else None]:
        if not algebra.free(term) and approximation(term, 2 * digits) * 10**digits < 1:
            continue
        key = (tuple(atoms), digits)
        if key not in case.memory.children:
            case.memory.children[key] = _bounded(case, atoms, digits)
        if known := case.memory.children[key].show(term, strict, depth - 1):
            return known
    return None


def _constants_in(case: Case, atom: int) -> list[int]:
    """The atom if it is a constant, after those that its argument's normal form holds."""
    function, arguments, _ = case.algebra.atoms[atom]
    if case.algebra.free(atom_term(case.algebra, atom)):
        return []
    if function not in ("exp", "log") and atom not in case.forms.relations:
        return []
    top, bottom, _ = case.forms.normal(arguments[0])
    return [*(x for inner in top.atoms | bottom.atoms for x in _constants_in(case, inner)), atom]


def _bounded(case: Case, atoms: list[int], digits: int) -> Case:
    case, algebra = case.copy(), case.algebra
    terms = sorted((atom_term(algebra, atom) for atom in atoms), key=algebra.depth)
    case.memory.used |= {("bounded", atom) for atom in atoms}
    for term in terms:
        places = digits + 3 * (algebra.depth(terms[-1]) - algebra.depth(term))
        scaled = approximation(term, places + 20) * 10**places
        for side, rounded in (
            (1, floor(scaled - Fraction(1, 4))),
            (-1, ceil(scaled + Fraction(1, 4))),
        ):
            case.facts.record(_bound(case, term, side, Fraction(rounded, 10**places), places + 5))
    return case


def _bound(case: Case, term: Term, side: int, limit: Fraction, places: int) -> Derivation:
    """side * (term - limit) >= 0."""
    algebra = case.algebra
    function, (inner, *_), _ = algebra.atoms[min(term.atoms)]

    def beyond(value: Term, bound: Fraction) -> Derivation:
        if not (known := case.prove(Fact((value - bound) * side, ">="), 1)):
            raise Inapplicable
        return known

    if function == "power":
        return beyond(term, limit)
    if function == "exp":
        near = inner.constant or _midway(inner, algebra.apply("log", algebra.term(limit)), places)
        ends = (inner, algebra.term(near))[::side]
        ordered = powers_ordered(case, beyond(inner, near), *ends)
        known = added(algebra, (1, ordered), (1, _exp_bound(algebra, near, side, limit)))
    else:
        near = inner.constant or _midway(inner, algebra.apply("exp", algebra.term(limit)), places)
        parts = (side, case.law("exp-log", x=inner)), (1, beyond(inner, near))
        above = added(algebra, *parts, (1, _exp_bound(algebra, limit, -side, near)))
        known = exponents_ordered(case, above, *(term, algebra.term(limit))[::side])
    return known.noted("by the series for exp")


def _midway(first: Term, second: Term, places: int) -> Fraction:
    return round(approximation(first + second, places + 20) / 2, places + 3)


def _exp_bound(algebra: Algebra, x: Fraction, side: int, limit: Fraction) -> Derivation:
    """side * (exp(x) - limit) >= 0. An upper bound is a lower one on exp(-x)."""
    if abs(x) > MAX_EXPONENT or (side < 0 and limit <= 0):
        raise Inapplicable
    wanted, total, part = limit**side, Fraction(1), Fraction(1)
    for k in count(1):
        part *= x * side / k
        total += part
        algebra.spend(20 + k)
        if k % 2 and total >= wanted:
            break
    series = law(algebra, "exp-series", x=x * side, n=k // 2)
    lower = added(algebra, (1, series), (total - wanted,))
    if side > 0:
        return lower
    power = algebra.apply("exp", algebra.term(x))
    positive, one = law(algebra, "exp-positive", x=x), law(algebra, "exp-sum", x=x, y=-x)
    return combine(-power + limit, ">=", (limit, positive, lower), (limit, one))
