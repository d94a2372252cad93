"""The search for values that meet the assumptions, and for values that also break the statement."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import pairwise
from math import ceil, floor, prod
from random import Random

from proofs_check.algebra.evaluation import Undefined, bits
from proofs_check.algebra.syntax import Expression, ExpressionError, TooLarge, walk
from proofs_check.symbolic import univariate
from proofs_check.symbolic.enclosures import Inconclusive, Point, truth_at
from proofs_check.symbolic.formulas import conjuncts, names_in
from proofs_check.symbolic.polynomials import Poly, exact, rational, total_degree, variables
from proofs_check.symbolic.steps import Budget, Stuck

# Simplest first, which is the order in which a witness is tidied.
SIMPLE = [
    Fraction(text)
    for text in ("0", "1", "-1", "2", "-2", "3", "1/2", "-1/2", "4", "5", "-3", "1/4", "3/2", "3/4")
] + [Fraction(text) for text in ("1/3", "6", "7", "9", "10", "-10", "1/10", "9/10", "100", "1/100")]
EXTREME = [sign * Fraction(10) ** k for k in (3, -3, 6, -6, 12, -12, 40, -40) for sign in (1, -1)]
NUDGES = [Fraction(text) for text in ("0", "0", "1", "-1", "1/10", "-1/10", "1e-12", "-1e-12")]


class Witnesses:
    """Draws points one variable at a time. The same statement always gets the same draws."""

    def __init__(
        self, statement: Expression, assumptions: Sequence[Expression], integers: Collection[str]
    ) -> None:
        self.statement, self.integers = statement, integers
        self.names = names_in(statement, *assumptions)
        self.assumptions = [
            (part, set(names_in(part))) for a in assumptions for part in conjuncts(a)
        ]
        self.satisfiable = False  # whether some point has met the assumptions
        numbers = {part.value for node in (statement, *assumptions) for part in walk(node)}
        self._written = [value + step for value in sorted(numbers) for step in (0, 1, -1)]
        self._random, self._budget = Random(0), Budget(0)
        self._roots: dict[Poly, list[Fraction]] = {}

    def counterexample(
        self, work: int, landmarks: Iterable[Poly] = (), until_satisfiable: bool = False
    ) -> dict[str, Fraction] | None:
        """Search with this much work, also near the roots of some polynomials in `names`."""
        self._budget = Budget(work)
        polys = [(p, set(variables(p))) for p in landmarks if total_degree(p) <= 40]
        with suppress(Stuck):
            while not (until_satisfiable and self.satisfiable):
                if (point := self._draw(polys)) is not None and self._breaks(point):
                    self._budget = Budget(work)
                    return self._tidied({name: point[name] for name in self.names})
                if not self.names:
                    break
        return None

    def _draw(self, landmarks: list[tuple[Poly, set[int]]]) -> dict[str, Fraction] | None:
        point: dict[str, Fraction] = {}
        for name in self._random.sample(self.names, len(self.names)):
            for value in self._candidates(name, point, landmarks):
                self._budget.spend(10)
                trial = {**point, name: value}
                if self._allowed(trial):
                    point = trial
                    break
            else:
                return None
        return point

    def _candidates(
        self, name: str, point: Point, landmarks: list[tuple[Poly, set[int]]]
    ) -> Iterator[Fraction]:
        random, at = self._random, self.names.index(name)
        known = {self.names.index(other): value for other, value in point.items()}
        self._budget.spend(20 + len(landmarks))
        near = [
            value
            for poly, used in landmarks
            if used - known.keys() == {at}
            for value in self._near_roots(poly, at, known)
        ]
        near += [(low + high) / 2 for low, high in pairwise(sorted(near))]
        beside = [value + step for value in point.values() for step in (0, 1, -1)]
        for _ in range(12):
            spread = [Fraction(random.randint(-60, 60), random.choice((1, 7, 20, 50)))]
            pools = [SIMPLE, SIMPLE, EXTREME, self._written, beside, spread, near, near, near]
            value = random.choice(random.choice([pool for pool in pools if pool]))
            yield Fraction(random.choice((floor, ceil))(value)) if name in self.integers else value

    def _near_roots(self, poly: Poly, at: int, known: dict[int, Fraction]) -> list[Fraction]:
        """Each rational root, and points on either side of every root."""
        size = total_degree(poly) * max(map(bits, known.values()), default=0)
        self._budget.spend(len(poly) * (25 + (size * size >> 17)))
        line = univariate.LINE.zero
        for powers, coefficient in poly.items():
            scale = prod(value ** powers[other] for other, value in known.items())
            line = line + univariate.LINE.term_new((powers[at],), coefficient * rational(scale))
        if line not in self._roots:
            roots, points = [], []
            if total_degree(line) == 1:
                roots = [exact(-line(0) / line.LC)]
            elif not line.is_ground and total_degree(line) <= 16 and univariate.is_small([line]):
                points = [end for ends in univariate.isolate([line], self._budget) for end in ends]
                linear = (f for f, _ in line.factor_list()[1] if f.degree() == 1)
                roots = [exact(-factor(0) / factor.LC) for factor in linear]
            self._roots[line] = points + [root + step for root in roots for step in NUDGES]
        return self._roots[line]

    def _allowed(self, point: Point) -> bool:
        """Whether every assumption that these values settle is true."""
        try:
            return all(
                truth_at(part, point, self._budget)
                for part, names in self.assumptions
                if names <= point.keys()
            )
        except (ExpressionError, Inconclusive):
            return False

    def _breaks(self, point: Point) -> bool:
        if any(point[name].denominator > 1 for name in self.names if name in self.integers):
            return False
        if not self._allowed(point):
            return False
        self.satisfiable = True
        try:
            return not truth_at(self.statement, point, self._budget)
        except Undefined:
            return True
        except (TooLarge, Inconclusive):
            return False

    def _tidied(self, point: dict[str, Fraction]) -> dict[str, Fraction]:
        with suppress(Stuck):
            for name in self.names * 2:
                simpler = SIMPLE[: SIMPLE.index(point[name])] if point[name] in SIMPLE else SIMPLE
                trials = ({**point, name: value} for value in simpler)
                point = next(filter(self._breaks, trials), point)
                point = self._halved(point, name)
        return point

    def _halved(self, point: dict[str, Fraction], name: str) -> dict[str, Fraction]:
        """Bisect towards 0 through the integers, for as long as the statement stays broken."""
        near = 0
        while point[name] not in SIMPLE and abs(point[name] - near) >= 2:
            middle = int((point[name] + near) / 2)
            if self._breaks(trial := {**point, name: Fraction(middle)}):
                point = trial
            else:
                near = middle
        return point
