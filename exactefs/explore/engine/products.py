"""Where a model's pays are not the products that they stand for, and which axioms would show it."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations, pairwise
from typing import NamedTuple

from exactefs.explore.engine.smt import Point, value_at
from exactefs.explore.fractions import plainest_between
from proofs_check.theorem.axioms import Axioms
from proofs_check.theorem.logic import Exact

PLAIN_DENOMINATOR = 100


class Product(NamedTuple):
    """The difference of two shares, times the values with these slopes and the base."""

    first: int
    second: int
    slopes: tuple[Exact, ...]
    base: Exact = 0


class Step(NamedTuple):
    """From one share of a task to the next larger one. A last agent has the value 1."""

    first: int
    second: int
    values: list[Fraction]
    rises: list[Fraction]  # of each agent's pay


def broken_orders(axioms: Axioms, point: Point) -> Iterator[Product]:
    """Every pay rises with the share, and it rises more for an agent with a larger value."""
    for first, second, values, rises in _steps(axioms, point):
        step, agents = rises[-1], axioms.agents
        for i in agents:
            if _sign(rises[i]) != _sign(step * values[i]):
                yield Product(first, second, tuple(int(at == i) for at in agents))
        for i, j in pairwise(sorted(agents, key=values.__getitem__)):
            if _sign(rises[j] - rises[i]) != _sign(step * (values[j] - values[i])):
                low, high = sorted((i, j))
                yield Product(first, second, tuple((at == low) - (at == high) for at in agents))


def broken_ratios(axioms: Axioms, point: Point) -> Iterator[Product]:
    """Two pays rise in the ratio of their values. Where they do not, a plain ratio parts them."""
    for first, second, values, rises in _steps(axioms, point):
        for i, j in combinations(range(len(values)), 2):
            if values[j] and rises[j] and rises[i] * values[j] != rises[j] * values[i]:
                ratio = plainest_between(*sorted((values[i] / values[j], rises[i] / rises[j])))
                *slopes, base = (int(at == i) - ratio * (at == j) for at in range(len(values)))
                yield Product(first, second, tuple(slopes), base)


def misplaced_share(axioms: Axioms, point: Point) -> tuple[int, Fraction] | None:
    """A task, and a constant share that parts some share from the size that its pay implies."""
    for share in axioms.shares:
        size = value_at(share.size, point)
        for pay, form in zip(share.pays, axioms.value[share.task], strict=True):
            if (value := value_at(form, point)) and size != (due := value_at(pay, point) / value):
                # In a family a wage is often one plain number throughout.
                is_plain = due.denominator <= PLAIN_DENOMINATOR
                return share.task, due if is_plain else plainest_between(*sorted((size, due)))
    return None


def _steps(axioms: Axioms, point: Point) -> Iterator[Step]:
    for task, row in enumerate(axioms.value):
        values = [*(value_at(value, point) for value in row), Fraction(1)]
        pays = {
            at: [value_at(form, point) for form in (*share.pays, share.size)]
            for at, share in enumerate(axioms.shares)
            if share.task == task
        }
        for low, high in pairwise(sorted(pays, key=lambda at: pays[at][-1])):
            rises = [after - before for before, after in zip(pays[low], pays[high], strict=True)]
            yield Step(min(low, high), max(low, high), values, rises)


def _sign(number: Fraction) -> int:
    return (number > 0) - (number < 0)
