"""Names for the shares of a real instance's optimum, which also fit the instances near it."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import permutations, product
from typing import NamedTuple

from exactefs.explore.engine.smt import Point, value_at
from proofs_check.contract import IndexedContract
from proofs_check.fairness import rows_of
from proofs_check.theorem.axioms import Axioms, Optimum
from proofs_check.theorem.logic import ZERO, Exact, Linear, total

MOST_EQUATIONS = 300


class Root(NamedTuple):
    """The share of a task at which its pays, times the slopes, add up to the level."""

    task: int
    slopes: tuple[Exact, ...]
    level: Linear


def wage(axioms: Axioms, task: int, agent: int) -> Root:
    return Root(task, tuple(int(i == agent) for i in axioms.agents), axioms.cost[task][agent])


def crossings(axioms: Axioms, point: Point) -> Iterator[Root]:
    """The shares at which two agents gain alike, where the model has one."""
    for task, (i, j) in product(axioms.tasks, permutations(axioms.agents, 2)):
        values, costs = axioms.value[task], axioms.cost[task]
        level = costs[i] - costs[j]
        if 0 < value_at(level, point) < value_at(values[i] - values[j], point):
            yield Root(task, tuple((at == i) - (at == j) for at in axioms.agents), level)


class Vertex:
    """The equations that an optimal contract meets, in the pays of shares that have no name yet."""

    def __init__(
        self, axioms: Axioms, optimum: Optimum, point: Point, terms: IndexedContract
    ) -> None:
        self.axioms, self.optimum, self.terms = axioms, optimum, terms
        self.point = dict(point)
        self.pays = [
            [
                self._new(f"pay {i} {k}", terms.shares[k] * value_at(value, point))
                for i, value in enumerate(values)
            ]
            for k, values in enumerate(axioms.value)
        ]
        self.subsidies = [
            self._new(f"subsidy {i}", paid) if paid else ZERO
            for i, paid in enumerate(terms.subsidies)
        ]
        self.equations = self._without_subsidies([x for x in self._slacks() if not self._at(x)])

    def root(self, task: int, named: dict[int, int]) -> Root | None:
        """The plainest equation that fixes this task's share, given the shares of these tasks."""
        known = {
            name: self.axioms.shares[share].pays[i]
            for k, share in named.items()
            for i, pay in enumerate(self.pays[k])
            for name in pay.terms
        }
        own = [name for pay in self.pays[task] for name in pay.terms]
        values = [self._at(value) for value in self.axioms.value[task]]
        for equation in self.equations:
            slopes = [equation.terms.get(name, 0) for name in own]
            rest = {name: x for name, x in equation.terms.items() if name not in own}
            rise = sum(slope * value for slope, value in zip(slopes, values, strict=True))
            if rise and all(name in known or name in self.axioms.unknowns for name in rest):
                scale = Fraction(1 if rise > 0 else -1) / max(max(slopes), -min(slopes))
                level = total(known.get(x, Linear({x: 1})) * -factor for x, factor in rest.items())
                return Root(task, tuple(slope * scale for slope in slopes), level * scale)
        return None

    def _new(self, name: str, value: Fraction) -> Linear:
        self.point[name] = value
        return Linear({name: 1})

    def _at(self, form: Linear) -> Fraction:
        return value_at(form, self.point)

    def _slacks(self) -> Iterator[Linear]:
        """Forms that are not negative near the contract: the rows, with each gain at its branch."""
        axioms, optimum = self.axioms, self.optimum
        seen: list[list[list[Linear]]] = [[[] for _ in axioms.agents] for _ in axioms.agents]
        for k, i in product(axioms.tasks, axioms.agents):
            gain = self.pays[k][i] - axioms.cost[k][i]
            works = i == self.terms.owners[k] or self._at(gain) > 0
            seen[i][self.terms.owners[k]].append(gain if works else ZERO)
            yield gain
        if optimum.budget is not None:
            yield optimum.budget - total(self.subsidies)
        for (i, j, _), row in rows_of(optimum.notion, len(axioms.agents)).items():
            parts = [total(seen[a][b]) * factor for (a, b), factor in row.views.items()]
            parts += [self.subsidies[a] * factor for a, factor in row.subsidies.items()]
            if leaves_out := optimum.notion.leaves_out:
                choose = max if leaves_out == "some" else min
                parts.append(choose(seen[i][j], key=self._at, default=ZERO))
            yield total([*parts, optimum.tolerance * row.tolerance])

    def _without_subsidies(self, tight: Sequence[Linear]) -> list[Linear]:
        """Add up rows so that the subsidies cancel: under efs, these are the cycles of no envy."""
        for name in (name for subsidy in self.subsidies for name in subsidy.terms):
            rising = [row for row in tight if row.terms.get(name, 0) > 0]
            falling = [row for row in tight if row.terms.get(name, 0) < 0]
            sums = [
                up * -down.terms[name] + down * up.terms[name]
                for up, down in product(rising, falling)
            ]
            tight = _plainest([*(row for row in tight if name not in row.terms), *sums])
        return _plainest(tight)


def _plainest(forms: Sequence[Linear]) -> list[Linear]:
    distinct = {frozenset(form.terms.items()): form for form in forms if form.terms}
    return sorted(distinct.values(), key=lambda form: len(form.terms))[:MOST_EQUATIONS]
