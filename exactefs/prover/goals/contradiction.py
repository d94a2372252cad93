"""Goals that are reached through something absurd."""

from contextlib import suppress

from exactefs.prover.context.cases import Case
from exactefs.prover.core.derivations import (
    Derivation,
    absurdity,
    by_contradiction,
    clash,
    sharpened,
    squeezed,
)
from exactefs.prover.core.errors import Inapplicable, NeedsCases, needs
from exactefs.prover.goals import integers
from exactefs.prover.goals.goal import Goal
from exactefs.prover.signs import products, squares
from exactefs.prover.signs.one_atom import by_signs
from proofs_check.algebra.claims import Fact
from proofs_check.algebra.terms import Term


def by_impossibility(case: Case, goal: Goal) -> Derivation | None:
    """A goal that comes down to 0 > 1 holds only in a case that cannot arise."""
    fact = goal.fact
    needs(cleared(case, fact).is_absurd and not fact.is_absurd, "a goal that is plainly false")
    absurd = goal.needing(absurdity(case.algebra)).prove(case)
    return absurd and by_contradiction(fact, absurd)


def cleared(case: Case, fact: Fact) -> Fact:
    """The fact about a polynomial, or something absurd if it has no normal form."""
    with suppress(Inapplicable):
        return case.forms.cleared(fact)[0]
    return absurdity(case.algebra)


def by_clash(case: Case, goal: Goal) -> Derivation | None:
    needs(goal.fact.is_absurd, "a case that is to be ruled out")
    return _refute(case, goal.effort)


def by_denial(case: Case, goal: Goal) -> Derivation | None:
    """Suppose that the goal fails. An equation or a strict bound is first tried in two halves."""
    (term, relation), effort = goal.fact, goal.effort
    needs(not goal.fact.is_absurd, "a goal that can be denied")
    denied = case.assuming(goal.fact.negated(), "suppose so")

    def half(term: Term, relation: str) -> Derivation | None:
        return goal.needing(Fact(term, relation)).milder.prove(case)

    if relation == "==" and effort and (above := half(term, ">=")) and (below := half(-term, ">=")):
        return squeezed(above, below).noted("it is neither above nor below")
    strict = relation == ">" and effort > 1
    if strict and (weak := half(term, ">=")) and (nonzero := half(term, "!=")):
        return sharpened(weak, nonzero).noted("it is not 0")
    if strict or relation == "!=":
        absurd = goal.needing(absurdity(case.algebra)).prove(denied)
    else:
        absurd = denied.facts.absurd or _refute(denied, effort - 1)
    return absurd and by_contradiction(goal.fact, absurd).noted("by contradiction")


def _refute(case: Case, effort: int) -> Derivation | None:
    """Something absurd: the others show that one of the facts fails."""
    absurd = absurdity(case.algebra)
    if case.facts.absurd or case.facts.points.any():
        return case.facts.absurd
    if known := products.by_products(case, absurd, 0):
        return known
    for atom in sorted({min(x.term.atoms) for x in case.facts if len(x.term.atoms) == 1}):
        if known := by_signs(case, absurd, atom):
            return known
    if known := integers.by_rounding(case):
        return known
    if effort < 0:
        return None
    for table in ("signs", "equations", "nonzeros"):
        for term, known in list(getattr(case.facts, table).items())[::-1][: 2 + 3 * effort]:
            others = case.copy()
            del getattr(others.facts, table)[term]
            others.facts.shown, others.facts.premises = {}, {}
            with suppress(NeedsCases):
                if opposite := others.prove(known.fact.negated(), effort):
                    return clash(known, opposite)
    if not effort:
        return None
    return products.by_products(case, absurd, effort) or squares.by_squares(case, absurd, effort)
