"""The table of tactics, and the loop that tries them on one goal. docs/prover.md adds one."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from itertools import chain
from math import inf
from typing import NamedTuple

from exactefs.prover.context.cases import Case, by_cases
from exactefs.prover.core.derivations import Derivation, absurdity
from exactefs.prover.core.effort import WORK
from exactefs.prover.core.errors import Hopeless, Inapplicable, NeedsCases, needs
from exactefs.prover.goals import contradiction, equations, induction, integers, ranges
from exactefs.prover.goals.goal import Goal, Solver
from exactefs.prover.signs import estimates
from proofs_check.algebra.claims import Clause


class Tactic(NamedTuple):
    name: str
    run: Callable[[Case, Goal], Derivation | None]
    least_effort: int = 1
    work: float | None = None  # if not that of the goal's effort
    final: bool = False  # whether the goal is given up if this applies and fails


def solve(case: Case, goal: Goal) -> Derivation | None:
    """The goal, by the first tactic that proves it."""
    fact, effort, key = goal.fact, goal.effort, ("solved", goal.fact, goal.inductive)
    if case.facts.failures.get(key, -1) >= effort:
        return None
    if fact in case.memory.solved:
        return case.memory.solved[fact]
    for tactic in (tactic for tactic in TACTICS if tactic.least_effort <= effort):
        work, run = tactic.work or WORK[effort], partial(tactic.run, case, goal)
        known, applied = case.algebra.attempt(tactic.name, fact, effort, work, run)
        if known:
            return case.memory.solved.setdefault(fact, known)
        if applied and tactic.final:
            break
    case.facts.failures[key] = effort
    return None


def prove_clause(
    case: Case, clause: Clause, effort: int, inductive: bool = True, by: Solver = solve
) -> Derivation | None:
    """The last part, supposing that the others fail."""
    if len(clause) > 1 and (known := next(filter(None, map(case.evident, clause)), None)):
        return known
    parts = sorted(clause, key=lambda part: part.relation not in ("integer", "fractional"))
    *others, last = parts or [absurdity(case.algebra)]
    for other in others:
        case = case.assuming(other.negated(), "suppose so")
    return by(case, Goal(last, effort, inductive, by))


def _evident(case: Case, goal: Goal) -> Derivation | None:
    """From the normal form and the known facts, with little search."""
    estimates.add_other_forms(case)
    known = case.evident(goal.fact)
    if known and known.rule == "combine" and known.term.atoms and known.fact.relation == "==":
        given = case.facts.equations
        return known.noted("from the equations" if given else "the two sides have one normal form")
    return known


def _by_meaning(case: Case, goal: Goal) -> Derivation | None:
    """Cases on which the normal form depends, as that of abs(x) does on x >= 0."""
    try:
        contradiction.cleared(case, goal.fact)
    except NeedsCases as split:
        return by_cases(case, split.fact, goal.fact, goal.prove)
    raise Inapplicable("needs a term that depends on a sign")


def _by_choice(case: Case, goal: Goal) -> Derivation | None:
    """Cases that an assumption leaves open, as `x < 0 or x > 1` does."""
    waiting = (on for _, on in case.waiting if on not in case.premises)
    parts = (x for _, clause in case.clauses for x in clause if not case.evident(x.negated()))
    if not (
        on := next((x for x in chain(waiting, parts) if x.negated() not in case.premises), None)
    ):
        raise Inapplicable("needs an assumption that leaves a choice")
    with case.algebra.limited_to(WORK[1]), suppress(NeedsCases):
        if goal.effort and (known := case.prove(goal.fact, 1)):
            return known
    return by_cases(case, on, goal.fact, goal.prove)


def _false_at_a_sample(case: Case, goal: Goal) -> None:
    """It proves nothing, but spares the other tactics a goal that is false."""
    (term, relation), facts = contradiction.cleared(case, goal.fact), case.facts
    if goal.fact.is_absurd:
        false = bool(facts.points.any())
    elif relation == "==":
        false = not (facts.may_hold(term) and facts.may_hold(-term))
    else:
        false = bool(term.atoms) and ">" in relation and not facts.may_hold(term, relation == ">")
    needs(false, "a sample point at which the goal is false")
    raise Hopeless("the goal is false there")


def _by_quick_induction(case: Case, goal: Goal) -> Derivation | None:
    term = contradiction.cleared(case, goal.fact).term
    needs(estimates.atoms_of(case, term, "factorial", "sum", "product"), "a range or a factorial")
    return induction.by_induction(case, goal, quick=True)


def _by_signs(case: Case, goal: Goal) -> Derivation | None:
    needs(not goal.fact.is_absurd, "a goal with a term")
    return case.prove(goal.fact, goal.effort)


def _by_exponentials(case: Case, goal: Goal) -> Derivation | None:
    return estimates.by_exponentials(case, goal.fact, goal.effort)


# In the order in which they are tried. Those with no limit of their own pass their work on.
TACTICS = [
    Tactic("evident", _evident, 0, inf),
    Tactic("divisors", integers.by_divisors, work=WORK[3]),
    Tactic("elimination", equations.by_elimination, 0, inf, final=True),
    Tactic("cases of a term", _by_meaning, 0, inf, final=True),
    Tactic("cases of an assumption", _by_choice, 0, inf, final=True),
    Tactic("impossible case", contradiction.by_impossibility, 0, inf, final=True),
    Tactic("false at a sample", _false_at_a_sample, 0, inf, final=True),
    Tactic("remainder", equations.by_remainder, 0),
    Tactic("clash", contradiction.by_clash, 0),
    Tactic("equations", equations.by_simpler_equations),
    Tactic("quick induction", _by_quick_induction, work=inf),
    Tactic("roots", equations.by_radicands),
    Tactic("signs", _by_signs),
    Tactic("exponentials", _by_exponentials),
    Tactic("closed forms and bounds", ranges.with_lemmas),
    Tactic("induction", induction.by_induction, work=inf),
    Tactic("each value", integers.by_listing),
    Tactic("residues", integers.by_residues),
    Tactic("contradiction", contradiction.by_denial, 0),
    Tactic("first values", integers.by_first_values, 2),
]
