"""Facts about sums, from facts about each of their terms."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import combinations, combinations_with_replacement, islice, permutations

from exactefs.prover.context.cases import Case
from exactefs.prover.core.derivations import Derivation, added, combine
from exactefs.prover.core.effort import WORK
from exactefs.prover.core.errors import Inapplicable, NeedsCases
from exactefs.prover.core.polynomials import as_atom, atom_term, grouped
from exactefs.prover.goals.goal import Goal
from exactefs.prover.sequences.atoms import arguments_of, calls, depends, has_unknown, indices
from exactefs.prover.sequences.instances import Universal, instantiated
from exactefs.prover.sequences.linearity import pieces
from exactefs.prover.sequences.spans import Span
from proofs_check.algebra.claims import Fact
from proofs_check.algebra.terms import Term

MAX_STRETCHES, MAX_PRODUCTS = 8, 120
NOTE = "term by term"


class Stretch:
    """A span, the sums that run over all of it, and what is known of one of its indices."""

    def __init__(
        self, span: Span, sums: Sequence[Term], universals: Sequence[Universal], goal: Goal
    ) -> None:
        self.span, self.k, self.goal = span, span.k, goal
        self.bodies = {x: span.term_of(x) for x in sums}
        inside = span.inside.copy()
        # An equation between sums would leave no sample points, which spare much work.
        inside.facts.equations = {
            term: x for term, x in inside.facts.equations.items() if not calls([term], "sum")
        }
        self.inside = instantiated(inside, universals, list(self.bodies.values())).case
        self.inside.settle()

    def proved(self, term: Term, relation: str) -> Derivation | None:
        """A fact about k, by any means but induction."""
        goal = self.goal.needing(Fact(term, relation))._replace(effort=(self.goal.effort + 1) // 2)
        return self.inside.algebra.attempt(
            "one term", goal.fact, goal.effort, WORK[goal.effort], lambda: goal.prove(self.inside)
        )[0]

    def pieces(self, term: Term) -> set[Term]:
        return {x for x in pieces(self.inside, term, self.k)[0] if x.atoms}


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
    ends = list(dict.fromkeys(x for s in sums for x in (_low(s) - 1, _high(s))))
    alone = indices([term, *(known.term for known in case.facts)], into_ranges=False)
    alone = ((slot, x) for slot, x in alone if ("brought", x) not in case.memory.used)
    cuts = [y for _, x in alone if case.evident(Fact(x, "integer")) for y in (x - 1, x)]
    points = list(dict.fromkeys(ends + cuts * fine))[:10]
    below = {(u, v) for u, v in permutations(points, 2) if case.evident(Fact(v - u, ">="))}
    found = 0
    for u, v in permutations(points, 2):
        if (u, v) not in below or not (v - u).atoms or (fine and u in ends and v in ends):
            continue
        if fine and any((u, w) in below and (w, v) in below for w in points):
            continue
        over = [x for x in sums if _spans(below, _low(x) - 1, u) and _spans(below, v, _high(x))]
        if over and (found := found + 1) <= MAX_STRETCHES:
            yield Stretch(Span(case, u + 1, v), over, universals, goal)


def _low(application: Term) -> Term:
    return arguments_of(application)[2]


def _high(application: Term) -> Term:
    return arguments_of(application)[3]


def _spans(below: set[tuple[Term, Term]], u: Term, v: Term) -> bool:
    return u == v or (u, v) in below


def known_terms(stretch: Stretch) -> Iterator[Derivation]:
    """The sums of what is known of k, and of those products of it that give no new kind of term."""
    inside, k = stretch.inside, stretch.k
    signs = [x for x in inside.facts.signs.values() if depends(x.term, k)]
    equations = [x for x in inside.facts.equations.values() if depends(x.term, k)]
    waiting = [x for x, _ in inside.waiting if depends(x.term, k) and _adds_up(x)]
    for body in stretch.bodies.values():
        for term in (body, -body):
            if known := inside.evident(Fact(term, ">")) or inside.evident(Fact(term, ">=")):
                signs.append(known)
                break
    signs = list({known.term: known for known in signs}.values())
    wanted = set(stretch.bodies.values())
    singles = [(x, stretch.pieces(x.term)) for x in (*signs, *equations, *waiting)]
    chosen: list[Derivation] = []
    while linked := [
        x for x in singles if x[1] & wanted and (has_unknown(x[0].term) or not chosen)
    ]:
        chosen += [known for known, _ in linked]
        wanted = wanted.union(*(found for _, found in linked))
        singles = [x for x in singles if x[0] not in chosen]
    products = [added(k.algebra, (1, *pair)) for pair in combinations_with_replacement(signs, 2)]
    products += [
        combine(x.term * factor, "==", (factor, x))
        for x in equations
        for factor in (atom_term(k.algebra, a) for a in sorted(_atoms(wanted)))
    ]
    for known in islice(products, MAX_PRODUCTS):
        if (found := stretch.pieces(known.term)) & wanted and _is_covered(found, wanted):
            chosen.append(known)
    yield from (stretch.span.summed(known).noted(NOTE) for known in chosen)


def _adds_up(known: Derivation) -> bool:
    return known.fact.relation in (">", ">=", "==")


def _atoms(terms: set[Term]) -> set[int]:
    return set[int]().union(*(term.atoms for term in terms))


def _is_covered(found: set[Term], wanted: set[Term]) -> bool:
    """A new piece is let in only if it is one sequence, of which more may be known."""
    return all(piece in wanted or as_atom(piece) is not None for piece in found)


def needed_terms(stretch: Stretch, goal: Fact) -> Iterator[Derivation]:
    """The sums of what the goal asks of k. It may first take away a multiple of a known fact."""
    span, relation = stretch.span, goal.relation if goal.relation in (">", "==") else ">="
    tried = set[Term]()
    for term in _targets(span.case, goal.term, stretch):
        each, rest = _density(stretch, term)
        length = span.high - span.low + 1
        for asked in (each * length + rest, each) if not calls([rest], "sum") else (each,):
            if depends(asked, span.k) and asked not in tried:
                tried.add(asked)
                if known := _strongest(stretch, asked, relation):
                    yield span.summed(known).noted(NOTE)
                    break


def _strongest(stretch: Stretch, term: Term, relation: str) -> Derivation | None:
    weaker = {"==": [(term, ">="), (-term, ">=")], ">": [(term, ">=")], ">=": []}[relation]
    return next(filter(None, (stretch.proved(*x) for x in [(term, relation), *weaker])), None)


def _density(stretch: Stretch, term: Term) -> tuple[Term, Term]:
    """What one index adds to the term, and the part without its sums. In a product of two sums,
    one counts as a number."""
    algebra = term.algebra
    bodies = {min(x.atoms): body for x, body in stretch.bodies.items()}
    each = rest = algebra.term(0)
    for monomial, weight in grouped(term, bodies).items():
        if monomial:
            each += weight * bodies[monomial[-1]] * Term(algebra, {monomial[:-1]: 1})
        else:
            rest = weight
    return each, rest


def _targets(case: Case, term: Term, stretch: Stretch) -> Iterator[Term]:
    """The term, and it less the multiple of a known fact that cancels a sum, or all the rest."""
    yield term
    sums = {min(x.atoms) for x in stretch.bodies}
    mine = grouped(term, sums)
    facts = [x.term for x in case.facts if _adds_up(x) and x.term.atoms & sums]
    for other in [x for x in facts if len(x.coefficients) > 1][:6]:
        for monomial, weight in grouped(other, sums).items():
            if monomial in mine and (sign := case.facts.signed(weight, True)):
                yield (term * weight - other * mine[monomial]) * sign[0]


def compared_terms(stretch: Stretch, originals: Sequence[Term]) -> Iterator[Derivation]:
    """The order of two sums as the statement writes them, for a goal that is not linear in them."""
    bodies = list(dict.fromkeys([*map(stretch.span.term_of, originals), *stretch.bodies.values()]))
    wanted = set(stretch.bodies.values())
    bodies = [x for x in bodies if stretch.pieces(x) <= wanted][:5]
    gaps = [*bodies, *(x - y for x, y in combinations(bodies, 2))]
    for gap in gaps:
        if known := stretch.proved(gap, ">=") or stretch.proved(-gap, ">="):
            yield stretch.span.summed(known).noted(NOTE)
