"""A bound that follows by replacing one unknown atom after another by a known bound on it.

This is the step of most recurrences. The usual tactics find it too, but only after they have
looked for the sign of every atom, and a sequence's atoms seldom have one.
"""

from itertools import islice

from exactefs.prover.context.cases import Case
from exactefs.prover.core.atoms import has_unknown
from exactefs.prover.core.derivations import Derivation, combine, restated
from exactefs.prover.core.polynomials import atom_term, coefficients
from exactefs.prover.sequences.spans import without
from proofs_check.algebra.claims import Fact
from proofs_check.algebra.terms import Term

MAX_LINKS, MAX_CHOICES = 5, 3


def by_chain(case: Case, fact: Fact) -> Derivation | None:
    (term, relation), back = case.forms.cleared(fact)
    if relation != ">=":
        return None
    bounds = [x for x in case.facts if x.fact.relation in (">", ">=", "==") and _unknown(x.term)]
    known = _chain(without(case, has_unknown), term, bounds, MAX_LINKS)
    return known and back(known)


def _unknown(term: Term) -> set[int]:
    return {atom for atom in term.atoms if has_unknown(atom_term(term.algebra, atom))}


def _chain(plain: Case, term: Term, bounds: list[Derivation], links: int) -> Derivation | None:
    """`plain` knows nothing of the unknown atoms. Each of the `bounds` on them is used once."""
    if not (atoms := _unknown(term)):
        known = plain.show(term, False, 0)
        return known and restated(known, Fact(term, ">="))
    # The atom with the fewest bounds comes first, since a dead end then shows soonest.
    atom = min(sorted(atoms), key=lambda x: sum(x in bound.term.atoms for bound in bounds))
    usable = [x for x in bounds if len(coefficients(x.term, atom)) == 2]
    usable.sort(key=lambda x: len(_unknown(x.term) - atoms))
    weight, *higher = coefficients(term, atom)[1:]
    sign = None if higher or not links else plain.facts.signed(weight, False)
    options: list[tuple[Derivation, Derivation, Term, tuple[Derivation, ...]]] = []
    for bound in usable:
        slope = plain.facts.signed(coefficients(bound.term, atom)[1], True)
        if slope and not higher and bound.fact.relation == "==":
            options.append((bound, slope[1], weight * slope[0], ()))
        elif slope and sign and slope[0] == sign[0]:
            options.append((bound, slope[1], plain.algebra.term(1), (sign[1],)))
    for bound, times, scale, factors in islice(options, MAX_CHOICES * bool(links)):
        used = plain.algebra.product([scale, bound.term, *(x.term for x in factors)])
        others = [x for x in bounds if x is not bound]
        if rest := _chain(plain, times.term * term - used, others, links - 1):
            known = combine(term, ">=", (1, rest), (scale, bound, *factors), times=[times])
            return known.noted("it is {sum}")
    return None
