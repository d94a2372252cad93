"""Guess a term for each thing that is to exist, and keep it if the goals that it closes are proved.

`maximum(x*(1 - x), x) == 1/4` leaves the goal w*(1 - w) == 1/4, for some w. The slope is 0 at 1/2,
so that is tried first.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import chain, combinations, islice, product
from math import inf

from exactefs.prover.context.cases import Case
from exactefs.prover.core.atoms import depends
from exactefs.prover.core.derivations import Derivation
from exactefs.prover.core.errors import Inapplicable, needs
from exactefs.prover.core.polynomials import atom_term, coefficients
from exactefs.prover.existence.thresholds import SIZE, Approach, ClauseProver, Plan, plans
from exactefs.prover.oracles.symbolic import Suggestions
from proofs_check.algebra.claims import Clause, Fact, Obligation, Wanted
from proofs_check.algebra.terms import Term

Made = tuple[dict[Term, Term], list[Derivation]]  # a term for each variable, and the goals' proofs

MAX_CANDIDATES = 16


class Choices:
    def __init__(self, case: Case, obligation: Obligation) -> None:
        self.case, self.algebra, self.obligation = case, case.algebra, obligation
        self.parameters = obligation.parameters
        ranges = {x: _range_of(case, atom_term(case.algebra, x)) for x in self.parameters}
        ranges[min(case.algebra.variable(SIZE).atoms)] = "positive"
        self.suggest = Suggestions(case.algebra, {x: kind for x, kind in ranges.items() if kind})

    def made(
        self, goals: Sequence[Clause], wanted: Sequence[Wanted], prove: ClauseProver, effort: int
    ) -> Made | None:
        """One at a time. A maximum's value waits for the point that gives it."""
        if not wanted:
            return {}, []
        ready = (x for x in wanted if not _is_solved_later(x.variable, goals, wanted))
        chosen = next(ready, wanted[0])
        variable, others = chosen.variable, [x for x in wanted if x != chosen]
        held = [goal for goal in goals if any(depends(part.term, variable) for part in goal)]

        def with_(term: Term, plan: Plan | None) -> Made | None:
            proved, left = [], [goal for goal in goals if goal not in held]
            for goal in held:
                instance = tuple(part.at({variable: term}) for part in goal)
                if is_open(instance, others):
                    left.append(instance)
                elif not any(part.negated().is_absurd for part in instance):
                    if not (known := plan.prove(goal, prove) if plan else prove(instance)):
                        return None
                    proved.append(known)
            rest = self.made(left, others, prove, effort)
            return rest and (rest[0] | {variable: term}, proved + rest[1])

        for term, plan in islice(self._candidates(held, chosen, others), MAX_CANDIDATES):
            choice, run = Fact(variable - term, "=="), partial(with_, term, plan)
            if found := self.algebra.attempt("a choice", choice, effort, inf, run)[0]:
                return found
        return None

    def _candidates(
        self, goals: Sequence[Clause], chosen: Wanted, others: Sequence[Wanted]
    ) -> Iterator[tuple[Term, Plan | None]]:
        with suppress(Inapplicable):
            if not any(is_open(goal, others) for goal in goals):
                approach = Approach(
                    self.case, self.suggest, goals, chosen.variable, self.parameters
                )
                yield from ((plan.threshold, plan) for plan in plans(approach, chosen.scope))
                return
        allowed, seen = self.parameters.union(*(x.atoms for x in chosen.scope)), set()
        for term in chain(self._by_limits(goals, chosen, others), self._points(goals, chosen)):
            if term not in seen and self.algebra.free(term) <= allowed:
                seen.add(term)
                yield term, None

    def _by_limits(
        self, goals: Sequence[Clause], chosen: Wanted, others: Sequence[Wanted]
    ) -> Iterator[Term]:
        """For the value of a limit or the constant of an O, where a threshold is wanted next."""
        for d, _, scope in others:
            with suppress(Inapplicable):
                approach = Approach(self.case, self.suggest, goals, d, self.parameters)
                zero = dict.fromkeys(scope[len(chosen.scope) :], self.algebra.term(0))
                last = approach.goals[-1][-1].at(zero)
                rest, *slopes = coefficients(last.term, min(chosen.variable.atoms))
                needs(len(slopes) == 1, "a goal that is linear in it")
                if zero:
                    yield from approach.limits(-rest * self.algebra.apply("inverse", slopes[0]))
                else:
                    ratio = _unsigned(rest) * self.algebra.apply("inverse", _unsigned(slopes[0]))
                    scale = approach.scale(ratio) or self.algebra.term(3)
                    yield from (scale, scale * 10)

    def _points(self, goals: Sequence[Clause], chosen: Wanted) -> Iterator[Term]:
        """Where a goal's term is stationary or 0, and then places between and beside those."""
        algebra, w = self.algebra, chosen.variable
        yield from self._best_indices(goals, w)
        facts = dict.fromkeys(x for goal in goals for x in goal if depends(x.term, w))
        linear = [coefficients(x.term, min(w.atoms)) for x in facts if _is_linear(x, w)]
        ends = [-rest * algebra.apply("inverse", slope) for rest, slope in linear]
        curved = [x.term for x in facts if not _is_linear(x, w) and x.relation != "integer"]
        inner = [x for term in curved[-2:] for x in self.suggest.stationary(term, w)]
        yield from (*inner, *ends)
        yield from (root for term in curved[-2:] for root in self.suggest.roots(term, w))
        for eps in chosen.scope[-1:]:
            near, far = eps * algebra.apply("inverse", eps * 10 + 10), eps * 10 + 10
            yield from (
                x + step
                for x in ends
                for step in (near, -near, far, algebra.apply("inverse", near))
            )
        for x, end in product(inner, ends):
            gap = algebra.apply("abs", x - end)
            yield from ((x + end + gap * side) * Fraction(1, 2) for side in (1, -1))
        yield from ((x + y) * Fraction(1, 2) for x, y in combinations(ends, 2))
        yield from (atom_term(algebra, atom) for atom in sorted(self.parameters))
        yield from (x + step for x in (*ends, algebra.term(0)) for step in (0, 1, -1))

    def _best_indices(self, goals: Sequence[Clause], w: Term) -> Iterator[Term]:
        """For an index at which some bound is to hold, the one at which it holds best."""
        last = [goal[-1] for goal in goals]
        if Fact(w, "integer") in last:
            bounds = [x for x in last if _is_linear(x, w) and x.relation == ">="]
            lows = [w - x.term for x in bounds if not depends(w - x.term, w)]
            highs = [w + x.term for x in bounds if not depends(w + x.term, w)]
            terms = [x.term for x in last if ">" in x.relation and not _is_linear(x, w)]
            for term, low, high in product(terms, lows, highs):
                yield self.algebra.apply("best", term, w, low, high)


def is_open(goal: Clause, wanted: Sequence[Wanted]) -> bool:
    return any(depends(part.term, x.variable) for part in goal for x in wanted)


def proofs_of(goals: Sequence[Clause], proved: Sequence[Derivation]) -> list[Derivation]:
    """For each goal, the first of these that proves it."""
    clauses = [
        {x for x in (known.fact, *map(Fact.negated, known.hypotheses)) if not x.is_absurd}
        for known in proved
    ]
    pairs = list(zip(proved, clauses, strict=True))
    return [next((x for x, clause in pairs if clause <= {*goal}), proved[0]) for goal in goals]


def _unsigned(term: Term) -> Term:
    """x for abs(x) or -abs(x), which sympy handles less well."""
    atoms = [term.algebra.atoms[atom] for atom in term.atoms]
    return atoms[0].arguments[0] if [x.function for x in atoms] == ["abs"] else term


def _is_linear(fact: Fact, variable: Term) -> bool:
    parts = coefficients(fact.term, min(variable.atoms))
    return len(parts) == 2 and not any(depends(part, variable) for part in parts)


def _is_solved_later(variable: Term, goals: Sequence[Clause], wanted: Sequence[Wanted]) -> bool:
    """Whether an equation gives it as a term in the others."""
    others = [x for x in wanted if x.variable != variable]
    last = (goal[-1] for goal in goals if goal[-1].relation == "==")
    return any(_is_linear(x, variable) and is_open((x,), others) for x in last)


def _range_of(case: Case, x: Term) -> str:
    above = {low: case.evident(Fact(x - low, ">")) for low in (0, 1)}
    if above[0] and case.evident(Fact(-x + 1, ">")):
        return "between 0 and 1"
    if above[1] or case.evident(Fact(x, ">=")):
        return "above 1" if above[1] else "positive"
    return "negative" if case.evident(Fact(-x, ">=")) else ""
