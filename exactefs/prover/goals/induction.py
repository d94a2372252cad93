"""Induction on an integer, as a lemma that carries the case's premises as hypotheses."""

from collections.abc import Iterator

from exactefs.prover.context.cases import Case
from exactefs.prover.core.derivations import Derivation, combine, lemma, restated, suppose
from exactefs.prover.core.effort import WORK
from exactefs.prover.core.errors import needs
from exactefs.prover.core.polynomials import atom_term, coefficients
from exactefs.prover.goals.goal import Goal
from proofs_check.algebra.claims import Fact
from proofs_check.algebra.terms import Term


def by_induction(case: Case, goal: Goal, quick: bool = False) -> Derivation | None:
    """On each of the likeliest integers, from each of its lower bounds. `quick` tries less hard."""
    fact, work, goal = goal.fact, WORK[goal.effort], goal.milder if quick else goal
    needs(goal.inductive and fact.relation != "fractional", "a goal that is no step of another")
    term, equal = case.substitution(fact.term)
    needs(found := counters(case, term)[:3], "an integer in an exponent, factorial or range")
    for n, start in ((x, start) for x in found for start in lower_bounds(case, x)):
        if case.facts.failures.get(key := ("induction", fact, n, start), -1) < goal.effort:
            case.facts.failures[key] = goal.effort
            with case.algebra.trying(work):
                if known := induct(case, goal.needing(Fact(term, fact.relation)), n, start):
                    return combine(*fact, (1, known), (1, equal))
    return None


def counters(case: Case, term: Term) -> list[Term]:
    """The integer variables in an exponent, a factorial or the end of a range, likeliest first."""
    algebra, found = case.algebra, list[int]()
    for atom in sorted(term.atoms, reverse=True):
        function, arguments, _ = algebra.atoms[atom]
        if function in ("power", "exp", "factorial", "binomial", "sum", "product"):
            found += sorted(algebra.free(arguments[-1]))
        found += [min(x.atoms) for argument in arguments for x in counters(case, argument)]
        found += sorted(algebra.free(arguments[0])) if function == "binomial" else []
    variables = [atom_term(algebra, atom) for atom in dict.fromkeys(found)]
    return [variable for variable in variables if variable in case.facts.integers]


def lower_bounds(case: Case, n: Term) -> Iterator[Term]:
    """Integers that n is at least: a number first, then other terms."""
    known = [
        -parts[0]
        for term in case.facts.signs
        if len(parts := coefficients(term, min(n.atoms))) == 2 and parts[1].constant == 1
    ]
    guesses = [case.algebra.term(value) for value in (2, 1, 0, -1)]
    numbers = [x for x in known if x.constant is not None] + guesses
    numbers.sort(key=lambda x: -(x.constant or 0))
    yield from [x for x in numbers if case.evident(Fact(n - x, ">="))][:1]
    for bound in known:
        if bound.atoms and case.facts.integer(bound) and not n.atoms <= case.algebra.free(bound):
            yield bound


def induct(
    case: Case, goal: Goal, n: Term, start: Term, at: Term | None = None
) -> Derivation | None:
    """The fact, for n itself. With `at`, n is a new variable, and the fact is shown for n = at."""
    algebra, fact = case.algebra, goal.fact

    def moved(known: Fact, value: Term) -> Fact:
        return Fact(algebra.substitute(known.term, {n: value}), known.relation)

    def supposing(*facts: Fact) -> Case:
        return case.afresh(suppose(known) for known in (*fixed, *facts))

    # A definition may hold n. Where n is new, none does, and the step may need them all.
    stated = list(case.premises.values())
    premises = {x.fact: x for x in (map(case.substituted, stated) if at is None else stated)}
    in_range = [Fact(n, "integer"), Fact(start, "integer"), Fact(n - start, ">=")]
    fixed = [known for known in premises if not n.atoms <= algebra.free(known.term)]
    conditions = [known for known in premises if known not in fixed and known not in in_range]
    conditions += [] if at is None else [Fact(at - n, ">=")]
    while True:  # keep the conditions that hold for n whenever they hold for n + 1
        later = supposing(*in_range, *(moved(known, n + 1) for known in conditions))
        kept = [proof for known in conditions if (proof := later.evident(known))]
        if len(kept) == len(conditions):
            break
        conditions = [proof.fact for proof in kept]
    first = supposing(*(moved(known, start) for known in conditions))
    if not (base := goal.needing(moved(fact, start)).prove(first)):
        return None
    premised = [*later.premises.values(), *map(suppose, conditions)]
    hypothesis = suppose(fact, "the hypothesis of the induction")
    step = goal.needing(moved(fact, n + 1)).prove(case.afresh([*premised, hypothesis]))
    if not step:
        return None
    fields = {"on": n, "from": start, "base": base, "step": step, "kept": kept}
    used = set[Fact]().union(*(x.hypotheses for x in (base, step, *kept)))
    by = [premises[known] for known in fixed if known in used]
    hypotheses = frozenset([*(known.fact for known in by), *in_range, *conditions])
    proved = Derivation("induction", fact, fields, hypotheses, "by induction")
    value = n if at is None else at
    for known in (moved(known, value) for known in (*in_range, *conditions)):
        if not (reason := premises.get(known) or case.evident(known)):
            return None
        by.append(restated(reason, known))
    return lemma(moved(fact, value), proved, {n: value}, by)
