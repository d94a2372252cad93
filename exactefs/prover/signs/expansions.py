"""A polynomial in powers of an atom's distances from its bounds, as by Taylor or by Bernstein."""

from collections.abc import Iterator
from itertools import product

from exactefs.prover.context.cases import Case
from exactefs.prover.core.derivations import Derivation, Part, combine, join_cases, suppose
from exactefs.prover.core.polynomials import atom_term, coefficients, degree
from proofs_check.algebra.claims import Fact
from proofs_check.algebra.terms import Term

MAX_EXPANDED_DEGREE = 60


def _bounds(case: Case, term: Term) -> Iterator[tuple[int, list[Derivation], list[Derivation]]]:
    """For each atom, the facts that bound it from below and from above. Outer atoms come first."""
    depths = {atom: case.algebra.depth(atom_term(case.algebra, atom)) for atom in term.atoms}
    for atom in sorted(term.atoms, key=lambda atom: (-depths[atom], degree(term, atom), -atom)):
        if degree(term, atom) > MAX_EXPANDED_DEGREE:
            continue
        sides: dict[int, list[Derivation]] = {1: [], -1: []}
        for bound, known in list(case.facts.signs.items()):
            linear = degree(bound, atom) == 1 and bound.atoms.isdisjoint(case.memory.expanded)
            if linear and (slope := case.facts.signed(coefficients(bound, atom)[1], True)):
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
        order = len(parts) - 1
        for known in (*below, *above):
            rest, slope = coefficients(known.term, atom)
            side, times = case.facts.signed(slope, True) or (1, known)
            if not case.facts.may_hold(parts[-1] * side**order):
                continue
            found = _substituted(parts, (-rest * side, one * side), (slope * side, one * 0))
            yield atom, [times] * order, [(c, [known] * k) for k, c in enumerate(found)]
        for low, high in product(below, above):
            (b, a), (d, c) = coefficients(low.term, atom), coefficients(high.term, atom)
            if width := case.show(a * d - b * c, True, 0):
                # width * atom = d * low - b * high, and width = a * high - c * low
                found = _substituted(parts, (-b, d), (a, -c))
                distances = [[low] * k + [high] * (order - k) for k in range(order + 1)]
                yield atom, [width] * order, list(zip(found, distances, strict=True))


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


def by_expansion(case: Case, term: Term, strict: bool, depth: int) -> Derivation | None:
    """Each coefficient of an expansion has the right sign. They have one atom fewer."""
    tries, outer = 2 + 6 * depth, case.memory.expanded
    for atom, times, parts in _expansions(case, term):
        if not all(case.facts.may_hold(coefficient) for coefficient, _ in parts):
            continue
        sharp = [
            c
            for c, distances in parts
            if all(x.is_strict for x in distances) and case.facts.may_hold(c, True)
        ]
        ends = len(parts[0][1]) > 0 and all(case.facts.may_hold(parts[k][0], True) for k in (0, -1))
        if strict and not sharp and not ends:
            continue
        case.memory.expanded = outer | {atom}
        try:
            known = _by_coefficients(case, term, strict, max(depth - 1, 0), times, parts, sharp)
        finally:
            case.memory.expanded = outer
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
    for coefficient, distances in parts:
        if not (known := case.show(coefficient, False, depth)):
            return None
        found.append((1, known, *distances))
    note = "it is {sum}"
    if not strict:
        return combine(term, ">=", *found, times=times).noted(note)
    for at, (coefficient, distances) in enumerate(parts):
        hopeful = coefficient in sharp and all(x.is_strict for x in distances)
        if hopeful and (known := case.show(coefficient, True, depth)):
            found[at] = (1, known, *distances)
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
    first, last = (case.show(parts[k][0], True, depth) for k in (0, -1))
    low, high, order = parts[-1][1][0], parts[0][1][0], len(times)
    away = Fact(low.term, ">")
    at_low = case.given(suppose(away.negated()))
    if not (first and last and (room := at_low.show(high.term, True, 0))):
        return None
    holds = combine(term, ">", *found[:-1], (1, last, *[suppose(away)] * order), times=times)
    fails = combine(term, ">", (1, first, *[room] * order), *found[1:], times=times)
    return join_cases(holds.fact, away, holds, fails).noted(
        "it is so at both bounds, and between them"
    )
