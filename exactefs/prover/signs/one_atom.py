"""Facts about a single atom, real or integer, decided completely by the signs along the line."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from math import floor

from exactefs.prover.context.cases import Case
from exactefs.prover.core.derivations import Derivation, combine, join_cases, law, step, suppose
from exactefs.prover.core.polynomials import atom_term, degree
from proofs_check.algebra.claims import Fact
from proofs_check.algebra.kernel import RealLine
from proofs_check.algebra.signs import Root, sign_at, sign_changes

MAX_DEGREE = 120
NOTE = "by the signs of polynomials in one variable, between and at their roots"


def by_signs(case: Case, fact: Fact, atom: int) -> Derivation | None:
    """The fact may also be absurd, to show that the facts about the atom cannot all hold."""
    known = [*case.facts, *case.forms.relations.values()]
    by = [x for x in known if x.term.atoms == {atom} and x.fact.relation != "integer"]
    by = [x for x in by if degree(x.term) > 1 or x.fact.relation != "!=" or len(by) < 6]
    size = degree(fact.term) + sum(degree(x.term) for x in by)
    if not 0 < size <= MAX_DEGREE:
        return None
    found = _along_the_line(fact, by, case.facts.integers.get(atom_term(case.algebra, atom)))
    return found and found.noted(NOTE)


def _along_the_line(
    fact: Fact, by: list[Derivation], whole: Derivation | None
) -> Derivation | None:
    line = RealLine([fact.negated(), *(premise.fact for premise in by)])
    cuts = cuts_of(line)
    place = line.meeting(cuts)
    if place is None:
        return step("signs", fact, by, cuts=[*cuts], by=by)
    if whole is None:
        return None
    below = floor_of(place)
    if any(_holds_at(line, Fraction(value)) for value in (below, below + 1)):
        return None
    # No integer is near that place, so leave out the stretch between two of them.
    at_most = Fact(-whole.term + below, ">=")
    gap = whole.term - below
    integer = combine(gap, "integer", (1, whole), (-below,))
    above = law(gap.algebra, "discrete", integer, suppose(at_most.negated()), n=gap)
    first = _along_the_line(fact, [*by, suppose(at_most)], whole)
    second = first and _along_the_line(fact, [*by, above], whole)
    return join_cases(fact, at_most, first, second) if first and second else None


def cuts_of(line: RealLine) -> Sequence[Fraction]:
    """Numbers that part the roots, by halving. Those that prove needless are left out."""
    cuts, pending = [], [(-line.reach, line.reach)]
    while pending:
        low, high = pending.pop()
        line.spend(low)
        if sign_changes(line.simple, low, high) > 1:
            middle = _middle(low, high)
            while not sign_at(line.simple, middle):
                middle = (middle + max(low, high, key=abs)) / 2
            cuts.append(middle)
            pending += [(low, middle), (middle, high)]
    kept = [-line.reach]
    for cut, following in pairwise([*sorted(cuts), line.reach]):
        line.spend(cut)
        kept += [cut] if sign_changes(line.simple, kept[-1], following) > 1 else []
    return kept[1:]


def _middle(low: Fraction, high: Fraction) -> Fraction:
    """Far from 0 the halving is of the number of digits."""
    if low < 0 < high:
        return Fraction(0)
    near, far = sorted((abs(low), abs(high)))
    if far > 16 * (near + 1):
        digits = (floor(near).bit_length() + floor(far).bit_length()) // 2
        return Fraction(2**digits if high > 0 else -(2**digits))
    return (low + high) / 2


def floor_of(place: Fraction | Root) -> int:
    if not isinstance(place, Root):
        return floor(place)
    while place.high - place.low > 1:
        place.narrow()
    return floor(place.high) - (place.side(Fraction(floor(place.high))) < 0)


def _holds_at(line: RealLine, value: Fraction) -> bool:
    pairs = zip(line.polynomials, line.allowed, strict=True)
    return all(sign_at(polynomial, value) in allowed for polynomial, allowed in pairs)
