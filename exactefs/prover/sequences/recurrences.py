"""Inductions that keep what is assumed for all indices at hand."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from exactefs.prover.context.cases import Case
from exactefs.prover.core.derivations import Derivation, lemma, suppose
from exactefs.prover.core.effort import WORK
from exactefs.prover.core.errors import Inapplicable, NeedsCases, needs
from exactefs.prover.core.polynomials import atom_term, grouped
from exactefs.prover.goals.goal import Goal
from exactefs.prover.goals.induction import induct, lower_bounds
from exactefs.prover.sequences.atoms import (
    applications,
    arguments_of,
    calls,
    depends,
    function_of,
    indices,
    line_in,
    moving_atoms,
)
from exactefs.prover.sequences.instances import Universal, instantiated, universal
from exactefs.prover.sequences.spans import Span, extended, new_integer
from proofs_check.algebra.claims import Fact
from proofs_check.algebra.terms import RANGES, Term


def transitive(case: Case, rule: Universal) -> Iterator[Universal]:
    """From a[j] <= a[j + 1] for each j of a range, a[u] <= a[v] for u <= v in it."""
    algebra, (term, relation) = case.algebra, rule.proved.fact
    for j in rule.variables if relation in (">", ">=", "==") else ():
        total = _potential(term, j)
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
            span = Span(extended(case, [suppose(fact) for fact in facts]), u + 1, v)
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


def by_induction(case: Case, goal: Goal) -> Derivation | None:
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
    courses = [(n, m, start, n) for n in counters[:3] for start in lower_bounds(case, n)]
    zero = algebra.term(0)
    courses += [(n, end - m, zero, end - n) for n in counters[:3] for end in _upper_bounds(case, n)]
    for n, value, start, at in courses:
        with algebra.limited_to(WORK[goal.effort]), suppress(NeedsCases, Inapplicable):
            if known := induct(case, goal.needing(goal.fact.at({n: value})), m, start, at):
                return known
    return None


def _upper_bounds(case: Case, n: Term) -> Iterator[Term]:
    for term in case.facts.signs:
        line = line_in(term, n)
        if line and line[0].constant == -1 and case.facts.integer(line[1]):
            yield line[1]


def product_bounds(
    case: Case, goal: Goal, term: Term, universals: Sequence[Universal]
) -> Iterator[Derivation]:
    """What the range of its factors says of each product, and how it compares with a sum."""
    algebra, terms = case.algebra, [term, *(known.term for known in case.facts)]
    curved, summing = calls(terms, "exp", "log"), calls(terms, "sum")
    for product in calls(terms, "product")[:3]:
        _, _, low, high = arguments_of(product)
        span, m = Span(case, low, high), new_integer(case, "m")
        factor = span.term_of(product)
        inside = instantiated(span.inside, universals, [factor]).case
        partial = algebra.apply("product", factor, span.k, low, m)
        excess = span.sum(factor - 1, low, m)
        positive, small, large = (
            inside.evident(Fact(*x))
            for x in ((factor, ">"), (-factor + 1, ">="), (factor - 1, ">="))
        )
        if not (positive or inside.evident(Fact(factor, ">="))):
            continue
        logarithm = algebra.apply("exp", span.sum(algebra.apply("log", factor), low, m))
        for wanted, fact in (
            (True, Fact(partial, ">" if positive else ">=")),
            (small, Fact(-partial + 1, ">=")),
            (large, Fact(partial - 1, ">=")),
            (summing and (small or large), Fact(partial - excess - 1, ">=")),
            (curved, Fact(algebra.apply("exp", excess) - partial, ">=")),
            (positive and calls(terms, "log") and summing, Fact(partial - logarithm, "==")),
        ):
            if wanted and ("bounded", fact) not in case.memory.used:
                with algebra.limited_to(WORK[1]), suppress(NeedsCases, Inapplicable):
                    case.memory.used.add(("bounded", fact))
                    aim = goal.needing(fact)._replace(effort=1)
                    yield from filter(None, [induct(case, aim, m, low - 1, high)])
