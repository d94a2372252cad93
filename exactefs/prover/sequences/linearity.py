"""A normal form for sums, in which equal ones meet in the same atoms.

sum(2*a[k + 1] + c, k, i, n) is split into 2*sum(a[k + 1], k, i, n) + c*(n - i + 1). The index is
shifted to give sum(a[k], k, i + 1, n + 1). That is the sum from 1 to n + 1, less that from 1 to i.
"""

from collections.abc import Sequence
from contextlib import suppress

from exactefs.prover.context.cases import Case
from exactefs.prover.context.normal_forms import Quotient
from exactefs.prover.core.atoms import (
    applications,
    arguments_of,
    calls,
    depends,
    function_of,
    has_unknown,
    indices,
    is_closed,
    line_in,
    moving_atoms,
)
from exactefs.prover.core.derivations import Derivation, combine
from exactefs.prover.core.effort import WORK
from exactefs.prover.core.errors import Inapplicable, NeedsCases
from exactefs.prover.core.polynomials import atom_term, division, factors, grouped
from exactefs.prover.goals.goal import Goal
from exactefs.prover.goals.ranges import Range, closed_form
from exactefs.prover.goals.tactics import solve
from exactefs.prover.rewriting.applications import MAX_SHIFT, rewrite
from exactefs.prover.rewriting.congruence import with_normal_arguments
from exactefs.prover.sequences.instances import Universal, instantiated
from exactefs.prover.sequences.spans import Span, plainly
from proofs_check.algebra.claims import Fact
from proofs_check.algebra.terms import RANGES, Term, is_unknown


class Linearity:
    """Its `rewrite` takes the place of the usual one. `terms` hold the sums of the statement."""

    def __init__(self, universals: Sequence[Universal], terms: Sequence[Term]) -> None:
        self.universals, self._busy = universals, list[int]()
        self._open: set[Term] = set()  # the sums for which no closed form was found
        lows = (arguments_of(x)[2] for x in applications(terms) if function_of(x) == "sum")
        self.lows = [low for low in dict.fromkeys(lows) if is_closed(low)]

    def rewrite(self, case: Case, atom: int) -> Quotient | None:
        term = atom_term(case.algebra, atom)
        if case.function_of(term) == "abs" and has_unknown(inner := arguments_of(term)[0]):
            case.forms.normal(inner)
            # The sign of a sequence is seldom found by search, and a sum may ask for it often.
            if not (plainly(case, Fact(inner, ">=")) or plainly(case, Fact(-inner, ">="))):
                raise NeedsCases(Fact(inner, ">="))
        if case.function_of(term) != "sum":
            return rewrite(case, atom)
        if atom in self._busy:  # a case made for this sum has met it again
            return None
        self._busy.append(atom)
        try:
            equation = with_normal_arguments(case, term, 2) or self._simpler(case, term)
        finally:
            self._busy.pop()
        return case.forms.via(term, equation) if equation else rewrite(case, atom)

    def _simpler(self, case: Case, term: Term) -> Derivation | None:
        _, _, low, high = arguments_of(term)
        length = (high - low).constant
        if (length is not None and length < MAX_SHIFT) or plainly(case, Fact(low - high, ">")):
            return None
        case.require(Fact(high - low + 1, ">="))
        span = Span(case, low, high)
        body = span.term_of(term)
        simpler = self._closed(case, term) or self._split(span, body) or _shifted(span, body)
        return simpler or self._from_base(span, body)

    def _closed(self, case: Case, term: Term) -> Derivation | None:
        """A sum without unknowns may have a closed form, which the usual rewriting can prove."""
        body, index, *_ = arguments_of(term)
        if has_unknown(body) or not depends(body, index) or term in self._open:
            return None
        known = None
        with case.algebra.trying(WORK[1] // 2):
            usual = Case(case.facts.samples, case.methods._replace(rewrite=rewrite))
            usual = usual.afresh(x for x in case.premises.values() if not calls([x.term], *RANGES))
            goal = Goal(Fact(term, "=="), 1, False, solve)
            known = closed_form(Range(usual, goal, min(term.atoms)))
        self._open |= set() if known else {term}
        return known

    def _split(self, span: Span, body: Term) -> Derivation | None:
        inside = span.inside
        if not all(is_unknown(function_of(x)) for x in applications([body]) if depends(x, span.k)):
            plain = [x for x in self.universals if not calls([x.proved.term], "sum", "product")]
            inside = instantiated(inside, plain, [body]).case
        parts, equal = pieces(inside, body, span.k)
        if parts == {body: span.algebra.term(1)} and depends(body, span.k):
            return None
        moving = [(-weight, piece) for piece, weight in parts.items() if piece.atoms]
        return span.summed(equal, [(1, body), *moving]).noted("a sum is linear")

    def _from_base(self, span: Span, body: Term) -> Derivation | None:
        """As a difference of sums that start where the others do."""
        case, k, low, high = span.case, span.k, span.low, span.high
        base = self._base(case, low)
        if base == low:
            return None
        if not plainly(case, Fact(low - base, ">=")):
            if low.atoms or not case.decide(Fact(high - base + 1, ">="))[0]:
                return None
            span = Span(case, base, high)
        elif not (low - base).atoms and not _has_normal_form(case, span.at(body, base)):
            return None
        total = span.sum(body, low, k) - span.sum(body, base, k)
        parts = (1, span.last_term(body, low, k)), (-1, span.last_term(body, base, k))
        return span.accumulated(total, "==", *parts).noted("a sum can be cut in two")

    def _base(self, case: Case, low: Term) -> Term:
        """Where the statement's sums start: at 0 or 1, unless some may start before that."""
        numbers = [x.constant for x in self.lows if x.constant is not None]
        base = case.algebra.term(min(1, max(numbers, default=1)))
        if plainly(case, Fact(low - base, ">=")) or not low.atoms:
            return base
        for other in self.lows:
            if other.atoms and plainly(case, Fact(low - other, ">")):
                low = other
        return low


def pieces(case: Case, term: Term, k: Term) -> tuple[dict[Term, Term], Derivation]:
    """Products of atoms in k, each with a weight without k, and why the term is their sum."""
    algebra, reasons = case.algebra, []
    found: dict[Term, Term] = {}
    for monomial, weight in grouped(term, moving_atoms(term, k)).items():
        raw = simple = Term(algebra, {monomial: 1})
        with suppress(NeedsCases, Inapplicable):
            simple, reason = _simplest(case, raw)
            reasons.append((weight, reason))
        for key, factor in grouped(simple, moving_atoms(simple, k)).items():
            piece = Term(algebra, {key: 1})
            found[piece] = found.get(piece, algebra.term(0)) + weight * factor
    found = {piece: weight for piece, weight in found.items() if weight.coefficients}
    total = algebra.total(piece * weight for piece, weight in found.items())
    return found, combine(term - total, "==", *reasons)


def _simplest(case: Case, term: Term) -> tuple[Term, Derivation]:
    """A polynomial, plus a remainder over the factors of the normal form's denominator."""
    algebra = case.algebra
    top, bottom, equal = case.forms.normal(term)
    if bottom.constant == 1:
        return top, equal
    whole, rest = division(top, bottom)
    total = whole
    for monomial, coefficient in rest.coefficients.items():
        number, below = factors(bottom)
        above, part = list(monomial), Term(algebra, {(): coefficient}, rest.denominator)
        for factor in (x for x, times in below for _ in range(times)):
            if len(factor.coefficients) == 1 and min(factor.atoms) in above:
                above.remove(min(factor.atoms))
            else:
                part *= algebra.apply("inverse", factor)
        total += part * Term(algebra, {tuple(above): 1}) * (1 / number)
    return total, case.require(Fact(term - total, "=="))


def _shifted(span: Span, body: Term) -> Derivation | None:
    """With a new index, so that the least argument of a sequence is the index itself."""
    k, low, high = span.k, span.low, span.high
    arguments = [x for _, x in indices([body]) if depends(x, k)] or [
        arguments_of(x)[0] for x in calls([body], "inverse", "log", "power", "factorial")
    ]
    lines = [x for x in (line_in(x, k) for x in arguments) if x and x[0].constant in (1, -1)]
    if any(slope * k + offset == k for slope, offset in lines):
        lines = [x for x in lines if x[0].constant == 1 and not x[1].atoms]
    if not lines:
        return None
    slope, offset = lines[0]
    for other_slope, other in lines:
        if other_slope == slope and ((other - offset).constant or 0) < 0:
            offset = other
    index = slope * k + offset
    if index == k or not span.case.evident(Fact(offset, "integer")):
        return None
    new = span.at(body, slope * (k - offset))
    if slope.constant == 1:
        other, last = span.sum(new, low + offset, index), span.last_term(new, low + offset, index)
    else:
        start = offset - high
        other, last = -span.sum(new, start, index - 1), span.last_term(new, start, index)
    parts = (1, span.last_term(body, low, k)), (-1, last)
    total = span.sum(body, low, k) - other
    return span.accumulated(total, "==", *parts).noted("by a change of index")


def _has_normal_form(case: Case, term: Term) -> bool:
    with suppress(NeedsCases, Inapplicable):
        return bool(case.forms.normal(term))
    return False
