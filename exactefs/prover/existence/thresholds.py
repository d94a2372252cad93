"""The threshold of a limit or an O, and the proof that it serves.

To show that 1/(n + 5) < eps from some n on, show that 1/(n + 5) <= 3/n wherever n >= 3, which
holds no eps, and take the threshold 3 + 3/eps. Here the size is n, the start is 3, the growth is
the size itself and the scale is 3. Near a point, the size is one over the distance from it.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence, Set
from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import chain, islice
from math import ceil
from typing import NamedTuple

from exactefs.prover.context.cases import Case
from exactefs.prover.core.atoms import depends
from exactefs.prover.core.derivations import Derivation, added, clash, lemma, suppose
from exactefs.prover.core.errors import Inapplicable, needs
from exactefs.prover.core.formulas import approximation
from exactefs.prover.core.polynomials import atom_term, coefficients
from exactefs.prover.oracles.symbolic import Suggestions
from proofs_check.algebra.claims import Clause, Fact
from proofs_check.algebra.terms import Term

ClauseProver = Callable[[Clause], Derivation | None]

SIZE = "size#"  # the name of the variable in which limits are asked for
# Not integers, so that a power is approximated rather than multiplied out.
SIZES = [size + Fraction(1, 1_009) for size in (5, 30, 1_000, 30_000)]


class Growth(NamedTuple):
    at: Callable[[Term], Term]  # of a size
    reaching: Callable[[Term], Term]  # a size past which it exceeds a positive number


class Approach:
    """How the variable of a limit moves, read from the goals that hold the threshold `d`."""

    def __init__(
        self,
        case: Case,
        suggest: Suggestions,
        goals: Sequence[Clause],
        d: Term,
        parameters: Set[int],
    ) -> None:
        self.case, self.algebra, self.suggest, self.d = case, case.algebra, suggest, d
        self.parameters = parameters
        self.goals = [goal for goal in goals if any(depends(part.term, d) for part in goal[:-1])]
        guards = [part.term for goal in self.goals[-1:] for part in goal if depends(part.term, d)]
        atoms = set[int]().union(*(guard.atoms for guard in guards)) - parameters - d.atoms
        moving = {atom for atom in atoms if not self.algebra.atoms[atom].function}
        slopes = [
            coefficients(x, atom)[-1].constant for x in guards for atom in (*moving, *d.atoms)
        ]
        if len(moving) != 1 or not set(slopes) <= {1, -1}:
            raise Inapplicable("needs a variable that passes a threshold")
        self.x, self.is_far = atom_term(self.algebra, min(moving)), slopes[1] == 1
        # Each is x or -x, plus a constant: the size itself if x goes far, and else the distance.
        lines = [d - guard if self.is_far else guard + d for guard in guards]
        self.line = self.algebra.apply("abs", lines[0]) if len(lines) > 1 else lines[0]
        self.size = self.line if self.is_far else self.algebra.apply("inverse", self.line)
        self.s = self.algebra.variable(SIZE)
        value = self.s if self.is_far else self.algebra.apply("inverse", self.s)
        self._places = [
            (value - rest) * slope for rest, slope in (coefficients(x, min(moving)) for x in lines)
        ]

    def limits(self, term: Term) -> list[Term]:
        """From each side, or none unless all are found."""
        found = [self.suggest.limit(x, self.s) for x in self._by_size(term)]
        return [] if None in found else list(filter(None, found))

    def _by_size(self, term: Term) -> list[Term]:
        return [self.algebra.substitute(term, {self.x: place}) for place in self._places]

    def scale(self, term: Term) -> Term | None:
        """Well above the term's size, if that stays bounded. Numbers are quicker than sympy."""
        with suppress(Inapplicable):
            sizes = [
                max(
                    abs(approximation(self.algebra.substitute(x, {self.s: s}), 3))
                    for x in self._by_size(term)
                )
                for s in map(self.algebra.term, SIZES)
            ]
            bounded = sizes[-1] <= sizes[-2] * Fraction(9, 8)
            return self.algebra.term(ceil(2 * max(sizes)) + 1) if bounded else None
        return self._above(limits) if (limits := self.limits(term)) else None

    def _above(self, terms: Sequence[Term]) -> Term:
        sizes = (self._absolute(term) for term in dict.fromkeys(terms))
        return self.algebra.total(dict.fromkeys(sizes)) * 2 + 1

    def _absolute(self, term: Term) -> Term:
        if not self.algebra.free(term):
            return self.algebra.term(ceil(abs(approximation(term, 3))))
        signed = (x for x in (term, -term) if self.case.evident(Fact(x, ">=")))
        return next(signed, None) or self.algebra.apply("abs", term)

    def starts(self) -> Iterator[Term]:
        """Sizes past the places where a term has no value, and then past the parameters."""
        algebra, parameters = self.algebra, self.parameters
        last = [goal[-1] for goal in self.goals]
        conditions = [x for fact in last[:-1] for x in self._by_size(fact.term)]
        plain = [x for x in conditions if algebra.free(x) <= parameters | self.s.atoms]
        roots = [
            root for x in plain if algebra.depth(x) < 3 for root in self.suggest.roots(x, self.s)
        ]
        start = self._above([x for x in roots if not self.case.evident(Fact(-x + 1, ">="))]) + 2
        yield start
        held = sorted(set[int]().union(*(algebra.free(fact.term) for fact in last)) & parameters)
        sizes = [self._absolute(atom_term(algebra, atom)) for atom in held]
        inverses = [algebra.apply("inverse", x) for x in sizes if self.case.evident(Fact(x, ">"))]
        wide = start + algebra.total(sizes) * 4
        others = dict.fromkeys([wide, wide * (algebra.total(inverses) + 1), wide * 30])
        yield from (x for x in others if x != start)

    def growths(self, term: Term) -> Iterator[Growth]:
        """Fastest first."""
        apply, half = self.algebra.apply, self.algebra.term(Fraction(1, 2))
        rates = dict.fromkeys(self._rates(term) if self.is_far else ())
        yield from (_geometric(x) for rate in rates for x in (rate, rate * half))
        yield Growth(lambda size: size, lambda y: y)
        yield Growth(lambda size: apply("power", size, half), lambda y: y * y)
        yield Growth(lambda size: apply("log", size), lambda y: apply("exp", y))

    def _rates(self, term: Term) -> Iterator[Term]:
        """log(2) for a 2^n or a 2^-n in the term, and likewise for any base that stays fixed."""
        algebra = self.algebra
        for function, arguments, _ in (algebra.atoms[atom] for atom in sorted(term.atoms)):
            yield from chain.from_iterable(map(self._rates, arguments))
            if function in ("exp", "power"):
                base = [algebra.apply("log", x) for x in arguments[:-1]]
                exponent = algebra.product([*base, arguments[-1]])
                for atom in sorted(exponent.atoms - self.parameters):
                    slope = coefficients(exponent, atom)[-1]
                    if not algebra.atoms[atom].function and algebra.free(slope) <= self.parameters:
                        yield from (x for x in (slope, -slope) if self.case.evident(Fact(x, ">")))


class Plan(NamedTuple):
    """Past the start, the goals hold with `level` for eps. Past the threshold, eps is milder."""

    approach: Approach
    threshold: Term
    start: Term
    level: Mapping[Term, Term]
    hints: Sequence[Fact] = ()  # bounds on single powers, which may help

    def prove(self, goal: Clause, prove: ClauseProver) -> Derivation | None:
        """A goal that still holds the threshold's variable."""
        approach, (*guards, last) = self.approach, goal
        moved = {approach.d: self.threshold}
        passing = [x for x in guards if any(depends(x.term, y) for y in (approach.d, *self.level))]
        others = [guard for guard in guards if guard not in passing]
        past = [*others, *(guard.at(moved) for guard in passing)]
        if not depends(last.term, approach.x):
            return prove((*past, last.at(moved)))
        line = approach.line
        started = Fact(line - self.start if approach.is_far else -line * self.start + 1, ">=")
        early = [*others, started.negated()]
        if (bound := Fact(last.at(self.level).term, ">=")).term == last.term:
            return _discharged(prove((*early, last)), past, [started], prove)
        hints = [hint for hint in self.hints if prove((*early, hint))]
        near = prove((*early, *(hint.negated() for hint in hints), bound))
        near = _discharged(_discharged(near, early, hints, prove), past, [started], prove)
        if not near or near.fact != bound:
            return near
        rest = Fact(last.term - bound.term, ">")
        if not (small := prove((*past, rest))) or small.fact != rest:
            return small
        return added(approach.algebra, (1, near), (1, small)).noted("it is past the threshold")


def _discharged(
    known: Derivation | None, guards: Sequence[Fact], facts: Sequence[Fact], prove: ClauseProver
) -> Derivation | None:
    """The same, no longer supposing these facts, each of which holds unless a guard does."""
    for fact in facts:
        if known and known.fact == fact.negated():
            known = clash(known, suppose(fact))
        if known and fact in known.hypotheses:
            if not (reason := prove((*guards, fact))) or reason.fact != fact:
                return reason
            by = [reason if x == fact else suppose(x) for x in known.hypotheses]
            known = lemma(known.fact, known, {}, by)
    return known


def plans(approach: Approach, scope: Sequence[Term]) -> Iterator[Plan]:
    """With the last variable of the scope as eps, if a goal compares a term with it."""
    algebra, last = approach.algebra, approach.goals[-1][-1]
    inverse = partial(algebra.apply, "inverse")
    eps = scope[-1] if scope and depends(last.term, scope[-1]) else None

    def threshold(size: Term) -> Term:
        return size if approach.is_far else inverse(size)

    if eps is None:
        yield from (Plan(approach, threshold(x), x, {}) for x in approach.starts())
        return
    gap, slope = (parts := coefficients(last.term, min(eps.atoms)))[0], parts[-1].constant
    needs(len(parts) == 2 and slope in (1, -1), "a term that is compared with epsilon")
    small, height = (gap, inverse(eps)) if slope == 1 else (inverse(gap), eps)
    growths = list(approach.growths(gap))
    found = ((x, scale) for x in growths if (scale := approach.scale(small * x.at(approach.size))))
    for growth, scale in islice(found, 2):
        grown = growth.at(approach.size)
        level = scale * inverse(grown) if slope == 1 else grown * inverse(scale)
        hints = [
            Fact(most * inverse(grown) - power, ">=")
            for power in (atom_term(algebra, atom) for atom in sorted(gap.atoms))
            if slope == 1 and approach.case.function_of(power) in ("power", "exp")
            if len(gap.coefficients) > 2 and (most := approach.scale(power * grown))
        ]
        for start in approach.starts():
            reach = start + growth.reaching(scale * height)
            yield Plan(approach, threshold(reach), start, {eps: level}, hints)


def _geometric(rate: Term) -> Growth:
    apply = rate.algebra.apply
    return Growth(
        lambda size: apply("exp", size * rate),
        lambda y: y * apply("inverse", rate),
    )
