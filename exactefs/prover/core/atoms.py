"""The applications that lie within terms."""

from collections.abc import Iterable, Iterator

from exactefs.prover.core.polynomials import atom_term, coefficients
from proofs_check.algebra.terms import RANGES, Term, is_unknown

Slot = tuple[str, int]  # an unknown function, and the place of one of its arguments


def applications(terms: Iterable[Term], into_ranges: bool = True) -> list[Term]:
    """Each once, those within arguments too. Without `into_ranges`, a range hides its term."""
    found: dict[int, Term] = {}
    pending = list(terms)
    while pending:
        term = pending.pop()
        for atom in term.atoms - found.keys():
            function, arguments, _ = term.algebra.atoms[atom]
            if function:
                found[atom] = atom_term(term.algebra, atom)
                pending += arguments[2:] if function in RANGES and not into_ranges else arguments
    return [found[atom] for atom in sorted(found)]


def function_of(application: Term) -> str:
    return application.algebra.atoms[min(application.atoms)].function


def arguments_of(application: Term) -> tuple[Term, ...]:
    return application.algebra.atoms[min(application.atoms)].arguments


def calls(terms: Iterable[Term], *functions: str) -> list[Term]:
    """The applications of these functions that lie within no range."""
    return [x for x in applications(terms, into_ranges=False) if function_of(x) in functions]


def has_unknown(*terms: Term) -> bool:
    return any(is_unknown(function_of(x)) for x in applications(terms))


def indices(terms: Iterable[Term], into_ranges: bool = True) -> Iterator[tuple[Slot, Term]]:
    """The arguments of unknown functions, but for those that hold the index of a range."""
    for application in applications(terms, into_ranges):
        if is_unknown(function := function_of(application)):
            for place, argument in enumerate(arguments_of(application)):
                if is_closed(argument):
                    yield (function, place), argument


def is_closed(term: Term) -> bool:
    """Whether it holds no index of a range that lies around it."""
    return all(isinstance(term.algebra.atoms[x].name, str) for x in term.algebra.free(term))


def depends(term: Term, variable: Term) -> bool:
    return variable.atoms <= term.algebra.free(term)


def moving_atoms(term: Term, variable: Term) -> set[int]:
    return {x for x in term.atoms if depends(atom_term(term.algebra, x), variable)}


def line_in(term: Term, variable: Term) -> tuple[Term, Term] | None:
    """The slope and the offset, if the term is linear in the variable."""
    if moving_atoms(term, variable) != variable.atoms:
        return None
    offset, slope, *higher = coefficients(term, min(variable.atoms))
    return None if higher else (slope, offset)
