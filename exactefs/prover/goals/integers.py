"""Cases by the value of an integer."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from itertools import product
from math import floor, isqrt, lcm, prod

from exactefs.prover.context.cases import Case
from exactefs.prover.core.derivations import (
    Derivation,
    absurdity,
    added,
    by_contradiction,
    clash,
    combine,
    join_cases,
    law,
    restated,
    squeezed,
    suppose,
)
from exactefs.prover.core.errors import Inapplicable, needs
from exactefs.prover.core.polynomials import (
    as_atom,
    atom_term,
    canonical,
    coefficients,
    constant_part,
    degree,
    division,
    factors,
    monomials,
    primitive,
)
from exactefs.prover.goals.equations import solved_for
from exactefs.prover.goals.goal import Goal
from exactefs.prover.goals.induction import counters, lower_bounds
from exactefs.prover.signs.estimates import atoms_of
from proofs_check.algebra.claims import Fact
from proofs_check.algebra.terms import Term

Finisher = Callable[[Derivation], Derivation | None]

LIMITS = (0, 1, 2, 3, 5, 8, 13, 20, 35, 60, 101, 200, 1_000)
FIRST_VALUES, MAX_PRODUCT, MAX_PAIRS, MAX_MODULUS = 3, 40_000, 300, 9


def by_listing(case: Case, goal: Goal) -> Derivation | None:
    """One case for each value of an integer with few of them."""
    atoms = case.forms.cleared(goal.fact)[0].term.atoms.union(
        *(x.atoms for x in (*case.facts.equations, *case.facts.signs))
    )
    limits = LIMITS[: 7 + 2 * goal.effort]
    ranges = []
    for term in [x for x in case.facts.integers if as_atom(x) in atoms][:8]:
        low = _bound(case, term, limits, goal.effort)
        high = low and _bound(case, -term, limits, goal.effort)
        if low and high:
            ranges.append(((low.term + high.term).constant, low, high))
    needs(ranges, "an integer with a lower and an upper bound")
    _, low, high = min(ranges, key=lambda found: found[0] or 0)
    return _between(case, goal.fact, low, high, lambda equal: goal.prove(case.given(equal)))


def _bound(case: Case, term: Term, limits: tuple[int, ...], effort: int) -> Derivation | None:
    """term + k >= 0, for a small integer k."""
    for stated in case.facts.signs.values():
        if (stated.term - term).constant is not None:
            return stated
    if not (best := case.show(term + limits[-1], False, effort - 1)):
        return None
    for limit in (-1, *limits[:-1]):
        if known := case.show(term + limit, False, effort - 1):
            return known
    return best


def _each(
    case: Case, fact: Fact, low: Derivation, count: int, at: Finisher, past: Finisher
) -> Derivation | None:
    """`at` gets an equation for each of `count` values from `low` up, and `past` the next bound."""
    if count > LIMITS[-1]:
        return None
    found, reached = list[tuple[Fact, Derivation]](), low
    for _ in range(count):
        at_most = Fact(-reached.term, ">=")
        if not (known := at(squeezed(reached, suppose(at_most)).noted("the case in hand"))):
            return None
        found.append((at_most, known))
        reached = _at_least_one(case, suppose(at_most.negated()))
    if not (rest := past(reached)):
        return None
    for at_most, first in reversed(found):
        rest = join_cases(fact, at_most, first, rest)
    return rest.noted("it holds for each value")


def _at_least_one(case: Case, positive: Derivation) -> Derivation:
    return law(
        case.algebra,
        "discrete",
        case.require(Fact(positive.term, "integer")),
        positive,
        n=positive.term,
    )


def _between(
    case: Case, fact: Fact, low: Derivation, high: Derivation, at: Finisher
) -> Derivation | None:
    def past(bound: Derivation) -> Derivation:
        total = added(case.algebra, (1, bound), (1, high), (Fraction(1, 2),))
        return by_contradiction(fact, total)

    count = floor((low.term + high.term).constant or 0) + 1
    return _each(case, fact, restated(low, Fact(low.term, ">=")), max(count, 0), at, past)


def by_first_values(case: Case, goal: Goal) -> Derivation | None:
    """The least few values on their own, since a bound or an induction may only work past them."""

    def finish(known: Derivation) -> Derivation | None:
        return goal.milder.prove(case.given(known))

    for n in counters(case, case.substitution(goal.fact.term)[0])[:2]:
        for start in lower_bounds(case, n):
            low = case.evident(Fact(n - start, ">=")) if start.constant is not None else None
            if low and (known := _each(case, goal.fact, low, FIRST_VALUES, finish, finish)):
                return known
    return None


def by_residues(case: Case, goal: Goal) -> Derivation | None:
    """Cases by an integer's remainder, where a multiple of it is divided by a small number."""
    algebra = case.algebra
    floors = sorted(atoms_of(case, case.forms.cleared(goal.fact)[0].term, "floor"))
    divided = [
        *case.facts.integers,
        *(case.forms.normal(algebra.atoms[x].arguments[0]).top for x in floors),
    ]
    options = [(x.denominator, atom) for x in divided for atom in _with_fractions(x)]
    options += [
        (m, atom) for x in case.facts.equations if (m := _modulus(case, x)) for atom in x.atoms
    ]

    def finish(atom: int, equal: Derivation) -> Derivation | None:
        return goal.prove(solved_for(case, case.forms.reduced(equal), atom))

    for modulus, atom in options:
        n = atom_term(algebra, atom)
        if modulus <= MAX_MODULUS and algebra.is_variable(n) and n in case.facts.integers:
            whole = algebra.apply("floor", n * Fraction(1, modulus))
            low, high = (
                case.require(Fact(bound, ">="))
                for bound in (n - whole * modulus, whole * modulus + modulus - 1 - n)
            )
            return _between(case, goal.fact, low, high, partial(finish, atom))
    raise Inapplicable("needs an integer that is divided by a small number")


def _with_fractions(term: Term) -> list[int]:
    return [atom for monomial, c in monomials(term) if c.denominator > 1 for atom in monomial]


def _modulus(case: Case, term: Term) -> int | None:
    """A small number modulo which an equation in integers has no solution."""
    atoms = sorted(term.atoms)
    if len(atoms) > 3 or not case.facts.integer(term):
        return None
    for modulus in range(2, MAX_MODULUS + 1):
        case.algebra.spend(modulus ** len(atoms))
        points = (
            dict(zip(atoms, x, strict=True)) for x in product(range(modulus), repeat=len(atoms))
        )
        parts = term.coefficients.items()
        if all(sum(prod((at[x] for x in m), start=c) for m, c in parts) % modulus for at in points):
            return modulus
    return None


def by_divisors(case: Case, goal: Goal) -> Derivation | None:
    """Where two integers have a known product, one of them is no larger than its square root."""
    for equation in list(case.facts.equations.values()):
        if degree(equation.term) > 1 and case.facts.integer(equation.term):
            for first, second, zero in _factorings(equation):
                number = int((first * second - zero.term).constant or 0)
                if 0 < abs(number) <= MAX_PRODUCT and case.facts.integer(second):
                    return _by_factors(case, goal, (first, second), number, zero)
    raise Inapplicable("needs two integers with a known product")


def _factorings(equation: Derivation) -> Iterator[tuple[Term, Term, Derivation]]:
    """A, B and a multiple of the equation that differs from A * B by a number."""
    term, algebra = equation.term, equation.term.algebra
    varying = term - constant_part(term)
    if sum(count for _, count in factors(varying)[1]) > 1:
        first = factors(varying)[1][0][0]
        yield first, division(varying, first)[0], equation
    for atom in sorted(term.atoms):
        for power in range(degree(term, atom), 0, -1):
            if (first := primitive(coefficients(term, atom)[power])).atoms:
                second, rest = division(term, first)
                if rest.constant is not None:
                    scale = lcm(second.denominator, rest.denominator)
                    yield first, second * scale, added(algebra, (scale, equation))


def _by_factors(
    case: Case, goal: Goal, pair: tuple[Term, Term], number: int, zero: Derivation
) -> Derivation | None:
    """`zero` says that the pair's product is the number."""
    fact, reach = goal.fact, isqrt(abs(number))

    def listing(other: Term, low: Derivation, high: Derivation) -> Derivation | None:
        if positive := case.evident(Fact(pair[other == pair[0]], ">")):
            low = _at_least_one(case, positive)

        def at(equal: Derivation) -> Derivation | None:
            linear, inner = added(case.algebra, (1, zero), (-other, equal)), case.copy()
            inner.facts.record(linear)
            if not inner.facts.absurd:
                inner.facts.record(equal)
            if inner.facts.absurd:
                return by_contradiction(fact, inner.facts.absurd)
            premises = [*case.premises.values(), equal, linear]
            inner = case.afresh(premises, case.clauses)
            inner.facts.equations.pop(canonical(zero.term), None)
            return goal.prove(inner)

        return _between(case, fact, low, high, at)

    def large(side: int, on: Fact) -> Derivation | None:
        """side * pair[0] is above the reach, so pair[1] is within it."""
        if within := case.evident(on):
            return by_contradiction(fact, clash(within, suppose(on.negated())))
        far = _at_least_one(case, suppose(on.negated()))
        size = added(case.algebra, (1, far), (reach + 1,))
        bounds = []
        for sign in (1, -1):
            spare = (reach + 1) ** 2 + sign * side * number
            parts = (reach + 1, far), (spare,), (sign * side, zero)
            within = combine(pair[1] * sign + reach + 1, ">", *parts, times=[size])
            bounds.append(_at_least_one(case, within))
        return listing(pair[0], *bounds)

    above, below = (Fact(pair[0] * side + reach, ">=") for side in (1, -1))
    small = listing(pair[1], suppose(above), suppose(below))
    high = small and large(1, below)
    low = high and large(-1, above)
    if not (small and high and low):
        return None
    known = join_cases(fact, above, join_cases(fact, below, small, high), low)
    return known.noted(f"it holds for each way to write {number} as a product")


def by_rounding(case: Case) -> Derivation | None:
    """Something absurd, by eliminating atoms from linear facts and rounding what is left."""
    pool = {x: known for x, known in case.facts.signs.items() if degree(x) == 1}
    if not any(
        atom_term(case.algebra, atom) in case.facts.integers for x in pool for atom in x.atoms
    ):
        return None
    fresh = list(pool.values())
    for _ in range(3):
        pairs, fresh = list(product(fresh, pool.values()))[:MAX_PAIRS], []
        for first, second in pairs:
            for monomial, mine in first.term.coefficients.items():
                if monomial and mine * (theirs := second.term.coefficients.get(monomial, 0)) < 0:
                    total = added(case.algebra, (abs(theirs), first), (abs(mine), second))
                    if total.fact.is_absurd:
                        return by_contradiction(absurdity(case.algebra), total)
                    if total.term.atoms:
                        total = restated(total, Fact(primitive(total.term), total.fact.relation))
                        total = case.facts.rounded(total)
                        if pool.setdefault(total.term, total) is total:
                            fresh.append(total)
        fresh.sort(key=lambda known: len(known.term.coefficients))
    return None
