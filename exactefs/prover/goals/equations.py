"""Known equations, solved one atom at a time, as in Wu's method."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction

from exactefs.prover.context.cases import Case, by_cases
from exactefs.prover.core.derivations import Derivation, combine
from exactefs.prover.core.errors import Inapplicable, NeedsCases, needs
from exactefs.prover.core.polynomials import (
    atom_term,
    coefficients,
    degree,
    factors,
    pseudo_division,
)
from exactefs.prover.goals.goal import Goal
from exactefs.prover.goals.induction import by_induction
from proofs_check.algebra.claims import Fact
from proofs_check.algebra.terms import Term

MAX_TERMS = 400


def by_elimination(case: Case, goal: Goal) -> Derivation | None:
    """In the case without an atom that one of its equations gives."""
    if not (simpler := _eliminating(case, list(case.facts.equations.values()))):
        raise Inapplicable("needs an equation that can be solved for an atom")
    return goal.prove(simpler) or by_induction(case, goal)


def by_radicands(case: Case, goal: Goal) -> Derivation | None:
    """With sqrt(x) as a new variable r, x is r^2."""
    simpler = case
    while next_ := _eliminating(simpler, _plain_roots(simpler)):
        simpler = next_
    needs(simpler is not case, "the root of a single atom")
    return goal.prove(simpler)


def _plain_roots(case: Case) -> list[Derivation]:
    return [x for x in case.forms.relations.values() if len(x.term.coefficients) == 2]


def _eliminating(case: Case, equations: list[Derivation]) -> Case | None:
    options = [(x, atom) for x in equations for atom in x.term.atoms if degree(x.term, atom) == 1]
    for equation, atom in sorted(options, key=lambda option: _cost(case, *option)):
        varies = case.algebra.free(atom_term(case.algebra, atom))
        if varies and (nonzero := case.facts.nonzero(coefficients(equation.term, atom)[1])):
            if (equation, atom) not in case.memory.children:
                with suppress(NeedsCases, Inapplicable):
                    case.memory.children[equation, atom] = _without(case, equation, atom, nonzero)
            if (equation, atom) in case.memory.children:
                return case.memory.children[equation, atom]
    return None


def _cost(case: Case, equation: Derivation, atom: int) -> tuple[bool, bool, bool, int, int]:
    algebra, term = case.algebra, equation.term
    plain = not algebra.free(coefficients(term, atom)[1])
    whole = atom_term(algebra, atom) in case.facts.integers
    return _is_inside(term, atom), not plain, whole, len(term.coefficients), -atom


def _is_inside(term: Term, atom: int) -> bool:
    """Whether the variable is also within one of the term's applications."""
    return any(atom in term.algebra.free(atom_term(term.algebra, x)) for x in term.atoms - {atom})


def _without(case: Case, equation: Derivation, atom: int, nonzero: Derivation) -> Case:
    algebra, term = case.algebra, atom_term(case.algebra, atom)
    rest, slope = coefficients(equation.term, atom)
    applied = any(algebra.atoms[x].function for x, value in case.forms.values.items() if not value)
    if algebra.is_variable(term) and applied and not _is_inside(equation.term, atom):
        # A variable is replaced inside the applications too.
        inverse, one = algebra.apply("inverse", slope), case.law("quotient", x=slope)
        defined = combine(term + rest * inverse, "==", (inverse, equation), (-term, one))
        if defined.fact not in case.premises:
            return case.given(nonzero).given(defined)
    return solved_for(case, equation, atom)


def solved_for(case: Case, equation: Derivation, atom: int) -> Case:
    """The case in which the atom has the value that the equation gives, outside applications."""
    (rest, slope), term = coefficients(equation.term, atom), atom_term(case.algebra, atom)
    child = case.copy()
    child.forms.relations = {
        x: known for x, known in case.forms.relations.items() if known is not equation
    }
    child.forms.revalue(atom, child.forms.quotient(term, -rest, slope, (1, equation)))
    child.settle()
    return child


def by_simpler_equations(case: Case, goal: Goal) -> Derivation | None:
    """Factor the known equations, solve a quadratic one, or divide one by another."""
    bound = ">" in goal.fact.relation and not goal.fact.is_absurd
    needs(not bound or len(case.facts.equations) > 1, "two known equations, for a bound")
    if not (simpler := _simplified(case)):
        raise Inapplicable("needs equations that can be made simpler")
    if isinstance(simpler, Fact):
        return by_cases(case, simpler, goal.fact, goal.prove)
    return goal.prove(simpler)


def _simplified(case: Case) -> Case | Fact | None:
    """A case with simpler equations, or a fact on which to split first."""
    equations = sorted(
        case.facts.equations.values(), key=lambda x: (degree(x.term), len(x.term.atoms))
    )
    for equation in equations:
        if len(parts := factors(equation.term)[1]) > 1:
            return Fact(parts[0][0], "==")
    for equation in equations:
        if len(equation.term.atoms) == 1 and degree(equation.term) == 2:
            return _solved_quadratic(case, equation)
    for atom, low, high in _pairs(equations):
        lead = coefficients(low.term, atom)[-1]
        if not case.facts.nonzero(lead):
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
                flat = Fact(coefficients(equation.term, atom)[1], "==")
                if not case.evident(flat) and not case.evident(flat.negated()):
                    return flat
    return None


def _solved_quadratic(case: Case, equation: Derivation) -> Case | Fact | None:
    algebra, (atom,) = case.algebra, equation.term.atoms
    c, b, a = coefficients(equation.term, atom)
    discriminant, half = b * b - a * c * 4, Fraction(1, 2)
    if not case.evident(Fact(discriminant, ">")):
        return None
    root = algebra.apply("power", discriminant, algebra.term(half))
    shifted = a * atom_term(algebra, atom) * 2 + b
    if not (other := case.premises.get(Fact(shifted - root, "!="))):
        return Fact(shifted - root, "==")
    squared = case.law("power-power", x=discriminant, a=half, b=2)
    known = combine(shifted + root, "==", (a * 4, equation), (-1, squared), times=[other])
    return case.given(known.noted("it is the equation's other root"))


def _pairs(equations: list[Derivation]) -> Iterator[tuple[int, Derivation, Derivation]]:
    """Two equations with the same last atom, that of lower degree in it first."""
    for atom in sorted({max(equation.term.atoms) for equation in equations}, reverse=True):
        found = [equation for equation in equations if max(equation.term.atoms) == atom]
        found.sort(key=lambda x: (degree(x.term, atom), degree(coefficients(x.term, atom)[-1])))
        yield from ((atom, found[0], other) for other in found[1:])


def _replacing(case: Case, old: Derivation, new: Derivation) -> Case:
    if old not in case.memory.children:
        child = case.copy()
        del child.facts.equations[old.term]
        child.add(new.noted("from the equations"))
        child.facts.changed()
        case.memory.children[old] = child
    return case.memory.children[old]


def by_remainder(case: Case, goal: Goal) -> Derivation | None:
    """An equation that leaves no remainder on division by the known ones."""
    needs(goal.fact.relation == "==" and case.facts.equations, "an equation, and a known one")
    (term, _), back = case.forms.cleared(goal.fact)
    rest, times, parts = term, [], list[tuple[Term, Derivation]]()
    known = [*case.facts.equations.values(), *case.forms.relations.values()]
    for equation in sorted(known, key=lambda x: -max(x.term.atoms)):
        atom = max(equation.term.atoms)
        if lead := case.facts.nonzero(coefficients(equation.term, atom)[-1]):
            steps, quotient, rest = pseudo_division(rest, equation.term, atom)
            parts = [(weight * lead.term**steps, x) for weight, x in parts] + [(quotient, equation)]
            times += [lead] * steps
    if rest.coefficients:
        return None
    return back(combine(term, "==", *parts, times=times).noted("it is {sum}"))
