"""Inequalities in exp and log: take logarithms, and trade each for a polynomial bound."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from fractions import Fraction
from itertools import combinations, islice, permutations
from math import gcd

from exactefs.prover.context.cases import Case, by_cases
from exactefs.prover.core.derivations import (
    Derivation,
    added,
    by_law,
    combine,
    congruent,
    instance,
    relation_of,
)
from exactefs.prover.core.errors import Inapplicable, NeedsCases, needs
from exactefs.prover.core.polynomials import (
    atom_term,
    coefficients,
    constant_part,
    degree,
    factors,
    grouped,
    monomials,
)
from exactefs.prover.rewriting.powers import exponents_ordered, log_of, powers_ordered
from proofs_check.algebra.claims import Fact
from proofs_check.algebra.terms import Monomial, Operand, Term

LawUse = tuple[str, Mapping[str, Operand]]  # a law, and the terms for its variables

NOTES = {
    "log-tangent": "log lies below its tangent",
    "log-pade": "by a rational bound on log",
    "exp-tangent": "exp lies above its tangent",
    "exp-monotone": "powers are monotone",
    "exp-series": "by the series for exp",
    "exp-series-negative": "by the series for exp",
    "binomial-term": "it is one term of the binomial theorem",
    "bernoulli-convex": "by Bernoulli's inequality",
    "bernoulli-concave": "by Bernoulli's inequality",
}
MAX_GROUPS, MAX_BASES, MAX_BASE_DEGREE = 6, 24, 12


def atoms_of(case: Case, term: Term, *functions: str) -> set[int]:
    plain = term.atoms - case.forms.relations.keys()
    return {atom for atom in plain if case.algebra.atoms[atom].function in functions}


def _varying(case: Case, atoms: set[int]) -> set[int]:
    return {atom for atom in atoms if case.algebra.free(atom_term(case.algebra, atom))}


def _powers(case: Case, term: Term) -> set[int]:
    return _varying(case, atoms_of(case, term, "exp", "power", "factorial", "sum", "product"))


def _size(case: Case, term: Term) -> tuple[int, int]:
    """Each estimate must make this smaller."""
    logs = _varying(case, atoms_of(case, term, "log"))
    return max(len(grouped(term, _powers(case, term))) - 1, 0), sum(degree(term, x) for x in logs)


def is_algebraic(case: Case, term: Term) -> bool:
    return not _varying(case, atoms_of(case, term, "exp", "log", "factorial", "sum", "product"))


def by_estimates(case: Case, term: Term, strict: bool, depth: int) -> Derivation | None:
    if _size(case, term) == (0, 0):
        return None
    return (
        _in_pairs(case, term, strict, depth)
        or _traded(case, term, strict, depth, list(case.facts.signs.values())[::-1])
        or _by_logarithms(case, term, strict, depth)
        or _traded(case, term, strict, depth, _instances(case, _hints(case, term)))
        or _off_the_edge(case, term, strict, depth)
    )


def _traded(
    case: Case, term: Term, strict: bool, depth: int, bounds: Iterable[Derivation]
) -> Derivation | None:
    """Take away a multiple of one of these facts, so that a power or a log cancels."""
    size, tries = _size(case, term), 4 * depth
    powers, logs = _powers(case, term), _varying(case, atoms_of(case, term, "log"))
    seen = set()
    for bound in (bound for bound in bounds if len(bound.term.coefficients) > 1):
        keys = [powers] * bool(bound.term.atoms & powers)
        keys += [{atom} for atom in sorted(bound.term.atoms & logs)]
        for slope, weight, rest in (x for key in keys for x in _trades(case, term, bound, key)):
            sharp = bound.is_strict and case.facts.may_hold(weight, True)
            level = _size(case, rest) == size and bound.term in case.facts.signs
            if rest in seen or (_size(case, rest) >= size and not level):
                continue
            seen.add(rest)
            if not case.facts.may_hold(rest, strict and not sharp):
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
                return None
    return None


def _continued(case: Case, term: Term, strict: bool, depth: int) -> Derivation | None:
    if not case.facts.may_hold(term, strict):
        return None
    if _size(case, term) == (0, 0) or len(factors(term)[1]) > 1:
        return case.show(term, strict, depth)
    with suppress(NeedsCases, Inapplicable):
        return (
            case.show(term, strict, 0)
            or by_estimates(case, term, strict, depth)
            or case.show(term, strict, depth - 1)
        )
    return None


def _finished(case: Case, term: Term, strict: bool, depth: int) -> Derivation | None:
    """What is left of a trade that made nothing smaller is not traded again."""
    with suppress(NeedsCases, Inapplicable):
        return case.show(term, strict, 0) or _by_logarithms(case, term, strict, depth)
    return None


def _in_pairs(case: Case, term: Term, strict: bool, depth: int) -> Derivation | None:
    """Some of the products of powers outweigh some others, and so do the rest."""
    groups = grouped(term, atoms_of(case, term, "exp"))
    parts = [Term(case.algebra, {key: 1}) * weight for key, weight in groups.items()]
    if not 2 < len(parts) <= MAX_GROUPS:
        return None
    for pair in (case.algebra.total(x) for size in (1, 2) for x in combinations(parts, size)):
        if case.facts.may_hold(pair) and case.facts.may_hold(term - pair):
            sharp = strict and case.facts.may_hold(pair, True)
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
    (gap, _), back = case.forms.cleared(Fact(high - low, relation_of(strict)))
    if _size(case, gap) >= _size(case, term) or not (known := _continued(case, gap, strict, depth)):
        return None
    ordered = powers_ordered(case, back(known), high, low)
    first, second = (case.law("exp-log", x=side) for side in sides)
    return added(case.algebra, (1, ordered), (-1, first), (1, second)).noted("by taking logarithms")


def _off_the_edge(case: Case, term: Term, strict: bool, depth: int) -> Derivation | None:
    """(1 - p)*p^n has a logarithm only once p == 1 is a case of its own."""
    fact = Fact(term, relation_of(strict))
    weights = grouped(term, _varying(case, atoms_of(case, term, "exp"))).values()
    for part, _ in (x for weight in weights for x in factors(weight)[1] if len(weights) == 2):
        if (sign := case.facts.signed(part, False)) and not case.facts.signed(part, True):
            return by_cases(case, Fact(sign[1].term, ">"), fact, lambda x: x.prove(fact, depth))
    return None


def by_exponentials(case: Case, fact: Fact, depth: int) -> Derivation | None:
    """The way back from logarithms, for a bound such as a chord that only powers have."""
    (term, relation), back = case.forms.cleared(fact)
    needs(">" in relation and _is_sum_of_logs(case, term), "a bound on a sum of logarithms")
    above = case.prove(Fact(case.algebra.apply("exp", term) - 1, relation), depth)
    return above and back(exponents_ordered(case, above, term, case.algebra.term(0)))


def _is_sum_of_logs(case: Case, term: Term) -> bool:
    slopes = [coefficients(term, x)[1:] for x in _varying(case, atoms_of(case, term, "log"))]
    return bool(slopes) and all(len(found) == 1 and found[0].constant for found in slopes)


def add_other_forms(case: Case) -> None:
    """The logarithm of each known fact about two products, and the exp of each about logs."""
    for form in list(_other_forms(case)):
        case.add(form)
    case.memory.used |= {("converted", term) for term in case.facts.signs | case.facts.equations}


def _other_forms(case: Case) -> Iterator[Derivation]:
    algebra, zero = case.algebra, case.algebra.term(0)
    for term, known in (case.facts.signs | case.facts.equations).items():
        if ("converted", term) in case.memory.used:
            continue
        with suppress(NeedsCases, Inapplicable):
            hole, equation = algebra.fresh(), known.fact.relation == "=="
            if sides := _two_sides(case, known.term):
                high, low = (algebra.apply("log", side) for side in sides)
                if equation:
                    yield congruent(algebra.apply("log", hole), hole, *sides, known)
                    continue
                first, second = (case.law("exp-log", x=side) for side in sides)
                above = added(algebra, (1, known), (1, first), (-1, second))
                yield exponents_ordered(case, above, high, low)
            elif _is_sum_of_logs(case, known.term):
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
            if extra is not None and (sign := case.facts.signed(slope, True)):
                weight *= Term(case.algebra, {extra: sign[0]})
                if case.facts.may_hold(weight):
                    yield sign[1], weight, sign[1].term * term - weight * bound.term


def _quotient(top: Monomial, bottom: Monomial) -> Monomial | None:
    left = Counter(top)
    left.subtract(bottom)
    return None if min(left.values(), default=0) < 0 else tuple(sorted(left.elements()))


def _hints(case: Case, term: Term) -> Iterator[LawUse]:
    if 1 < len(grouped(term, _powers(case, term))) <= MAX_GROUPS:
        yield from _power_hints(case, term)
    if logs := _varying(case, atoms_of(case, term, "log")):
        yield from _log_hints(case, term, logs)


def _instances(case: Case, hints: Iterator[LawUse]) -> Iterator[Derivation]:
    for name, values in hints:
        *failures, conclusion = instance(case.algebra, name, values)
        needed = [failure.negated() for failure in failures if not failure.is_absurd]
        with suppress(NeedsCases, Inapplicable):
            by = [x for fact in needed if (x := case.prove(fact, int(name == "exp-monotone")))]
            if len(by) == len(needed):
                yield case.forms.reduced(by_law(conclusion, name, values, by).noted(NOTES[name]))


def _applications(case: Case, function: str) -> list[tuple[Term, ...]]:
    """The arguments of those that were met on the way to a normal form."""
    found = (case.algebra.atoms[atom] for atom in case.forms.values)
    return [arguments for met, arguments, _ in found if met == function]


def _power_hints(case: Case, term: Term) -> Iterator[LawUse]:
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
    for x in gaps:
        yield from _at_the_ends(case, x)
    for order in range(3):
        for x in gaps if order == 0 else [x for x in gaps if not atoms_of(case, x, "log")]:
            yield "exp-series-negative", {"x": x, "n": order}
            yield "exp-series", {"x": x, "n": order}
            if order == 0:
                yield "exp-tangent", {"x": x}


def _at_the_ends(case: Case, x: Term) -> Iterator[LawUse]:
    """Compare exp(x) with its value at a variable's bound, and with the chord from 0 to there."""
    algebra = case.algebra
    for bound in [
        b for b in case.facts.signs if degree(b) == 1 == len(b.atoms) and b.atoms <= x.atoms
    ]:
        (atom,) = bound.atoms
        variable = atom_term(algebra, atom)
        if algebra.is_variable(variable) and (end := constant_part(bound)):
            far = -end / bound.coefficients[atom,]
            there = algebra.substitute(x, {variable: algebra.term(far)})
            yield "bernoulli-concave", {"x": algebra.apply("exp", there), "a": variable * (1 / far)}
            yield "exp-monotone", {"x": x, "y": there}


def _log_hints(case: Case, term: Term, logs: set[int]) -> Iterator[LawUse]:
    algebra = case.algebra
    both = list(islice(dict.fromkeys(_log_bases(case, term, logs)), 2 * MAX_BASES))
    yield from (("log-tangent", {"x": x}) for x in both)
    for atom in sorted(logs):
        # log(x)^2 is below a multiple of sqrt(x)*log(x), and that of x.
        (argument,), power = algebra.atoms[atom].arguments, degree(term, atom)
        for order in range(2, 5):
            root = algebra.apply("power", argument, algebra.term(Fraction(1, order)))
            if order == power or root.atoms <= term.atoms:
                yield "log-tangent", {"x": root}
        # The tangent that is parallel to another part of the term.
        weight = algebra.apply("inverse", coefficients(term, atom)[-1])
        plain = grouped(term, atoms_of(case, term, "log")).get((), algebra.term(0))
        parts = [Term(algebra, {monomial: 1}) * c for monomial, c in monomials(plain)]
        for part in parts if len(parts) < 4 else []:
            for x in (part * weight * side for side in (1, -1)):
                if case.evident(Fact(x, ">")):
                    slope = coefficients(case.forms.normal(algebra.apply("log", x)).top, atom)[-1]
                    yield "log-tangent", {"x": x * abs(slope.constant or Fraction(1))}
    yield from (("log-pade", {"x": x}) for x in both)


def _log_bases(case: Case, term: Term, logs: set[int]) -> Iterator[Term]:
    """Products whose logarithm may be a whole part of the term."""
    algebra, every = case.algebra, atoms_of(case, term, "log")
    vectors = [
        {key[0]: c for key, c in found.coefficients.items() if len(key) == 1}
        for found in grouped(term, term.atoms - every).values()
    ]
    for (argument,) in _applications(case, "log")[:MAX_BASES]:
        found = case.forms.normal(algebra.apply("log", argument)).top
        if found.atoms <= every and degree(found) == 1:
            vectors.append({key[0]: c for key, c in found.coefficients.items() if key})
    vectors += [{atom: c for atom, c in vector.items() if atom in logs} for vector in vectors]
    vectors = list({tuple(sorted(x.items())): x for x in vectors if x.keys() & logs}.values())
    vectors += [
        {atom: x.get(atom, 0) - y.get(atom, 0) for atom in x | y}
        for x, y in combinations(vectors[:7], 2)
    ]
    for vector in vectors:
        common = gcd(*vector.values())
        if common and sum(map(abs, vector.values())) <= MAX_BASE_DEGREE * common:
            for unit in (common, -common):
                yield algebra.product(
                    algebra.apply("power", algebra.atoms[x].arguments[0], algebra.term(c // unit))
                    for x, c in sorted(vector.items())
                )
