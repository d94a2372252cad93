"""The sign of a polynomial in one case. `depth` says how hard to try."""

from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from functools import partial
from math import comb, inf

from exactefs.prover.context.cases import Case, by_cases
from exactefs.prover.core.derivations import (
    Derivation,
    Part,
    added,
    by_contradiction,
    combine,
    relation_of,
    restated,
    suppose,
)
from exactefs.prover.core.errors import Inapplicable, NeedsCases
from exactefs.prover.core.polynomials import (
    as_atom,
    atom_term,
    canonical,
    coefficients,
    degree,
    factors,
    monomials,
    primitive,
)
from exactefs.prover.signs import constants, estimates, products, squares
from exactefs.prover.signs.expansions import by_expansion
from exactefs.prover.signs.one_atom import by_signs
from proofs_check.algebra.claims import Fact
from proofs_check.algebra.terms import Term

# Takes a primitive polynomial, whether it must be above 0, and the depth.
Technique = Callable[[Case, Term, bool, int], Derivation | None]


def show(case: Case, term: Term, strict: bool, depth: int) -> Derivation | None:
    """term > 0, or term >= 0 if that is enough and no more was found."""
    if (value := term.constant) is not None:
        return added(case.algebra, (value,)) if value > 0 else _zero(term, strict or value < 0)
    unit = primitive(term)
    known = case.facts.recalled(unit, strict)
    if not known and not case.facts.recalled(-unit, not strict):
        known = _search(case, unit, strict, depth)
    return known and restated(known, Fact(term, known.fact.relation))


def _zero(term: Term, fails: bool) -> Derivation | None:
    return None if fails else combine(term, ">=")


def _search(case: Case, term: Term, strict: bool, depth: int) -> Derivation | None:
    if case.facts.absurd:
        return by_contradiction(Fact(term, ">"), case.facts.absurd)
    key, failures = (term, strict, case.memory.expanded), case.facts.failures
    tried = failures.get(key, -1)
    if tried >= depth or (term, strict) in case.memory.open_goals:
        return None
    if not case.facts.may_hold(term, strict):
        failures[key] = 10**9
        return None
    techniques = [(name, run, 0) for name, run in CHEAP.items() if tried < 0]
    techniques += [(name, run, depth) for name, run in COSTLY.items() if depth]
    traced = depth and not case.memory.open_goals  # those further in are too many to read
    case.memory.open_goals.append((term, strict))
    try:
        for name, run, allowed in techniques:
            known, attempt = None, partial(run, case, term, strict, allowed)
            if traced:
                fact = Fact(term, relation_of(strict))
                known, _ = case.algebra.attempt(name, fact, depth, inf, attempt)
            else:
                with suppress(NeedsCases, Inapplicable):
                    known = attempt()
            if known and (known.is_strict or not strict):
                case.facts.shown[term] = known
                return known
    finally:
        case.memory.open_goals.pop()
    failures[key] = depth
    return None


def _termwise(case: Case, term: Term, strict: bool, depth: int) -> Derivation | None:
    """Every monomial has the right sign."""
    if as_atom(canonical(term)) is not None:
        return None
    parts: list[Part] = []
    for monomial, coefficient in monomials(term):
        found = products.monomial_sign(case, monomial, strict and not parts)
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
            nonzero = case.facts.nonzero(part, depth if strict else 0)
            if strict and not nonzero:
                return None
            found += [products.square(part, nonzero)] * (count // 2)
        if count % 2 and (sign := case.facts.signed(part, strict, depth)):
            number, found = number * sign[0], [*found, sign[1]]
        elif count % 2:
            unsigned.append(part)
    if unsigned and (found or len(unsigned) > 1):
        rest = case.algebra.product(unsigned) * number
        whole = show(case, rest, strict, depth) if found else None
        if whole:
            return added(case.algebra, (1, whole, *found)).noted("it is {sum}")
        if len(unsigned) > 1 and depth:
            return _split(case, Fact(unsigned[0], ">="), term, strict, depth - 1)
    if unsigned or number < 0:
        return None
    return added(case.algebra, (number, *found)).noted("it is {sum}")


def _one_atom(case: Case, term: Term, strict: bool, depth: int) -> Derivation | None:
    if len(term.atoms) > 1:
        return None
    return by_signs(case, Fact(term, relation_of(strict)), min(term.atoms))


def _split(case: Case, on: Fact, term: Term, strict: bool, depth: int) -> Derivation | None:
    return by_cases(
        case, on, Fact(term, relation_of(strict)), lambda x: show(x, term, strict, depth)
    )


def _completed_square(case: Case, term: Term, strict: bool, depth: int) -> Derivation | None:
    """4a(a x^2 + b x + c) is (2a x + b)^2 + (4ac - b^2)."""
    for atom in sorted(term.atoms):
        if degree(term, atom) == 2:
            c, b, a = coefficients(term, atom)
            rest = a * c * 4 - b * b
            if not case.facts.may_hold(rest, strict) or not case.facts.may_hold(a):
                continue
            if lead := show(case, a, True, depth):
                if known := show(case, rest, strict, depth if len(term.atoms) < 4 else 0):
                    square = products.square(a * atom_term(case.algebra, atom) * 2 + b)
                    parts = (Fraction(1, 4), square), (Fraction(1, 4), known)
                    return combine(*Fact(term, known.fact.relation), *parts, times=[lead]).noted(
                        "it is {sum}"
                    )
            elif depth and show(case, a, False, 0):
                return _split(case, Fact(a, ">"), term, strict, depth - 1)
    return None


def _without_root(case: Case, term: Term, strict: bool, depth: int) -> Derivation | None:
    """u - v has the sign of u^k - v^k where neither is negative, and that has a root less."""
    roots = sorted(term.atoms & case.forms.relations.keys(), reverse=True)
    for atom in roots[:2]:
        order, parts = degree(case.forms.relations[atom].term, atom), coefficients(term, atom)
        if sum(bool(part.coefficients) for part in parts[1:]) > 1:
            continue
        for plus, minus in ((parts[0], parts[0] - term), (term - parts[0], -parts[0])):
            hopeful = case.facts.may_hold(plus) and (order == 2 or case.facts.may_hold(minus))
            if hopeful and (known := _by_powers(case, plus, minus, order, strict, depth)):
                return known
        undecided = [
            x
            for x in (parts[0], parts[-1])
            if not (case.facts.may_hold(x) or case.facts.may_hold(-x))
        ]
        if undecided or not case.facts.points.any():
            for on in (Fact(x, ">=") for x in undecided or (parts[0], parts[-1])):
                if not case.facts.signed(on.term, False):
                    return _split(case, on, term, strict, depth - 1)
    return None


def _by_powers(
    case: Case, plus: Term, minus: Term, order: int, strict: bool, depth: int
) -> Derivation | None:
    fact = Fact(plus - minus, relation_of(strict))
    (gap, _), back = case.forms.cleared(Fact(plus**order - minus**order, fact.relation))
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
        if not (case.facts.may_hold(gap) or case.facts.may_hold(-gap)):
            return _in_every_order(case, term, strict, [gap, *atoms, *gaps], depth - 2)
    return None


def _in_every_order(
    case: Case, term: Term, strict: bool, gaps: list[Term], depth: int
) -> Derivation | None:
    if known := show(case, term, strict, 0):
        return known
    while gaps and case.facts.signed(gaps[0], False):
        gaps = gaps[1:]
    if not gaps:
        return show(case, term, strict, min(depth + 1, 1))
    inner = partial(_in_every_order, term=term, strict=strict, gaps=gaps[1:], depth=depth)
    return by_cases(case, Fact(gaps[0], ">="), Fact(term, relation_of(strict)), inner)


def _by_products(case: Case, term: Term, strict: bool, depth: int) -> Derivation | None:
    if case.memory.expanded and depth < 2 and len(term.coefficients) > 30:
        return None
    fact = Fact(term, relation_of(strict))
    return products.by_products(case, fact, depth) or (
        squares.by_squares(case, fact, depth) if estimates.is_algebraic(case, term) else None
    )


# In the order in which they are tried: the first table at depth 0, and the second past it.
CHEAP: dict[str, Technique] = {
    "each monomial": _termwise,
    "linear combination": _linear,
    "plain factors": _factored,
    "plain expansion": by_expansion,
    "one atom": _one_atom,
    "plain square": _completed_square,
}
COSTLY: dict[str, Technique] = {
    "factors": _factored,
    "exp and log": estimates.by_estimates,
    "decimals": constants.with_bounds,
    "squaring": _without_root,
    "products and squares": _by_products,
    "completed square": _completed_square,
    "expansion": by_expansion,
    "each order": _by_order,
}
