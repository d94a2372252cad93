"""Applications are equal where their arguments are."""

from exactefs.prover.context.cases import Case
from exactefs.prover.core.derivations import Derivation, congruent
from exactefs.prover.core.errors import Inapplicable
from proofs_check.algebra.terms import Term


def value_of(case: Case, term: Term) -> Term:
    """The normal form as one term."""
    top, bottom, _ = case.forms.normal(term)
    return top * case.algebra.apply("inverse", bottom)


def identity(case: Case, left: Term, right: Term) -> Derivation:
    """left - right == 0, where the two have one normal form."""
    top, _, proof = case.forms.normal(left - right)
    if top.coefficients:
        raise Inapplicable
    return proof


def with_argument(
    case: Case, term: Term, at: int, new: Term, equal: Derivation | None = None
) -> Derivation:
    """The application equals itself with this argument changed for an equal one."""
    function, arguments, _ = case.algebra.atoms[min(term.atoms)]
    hole = case.algebra.fresh()
    pattern = case.algebra.apply(function, *arguments[:at], hole, *arguments[at + 1 :])
    return congruent(pattern, hole, arguments[at], new, equal or identity(case, arguments[at], new))


def with_normal_arguments(case: Case, term: Term, first: int = 0) -> Derivation | None:
    for at, argument in list(enumerate(case.algebra.atoms[min(term.atoms)].arguments))[first:]:
        if (new := value_of(case, argument)) != argument:
            return with_argument(case, term, at, new)
    return None
