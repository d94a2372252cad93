"""The search for values that meet the assumptions, and for values that also break the statement."""

import time
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from math import ceil, floor, prod
from random import Random

from flint import fmpz_poly

from exactefs.language.reals import Real, is_true, value_of
from exactefs.prover.core.polynomials import degree
from proofs_check.algebra.evaluation import Undefined, bits
from proofs_check.algebra.syntax import Expression, ExpressionError, free_names, parse, walk
from proofs_check.algebra.terms import Term
from proofs_check.algebra.univariate import Dense, cleared

Point = Mapping[str, Real]

# Simplest first, which is the order in which a witness is tidied.
SIMPLE = [
    Fraction(text)
    for text in ("0", "1", "-1", "2", "-2", "3", "1/2", "-1/2", "4", "5", "-3", "1/4", "3/2", "3/4")
] + [Fraction(text) for text in ("1/3", "6", "7", "9", "10", "-10", "1/10", "9/10", "100", "1/100")]
EXTREME = [sign * Fraction(10) ** k for k in (3, -3, 6, -6, 12, -12, 40, -40) for sign in (1, -1)]
NUDGES = [Fraction(text) for text in ("0", "0", "1", "-1", "1/10", "-1/10", "1e-12", "-1e-12")]
MAX_LANDMARKS, MAX_DEGREE, MAX_BITS = 60, 16, 2_000
QUADRATIC_ROOT = parse("(s*sqrt(b^2 - 4*a*c) - b)/(2*a)")


def conjuncts(node: Expression) -> list[Expression]:
    if node.kind != "and":
        return [node]
    return [part for operand in node.operands for part in conjuncts(operand)]


def truth_at(node: Expression, point: Point) -> bool:
    return is_true(node, lambda name, _: point[name.name])


def value_at(node: Expression, point: Point) -> Real:
    return value_of(node, lambda name, _: point[name.name])


class Witnesses:
    """Draws points one variable at a time. The same statement always gets the same draws."""

    def __init__(
        self, statement: Expression, assumptions: Sequence[Expression], integers: Collection[str]
    ) -> None:
        self.statement, self.integers = statement, integers
        self.names = free_names(statement, *assumptions)
        parts = [part for node in assumptions for part in conjuncts(node)]
        self.assumptions = [(part, set(free_names(part))) for part in parts]
        self.satisfiable = not assumptions  # whether some real point has met the assumptions
        self._defined = {
            name.name: value
            for part in parts
            if part.kind == "=="
            for name, value in (part.operands[::-1], part.operands)
            if name.kind == "name" and name.name not in free_names(value)
        }
        numbers = {part.value for node in (statement, *assumptions) for part in walk(node)}
        self._written = [value + step for value in sorted(numbers) for step in (0, 1, -1)]
        self._random, self._landmarks = Random(0), list[tuple[Term, dict[int, str]]]()
        self._deadline = 0.0

    def look_near(self, terms: Iterable[Term]) -> None:
        """Also try the roots of those that are polynomials in the variables."""
        self._landmarks = []
        for term in dict.fromkeys(terms):
            names = {atom: str(term.algebra.atoms[atom].name) for atom in term.atoms}
            small = len(term.coefficients) < 100 and 0 < degree(term) <= 40
            if small and set(names.values()) <= set(self.names):
                self._landmarks.append((term, names))
        del self._landmarks[MAX_LANDMARKS:]

    def counterexample(self, draws: int, seconds: float) -> dict[str, Fraction] | None:
        for point in self._points(draws, seconds):
            exact = {name: x for name in self.names if isinstance(x := point[name], Fraction)}
            if len(exact) == len(self.names) and self._breaks(exact):
                self._deadline = time.thread_time() + 1
                return self._tidied(exact)
        return None

    def meet_assumptions(self, draws: int, seconds: float) -> bool:
        return self.satisfiable or next(self._points(draws, seconds), None) is not None

    def _points(self, draws: int, seconds: float) -> Iterator[Point]:
        self._deadline = time.thread_time() + seconds
        for _ in range(draws if self.names else 1):
            if time.thread_time() > self._deadline:
                return
            if (point := self._draw()) is not None:
                self.satisfiable = True
                yield point

    def _draw(self) -> Point | None:
        point: dict[str, Real] = {}
        left = self._random.sample(self.names, len(self.names))
        while left:
            name = min(left, key=lambda x: self._waits(x, point))
            left.remove(name)
            trials = ({**point, name: value} for value in self._candidates(name, point))
            if (found := next((x for x in trials if self._allowed(x, name)), None)) is None:
                return None
            point = found
        return point if self._allowed(point, None) else None

    def _waits(self, name: str, point: Point) -> bool:
        return name in self._defined and not point.keys() >= set(free_names(self._defined[name]))

    def _candidates(self, name: str, point: Point) -> Iterator[Real]:
        if name in self._defined and not self._waits(name, point):
            with suppress(ExpressionError):
                yield value_at(self._defined[name], point)
            return
        random = self._random
        known = {other: value for other, value in point.items() if isinstance(value, Fraction)}
        lines = [
            _on_line(term, names, known)
            for term, names in self._landmarks
            if set(names.values()) - known.keys() == {name}
        ]
        near = [value for line in lines for value in _near_roots(line)]
        near += [(low + high) / 2 for low, high in pairwise(sorted(near))]
        beside = [value + step for value in known.values() for step in (0, 1, -1)]
        for _ in range(12):
            spread = [Fraction(random.randint(-60, 60), random.choice((1, 7, 20, 50)))]
            pools = [SIMPLE, SIMPLE, EXTREME, self._written, beside, spread, near, near, near]
            value = random.choice(random.choice([pool for pool in pools if pool]))
            yield Fraction(random.choice((floor, ceil))(value)) if name in self.integers else value
        roots = [root for line in lines for root in _closed_roots(line)]
        yield from random.sample(roots, min(len(roots), 8))

    def _allowed(self, point: Point, name: str | None) -> bool:
        """Whether each assumption that this variable's value settles is true."""
        if time.thread_time() > self._deadline:
            return False
        if name and name in self.integers and getattr(point[name], "denominator", 0) != 1:
            return False
        try:
            return all(
                truth_at(part, point)
                for part, names in self.assumptions
                if (name in names and names <= point.keys()) or not (name or names)
            )
        except ExpressionError:
            return False

    def _breaks(self, point: Point) -> bool:
        try:
            return not truth_at(self.statement, point)
        except Undefined:
            return True
        except ExpressionError:
            return False

    def _still_breaks(self, point: Point, name: str) -> bool:
        return self._allowed(point, name) and self._breaks(point)

    def _tidied(self, point: dict[str, Fraction]) -> dict[str, Fraction]:
        for name in self.names * 2:
            simpler = SIMPLE[: SIMPLE.index(point[name])] if point[name] in SIMPLE else SIMPLE
            trials = ({**point, name: value} for value in simpler)
            point = next((x for x in trials if self._still_breaks(x, name)), point)
            point = self._rounded(self._halved(point, name), name)
        return point

    def _rounded(self, point: dict[str, Fraction], name: str) -> dict[str, Fraction]:
        scales = [10**k for k in range(15) if 10**k < point[name].denominator // 10]
        near = (Fraction(to(point[name] * x), x) for x in scales for to in (floor, ceil))
        trials = ({**point, name: value} for value in near if point[name] not in SIMPLE)
        return next((x for x in trials if self._still_breaks(x, name)), point)

    def _halved(self, point: dict[str, Fraction], name: str) -> dict[str, Fraction]:
        """Bisect towards 0 through the integers, for as long as the statement stays broken."""
        near = 0
        while point[name] not in SIMPLE and abs(point[name] - near) >= 2:
            middle = int((point[name] + near) / 2)
            if self._still_breaks(trial := {**point, name: Fraction(middle)}, name):
                point = trial
            else:
                near = middle
        return point


def _on_line(term: Term, names: Mapping[int, str], known: Mapping[str, Fraction]) -> Dense:
    """A multiple of the term, as a polynomial in the one variable that has no value yet."""
    if degree(term) * max(map(bits, known.values()), default=0) > 10 * MAX_BITS:
        return ()
    line = [Fraction(0)] * (degree(term) + 1)
    for monomial, coefficient in term.coefficients.items():
        values = [known[names[atom]] for atom in monomial if names[atom] in known]
        line[len(monomial) - len(values)] += prod(values, start=coefficient)
    return cleared(line)


@lru_cache(maxsize=2_000)
def _irreducible(line: Dense) -> list[Dense]:
    if len(line) > 2 and len(line) <= MAX_DEGREE + 1 and max(map(abs, line)) < 2**MAX_BITS:
        return [tuple(map(int, part.coeffs())) for part, _ in fmpz_poly(list(line)).factor()[1]]
    return [line] if len(line) == 2 else []


@lru_cache(maxsize=2_000)
def _near_roots(line: Dense) -> list[Fraction]:
    """Each rational root, and points on either side of every root."""
    found = []
    for part in _irreducible(line):
        if len(part) == 2:
            found += [Fraction(-part[0], part[1]) + step for step in NUDGES]
            continue
        for root, _ in fmpz_poly(list(part)).complex_roots():
            if root.imag == 0:
                digits, shift = map(int, root.real.mid().man_exp())
                near = digits * Fraction(2) ** shift
                found += [
                    round(near, k) + Fraction(side, 10**k) for k in (1, 12) for side in (1, -1)
                ]
    return found


def _closed_roots(line: Dense) -> Iterator[Real]:
    for part in (part for part in _irreducible(line) if len(part) == 3):
        for side in (1, -1) if part[1] ** 2 > 4 * part[0] * part[2] else ():
            yield value_at(
                QUADRATIC_ROOT, dict(zip("cbas", map(Fraction, (*part, side)), strict=True))
            )
