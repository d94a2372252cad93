"""Inequalities in exp and log: take logarithms, and trade each for a polynomial bound."""

from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import suppress
from fractions import Fraction
from itertools import combinations, islice, permutations
from math import gcd

from exactefs.prover import constants
from exactefs.prover.cases import Case, Inapplicable, Split
from exactefs.prover.derivations import (
    Derivation,
    added,
    by_law,
    combine,
    congruent,
    instance,
    relation_of,
)
from exactefs.prover.polynomials import atom_term, coefficients, degree, grouped, monomials
from exactefs.prover.rewriting import exponents_ordered, log_of, powers_ordered
from proofs_check.algebra.claims import Fact
from proofs_check.algebra.terms import Monomial, Operand, Term

Hint = tuple[str, Mapping[str, Operand]]  # a law, and the terms for its variables

NOTES = {
    "log-tangent": "log lies below its tangent",
    "log-pade": "by a rational bound on log",
    "exp-tangent": "exp lies above its tangent",
    "exp-series": "by the series for exp",
    "exp-series-negative": "by the series for exp",
    "binomial-term": "it is one term of the binomial theorem",
    "bernoulli-convex": "by Bernoulli's inequality",
    "bernoulli-concave": "by Bernoulli's inequality",
}
MAX_GROUPS, MAX_BASES, MAX_BASE_DEGREE = 6, 24, 12


def atoms_of(case: Case, term: Term, *functions: str) -> set[int]:
    plain = term.atoms - case.relations.keys()
    return {atom for atom in plain if case.algebra.atoms[atom].function in functions}


def _varying(case: Case, atoms: set[int]) -> set[int]:
    return {atom for atom in atoms if case.algebra.free(atom_term(case.algebra, atom))}


def _size(case: Case, term: Term) -> tuple[int, int]:
    """Each estimate must make this smaller."""
    powers = _varying(case, atoms_of(case, term, "exp", "power", "factorial", "sum", "product"))
    logs = _varying(case, atoms_of(case, term, "log"))
    return max(len(grouped(term, powers)) - 1, 0), sum(degree(term, atom) for atom in logs)


def is_algebraic(case: Case, term: Term) -> bool:
    return not _varying(case, atoms_of(case, term, "exp", "log", "factorial", "sum", "product"))


def by_estimates(case: Case, term: Term, strict: bool, depth: int) -> Derivation | None:
    size, tries = _size(case, term), 4 * depth
    if size == (0, 0):
        return None
    if known := _in_pairs(case, term, strict, depth):
        return known
    seen = set()
    for bound, keys in _bounds(case, term):
        for slope, weight, rest in _trades(case, term, bound, keys):
            sharp = bound.is_strict and case.may_hold(weight, True)
            level = _size(case, rest) == size and bound.term in case.signs
            if rest in seen or (_size(case, rest) >= size and not level):
                continue
            seen.add(rest)
            if not case.may_hold(rest, strict and not sharp):
                continue
            scale = (sharp and case.show(weight, True, 0)) or case.show(weight, False, depth - 1)
            if scale:
                sharp = bound.is_strict and scale.is_strict
                onward = _finished if level else _continued
                if known := onward(case, rest, strict and not sharp, depth):
                    relation = relation_of(sharp or known.is_strict)
                    parts = (1, known), (1, scale, bound)
                    return combine(term, relation, *parts, times=[slope]).noted("it is {sum}")
            if not (tries := tries - 1):
                return _by_logarithms(case, term, strict, depth)
    return _by_logarithms(case, term, strict, depth)


def _continued(case: Case, term: Term, strict: bool, depth: int) -> Derivation | None:
    if not case.may_hold(term, strict):
        return None
    with suppress(Split, Inapplicable):
        return (
            case.show(term, strict, 0)
            or by_estimates(case, term, strict, depth)
            or (_size(case, term) == (0, 0) and constants.with_bounds(case, term, strict, depth))
            or case.show(term, strict, depth - 1)
        )
    return None


def _finished(case: Case, term: Term, strict: bool, depth: int) -> Derivation | None:
    """What is left of a trade that made nothing smaller is not traded again."""
    with suppress(Split, Inapplicable):
        return case.show(term, strict, 0) or _by_logarithms(case, term, strict, depth)
    return None


def _in_pairs(case: Case, term: Term, strict: bool, depth: int) -> Derivation | None:
    """Some of the products of powers outweigh some others, and so do the rest."""
    groups = grouped(term, atoms_of(case, term, "exp"))
    parts = [Term(case.algebra, {key: 1}) * weight for key, weight in groups.items()]
    if not 2 < len(parts) <= MAX_GROUPS:
        return None
    for pair in (case.algebra.total(x) for size in (1, 2) for x in combinations(parts, size)):
        if case.may_hold(pair) and case.may_hold(term - pair):
            sharp = strict and case.may_hold(pair, True)
            first = _continued(case, pair, sharp, depth)
            if first and (second := _continued(case, term - pair, strict and not sharp, depth)):
                return added(case.algebra, (1, first), (1, second)).noted("it is {sum}")
    return None


def _two_sides(case: Case, term: Term) -> tuple[Term, Term] | None:
    """The term as the difference of two positive products."""
    groups = grouped(term, _varying(case, atoms_of(case, term, "exp")))
    parts = [Term(case.algebra, {key: 1}) * weight for key, weight in groups.items()]
    if len(parts) == 2:
        for plus, minus in permutations(parts):
            if case.show(plus, True, 0) and case.show(-minus, True, 0):
                return plus, -minus
    return None


def _by_logarithms(case: Case, term: Term, strict: bool, depth: int) -> Derivation | None:
    if atoms_of(case, term, "factorial", "sum") or not (sides := _two_sides(case, term)):
        return None
    high, low = (case.algebra.apply("log", side) for side in sides)
    (gap, _), back = case.cleared(Fact(high - low, relation_of(strict)))
    if _size(case, gap) >= _size(case, term) or not (known := _continued(case, gap, strict, depth)):
        return None
    ordered = powers_ordered(case, back(known), high, low)
    first, second = (case.law("exp-log", x=side) for side in sides)
    return added(case.algebra, (1, ordered), (-1, first), (1, second)).noted("by taking logarithms")


def other_forms(case: Case) -> Iterator[Derivation]:
    """The logarithm of each known fact about two products, and the exp of each about logs."""
    algebra, zero = case.algebra, case.algebra.term(0)
    for known in [*case.signs.values(), *case.equations.values()]:
        with suppress(Split, Inapplicable):
            logs = _varying(case, atoms_of(case, known.term, "log"))
            hole, equation = algebra.fresh(), known.fact.relation == "=="
            if sides := _two_sides(case, known.term):
                high, low = (algebra.apply("log", side) for side in sides)
                if equation:
                    yield congruent(algebra.apply("log", hole), hole, *sides, known)
                    continue
                first, second = (case.law("exp-log", x=side) for side in sides)
                above = added(algebra, (1, known), (1, first), (-1, second))
                yield exponents_ordered(case, above, high, low)
            elif logs and all(
                len(parts := coefficients(known.term, x)) == 2 and parts[1].constant for x in logs
            ):
                if equation:
                    yield congruent(algebra.apply("exp", hole), hole, known.term, zero, known)
                else:
                    yield powers_ordered(case, known, known.term, zero)


def _trades(
    case: Case, term: Term, bound: Derivation, keys: set[int]
) -> Iterator[tuple[Derivation, Term, Term]]:
    """slope * term = weight * bound + rest, where one product of the key atoms is gone."""
    for mine, slope in reversed(grouped(bound.term, keys).items()):
        for theirs, weight in reversed(grouped(term, keys).items()):
            extra = _quotient(theirs, mine)
            if extra is not None and (sign := case.signed(slope, True)):
                weight *= Term(case.algebra, {extra: sign[0]})
                if case.may_hold(weight):
                    yield sign[1], weight, sign[1].term * term - weight * bound.term


def _quotient(top: Monomial, bottom: Monomial) -> Monomial | None:
    left = Counter(top)
    left.subtract(bottom)
    return None if min(left.values(), default=0) < 0 else tuple(sorted(left.elements()))


def _bounds(case: Case, term: Term) -> Iterator[tuple[Derivation, set[int]]]:
    """Facts about polynomials, each with the atoms that it may be traded for."""
    powers = _varying(case, atoms_of(case, term, "exp", "power", "factorial", "sum", "product"))
    logs = _varying(case, atoms_of(case, term, "log"))
    for known in reversed(list(case.signs.values())):
        if len(known.term.coefficients) > 1:
            if known.term.atoms & powers:
                yield known, powers
            yield from ((known, {atom}) for atom in sorted(known.term.atoms & logs))
    if powers and len(grouped(term, powers)) <= MAX_GROUPS:
        for known in _instances(case, _power_hints(case, term)):
            yield known, powers
    if logs:
        for known in _instances(case, _log_hints(case, term, logs)):
            yield from ((known, {atom}) for atom in sorted(known.term.atoms & logs))


def _instances(case: Case, hints: Iterator[Hint]) -> Iterator[Derivation]:
    for name, values in hints:
        *failures, conclusion = instance(case.algebra, name, values)
        needed = [failure.negated() for failure in failures if not failure.is_absurd]
        by = [known for fact in needed if (known := case.evident(fact))]
        if len(by) == len(needed):
            with suppress(Split, Inapplicable):
                yield case.reduced(by_law(conclusion, name, values, by).noted(NOTES[name]))


def _applications(case: Case, function: str) -> list[tuple[Term, ...]]:
    """The arguments of those that were met on the way to a normal form."""
    found = (case.algebra.atoms[atom] for atom in case.values)
    return [arguments for met, arguments, _ in found if met == function]


def _power_hints(case: Case, term: Term) -> Iterator[Hint]:
    algebra = case.algebra
    for base, exponent in _applications(case, "power")[:MAX_BASES]:
        if algebra.free(exponent) or not -2 <= (exponent.constant or 0) <= 2:
            for x, a in ((base, exponent), (algebra.apply("inverse", base), -exponent)):
                yield from (
                    (f"bernoulli-{kind}", {"x": x, "a": a}) for kind in ("convex", "concave")
                )
    for n, k in _applications(case, "binomial")[:MAX_GROUPS]:
        bases = [base for base, exponent in _applications(case, "power") if exponent == k]
        one = algebra.term(1)
        pairs = [(one, one), (k * algebra.apply("inverse", n), one), *((x, -x + 1) for x in bases)]
        yield from (("binomial-term", {"n": n, "k": k, "x": x, "y": y}) for x, y in pairs)
    powers = atoms_of(case, term, "exp")
    exponents = [
        [
            algebra.total(log_of(case, atom_term(algebra, x)) for x in key)
            for key in grouped(term, keys)
        ]
        for keys in (_varying(case, powers), powers)
    ]
    gaps = list(dict.fromkeys(x - y for found in exponents for x, y in permutations(found, 2)))
    gaps = [x for x in gaps if algebra.free(x)]
    for x in gaps:  # the chord, where a variable in the exponent runs from 0 to a number
        for bound in [
            b for b in case.signs if degree(b) == 1 == len(b.atoms) and b.atoms <= x.atoms
        ]:
            end, slope = coefficients(bound, min(bound.atoms))
            if end.constant and slope.constant:
                variable, far = atom_term(algebra, min(bound.atoms)), -end.constant / slope.constant
                if algebra.is_variable(variable):
                    base = algebra.apply(
                        "exp", algebra.substitute(x, {variable: algebra.term(far)})
                    )
                    yield "bernoulli-concave", {"x": base, "a": variable * (1 / far)}
    for order in range(3):
        for x in gaps if order == 0 else [x for x in gaps if not atoms_of(case, x, "log")]:
            yield "exp-series-negative", {"x": x, "n": order}
            yield "exp-series", {"x": x, "n": order}
            if order == 0:
                yield "exp-tangent", {"x": x}


def _log_hints(case: Case, term: Term, logs: set[int]) -> Iterator[Hint]:
    algebra = case.algebra
    bases = list(islice(dict.fromkeys(_log_bases(case, term, logs)), MAX_BASES))
    both = [x for base in bases for x in (base, algebra.apply("inverse", base))]
    yield from (("log-tangent", {"x": x}) for x in both)
    for atom in sorted(logs):
        # The tangent that is parallel to another part of the term.
        weight = algebra.apply("inverse", coefficients(term, atom)[-1])
        plain = grouped(term, atoms_of(case, term, "log")).get((), algebra.term(0))
        parts = [Term(algebra, {monomial: 1}) * c for monomial, c in monomials(plain)]
        for part in parts if len(parts) < 4 else []:
            for x in (part * weight * side for side in (1, -1)):
                if case.evident(Fact(x, ">")):
                    share = coefficients(case.normal(algebra.apply("log", x)).top, atom)[-1]
                    yield "log-tangent", {"x": x * abs(share.constant or Fraction(1))}
    yield from (("log-pade", {"x": x}) for x in both)


def _log_bases(case: Case, term: Term, logs: set[int]) -> Iterator[Term]:
    """Products whose logarithm may be a whole part of the term."""
    algebra, every = case.algebra, atoms_of(case, term, "log")
    vectors = [
        {key[0]: c for key, c in found.coefficients.items() if len(key) == 1}
        for found in grouped(term, term.atoms - every).values()
    ]
    for (argument,) in _applications(case, "log")[:MAX_BASES]:
        found = case.normal(algebra.apply("log", argument)).top
        if found.atoms <= every and degree(found) == 1:
            vectors.append({key[0]: c for key, c in found.coefficients.items() if key})
    vectors += [{atom: c for atom, c in vector.items() if atom in logs} for vector in vectors]
    vectors = list({tuple(sorted(x.items())): x for x in vectors if x.keys() & logs}.values())
    vectors += [
        {atom: x.get(atom, 0) - y.get(atom, 0) for atom in x | y}
        for x, y in combinations(vectors[:7], 2)
    ]
    for vector in vectors:
        common = gcd(*vector.values()) * (1 if vector[max(vector)] > 0 else -1)
        if common and sum(map(abs, vector.values())) <= MAX_BASE_DEGREE * abs(common):
            yield algebra.product(
                algebra.apply("power", algebra.atoms[atom].arguments[0], algebra.term(c // common))
                for atom, c in sorted(vector.items())
            )
