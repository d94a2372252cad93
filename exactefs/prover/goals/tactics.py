"""Ways to prove one goal: cases, equations, contradiction and induction, with rising effort."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial

from exactefs.prover.context.cases import Case, Prover, by_cases
from exactefs.prover.core.derivations import (
    Derivation,
    absurdity,
    by_contradiction,
    clash,
    combine,
    sharpened,
    squeezed,
)
from exactefs.prover.core.errors import Inapplicable, NeedsCases
from exactefs.prover.goals import equations, induction, integers, ranges
from exactefs.prover.signs import estimates, products, squares
from exactefs.prover.signs.one_atom import by_signs
from proofs_check.algebra.claims import Clause, Fact
from proofs_check.algebra.terms import Term

# The work that one tactic may do at each effort. A unit takes about a microsecond. Effort 0
# has much, since it searches little but must reach the normal forms.
WORK = (3_000_000, 400_000, 1_000_000, 2_500_000, 10**9)
Tactic = Callable[[], Derivation | None]


def prove_clause(case: Case, goal: Clause, effort: int) -> Derivation | None:
    """The last part, supposing that the others fail."""
    if not goal:
        return solve(case, absurdity(case.algebra), effort)
    if len(goal) > 1 and (known := next(filter(None, map(case.evident, goal)), None)):
        return known
    *others, last = sorted(goal, key=lambda part: part.relation not in ("integer", "fractional"))
    for other in others:
        case = case.assuming(other.negated(), "suppose so")
    return solve(case, last, effort)


def solve(case: Case, fact: Fact, effort: int, inductive: bool = True) -> Derivation | None:
    """The fact, by any means. An induction's own goals are not `inductive`."""
    key = ("solved", fact, inductive)
    if case.failures.get(key, -1) >= effort:
        return None
    if fact not in case.solved:
        if not (known := _solve(case, fact, effort, inductive)):
            case.failures[key] = effort
            return None
        case.solved[fact] = known
    return case.solved[fact]


def _solve(case: Case, fact: Fact, effort: int, inductive: bool) -> Derivation | None:
    again = partial(solve, fact=fact, effort=effort, inductive=inductive)
    estimates.add_other_forms(case)
    if known := case.evident(fact):
        return _explained(case, known)
    if effort and (known := _first(case, 3, [partial(integers.by_divisors, case, fact, again)])):
        return known
    if simpler := equations.eliminated(case):
        return again(simpler) or _first(case, effort, _inductions(case, fact, effort, inductive))
    try:
        (term, relation), _ = case.cleared(fact)
    except NeedsCases as split:
        return by_cases(case, split.fact, fact, again)
    except Inapplicable:
        term, relation = absurdity(case.algebra)
    if choice := _open_choice(case):
        return (effort and _first(case, 1, [partial(case.prove, fact, 1)])) or by_cases(
            case, choice, fact, again
        )
    if Fact(term, relation).is_absurd and not fact.is_absurd:
        absurd = solve(case, absurdity(case.algebra), effort, False)
        return absurd and by_contradiction(fact, absurd)
    if fact.is_absurd and case.points.any():
        return None
    if term.atoms and ">" in relation and not case.may_hold(term, relation == ">"):
        return None
    if relation == "==" and not (case.may_hold(term) and case.may_hold(-term)):
        return None
    return _first(case, effort, _tactics(case, fact, term, effort, inductive))


def _explained(case: Case, known: Derivation) -> Derivation:
    if known.rule == "combine" and known.term.atoms and known.fact.relation == "==":
        note = "from the equations" if case.equations else "the two sides have one normal form"
        return known.noted(note)
    return known


def _first(case: Case, effort: int, tactics: Iterator[Tactic] | list[Tactic]) -> Derivation | None:
    for tactic in tactics:
        with case.algebra.limited_to(WORK[effort]), suppress(NeedsCases, Inapplicable):
            if known := tactic():
                return known
    return None


def _tactics(
    case: Case, fact: Fact, cleared: Term, effort: int, inductive: bool
) -> Iterator[Tactic]:
    """In the order in which they are tried. `cleared` is the fact's polynomial."""
    again = partial(solve, fact=fact, effort=effort, inductive=inductive)
    if fact.relation == "==" and case.equations:
        yield partial(equations.by_remainder, case, fact)
    if fact.is_absurd:
        yield partial(_refute, case, effort)
    if effort == 0:
        if not fact.is_absurd:
            yield partial(_by_contradiction, case, fact, 0)
        return
    simplifying = partial(_with_simpler_equations, case, fact, again)
    solving = ">" not in fact.relation or fact.is_absurd or len(case.equations) > 1
    yield from [simplifying] if solving else []
    if estimates.atoms_of(case, cleared, "factorial", "sum", "product"):
        yield from _inductions(case, fact, effort - 1, inductive)
    yield partial(_without_radicands, case, True, again)
    if not fact.is_absurd:
        yield partial(integers.by_next_integer, case, fact, effort)
        yield partial(case.prove, fact, effort)
    yield from _inductions(case, fact, effort - 1, inductive)
    yield partial(_without_radicands, case, False, again)
    yield partial(estimates.by_exponentials, case, fact, effort)
    yield from [] if solving else [simplifying]
    if inductive:
        inner = partial(solve, effort=effort, inductive=False)
        yield partial(ranges.with_lemmas, case, fact, inner, again)
    yield from _inductions(case, fact, effort, inductive)
    yield partial(integers.by_listing, case, fact, effort, again)
    yield partial(integers.by_residues, case, fact, again)
    if not fact.is_absurd:
        yield partial(_by_contradiction, case, fact, effort)
    if effort > 1:
        milder = partial(solve, fact=fact, effort=effort - 1, inductive=inductive)
        yield partial(integers.by_first_values, case, fact, milder)
        for term in list(case.nonzeros)[:6]:
            if not case.signed(term, False):
                yield partial(by_cases, case, Fact(term, ">"), fact, again)
                break


def _inductions(case: Case, fact: Fact, effort: int, inductive: bool) -> Iterator[Tactic]:
    if not inductive or fact.relation == "fractional":
        return
    term, equal = case.substitution(fact.term)

    def attempt(n: Term, start: Term) -> Derivation | None:
        inner = partial(solve, effort=effort, inductive=False)
        known = induction.by_induction(case, Fact(term, fact.relation), n, start, inner)
        return known and combine(*fact, (1, known), (1, equal))

    for n in induction.counters(case, term)[:3]:
        for start in induction.lower_bounds(case, n):
            if case.failures.get(key := ("induction", fact, n, start), -1) < effort:
                case.failures[key] = effort
                yield partial(attempt, n, start)


def _open_choice(case: Case) -> Fact | None:
    """A fact on which some assumption's meaning depends."""
    for _, on in case.waiting:
        if on not in case.premises and on.negated() not in case.premises:
            return on
    for _, clause in case.clauses:
        for part in clause:
            if part.negated() not in case.premises and not case.evident(part.negated()):
                return part
    return None


def _with_simpler_equations(case: Case, fact: Fact, prove: Prover) -> Derivation | None:
    simpler = equations.simplified(case)
    if isinstance(simpler, Fact):
        return by_cases(case, simpler, fact, prove)
    return prove(simpler) if simpler else None


def _without_radicands(case: Case, plain: bool, prove: Prover) -> Derivation | None:
    simpler = equations.without_radicands(case, plain)
    return prove(simpler) if simpler else None


def _by_contradiction(case: Case, fact: Fact, effort: int) -> Derivation | None:
    denied = case.assuming(fact.negated(), "suppose so")
    if fact.relation == "==" and effort:
        above = solve(case, Fact(fact.term, ">="), effort - 1, False)
        if above and (below := solve(case, Fact(-fact.term, ">="), effort - 1, False)):
            return squeezed(above, below).noted("it is neither above nor below")
    if fact.relation == "!=" or (fact.relation == ">" and effort > 1):
        if fact.relation == ">":  # then it is enough that it is not 0
            weak = solve(case, Fact(fact.term, ">="), effort - 1, False)
            nonzero = weak and solve(case, Fact(fact.term, "!="), effort - 1, False)
            if weak and nonzero:
                return sharpened(weak, nonzero).noted("it is not 0")
        absurd = solve(denied, absurdity(case.algebra), effort, False)
    else:
        absurd = denied.absurd or _refute(denied, effort - 1)
    return absurd and by_contradiction(fact, absurd).noted("by contradiction")


def _refute(case: Case, effort: int) -> Derivation | None:
    """Something absurd: the others show that one of the facts fails."""
    absurd = absurdity(case.algebra)
    if case.absurd or case.points.any():
        return case.absurd
    if known := products.by_products(case, absurd, 0):
        return known
    for atom in sorted({min(x.term.atoms) for x in case.facts() if len(x.term.atoms) == 1}):
        if known := by_signs(case, absurd, atom):
            return known
    if known := integers.by_rounding(case):
        return known
    if effort < 0:
        return None
    for table in ("signs", "equations", "nonzeros"):
        for term, known in list(getattr(case, table).items())[::-1][: 2 + 3 * effort]:
            others = case.copy()
            del getattr(others, table)[term]
            others.shown, others.premises = {}, {}
            with suppress(NeedsCases):
                if opposite := others.prove(known.fact.negated(), effort):
                    return clash(known, opposite)
    if not effort:
        return None
    return products.by_products(case, absurd, effort) or squares.by_squares(case, absurd, effort)
