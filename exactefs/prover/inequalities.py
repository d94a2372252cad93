"""The sign of a polynomial in one case. `depth` says how hard to try."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction
from math import comb

from exactefs.prover import constants, estimates, products, squares
from exactefs.prover.cases import Case, Inapplicable, Split
from exactefs.prover.derivations import (
    BOTH_CASES,
    Derivation,
    Part,
    added,
    by_contradiction,
    cases,
    combine,
    relation_of,
    restated,
    sharpened,
    suppose,
)
from exactefs.prover.one_atom import by_signs
from exactefs.prover.polynomials import (
    as_atom,
    atom_term,
    coefficients,
    degree,
    factors,
    monic,
    monomials,
    primitive,
)
from proofs_check.algebra.claims import Fact
from proofs_check.algebra.terms import Term

# Takes a primitive polynomial, whether it must be above 0, and the depth.
Method = Callable[[Case, Term, bool, int], Derivation | None]

MAX_EXPANDED_DEGREE = 60


def show(case: Case, term: Term, strict: bool, depth: int) -> Derivation | None:
    """term > 0, or term >= 0 if that is enough and no more was found."""
    if (value := term.constant) is not None:
        return added(case.algebra, (value,)) if value > 0 else _zero(term, strict or value < 0)
    unit = primitive(term)
    known = case.recalled(unit, strict)
    if not known and not case.recalled(-unit, not strict):
        known = _search(case, unit, strict, depth)
    return known and restated(known, Fact(term, known.fact.relation))


def _zero(term: Term, fails: bool) -> Derivation | None:
    return None if fails else combine(term, ">=")


def _search(case: Case, term: Term, strict: bool, depth: int) -> Derivation | None:
    if case.absurd:
        return by_contradiction(Fact(term, ">"), case.absurd)
    key, failures = (term, strict, case.expanded), case.failures
    tried = failures.get(key, -1)
    if tried >= depth or (term, strict) in case.open_goals:
        return None
    if not case.may_hold(term, strict):
        failures[key] = 10**9
        return None
    methods = [*(_CHEAP if tried < 0 else []), *(_COSTLY if depth else [])]
    case.open_goals.append((term, strict))
    try:
        for method in methods:
            known = None
            with suppress(Split, Inapplicable):
                known = method(case, term, strict, 0 if method in _CHEAP else depth)
            if known and (known.is_strict or not strict):
                case.shown[term] = known
                return known
    finally:
        case.open_goals.pop()
    failures[key] = depth
    return None


def _termwise(case: Case, term: Term, strict: bool, depth: int) -> Derivation | None:
    """Every monomial has the right sign."""
    if as_atom(monic(term)) is not None:
        return None
    parts: list[Part] = []
    for monomial, coefficient in monomials(term):
        found = products.monomial_sign(case, monomial)
        if found is None or found[0] * coefficient < 0:
            return None
        parts.append((abs(coefficient), *found[1]))
    return added(case.algebra, *parts).noted("no term is negative")


def _linear(case: Case, term: Term, strict: bool, depth: int) -> Derivation | None:
    return products.by_products(case, Fact(term, relation_of(strict)), 0)


def _factored(case: Case, term: Term, strict: bool, depth: int) -> Derivation | None:
    number, parts = factors(term)
    if len(parts) == 1 == parts[0][1]:
        return None
    found: list[Derivation] = []
    unsigned = []
    for part, count in parts:
        if count > 1:
            nonzero = case.nonzero(part, depth if strict else 0)
            if strict and not nonzero:
                return None
            found += [products.square(part, nonzero)] * (count // 2)
        if count % 2 and (sign := case.signed(part, strict, depth)):
            number, found = number * sign[0], [*found, sign[1]]
        elif count % 2:
            unsigned.append(part)
    if unsigned and (found or len(unsigned) > 1):
        rest = case.algebra.product(unsigned) * number
        whole = show(case, rest, strict, depth) if found else None
        if whole:
            return added(case.algebra, (1, whole, *found)).noted("it is {sum}")
        if len(unsigned) > 1 and depth:
            return split(case, Fact(unsigned[0], ">="), term, strict, depth - 1)
    if unsigned or number < 0:
        return None
    return added(case.algebra, (number, *found)).noted("it is {sum}")


def _factored_deeply(case: Case, term: Term, strict: bool, depth: int) -> Derivation | None:
    return _factored(case, term, strict, depth)


def _nonzero(case: Case, term: Term, strict: bool, depth: int) -> Derivation | None:
    nonzero = case.nonzeros.get(monic(term)) if strict else None
    weak = nonzero and show(case, term, False, depth)
    if weak and nonzero and not weak.is_strict:
        return sharpened(weak, nonzero).noted("it is not 0")
    return weak


def _one_atom(case: Case, term: Term, strict: bool, depth: int) -> Derivation | None:
    if len(term.atoms) > 1:
        return None
    return by_signs(case, Fact(term, relation_of(strict)), min(term.atoms))


def split(case: Case, on: Fact, term: Term, strict: bool, depth: int) -> Derivation | None:
    """Show the sign both where a fact holds and where it fails."""
    found = []
    for supposed in (on, on.negated()):
        if not (known := show(case.assuming(supposed, "suppose so"), term, strict, depth)):
            return None
        if supposed not in known.hypotheses:
            return known
        found.append(restated(known, Fact(term, relation_of(strict))))
    return cases(found[0].fact, on, *found).noted(BOTH_CASES)


def _bounds(case: Case, term: Term) -> Iterator[tuple[int, list[Derivation], list[Derivation]]]:
    """For each atom, the facts that bound it from below and from above. Outer atoms come first."""
    depths = {atom: case.algebra.depth(atom_term(case.algebra, atom)) for atom in term.atoms}
    for atom in sorted(term.atoms, key=lambda atom: (-depths[atom], degree(term, atom), -atom)):
        if degree(term, atom) > MAX_EXPANDED_DEGREE:
            continue
        sides: dict[int, list[Derivation]] = {1: [], -1: []}
        for bound, known in list(case.signs.items()):
            linear = degree(bound, atom) == 1 and bound.atoms.isdisjoint(case.expanded)
            if linear and (slope := case.signed(coefficients(bound, atom)[1], True)):
                sides[slope[0]].append(known)
        for found in sides.values():
            found.sort(key=lambda x: (len(x.term.atoms - term.atoms), -len(x.term.atoms)))
        yield atom, sides[1], sides[-1]


def _expansions(
    case: Case, term: Term
) -> Iterator[tuple[int, list[Derivation], list[tuple[Term, list[Derivation]]]]]:
    """Ways to write times * term in powers of an atom's distances from its bounds."""
    one = case.algebra.term(1)
    for atom, below, above in _bounds(case, term):
        parts = coefficients(term, atom)
        order, fits = len(parts) - 1, []
        for known in (*below, *above):
            rest, slope = coefficients(known.term, atom)
            if case.samples.refute_at(parts, -rest, slope, case.points):
                continue
            fits.append(known)
            side, times = case.signed(slope, True) or (1, known)
            if not case.may_hold(parts[-1] * side**order):
                continue
            found = _substituted(parts, (-rest * side, one * side), (slope * side, one * 0))
            yield atom, [times] * order, [(c, [known] * k) for k, c in enumerate(found)]
        for low, high in ((x, y) for x in below for y in above if x in fits and y in fits):
            (b, a), (d, c) = coefficients(low.term, atom), coefficients(high.term, atom)
            if width := show(case, a * d - b * c, True, 0):
                # width * atom = d * low - b * high, and width = a * high - c * low
                found = _substituted(parts, (-b, d), (a, -c))
                shares = [[low] * k + [high] * (order - k) for k in range(order + 1)]
                yield atom, [width] * order, list(zip(found, shares, strict=True))


def _substituted(
    parts: list[Term], top: tuple[Term, Term], bottom: tuple[Term, Term]
) -> list[Term]:
    """The coefficients in t, once the atom is top/bottom, each linear in t, and that is cleared."""
    zero = parts[0].algebra.term(0)

    def times(polynomial: list[Term], line: tuple[Term, Term]) -> list[Term]:
        low, high = ([x * y if y.coefficients else zero for x in polynomial] for y in line)
        return [low[0], *map(Term.__add__, low[1:], high), high[-1]]

    total, power = [parts[-1]], [zero + 1]
    for part in reversed(parts[:-1]):
        power = times(power, bottom)
        total = [x + y * part for x, y in zip(times(total, top), power, strict=True)]
    return total


def _expanded(case: Case, term: Term, strict: bool, depth: int) -> Derivation | None:
    """Each coefficient of an expansion has the right sign. They have one atom fewer."""
    tries, outer = 2 + 6 * depth, case.expanded
    for atom, times, parts in _expansions(case, term):
        if not all(case.may_hold(coefficient) for coefficient, _ in parts):
            continue
        sharp = [
            c for c, shares in parts if all(x.is_strict for x in shares) and case.may_hold(c, True)
        ]
        ends = len(parts[0][1]) > 0 and all(case.may_hold(parts[k][0], True) for k in (0, -1))
        if strict and not sharp and not ends:
            continue
        case.expanded = outer | {atom}
        try:
            known = _by_coefficients(case, term, strict, max(depth - 1, 0), times, parts, sharp)
        finally:
            case.expanded = outer
        tries -= 1
        if known or not tries:
            return known
    return None


def _by_coefficients(
    case: Case,
    term: Term,
    strict: bool,
    depth: int,
    times: list[Derivation],
    parts: list[tuple[Term, list[Derivation]]],
    sharp: list[Term],
) -> Derivation | None:
    found: list[Part] = []
    for coefficient, shares in parts:
        if not (known := show(case, coefficient, False, depth)):
            return None
        found.append((1, known, *shares))
    note = "it is {sum}"
    if not strict:
        return combine(term, ">=", *found, times=times).noted(note)
    for at, (coefficient, shares) in enumerate(parts):
        hopeful = coefficient in sharp and all(share.is_strict for share in shares)
        if hopeful and (known := show(case, coefficient, True, depth)):
            found[at] = (1, known, *shares)
            return combine(term, ">", *found, times=times).noted(note)
    return _between_ends(case, term, depth, times, parts, found) if parts[0][1] else None


def _between_ends(
    case: Case,
    term: Term,
    depth: int,
    times: list[Derivation],
    parts: list[tuple[Term, list[Derivation]]],
    found: list[Part],
) -> Derivation | None:
    """The term is above 0 at both bounds, and the atom is not at both at once."""
    first, last = (show(case, parts[k][0], True, depth) for k in (0, -1))
    low, high, order = parts[-1][1][0], parts[0][1][0], len(times)
    away = Fact(low.term, ">")
    at_low = case.given(suppose(away.negated()))
    if not (first and last and (room := show(at_low, high.term, True, 0))):
        return None
    holds = combine(term, ">", *found[:-1], (1, last, *[suppose(away)] * order), times=times)
    fails = combine(term, ">", (1, first, *[room] * order), *found[1:], times=times)
    return cases(holds.fact, away, holds, fails).noted("it is so at both bounds, and between them")


def _expanded_deeply(case: Case, term: Term, strict: bool, depth: int) -> Derivation | None:
    return _expanded(case, term, strict, depth)


def _completed_square(case: Case, term: Term, strict: bool, depth: int) -> Derivation | None:
    """4a(a x^2 + b x + c) is (2a x + b)^2 + (4ac - b^2)."""
    for atom in sorted(term.atoms):
        if degree(term, atom) == 2:
            c, b, a = coefficients(term, atom)
            rest = a * c * 4 - b * b
            if not case.may_hold(rest, strict) or not case.may_hold(a):
                continue
            if lead := show(case, a, True, depth):
                if known := show(case, rest, strict, depth if len(term.atoms) < 4 else 0):
                    square = products.square(a * atom_term(case.algebra, atom) * 2 + b)
                    parts = (Fraction(1, 4), square), (Fraction(1, 4), known)
                    return combine(*Fact(term, known.fact.relation), *parts, times=[lead]).noted(
                        "it is {sum}"
                    )
            elif depth and show(case, a, False, 0):
                return split(case, Fact(a, ">"), term, strict, depth - 1)
    return None


def _completed_square_deeply(case: Case, term: Term, strict: bool, depth: int) -> Derivation | None:
    return _completed_square(case, term, strict, depth)


def _without_root(case: Case, term: Term, strict: bool, depth: int) -> Derivation | None:
    """u - v has the sign of u^k - v^k where neither is negative, and that has a root less."""
    roots = sorted(term.atoms & case.relations.keys(), reverse=True)
    for atom in roots[:2]:
        order, parts = degree(case.relations[atom].term, atom), coefficients(term, atom)
        if sum(bool(part.coefficients) for part in parts[1:]) > 1:
            continue
        for plus, minus in ((parts[0], parts[0] - term), (term - parts[0], -parts[0])):
            hopeful = case.may_hold(plus) and (order == 2 or case.may_hold(minus))
            if hopeful and (known := _by_powers(case, plus, minus, order, strict, depth)):
                return known
        undecided = [
            x for x in (parts[0], parts[-1]) if not (case.may_hold(x) or case.may_hold(-x))
        ]
        if undecided or not case.points.any():
            for on in (Fact(x, ">=") for x in undecided or (parts[0], parts[-1])):
                if not case.signed(on.term, False):
                    return split(case, on, term, strict, depth - 1)
    return None


def _by_powers(
    case: Case, plus: Term, minus: Term, order: int, strict: bool, depth: int
) -> Derivation | None:
    fact = Fact(plus - minus, relation_of(strict))
    (gap, _), back = case.cleared(Fact(plus**order - minus**order, fact.relation))
    larger = show(case, gap, strict, depth)
    if not larger or not (above := show(case, plus, False, depth)):
        return None
    # Otherwise minus = plus + excess, whose power is too large by the binomial theorem.
    excess = suppose(fact.negated())
    rest = [(comb(order, k), *[excess] * k, *[above] * (order - k)) for k in range(1, order + 1)]
    absurd = added(case.algebra, (1, back(larger)), *rest)
    return by_contradiction(fact, absurd).noted("by comparing powers, which removes a root")


def _by_order(case: Case, term: Term, strict: bool, depth: int) -> Derivation | None:
    """Cases by the sign of an atom, and then by the order of two."""
    atoms = [atom_term(case.algebra, atom) for atom in sorted(term.atoms)]
    if depth < 2 or len(atoms) > 5:
        return None
    gaps = [x - y for at, x in enumerate(atoms) for y in atoms[:at] if not case.function_of(x)]
    for gap in (*atoms, *gaps):
        if not (case.may_hold(gap) or case.may_hold(-gap)):
            return _in_every_order(case, term, strict, [gap, *atoms, *gaps], depth - 2)
    return None


def _in_every_order(
    case: Case, term: Term, strict: bool, gaps: list[Term], depth: int
) -> Derivation | None:
    if known := show(case, term, strict, 0):
        return known
    while gaps and case.signed(gaps[0], False):
        gaps = gaps[1:]
    if not gaps:
        return show(case, term, strict, min(depth + 1, 1))
    on, found = Fact(gaps[0], ">="), []
    for supposed in (on, on.negated()):
        inner = case.assuming(supposed, "suppose so")
        if not (known := _in_every_order(inner, term, strict, gaps[1:], depth)):
            return None
        found.append(restated(known, Fact(term, relation_of(strict))))
    return cases(found[0].fact, on, *found).noted(BOTH_CASES)


def _by_products(case: Case, term: Term, strict: bool, depth: int) -> Derivation | None:
    if case.expanded and depth < 2 and len(term.coefficients) > 30:
        return None
    fact = Fact(term, relation_of(strict))
    return products.by_products(case, fact, depth) or (
        squares.by_squares(case, fact, depth) if estimates.is_algebraic(case, term) else None
    )


_CHEAP: list[Method] = [
    _termwise,
    _linear,
    _factored,
    _nonzero,
    _expanded,
    _one_atom,
    _completed_square,
]
_COSTLY: list[Method] = [
    _factored_deeply,
    estimates.by_estimates,
    constants.with_bounds,
    _without_root,
    _by_products,
    _completed_square_deeply,
    _expanded_deeply,
    _by_order,
]
