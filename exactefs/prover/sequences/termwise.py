"""Facts about sums, from facts about each of their terms."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import combinations, combinations_with_replacement, islice, permutations, product

from exactefs.prover.context.cases import Case
from exactefs.prover.core.atoms import arguments_of, calls, depends, has_unknown, indices
from exactefs.prover.core.derivations import Derivation, added, combine
from exactefs.prover.core.effort import WORK
from exactefs.prover.core.errors import Inapplicable, NeedsCases
from exactefs.prover.core.polynomials import (
    as_atom,
    atom_term,
    division,
    factors,
    grouped,
    primitive,
)
from exactefs.prover.goals.goal import Goal
from exactefs.prover.sequences.instances import Instances, Universal, settled
from exactefs.prover.sequences.linearity import pieces
from exactefs.prover.sequences.spans import Span, plainly, without
from proofs_check.algebra.claims import Fact
from proofs_check.algebra.terms import Term

MAX_STRETCHES, MAX_PRODUCTS, MAX_TARGETS = 8, 120, 30
NOTE = "term by term"


class Stretch:
    """A span, the sums that run over all of it, and what is known of one of its indices."""

    def __init__(
        self, span: Span, sums: Sequence[Term], universals: Sequence[Universal], goal: Goal
    ) -> None:
        self.span, self.k, self.goal = span, span.k, goal
        self.bodies = {x: span.term_of(x) for x in sums}
        self.universals = universals
        self.inside, self.questions = self.prepared(without(span.inside, _has_sum))

    def prepared(self, case: Case) -> Instances:
        return settled(case, self.universals, list(self.bodies.values()))

    def proved(self, term: Term, relation: str) -> Derivation | None:
        """A fact about k, by any means but induction. Only one with a sum needs those of sums."""
        goal = self.goal.needing(Fact(term, relation))._replace(effort=(self.goal.effort + 1) // 2)
        run = partial(goal.prove, self.span.inside if _has_sum(term) else self.inside)
        work = WORK[goal.effort] // 2
        return self.inside.algebra.attempt("one term", goal.fact, goal.effort, work, run)[0]

    def pieces(self, term: Term) -> set[Term]:
        return {x for x in pieces(self.inside, term, self.k)[0] if x.atoms}


def _has_sum(term: Term) -> bool:
    return bool(calls([term], "sum"))


def sums_in(case: Case, term: Term) -> list[Term]:
    """The sums in the normal forms of the term and of the known facts."""
    found = []
    for application in calls([term, *(known.term for known in case.facts)], "sum"):
        with suppress(NeedsCases, Inapplicable):
            found += calls([case.forms.normal(application).top], "sum")
    return list(dict.fromkeys(found))


def stretches(
    case: Case, goal: Goal, term: Term, universals: Sequence[Universal], fine: bool = False
) -> Iterator[Stretch]:
    """Between the ends of the sums. If `fine`, only those beside an index that stands alone."""
    sums = sums_in(case, term)
    ends, cuts = _places(case, term, sums)
    points = list(dict.fromkeys(ends + cuts * fine))[:10]
    below = {(u, v) for u, v in permutations(points, 2) if plainly(case, Fact(v - u, ">="))}
    found = 0
    for u, v in permutations(points, 2):
        if (u, v) not in below or not (v - u).atoms or (fine and u in ends and v in ends):
            continue
        if fine and any((u, w) in below and (w, v) in below for w in points):
            continue
        over = [x for x in sums if _spans(below, _low(x) - 1, u) and _spans(below, v, _high(x))]
        if over and (found := found + 1) <= MAX_STRETCHES:
            yield Stretch(Span(case, u + 1, v), over, universals, goal)


def terms_at_cuts(case: Case, term: Term) -> Iterator[Term]:
    """The terms that cutting the sums would take out of them."""
    sums = sums_in(case, term)
    for application, cut in product(sums, _places(case, term, sums)[1][1::2]):
        body, index, low, high = arguments_of(application)
        if plainly(case, Fact(cut - low, ">=")) and plainly(case, Fact(high - cut, ">=")):
            yield case.algebra.substitute(body, {index: cut})


def unordered(case: Case, term: Term) -> Iterator[Fact]:
    """Questions on the order of the places where a sum would be cut."""
    ends, cuts = _places(case, term, sums_in(case, term))
    for u, v in combinations(dict.fromkeys([*cuts[1::2], *(x for x in ends if x.atoms)]), 2):
        if not (plainly(case, Fact(u - v, ">=")) or plainly(case, Fact(v - u, ">="))):
            yield from [Fact(u - v, ">=")] if u in cuts or _share_terms(case, term, u, v) else []


def _share_terms(case: Case, term: Term, u: Term, v: Term) -> bool:
    first, second = (
        {arguments_of(x)[0] for x in sums_in(case, term) if _high(x) == end} for end in (u, v)
    )
    return bool(first & second)


def _places(case: Case, term: Term, sums: Sequence[Term]) -> tuple[list[Term], list[Term]]:
    """The ends of the sums, and before and at each index that a summed sequence has outside."""
    ends = list(dict.fromkeys(x for s in sums for x in (_low(s) - 1, _high(s))))
    alone = indices([term, *(known.term for known in case.facts)], into_ranges=False)
    found = dict.fromkeys(x for _, x in alone if ("brought", x) not in case.memory.used)
    whole = [x for x in found if ends and plainly(case, Fact(x, "integer"))]
    return ends, [y for x in whole for y in (x - 1, x)]


def _low(application: Term) -> Term:
    return arguments_of(application)[2]


def _high(application: Term) -> Term:
    return arguments_of(application)[3]


def _spans(below: set[tuple[Term, Term]], u: Term, v: Term) -> bool:
    return u == v or (u, v) in below


def known_terms(stretch: Stretch) -> Iterator[Derivation]:
    """The sums of what is known of k, and of those products of it that give no new kind of term."""
    wanted = set(stretch.bodies.values())
    singles, products = _known(stretch, stretch.inside, wanted)
    pending: dict[Fact, Derivation | None] = {x.fact: x for x in singles}
    later: dict[Fact, Derivation | None] = {x.fact: x for x in products}
    for size in calls(wanted, "abs"):  # which has no normal form without cases
        pending |= {Fact(size + arguments_of(size)[0] * side, ">="): None for side in (1, -1)}
    for weight, branch in _memberships(stretch):
        pending[Fact(weight, ">=")] = None
        for facts, found in zip((pending, later), _known(stretch, branch, wanted), strict=True):
            plain = (x.fact for x in found if x.term.atoms.isdisjoint(weight.atoms))
            facts |= {
                Fact(term * weight, kind.replace(">", ">=")[:2]): None for term, kind in plain
            }
    parts = {fact: stretch.pieces(fact.term) for fact in pending}
    chosen: dict[Fact, Derivation | None] = {}
    while linked := [x for x in pending if x not in chosen and parts[x] & wanted]:
        chosen |= {fact: pending[fact] for fact in linked}
        wanted = wanted.union(*(parts[fact] for fact in linked))
    for fact, known in islice(later.items(), MAX_PRODUCTS):
        if (made_of := stretch.pieces(fact.term)) & wanted and _is_covered(made_of, wanted):
            chosen[fact] = known
    for fact, known in chosen.items():
        if known := known or stretch.proved(*fact):
            yield stretch.span.summed(known).noted(NOTE)


def _known(
    stretch: Stretch, case: Case, wanted: set[Term]
) -> tuple[list[Derivation], list[Derivation]]:
    """What the case knows of k, and the products of two such facts."""
    algebra, k = case.algebra, stretch.k
    signs = [x for x in case.facts.signs.values() if depends(x.term, k)]
    equations = [x for x in case.facts.equations.values() if depends(x.term, k)]
    waiting = [x for x, _ in case.waiting if depends(x.term, k) and _adds_up(x)]
    atoms = [atom_term(algebra, atom) for atom in sorted(_atoms(wanted))]
    for body in dict.fromkeys([*stretch.bodies.values(), *atoms]):
        asked = (Fact(term, relation) for relation in (">", ">=") for term in (body, -body))
        signs += islice(filter(None, (plainly(case, fact) for fact in asked)), 1)
    signs = list({known.term: known for known in signs}.values())
    products = [added(algebra, (1, *pair)) for pair in combinations_with_replacement(signs, 2)]
    products += [combine(x.term * y, "==", (y, x)) for x in equations for y in atoms]
    useful = [x for x in signs if has_unknown(x.term) or x.term in wanted or -x.term in wanted]
    return [*useful, *equations, *waiting], products


def _memberships(stretch: Stretch) -> Iterator[tuple[Term, Case]]:
    """Where w[k] is 0 or 1, as it is for a subset: w[k] with the case 1, and 1 - w[k] with 0."""
    asked = (x.term for x in stretch.questions if x.relation in ("==", "!="))
    for atom in sorted({min(term.atoms) for term in asked if len(term.atoms) == 1})[:3]:
        w = atom_term(stretch.k.algebra, atom)
        if depends(w, stretch.k) and has_unknown(w):
            zero = stretch.prepared(stretch.inside.assuming(Fact(w - 1, "!="))).case
            if zero.evident(Fact(w, "==")):
                yield w, stretch.prepared(stretch.inside.assuming(Fact(w - 1, "=="))).case
                yield -w + 1, zero


def _adds_up(known: Derivation) -> bool:
    return known.fact.relation in (">", ">=", "==")


def _atoms(terms: set[Term]) -> set[int]:
    return set[int]().union(*(term.atoms for term in terms))


def _is_covered(found: set[Term], wanted: set[Term]) -> bool:
    """A new piece is let in only if it is one atom, of which more may be known, or has a sum."""
    return all(x in wanted or as_atom(x) is not None or _has_sum(x) for x in found)


def needed_terms(stretch: Stretch, goal: Fact) -> Iterator[Derivation]:
    """The sums of what the goal asks of k. It may first take away multiples of known facts."""
    span, case = stretch.span, stretch.span.case
    relation = goal.relation if goal.relation in (">", "==") else ">="
    once = list(_lessened(case, goal.term, stretch))
    twice = (y for x in once for y in _lessened(case, x, stretch))
    targets = list(dict.fromkeys([goal.term, *once, *islice(twice, MAX_TARGETS)]))
    parted = [_density(stretch, term) for term in targets]
    # First where the rest takes care of itself, then with the rest spread evenly over the terms.
    asked = [each for each, rest in parted if plainly(case, Fact(rest, ">="))]
    near = parted[: 1 + len(once)]
    length = span.high - span.low + 1
    asked += [
        each * length + rest for each, rest in near if rest.coefficients and not _has_sum(rest)
    ]
    asked += [each for each, rest in near if _has_sum(rest) or rest.atoms]
    for term in dict.fromkeys(_stripped(case, x, span.k) for x in asked if depends(x, span.k)):
        # One with a whole sum in it starts all of this afresh, so it waits for more effort.
        costly = any(not depends(x, span.k) for x in calls([term], "sum"))
        if (stretch.goal.effort > 1 or not costly) and (
            known := _strongest(stretch, term, relation)
        ):
            yield span.summed(known).noted(NOTE)


def _stripped(case: Case, term: Term, k: Term) -> Term:
    """Without the factors that lack k and have a known sign."""
    for factor, times in factors(term)[1]:
        if not depends(factor, k) and (sign := case.facts.signed(factor, False)):
            term = division(term, (factor * sign[0]) ** times)[0]
    return primitive(term)


def _strongest(stretch: Stretch, term: Term, relation: str) -> Derivation | None:
    weaker = {"==": [(term, ">="), (-term, ">=")], ">": [(term, ">=")], ">=": []}[relation]
    return next(filter(None, (stretch.proved(*x) for x in [(term, relation), *weaker])), None)


def _density(stretch: Stretch, term: Term) -> tuple[Term, Term]:
    """What one index adds to the term, and the rest. Of two sums in a product, one stays whole."""
    algebra = term.algebra
    bodies = {min(x.atoms): body for x, body in stretch.bodies.items()}
    each = rest = algebra.term(0)
    for monomial, weight in grouped(term, bodies).items():
        if monomial:
            each += weight * bodies[monomial[-1]] * Term(algebra, {monomial[:-1]: 1})
        else:
            rest = weight
    return each, rest


def _lessened(case: Case, term: Term, stretch: Stretch) -> Iterator[Term]:
    """The term, less a known one, or the multiple of that which cancels a sum or all the rest."""
    sums = {min(x.atoms) for x in stretch.bodies}
    mine = grouped(term, sums)
    for known in [x for x in case.facts if _adds_up(x) and x.term.atoms & sums][:6]:
        for monomial, weight in grouped(known.term, sums).items():
            cancels = monomial in mine and len(known.term.coefficients) > 1
            if cancels and (sign := case.facts.signed(weight, True)):
                yield (term * weight - known.term * mine[monomial]) * sign[0]
        yield term - known.term
        yield from [term + known.term] if known.fact.relation == "==" else []
