"""Ways to show that a polynomial is positive, or not negative. Each returns a step or None."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations, pairwise, permutations
from math import prod

from proofs_check.digits import write_fraction
from proofs_check.symbolic import univariate
from proofs_check.symbolic.facts import Fact, equations, knowing
from proofs_check.symbolic.goals import Goal
from proofs_check.symbolic.polynomials import (
    Poly,
    coefficients,
    constant_term,
    degree,
    exact,
    scaled,
    total_degree,
)
from proofs_check.symbolic.steps import Step


def by_fact(goal: Goal) -> Step | None:
    """The goal is a positive multiple of a fact, plus a constant that is not negative."""
    poly = goal.claim.poly
    for fact in goal.facts:
        if fact.variables == goal.claim.variables and (ratio := poly.LC / fact.poly.LC) > 0:
            spare = Fact(poly - fact.poly * ratio, goal.claim.strict and not fact.strict)
            if spare.is_trivial:
                known = f"as {fact.text(goal.algebra)}" if spare.poly else "known"
                return goal.done(known, fact.because)
    return None


def by_terms(goal: Goal) -> Step | None:
    """Every term is a product of squares and of variables whose signs are known."""
    signs: dict[int, tuple[int, bool]] = {}  # of a variable: its sign, and whether it is never 0
    for fact in goal.facts:
        offset = constant_term(fact.poly)
        if len(fact.variables) == 1 == total_degree(fact.poly) and offset <= 0:
            known = (1 if fact.poly.LC > 0 else -1, fact.strict or offset < 0)
            if known[1] or fact.variables[0] not in signs:
                signs[fact.variables[0]] = known
    positive = False
    for powers, coefficient in goal.claim.poly.items():
        used = [(signs.get(at, (0, False)), power) for at, power in enumerate(powers) if power]
        if coefficient * prod(sign for (sign, _), power in used if power % 2) <= 0:
            return None
        positive |= all(nonzero for (_, nonzero), _ in used)
    if goal.claim.strict and not positive:
        return None
    return goal.done("no term is negative" + (", and one is positive" if goal.claim.strict else ""))


def by_solving(goal: Goal) -> Step | None:
    """Solve an equation for a variable, and put the answer in the goal and in every fact."""
    algebra = goal.algebra
    for zero, variable in _solvable(goal):
        if degree(zero.poly, variable) == 1:
            claim, *others = (
                Fact(algebra.reduced(fact.poly, zero.poly, variable), fact.strict, fact.because)
                for fact in (goal.claim, *goal.facts)
            )
            if not (step := goal.prove(claim.poly, claim.strict, knowing(algebra, (), others))):
                return None
            value = algebra.reduced(algebra.ring.gens[variable], zero.poly, variable)
            how = f"substitute {algebra.labels[variable]} = {algebra.text(value)}"
            return goal.done(how, [*zero.because, step])
    return None


def _solvable(goal: Goal) -> Iterator[tuple[Fact, int]]:
    for zero in equations(goal.facts):
        for variable in reversed(zero.variables):
            if coefficients(zero.poly, variable)[-1].is_ground:
                yield zero, variable


def by_roots(goal: Goal) -> Step | None:
    """Use an equation such as r^2 = x + y to lower a degree, or to square a root away."""
    algebra, poly, strict = goal.algebra, goal.claim.poly, goal.claim.strict
    for zero, variable in _solvable(goal):
        using = f"{algebra.text(zero.poly)} = 0"
        order = degree(zero.poly, variable)
        if degree(poly, variable) >= order:
            if step := goal.prove(algebra.reduced(poly, zero.poly, variable), strict):
                return goal.done(f"reduce by {using}", [*zero.because, step])
        elif order == 2 and variable in goal.claim.variables:
            free = coefficients(poly, variable)[0]
            for large, small in ((free, poly - free), (poly - free, free)):
                gap = algebra.times(large, large) - algebra.times(small, small)
                claims = Fact(large), Fact(algebra.reduced(gap, zero.poly, variable), strict)
                if (steps := goal.prove_all(claims)) is not None:
                    how = f"the part {algebra.text(large)} has the larger square, using {using}"
                    return goal.done(how, [*zero.because, *steps])
    return None


def by_factors(goal: Goal) -> Step | None:
    """Set aside the squares and the factors of known sign, and prove what is left."""
    algebra, strict = goal.algebra, goal.claim.strict
    constant, factors = algebra.factors(goal.claim.poly)
    if sum(power for _, power in factors) < 2:
        return None
    sign, steps, left = 1 if constant > 0 else -1, [], []
    for factor, power in factors:
        if power % 2 == 0 and not strict:
            continue
        if found := goal.sign(factor, strict, goal.depth):
            sign *= found[0] if power % 2 else 1
            steps.append(found[1])
        else:
            left.append((factor, power))
    if left == factors:
        return None
    if (rest := goal.prove_all([Fact(sign * algebra.product(left), strict)])) is None:
        return None
    scale = "" if constant == 1 else "-" if constant == -1 else f"{write_fraction(constant)}*"
    return goal.done(f"it factors as {scale}{algebra.product_text(factors)}", steps + rest)


def by_sturm(goal: Goal) -> Step | None:
    """In one variable, check the sign at every root and between every two."""
    if len(goal.claim.variables) > 1:
        return None
    algebra, variable = goal.algebra, goal.claim.variables[0]
    facts = [fact for fact in goal.facts if fact.variables == [variable]]
    integer = variable in algebra.integers
    if not univariate.impossible([*facts, goal.claim.negated()], variable, integer, algebra.budget):
        return None
    how = f"Sturm's theorem finds no {'integer' if integer else 'real'} value that breaks it"
    given = f", given {', '.join(fact.text(algebra) for fact in facts)}" if facts else ""
    return goal.done(how + given, [step for fact in facts for step in fact.because])


def by_discriminant(goal: Goal) -> Step | None:
    """a*w^2 + b*w + c, where w is a power of a variable, keeps its sign if 4ac >= b^2."""
    algebra, strict = goal.algebra, goal.claim.strict
    for variable in goal.claim.variables:
        parts = coefficients(goal.claim.poly, variable)
        half, odd = divmod(len(parts) - 1, 2)
        if odd or any(part for at, part in enumerate(parts) if at % half):
            continue
        c, b, a = parts[::half]
        claims = [Fact(a), Fact(4 * algebra.times(a, c) - algebra.times(b, b), strict)]
        if not strict and not a.is_ground:
            claims.append(Fact(c))  # for where a is 0
        if (steps := goal.prove_all(claims)) is not None:
            name = algebra.raised(algebra.labels[variable], half)
            how = f"complete the square in {name}: 4ac - b^2 = {algebra.text(claims[1].poly)}"
            return goal.done(how, steps)
    return None


def by_subtracting(goal: Goal) -> Step | None:
    """Take away a multiple of a fact that is not linear, and prove what is left."""
    algebra = goal.algebra
    for fact in goal.facts:
        if total_degree(fact.poly) < 2 or set(fact.variables).isdisjoint(goal.claim.variables):
            continue
        is_zero = Fact(-fact.poly) in goal.facts and not fact.strict
        for multiple in dict.fromkeys(_multiples(goal, fact.poly)):
            if not (is_zero or goal.search(Fact(multiple), goal.facts, 0)):
                continue
            strict = goal.claim.strict and not (fact.strict and multiple.is_ground)
            if step := goal.prove(goal.claim.poly - algebra.times(multiple, fact.poly), strict):
                how = f"subtract {algebra.text(multiple)} times {fact.text(algebra)}"
                return goal.done(how, [*fact.because, step])
    return None


def _multiples(goal: Goal, poly: Poly) -> Iterator[Poly]:
    """Multiples that cancel the goal or one of its terms, and then two plain guesses."""
    if whole := goal.algebra.quotient(goal.claim.poly, poly):
        yield whole
    ring, top = goal.algebra.ring, total_degree(poly)
    goal.algebra.budget.spend(len(poly) * len(goal.claim.poly))
    for powers, coefficient in poly.items():
        for wanted, target in goal.claim.poly.items():
            extra = ring.monomial_div(wanted, powers)
            if extra is not None and (sum(powers) == top or wanted == powers):
                yield scaled(ring.term_new(extra, 1), exact(target / coefficient))
    yield from (ring.one, goal.algebra.constant(Fraction(1, 2)))


def by_splitting(goal: Goal) -> Step | None:
    """Split on the order of the variables, on the sign of one, or on one against 1."""
    algebra, claim = goal.algebra, goal.claim
    if not 1 < len(claim.variables) <= 4 or total_degree(claim.poly) < 2:
        return None
    for cases in _splits(goal):
        steps = []
        for case in cases:
            if not (
                step := goal.prove(claim.poly, claim.strict, knowing(algebra, goal.facts, case))
            ):
                break
            steps.append(
                Step(f"That is the case {', '.join(fact.text(algebra) for fact in case)}.", (step,))
            )
        else:
            return goal.done(f"in {len(cases)} cases", steps)
    return None


def _splits(goal: Goal) -> Iterator[list[list[Fact]]]:
    unknowns = [goal.algebra.ring.gens[at] for at in goal.claim.variables]
    if not any(goal.sign(first - second, False, 0) for first, second in combinations(unknowns, 2)):
        orders = permutations(unknowns)
        yield [[Fact(larger - smaller) for larger, smaller in pairwise(order)] for order in orders]
    for point in (0, 1):
        for cut in (unknown - point for unknown in unknowns):
            if not goal.sign(cut, False, 0):
                yield [[Fact(cut)], [Fact(-cut)]]
                break
