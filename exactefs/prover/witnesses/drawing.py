"""The search for values that meet the assumptions, and for values that also break the statement."""

import time
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import pairwise
from math import ceil, floor
from random import Random

from exactefs.language.reals import Real
from exactefs.notation.trees import conjuncts
from exactefs.prover.core.polynomials import degree
from exactefs.prover.witnesses.faults import Fault, Proves, fault, is_finite
from exactefs.prover.witnesses.points import SHAPES, Missing, Point, closed, key_of, value_at
from exactefs.prover.witnesses.roots import closed_roots, near_roots, on_line
from proofs_check.algebra.evaluation import bits
from proofs_check.algebra.syntax import Expression, ExpressionError, free_names, walk
from proofs_check.algebra.syntax_tree import COMPARISONS, QUANTIFIERS
from proofs_check.algebra.terms import Term

Serves = Callable[[Point, str], bool]  # whether a point will do, with this one value changed

# Simplest first, which is the order in which a witness is tidied.
SIMPLE = [
    Fraction(text)
    for text in ("0", "1", "-1", "2", "-2", "3", "1/2", "-1/2", "4", "5", "-3", "1/4", "3/2", "3/4")
] + [Fraction(text) for text in ("1/3", "6", "7", "9", "10", "-10", "1/10", "9/10", "100", "1/100")]
EXTREME = [sign * Fraction(10) ** k for k in (3, -3, 6, -6, 12, -12, 40, -40) for sign in (1, -1)]
LONGEST, DRAWS_A_LENGTH = 5, 40  # short sequences are tried first
MAX_LANDMARKS, MAX_ENTRIES = 60, 40


class Witnesses:
    """Draws points one value at a time. The same statement always gets the same draws.

    `proves` is asked, with the seconds that are left, about what no evaluation can show.
    """

    def __init__(
        self,
        statement: Expression,
        assumptions: Sequence[Expression],
        integers: Collection[str],
        proves: Callable[[Expression, float], bool],
    ) -> None:
        self.names, self.satisfiable = free_names(statement, *assumptions), not assumptions
        while statement.kind == "implies" and _is_quantified(statement.operands[0]):
            assumptions, statement = [*assumptions, statement.operands[0]], statement.operands[1]
        self.statement, self.integers, self._prover = statement, integers, proves
        parts = [part for node in assumptions for part in conjuncts(node)]
        self.assumptions = [(part, set(free_names(part))) for part in parts if is_finite(part)]
        self.unbounded = [part for part in parts if not is_finite(part)]
        nodes = [node for part in (statement, *parts) for node in walk(part)]
        self.has_unknowns = any(node.is_unknown for node in nodes)
        endless = [part for part in (*conjuncts(statement), *parts) if not is_finite(part)]
        self.shaped = {
            key_of(x, "shape"): x for part in endless for x in walk(part) if x.is_unknown
        }
        ranges = [x for x in nodes if x.is_ranged or x.calls(*QUANTIFIERS)]
        self._lengths = free_names(*(end for x in ranges for end in x.operands[2:]))
        self._defined = {
            name.name: value
            for part, _ in self.assumptions
            if part.kind == "=="
            for name, value in (part.operands[::-1], part.operands)
            if name.kind == "name" and name.name not in free_names(value)
        }
        numbers = {part.value for part in nodes}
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

    def counterexample(
        self, draws: int, seconds: float
    ) -> tuple[dict[str, Fraction], Fault] | None:
        """A point in fractions that meets the assumptions, and what goes wrong there."""
        deniable = not is_finite(self.statement)
        for point in self._points(draws, seconds):
            exact = {name: x for name, x in point.items() if isinstance(x, Fraction)}
            if len(exact) < len(point):
                continue
            if self._fault(exact):
                outer, self._deadline = self._deadline, time.thread_time() + 1
                exact = self._tidied(exact)
                self._deadline = time.thread_time() + 1
                if self._is_confirmed(exact) and (found := self._fault(exact)):
                    return exact, found
                self._deadline = outer
            elif deniable and all(bits(value) < 5 for value in exact.values()):
                # This takes a proof, so one plain point in each round is all that is tried.
                deniable = False
                if (found := self._fault(exact, self._proves)) and self._is_confirmed(exact):
                    return exact, found
        return None

    def meet_assumptions(self, draws: int, seconds: float) -> bool:
        points = self._points(draws, seconds)
        self.satisfiable = self.satisfiable or any(map(self._is_confirmed, points))
        return self.satisfiable

    def _proves(self, condition: Expression) -> bool:
        return self._prover(condition, self._deadline - time.thread_time())

    def _is_confirmed(self, point: Point) -> bool:
        """Whether the assumptions that could only be sampled are proved there."""
        with suppress(ExpressionError):
            return all(self._proves(closed(part, point)) for part in self.unbounded)
        return False

    def _points(self, draws: int, seconds: float) -> Iterator[Point]:
        self._deadline = time.thread_time() + seconds
        for drawn in range(draws if self.names or self.has_unknowns else 1):
            if time.thread_time() > self._deadline:
                return
            if (point := self._draw(2 + drawn // DRAWS_A_LENGTH)) is not None:
                self.satisfiable |= not self.unbounded
                yield point

    def _draw(self, longest: int) -> Point | None:
        random = self._random
        point: Point = {key: Fraction(random.randrange(len(SHAPES))) for key in self.shaped}
        left = random.sample(self.names, len(self.names))
        while name := self._next(point, left):
            left = [other for other in left if other != name]
            trials = ({**point, name: value} for value in self._candidates(name, point, longest))
            fitted = (x for trial in trials for x in self._fitted(trial, name))
            found = next((x for x in fitted if self._allowed(x, name, partly=True)), None)
            if found is None or len(found) > len(self.names) + MAX_ENTRIES:
                return None
            point = found
        return point if self._allowed(point, None) else None

    def _next(self, point: Point, left: Sequence[str]) -> str | None:
        """A variable, or else the first entry of an unknown that some evaluation asks for."""
        name = min(left, key=lambda x: self._waits(x, point), default=None)
        if not self.has_unknowns or (
            name and (name not in self._defined or self._waits(name, point))
        ):
            return name
        parts = [*(part for part, _ in self.assumptions), *self.unbounded, self.statement]
        for node in [self._defined[name]] if name else parts:
            try:
                (fault if node.is_condition else value_at)(node, point)
            except Missing as missing:
                return missing.key
            except ExpressionError:
                pass
        return name

    def _waits(self, name: str, point: Point) -> bool:
        return name in self._defined and not point.keys() >= set(free_names(self._defined[name]))

    def _candidates(self, name: str, point: Point, longest: int) -> Iterator[Real]:
        if name in self._defined and not self._waits(name, point):
            with suppress(ExpressionError):
                yield value_at(self._defined[name], point)
            return
        random = self._random
        if self.has_unknowns and name in self._lengths and random.random() < 0.9:
            yield from (Fraction(random.randint(0, min(longest, LONGEST))) for _ in range(8))
        known = {other: value for other, value in point.items() if isinstance(value, Fraction)}
        lines = [
            on_line(term, names, known)
            for term, names in self._landmarks
            if set(names.values()) - known.keys() == {name}
        ]
        near = [value for line in lines for value in near_roots(line)]
        near += [(low + high) / 2 for low, high in pairwise(sorted(near))]
        beside = [value + step for value in known.values() for step in (0, 1, -1)]
        for _ in range(12):
            spread = [Fraction(random.randint(-60, 60), random.choice((1, 7, 20, 50)))]
            pools = [SIMPLE, SIMPLE, EXTREME, self._written, beside, spread, near, near, near]
            pools += [SIMPLE] * 6 if self.has_unknowns else []
            value = random.choice(random.choice([pool for pool in pools if pool]))
            yield Fraction(random.choice((floor, ceil))(value)) if name in self.integers else value
        roots = [root for line in lines for root in closed_roots(line)]
        yield from random.sample(roots, min(len(roots), 8))

    def _fitted(self, point: Point, name: str) -> Iterator[Point]:
        """The point, and for an entry also the value that would mend a linear assumption."""
        yield point
        with suppress(ExpressionError, Missing):
            found = None if name in self.names else self._broken(point, name, partly=True)
            if found and found.condition.kind in COMPARISONS:
                gap = Expression("-", found.condition.operands)
                low, high = (value_at(gap, {**found.point, name: x}) for x in SIMPLE[:2])
                if isinstance(low, Fraction) and isinstance(high, Fraction) and low != high:
                    root, step = low / (low - high), self._random.choice(SIMPLE)
                    yield from ({**point, name: root + x} for x in (step, -step, 0))

    def _allowed(self, point: Point, name: str | None, partly: bool = False) -> bool:
        """Whether the assumptions that `name` bears on hold: all, if it is None."""
        if time.thread_time() > self._deadline:
            return False
        if name and name in self.integers and getattr(point[name], "denominator", 0) != 1:
            return False
        try:
            return not self._broken(point, name, partly)
        except (ExpressionError, Missing):
            return False

    def _broken(self, point: Point, name: str | None, partly: bool) -> Fault | None:
        """While the point is `partly` drawn, an assumption that lacks a value is passed over."""
        parts = [
            part
            for part, names in self.assumptions
            if names <= point.keys() and (name in names or name not in self.names)
        ]
        for part in parts if partly else [*parts, *self.unbounded]:
            with suppress(*[Missing] * partly):
                if found := fault(part, point):
                    return found
        return None

    def _fault(self, point: Point, proves: Proves | None = None) -> Fault | None:
        with suppress(ExpressionError, Missing):
            return fault(self.statement, point, proves)
        return None

    def _tidied(self, point: dict[str, Fraction]) -> dict[str, Fraction]:
        """With simpler values and fewer entries, but the assumptions met and the fault kept."""

        def serves(trial: Point, name: str | None) -> bool:
            early = time.thread_time() < self._deadline
            return early and bool(self._fault(trial)) and self._allowed(trial, name)

        for name in [*self.names, *(x for x in point if x not in (*self.names, *self.shaped))] * 2:
            if name not in point:
                continue
            fewer = {key: value for key, value in point.items() if key != name}
            if name not in self.names and "#" not in name and serves(fewer, None):
                point = fewer
                continue
            simpler = SIMPLE[: SIMPLE.index(point[name])] if point[name] in SIMPLE else SIMPLE
            trials = ({**point, name: value} for value in simpler)
            point = next((x for x in trials if serves(x, name)), point)
            point = _rounded(_halved(point, name, serves), name, serves)
        return point


def _rounded(point: dict[str, Fraction], name: str, serves: Serves) -> dict[str, Fraction]:
    scales = [10**k for k in range(15) if 10**k < point[name].denominator // 10]
    near = (Fraction(to(point[name] * x), x) for x in scales for to in (floor, ceil))
    trials = ({**point, name: value} for value in near if point[name] not in SIMPLE)
    return next((x for x in trials if serves(x, name)), point)


def _halved(point: dict[str, Fraction], name: str, serves: Serves) -> dict[str, Fraction]:
    """Bisect towards 0 through the integers, for as long as the statement stays broken."""
    near = 0
    while point[name] not in SIMPLE and abs(point[name] - near) >= 2:
        middle = int((point[name] + near) / 2)
        if serves(trial := {**point, name: Fraction(middle)}, name):
            point = trial
        else:
            near = middle
    return point


def _is_quantified(node: Expression) -> bool:
    return not is_finite(node) or any(part.calls(*QUANTIFIERS) for part in walk(node))
