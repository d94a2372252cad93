"""Inductions that keep what is assumed for all indices at hand."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import combinations

from exactefs.prover.context.cases import Case
from exactefs.prover.core.atoms import (
    applications,
    arguments_of,
    depends,
    function_of,
    indices,
    line_in,
    moving_atoms,
)
from exactefs.prover.core.derivations import Derivation, lemma, suppose
from exactefs.prover.core.effort import WORK
from exactefs.prover.core.errors import Inapplicable, NeedsCases, needs
from exactefs.prover.core.polynomials import atom_term, grouped, monomials
from exactefs.prover.goals.goal import Goal
from exactefs.prover.goals.induction import induct, lower_bounds
from exactefs.prover.sequences.instances import Universal, universal
from exactefs.prover.sequences.spans import Span, new_integer, plainly
from proofs_check.algebra.claims import Fact
from proofs_check.algebra.terms import RANGES, Term, is_unknown


def closed(case: Case, rule: Universal) -> list[Universal]:
    """For a[j] <= a[j + 1] at each j of a range: a[u] <= a[v] for u <= v in it. Others stay."""
    return [*_transitive(case, rule)] or [rule]


def _transitive(case: Case, rule: Universal) -> Iterator[Universal]:
    algebra, (term, relation) = case.algebra, rule.proved.fact
    for j in rule.variables if relation in (">", ">=", "==") else ():
        total = Fact(j, "fractional") in rule.clause and _potential(term, j)
        guards = [x for x in rule.clause[:-1] if x != Fact(j, "fractional")]
        lines = [line_in(x.term, j) if ">" in x.relation else None for x in guards]
        if not total or any(
            depends(x.term, j) and not y for x, y in zip(guards, lines, strict=True)
        ):
            continue
        u, v = algebra.variable("u#first"), algebra.variable("v#last")
        others = [x for x in rule.variables if x != j]
        # A bound from below is needed at the first step, and one from above at the last.
        bounds = [
            x.negated().at({j: v if y and (y[0].constant or 0) > 0 else u + 1})
            for x, y in zip(guards, lines, strict=True)
        ]
        for gap in (0, 1) if relation == ">" else (0,):
            facts = [Fact(u, "integer"), Fact(v, "integer"), Fact(v - u - gap, ">="), *bounds]
            span = Span(case.extended([suppose(fact) for fact in facts]), u + 1, v)
            with suppress(NeedsCases, Inapplicable):
                at = {j: span.k}
                by = [span.inside.require(x.negated().at(at)) for x in rule.clause[:-1]]
                each = lemma(rule.proved.fact.at(at), rule.proved, at, by)
                proved = span.accumulated(algebra.substitute(total, at), relation, (1, each))
                yield universal(proved.noted("step by step"), [*others, u, v])


def _potential(term: Term, j: Term) -> Term | None:
    """F, if the term is F(j) - F(j - 1) for a sequence F. That is the part with the last index."""
    algebra = term.algebra
    parts = [w * Term(algebra, {m: 1}) for m, w in grouped(term, moving_atoms(term, j)).items()]
    shifts = [
        max((s for _, x in indices([part]) if (s := (x - j).constant) is not None), default=None)
        for part in parts
    ]
    if (last := max((x for x in shifts if x is not None), default=None)) is None:
        return None
    total = algebra.total(part for part, shift in zip(parts, shifts, strict=True) if shift == last)
    rest = term - total + algebra.substitute(total, {j: j - 1})
    return None if depends(rest, j) else total + rest * j


def by_induction(case: Case, goal: Goal, universals: Sequence[Universal]) -> Derivation | None:
    """Up or down an index or the end of a range, while the assumptions keep their own meaning."""
    needs(
        goal.inductive and goal.fact.relation != "fractional", "a goal that is no step of another"
    )
    term, algebra, m = goal.fact.term, case.algebra, new_integer(case, "m")
    places = [x for _, x in indices([term])]
    places += [arguments_of(x)[3] for x in applications([term]) if function_of(x) in RANGES]
    variables = [atom_term(algebra, x) for place in places for x in sorted(algebra.free(place))]
    counters = [x for x in dict.fromkeys(variables) if Fact(x, "integer") in case.premises]
    needs(counters, "an integer in an index, or at the end of a range")
    zero = algebra.term(0)
    courses = [(n, m, start, n) for n in counters[:3] for start in _starts(case, n)]
    courses += [(n, end - m, zero, end - n) for n in counters[:3] for end in _upper_bounds(case, n)]
    for n, value, start, at in courses:
        # Where an assumption has n as a number, as n*W[i] does, the goal's n may be that too.
        general = [algebra.substitute(term, {n: value}), _counting(term, n, value)]
        if any(depends(x.proved.term, n) for x in universals):
            general.reverse()
        for aim in (goal.needing(Fact(x, goal.fact.relation)) for x in dict.fromkeys(general)):
            with algebra.trying(WORK[goal.effort]):
                if known := induct(case, aim, m, start, at):
                    return known
    return None


def _counting(term: Term, n: Term, value: Term) -> Term:
    """With the value for n in indices, exponents and the upper ends of ranges alone."""
    algebra, parts = term.algebra, []
    for monomial, coefficient in monomials(term):
        part = algebra.term(coefficient)
        for atom in monomial:
            function, arguments, _ = algebra.atoms[atom]
            if is_unknown(function):
                arguments = tuple(algebra.substitute(x, {n: value}) for x in arguments)
            elif function not in RANGES:
                arguments = tuple(_counting(x, n, value) for x in arguments)
            if function in (*RANGES, "power"):
                arguments = (*arguments[:-1], algebra.substitute(arguments[-1], {n: value}))
            part *= algebra.apply(function, *arguments) if function else atom_term(algebra, atom)
        parts.append(part)
    return algebra.total(parts)


def is_recurrence(rule: Universal) -> bool:
    """Whether it leads from one index to another, as a[j + 1] <= 2*b[j] does."""
    places = [x for _, x in rule.slots if any(depends(x, j) for j in rule.variables)]
    return any((x - y).constant for x, y in combinations(places, 2))


def _starts(case: Case, n: Term) -> list[Term]:
    """The first index of which something is known, such as that of W[0], is the likeliest."""
    known = (x.constant for _, x in indices(fact.term for fact in case.premises))
    numbers = sorted(x for x in known if x is not None and x.denominator == 1)
    first = [x for x in map(case.algebra.term, numbers[:1]) if plainly(case, Fact(n - x, ">="))]
    return list(dict.fromkeys([*first, *lower_bounds(case, n)]))


def _upper_bounds(case: Case, n: Term) -> Iterator[Term]:
    for term in case.facts.signs:
        line = line_in(term, n)
        if line and line[0].constant == -1 and case.facts.integer(line[1]):
            yield line[1]
