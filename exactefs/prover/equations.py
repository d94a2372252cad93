"""Known equations, solved one atom at a time, as in Wu's method."""

from collections.abc import Iterator
from contextlib import suppress

from exactefs.prover.cases import Case, Inapplicable, Split
from exactefs.prover.derivations import Derivation, combine
from exactefs.prover.polynomials import (
    atom_term,
    coefficients,
    degree,
    factors,
    pseudo_division,
)
from proofs_check.algebra.claims import Fact
from proofs_check.algebra.terms import Term

MAX_TERMS = 400


def eliminated(case: Case, roots: bool = False) -> Case | None:
    """The case without an atom that one equation gives, or with `roots` one root's radicand."""
    equations = case.relations.values() if roots else case.equations.values()
    options = [(x, atom) for x in equations for atom in x.term.atoms if degree(x.term, atom) == 1]
    for equation, atom in sorted(options, key=lambda option: _cost(case, *option)):
        rest, slope = coefficients(equation.term, atom)
        if nonzero := case.nonzero(slope):
            if (equation, atom) not in case.children:
                with suppress(Split, Inapplicable):
                    case.children[equation, atom] = _without(case, equation, atom, nonzero, roots)
            if (equation, atom) in case.children:
                return case.children[equation, atom]
    return None


def _cost(case: Case, equation: Derivation, atom: int) -> tuple[bool, bool, bool, int, int]:
    term, slope = atom_term(case.algebra, atom), coefficients(equation.term, atom)[1]
    outer = any(
        atom in case.algebra.free(atom_term(case.algebra, x)) for x in equation.term.atoms - {atom}
    )
    return (
        outer,
        slope.constant is None,
        term in case.integers,
        len(equation.term.coefficients),
        -atom,
    )


def _without(case: Case, equation: Derivation, atom: int, nonzero: Derivation, root: bool) -> Case:
    algebra, term = case.algebra, atom_term(case.algebra, atom)
    rest, slope = coefficients(equation.term, atom)
    inside = any(atom in algebra.free(atom_term(algebra, x)) for x in equation.term.atoms - {atom})
    applied = any(algebra.atoms[x].function for x, value in case.values.items() if not value)
    if algebra.is_variable(term) and applied and not (inside or root):
        # A variable is replaced inside the applications too.
        inverse, one = algebra.apply("inverse", slope), case.law("quotient", x=slope)
        defined = combine(term + rest * inverse, "==", (inverse, equation), (-term, one))
        if defined.fact not in case.premises:
            return case.given(nonzero).given(defined)
    child = case.copy()
    child.relations = {x: known for x, known in case.relations.items() if known is not equation}
    child.revalue(atom, child.quotient(term, -rest, slope, (1, equation)))
    child.settle()
    return child


def simplified(case: Case) -> Case | Fact | None:
    """A case with simpler equations, or a fact on which to split first."""
    equations = sorted(case.equations.values(), key=lambda x: (degree(x.term), len(x.term.atoms)))
    for equation in equations:
        if len(parts := factors(equation.term)[1]) > 1:
            return Fact(parts[0][0], "==")
    for atom, low, high in _pairs(equations):
        lead = coefficients(low.term, atom)[-1]
        if not case.nonzero(lead):
            if not (zero := case.evident(Fact(lead, "=="))):
                return Fact(lead, "==")
            power = Term(case.algebra, {(atom,) * degree(low.term, atom): 1})
            return _replacing(
                case, low, combine(low.term - lead * power, "==", (1, low), (-power, zero))
            )
        steps, quotient, rest = pseudo_division(high.term, low.term, atom)
        if len(rest.coefficients) <= MAX_TERMS:
            return _replacing(
                case, high, combine(rest, "==", (lead**steps, high), (-quotient, low))
            )
    for equation in equations:
        for atom in sorted(equation.term.atoms, reverse=True):
            if degree(equation.term, atom) == 1:
                lead = Fact(coefficients(equation.term, atom)[1], "==")
                if not case.evident(lead) and not case.evident(lead.negated()):
                    return lead
    return None


def _pairs(equations: list[Derivation]) -> Iterator[tuple[int, Derivation, Derivation]]:
    """Two equations with the same last atom, that of lower degree in it first."""
    for atom in sorted({max(equation.term.atoms) for equation in equations}, reverse=True):
        found = [equation for equation in equations if max(equation.term.atoms) == atom]
        found.sort(key=lambda x: (degree(x.term, atom), degree(coefficients(x.term, atom)[-1])))
        yield from ((atom, found[0], other) for other in found[1:])


def _replacing(case: Case, old: Derivation, new: Derivation) -> Case:
    if old not in case.children:
        child = case.copy()
        del child.equations[old.term]
        child.add(new.noted("from the equations"))
        child.changed()
        case.children[old] = child
    return case.children[old]


def by_remainder(case: Case, fact: Fact) -> Derivation | None:
    """An equation that leaves no remainder on division by the known ones."""
    (term, _), back = case.cleared(fact)
    rest, times, parts = term, [], list[tuple[Term, Derivation]]()
    known = [*case.equations.values(), *case.relations.values()]
    for equation in sorted(known, key=lambda x: -max(x.term.atoms)):
        atom = max(equation.term.atoms)
        if lead := case.nonzero(coefficients(equation.term, atom)[-1]):
            steps, quotient, rest = pseudo_division(rest, equation.term, atom)
            parts = [(weight * lead.term**steps, x) for weight, x in parts] + [(quotient, equation)]
            times += [lead] * steps
    if rest.coefficients:
        return None
    return back(combine(term, "==", *parts, times=times).noted("it is {sum}"))
