"""Sums and products over a range: guess a closed form or a bound, and prove it by induction."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import chain

from exactefs.prover.context.cases import Case
from exactefs.prover.core.atoms import depends, moving_atoms
from exactefs.prover.core.derivations import Derivation, added, suppose
from exactefs.prover.core.errors import Inapplicable, NeedsCases, needs
from exactefs.prover.core.polynomials import (
    atom_term,
    coefficients,
    common_factor,
    degree,
    division,
    factors,
    grouped,
)
from exactefs.prover.goals.goal import Goal
from exactefs.prover.goals.induction import induct
from exactefs.prover.oracles.telescoping import antidifference, shift_free_parts
from exactefs.prover.signs.estimates import atoms_of
from proofs_check.algebra.claims import Fact
from proofs_check.algebra.terms import Operand, Term

MAX_RANGES = 4


class Range:
    """A sum or a product, with a new variable `m` as its index and for its upper end."""

    def __init__(self, case: Case, goal: Goal, atom: int) -> None:
        self.case, self.algebra, self.goal, self.atom = case, case.algebra, goal, atom
        self.function, (body, index, self.low, self.high), _ = self.algebra.atoms[atom]
        self.m = self.algebra.variable(f"m#{atom}")
        self.body = self.algebra.substitute(body, {index: self.m})
        self.partial = self.algebra.apply(self.function, self.body, self.m, self.low, self.m)
        self.inside = case.given(suppose(Fact(self.m, "integer")))
        self.inside = self.inside.given(suppose(Fact(self.m - self.low, ">=")))

    def at(self, term: Term, value: Operand) -> Term:
        return self.algebra.substitute(term, {self.m: self.algebra.term(value)})

    def proved(self, gap: Term, relation: str) -> Derivation | None:
        """A fact about the partial range, at the range's own end."""
        start = self.low if self.case.evident(Fact(self.high - self.low, ">=")) else self.low - 1
        return induct(self.case, self.goal.needing(Fact(gap, relation)), self.m, start, self.high)

    def step_ratio(self, term: Term) -> tuple[Term, Term]:
        """The next term over this one, which must be a quotient of polynomials in m."""
        inverse = self.algebra.apply("inverse", term)
        away = self.inside.assuming(Fact(term, "!="))
        top, bottom, _ = away.forms.normal(self.at(term, self.m + 1) * inverse)
        if (moving_atoms(top, self.m) | moving_atoms(bottom, self.m)) - self.m.atoms:
            raise Inapplicable
        return top, bottom


def with_lemmas(case: Case, goal: Goal) -> Derivation | None:
    """Prove the goal in a case that knows more about one of its ranges."""
    needs(goal.inductive, "a goal that is no step of another")
    term = case.forms.cleared(goal.fact)[0].term
    atoms = _untried(case, [term, *case.facts.equations]) or _untried(case, [*case.facts.signs])
    needs(0 < len(atoms) <= MAX_RANGES, f"1 to {MAX_RANGES} sums or products")
    found = Range(case, goal, atoms[0])
    for known in _lemmas(found, term, goal.fact.relation):
        richer = case.given(known) if known else case.copy()
        richer.memory.used.add(("lemmas", found.atom))
        if (known or len(atoms) > 1) and (proof := goal.prove(richer)):
            return proof
        if known and known.fact.relation == "==":
            break
    return None


def _untried(case: Case, terms: list[Term]) -> list[int]:
    atoms = {x for term in terms for x in atoms_of(case, term, "sum", "product")}
    return [atom for atom in sorted(atoms) if ("lemmas", atom) not in case.memory.used]


def _lemmas(found: Range, goal: Term, relation: str) -> Iterator[Derivation | None]:
    """A product's closed form has factorials, which are harder to bound than its factors."""
    kinds = [_exact(found), _bounding(found, goal, relation)]
    yield from chain(*(kinds[::-1] if found.function == "product" else kinds))
    yield found.proved(found.partial, ">" if found.function == "product" else ">=")


def _exact(found: Range) -> Iterator[Derivation]:
    for exact in (closed_form, _binomial_theorem):
        with suppress(NeedsCases, Inapplicable):
            if known := exact(found):
                yield known


def _bounding(found: Range, goal: Term, relation: str) -> Iterator[Derivation]:
    case = found.case
    parts = coefficients(goal, found.atom)
    if len(parts) == 2 and ">" in relation:
        for side in (side for side in (1, -1) if case.facts.may_hold(parts[1] * side)):
            for bound in _bounds(found, parts):
                with suppress(NeedsCases, Inapplicable):
                    last = found.at(bound, found.high)
                    gap = (atom_term(case.algebra, found.atom) - last) * side
                    rest = case.forms.cleared(Fact(parts[0] + parts[1] * last, ">="))[0].term
                    if not (case.facts.may_hold(rest) and case.facts.may_hold(gap)):
                        continue
                    needed = ">=" if case.facts.may_hold(rest, True) else relation
                    if known := found.proved((found.partial - bound) * side, needed):
                        yield known


def closed_form(found: Range) -> Derivation | None:
    algebra, m = found.algebra, found.m
    top, bottom, _ = found.inside.assuming(Fact(found.high - m, ">=")).forms.normal(found.body)
    varying = moving_atoms(top, m) - m.atoms
    if found.function == "product":
        above, below, shifted = shift_free_parts(top, bottom, m)
        below, above, unshifted = shift_free_parts(below, above, m)
        shifted *= algebra.apply("inverse", unshifted)
        rising, rate = _factorials(found, above, below)
        whole = algebra.apply("power", rate, m - found.low + 1) * found.at(shifted, m + 1) * rising
        whole *= algebra.apply("inverse", found.at(shifted, found.low))
    else:
        whole = algebra.term(0)
        for key, weight in grouped(top, varying).items():
            part = Term(algebra, {key: 1}) * weight
            ratio = found.step_ratio(part * algebra.apply("inverse", bottom))
            above, below = antidifference(*ratio, m)
            common = common_factor(above * part, below * bottom)
            above, below = (division(x, common)[0] for x in (above * part, below * bottom))
            before = above * algebra.apply("inverse", below)
            whole += found.at(before, m + 1) - found.at(before, found.low)
    return found.proved(found.partial - whole, "==")


def _factorials(found: Range, above: Term, below: Term) -> tuple[Term, Term]:
    """The product of the quotient's factors m + c and c - m, and the factors that lack m."""
    algebra, m = found.algebra, found.m
    whole = rate = algebra.term(1)
    for term, side in ((above, 1), (below, -1)):
        number, parts = factors(term)
        rate *= number**side
        for part, count in parts:
            exponent = algebra.term(side * count)
            if not depends(part, m):
                rate *= algebra.apply("power", part, exponent)
                continue
            if not found.case.evident(Fact(found.at(part, found.high), ">")):
                part, rate = -part, rate * (-1) ** count
            slope, first = (found.at(part, m + 1) - part).constant, found.at(part, found.low)
            needs(slope in (1, -1), "factors that are consecutive integers")
            large, small = (part, first - 1) if slope == 1 else (first, part - 1)
            quotient = algebra.apply("factorial", large)
            quotient *= algebra.apply("inverse", algebra.apply("factorial", small))
            whole *= algebra.apply("power", quotient, exponent)
    return whole, rate


def _binomial_theorem(found: Range) -> Derivation | None:
    """A sum of binomial(n, m) times a geometric term."""
    algebra, m = found.algebra, found.m
    choose = algebra.apply("binomial", found.high, m)
    parts = coefficients(found.body, min(choose.atoms, default=-1))
    if found.function != "sum" or found.low.constant != 0 or len(parts) != 2:
        return None
    top, bottom = found.step_ratio(parts[1])
    x, first = top * algebra.apply("inverse", bottom), found.at(parts[1], 0)
    plain = algebra.apply("sum", choose * algebra.apply("power", x, m), m, found.low, m)
    if depends(x, m) or not (same := found.proved(found.partial - first * plain, "==")):
        return None
    theorem = found.case.law("binomial-theorem", x=x, y=1, n=found.high)
    return added(algebra, (1, same), (first, theorem.noted("by the binomial theorem")))


def _bounds(found: Range, goal: list[Term]) -> Iterator[Term]:
    """Terms in m that may bound the partial range, from above or from below."""
    algebra, m, low = found.algebra, found.m, found.low
    ends, count = [found.at(found.body, end) for end in (low, found.high)], m - low + 1
    if found.function == "product":
        yield algebra.term(1)
        yield from (algebra.apply("power", end, count) for end in ends)
        return
    yield algebra.term(0)
    yield from (end * count for end in ends)
    if integral := _integral(found):
        yield integral - found.at(integral, low - 1)
        yield found.at(integral, m + 1) - found.at(integral, low)
        yield ends[0] + integral - found.at(integral, low)
    # The goal's own bound, less a geometric bound on the tail.
    limit = -goal[0] * algebra.apply("inverse", goal[1])
    yield from (limit - found.at(found.body, m + 1) * scale for scale in (2, 3))


def _integral(found: Range) -> Term | None:
    """Of a body that is a multiple of (m + a)^p, or of log(m + a)."""
    algebra, m = found.algebra, found.m
    atoms = list(moving_atoms(found.body, m))
    if len(found.body.coefficients) != 1 or len(atoms) != 1:
        return None
    base, exponent = atom_term(algebra, atoms[0]), algebra.term(degree(found.body, atoms[0]))
    weight = coefficients(found.body, atoms[0])[-1]
    while (function := found.case.function_of(base)) in ("inverse", "power", "log"):
        inner, *power = algebra.atoms[min(base.atoms)].arguments
        if function == "log":
            return weight * inner * (base - 1) if not depends(inner - m, m) else None
        base, exponent = inner, exponent * (power[0] if power else -1)
        if len(base.coefficients) == 1 and base.atoms == m.atoms:
            weight *= algebra.apply("power", found.at(base, 1), exponent)
            base, exponent = m, exponent * degree(base)
    slope = found.at(base, m + 1) - base
    if depends(slope, m) or depends(exponent, m):
        return None
    weight *= algebra.apply("inverse", slope)
    if exponent.constant == Fraction(-1):
        return weight * algebra.apply("log", base)
    raised = algebra.apply("power", base, exponent + 1)
    return weight * raised * algebra.apply("inverse", exponent + 1)
