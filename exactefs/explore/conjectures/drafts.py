"""Instances in the form that the search edits, and the edits that search and shrinking share."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from decimal import ROUND_HALF_EVEN, Context
from fractions import Fraction
from typing import NamedTuple, Self

from exactefs.model.instance import Instance, unchecked

ZERO, ONE = Fraction(0), Fraction(1)


class DraftLine(NamedTuple):
    """An agent on a task, for each unit of the reward: it gains `share * probability - cost`."""

    probability: Fraction
    cost: Fraction

    @property
    def welfare(self) -> Fraction:
        return self.probability - self.cost

    @property
    def wage(self) -> Fraction:
        return self.cost / self.probability if self.probability else ZERO


class DraftTask(NamedTuple):
    reward: Fraction
    lines: tuple[DraftLine, ...]

    @property
    def unit(self) -> Fraction:
        """What a line's cost is a part of. With no reward, it is the cost itself."""
        return self.reward or ONE

    def with_line(self, agent: int, line: DraftLine) -> "DraftTask":
        return DraftTask(self.reward, (*self.lines[:agent], line, *self.lines[agent + 1 :]))


Draft = tuple[DraftTask, ...]


class Coordinate(NamedTuple):
    """One way to describe a line: a number to change, while another stays as it is."""

    read: Callable[[DraftLine], Fraction]
    write: Callable[[DraftLine, Fraction], DraftLine]

    def round(self, line: DraftLine, digits: int) -> DraftLine:
        return self.write(line, rounded(self.read(line), digits))


PROBABILITY = Coordinate(lambda line: line.probability, lambda line, x: DraftLine(x, line.cost))
PROBABILITY_AT_WAGE = Coordinate(
    lambda line: line.probability, lambda line, x: DraftLine(x, x * line.wage)
)
PROBABILITY_AT_WELFARE = Coordinate(
    lambda line: line.probability, lambda line, x: DraftLine(x, x - line.welfare)
)
COST = Coordinate(lambda line: line.cost, lambda line, x: DraftLine(line.probability, x))
WAGE = Coordinate(
    lambda line: line.wage, lambda line, x: DraftLine(line.probability, x * line.probability)
)
WELFARE = Coordinate(
    lambda line: line.welfare, lambda line, x: DraftLine(line.probability, line.probability - x)
)
COORDINATES = (PROBABILITY, PROBABILITY_AT_WAGE, PROBABILITY_AT_WELFARE, COST, WAGE, WELFARE)


@dataclass(frozen=True)
class Space:
    """The instances that a search may try."""

    agents: range
    tasks: range
    identical_agents: bool = False
    zero_costs: bool = False
    equal_rewards: bool = False
    top_reward: Fraction = field(default=Fraction(1000), kw_only=True)

    def stretched_to(self, draft: Draft) -> Self:
        return replace(self, top_reward=max(self.top_reward, *(task.reward for task in draft)))

    def admit(self, draft: Draft) -> Draft | None:
        """The draft with the restrictions imposed, or None if that is no instance of the space."""
        agents, tasks = size(draft)
        if agents not in self.agents or tasks not in self.tasks:
            return None
        admitted = tuple(filter(None, map(self.admit_task, draft)))
        return admitted if len(admitted) == tasks else None

    def admit_task(self, task: DraftTask) -> DraftTask | None:
        reward = ONE if self.equal_rewards else task.reward
        given = task.lines[:1] * len(task.lines) if self.identical_agents else task.lines
        lines = tuple(map(self._admit_line, given))
        pays = any(cost <= (probability if reward else ZERO) for probability, cost in lines)
        return DraftTask(reward, lines) if pays and reward <= self.top_reward else None

    def _admit_line(self, line: DraftLine) -> DraftLine:
        (top, bottom), cost = line.probability.as_integer_ratio(), line.cost
        probability = ZERO if top < 0 else ONE if top > bottom else line.probability
        return DraftLine(probability, ZERO if self.zero_costs or cost.numerator < 0 else cost)


def size(draft: Draft) -> tuple[int, int]:
    """How many agents and tasks."""
    return len(draft[0].lines) if draft else 0, len(draft)


def to_instance(draft: Draft) -> Instance:
    probabilities = ([line.probability for line in task.lines] for task in draft)
    costs = ([line.cost * task.unit for line in task.lines] for task in draft)
    return unchecked(
        tuple(task.reward for task in draft),
        tuple(zip(*probabilities, strict=True)),
        tuple(zip(*costs, strict=True)),
    )


def to_draft(instance: Instance) -> Draft:
    rows = list(zip(instance.probability, instance.cost, strict=True))
    return tuple(
        DraftTask(reward, tuple(DraftLine(p[at], c[at] / (reward or ONE)) for p, c in rows))
        for at, reward in enumerate(instance.reward)
    )


def with_task(draft: Draft, at: int, task: DraftTask) -> Draft:
    return (*draft[:at], task, *draft[at + 1 :])


def without_an_agent(draft: Draft) -> Iterator[Draft]:
    for agent in reversed(range(size(draft)[0])):
        yield tuple(
            DraftTask(reward, lines[:agent] + lines[agent + 1 :]) for reward, lines in draft
        )


def without_a_task(draft: Draft) -> Iterator[Draft]:
    for at in reversed(range(len(draft))):
        yield draft[:at] + draft[at + 1 :]


def regapped(task: DraftTask, pivot: Fraction, factor: Fraction) -> DraftTask:
    """Scale every welfare, and the probabilities up to `pivot`: only the gap above it changes."""
    probabilities = (
        line.probability * (factor if line.probability <= pivot else 1) for line in task.lines
    )
    pairs = zip(probabilities, task.lines, strict=True)
    return DraftTask(
        task.reward, tuple(DraftLine(new, new - line.welfare * factor) for new, line in pairs)
    )


def rounded(number: Fraction, digits: int, direction: str = ROUND_HALF_EVEN) -> Fraction:
    """To some significant digits, at any magnitude."""
    return Fraction(Context(digits, direction).divide(number.numerator, number.denominator))
