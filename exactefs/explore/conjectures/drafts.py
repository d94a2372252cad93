"""Instances in the form that the search edits, and the edits that search and shrinking share."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import ROUND_HALF_EVEN, Context
from fractions import Fraction
from typing import NamedTuple

from exactefs.model.instance import Instance

ZERO, ONE = Fraction(0), Fraction(1)
LARGEST_REWARD = 1000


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

    def with_line(self, agent: int, line: DraftLine) -> "DraftTask":
        return DraftTask(self.reward, (*self.lines[:agent], line, *self.lines[agent + 1 :]))


Draft = tuple[DraftTask, ...]


class Coordinate(NamedTuple):
    """One way to describe a line: a number to change, while another stays as it is."""

    read: Callable[[DraftLine], Fraction]
    write: Callable[[DraftLine, Fraction], DraftLine]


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

    def admit(self, draft: Draft) -> Draft | None:
        """The draft with the restrictions imposed, or None if that is no instance of the space."""
        agents, tasks = size(draft)
        if agents not in self.agents or tasks not in self.tasks:
            return None
        admitted = tuple(filter(None, map(self.admit_task, draft)))
        return admitted if len(admitted) == tasks else None

    def admit_task(self, task: DraftTask) -> DraftTask | None:
        given = task.lines[:1] * len(task.lines) if self.identical_agents else task.lines
        lines = tuple(
            DraftLine(
                min(max(probability, ZERO), ONE), ZERO if self.zero_costs else max(cost, ZERO)
            )
            for probability, cost in given
        )
        if task.reward > LARGEST_REWARD or all(cost > probability for probability, cost in lines):
            return None
        return DraftTask(ONE if self.equal_rewards else task.reward, lines)


def size(draft: Draft) -> tuple[int, int]:
    """How many agents and tasks."""
    return len(draft[0].lines) if draft else 0, len(draft)


def to_instance(draft: Draft) -> Instance:
    agents = range(size(draft)[0])
    return Instance(
        [task.reward for task in draft],
        [[task.lines[agent].probability for task in draft] for agent in agents],
        [[task.lines[agent].cost * task.reward for task in draft] for agent in agents],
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
