"""Cases by the value of an integer."""

from collections.abc import Callable

from exactefs.prover.cases import Case
from exactefs.prover.derivations import Derivation, cases, restated, squeezed, suppose
from exactefs.prover.induction import counters, lower_bounds
from exactefs.prover.polynomials import as_atom
from proofs_check.algebra.claims import Fact
from proofs_check.algebra.terms import Term

Prover = Callable[[Case], Derivation | None]

LIMITS = (0, 1, 2, 3, 5, 8, 13, 20, 35, 60, 101, 200, 1_000)
FIRST_VALUES = 3


def by_listing(case: Case, fact: Fact, effort: int, prove: Prover) -> Derivation | None:
    """One case for each value of an integer with few of them."""
    atoms = case.cleared(fact)[0].term.atoms.union(
        *(x.atoms for x in (*case.equations, *case.signs))
    )
    limits = LIMITS[: 7 + 2 * effort]
    ranges = []
    for term in [x for x in case.integers if as_atom(x) in atoms][:8]:
        low = _bound(case, term, limits, effort)
        high = low and _bound(case, -term, limits, effort)
        if low and high:
            ranges.append(((low.term + high.term).constant, low, high))
    if not ranges:
        return _by_divisors(case, fact, prove)
    _, low, high = min(ranges, key=lambda found: found[0] or 0)
    return _each(case, fact, low, high, prove)


def _bound(case: Case, term: Term, limits: tuple[int, ...], effort: int) -> Derivation | None:
    """term + k >= 0, for a small integer k."""
    for known in case.signs.values():
        if (known.term - term).constant is not None:
            return known
    if not (best := case.show(term + limits[-1], False, effort - 1)):
        return None
    for limit in (-1, *limits[:-1]):
        if known := case.show(term + limit, False, effort - 1):
            return known
    return best


def _each(
    case: Case, fact: Fact, low: Derivation, high: Derivation | None, prove: Prover, count: int = 0
) -> Derivation | None:
    """Go through the values from the bound `low` up to `high`, or through `count` of them.

    Past the last, the case is absurd if there is a `high`.
    """
    count = count if high is None else int((low.term + high.term).constant or 0) + 1
    if count > LIMITS[-1]:
        return None
    found, reached = [], low
    for _ in range(max(count, 0)):
        at_most = Fact(-reached.term, ">=")
        equal = squeezed(reached, suppose(at_most)).noted("the case in hand")
        if not (known := prove(case.given(equal))):
            return None
        found.append((at_most, known))
        reached = case.rounded(suppose(at_most.negated()))
        reached = restated(reached, Fact(-at_most.term - 1, ">="))
    rest = case.given(reached)
    if not (known := prove(rest.given(high) if high else rest)):
        return None
    for at_most, first in reversed(found):
        known = cases(fact, at_most, first, known)
    return known.noted("it holds for each value")


def by_first_values(case: Case, fact: Fact, prove: Prover) -> Derivation | None:
    """The least few values on their own, since a bound or an induction may only work past them."""
    for n in counters(case, case.substitution(fact.term)[0])[:2]:
        for start in lower_bounds(case, n):
            if start.constant is not None and (low := case.evident(Fact(n - start, ">="))):
                if known := _each(case, fact, low, None, prove, FIRST_VALUES):
                    return known
    return None


def _by_divisors(case: Case, fact: Fact, prove: Prover) -> Derivation | None:
    return None
