"""Identical agents and copied tasks: finding them, making them, and editing them as one.

Many extreme instances have only two or three kinds of agent and of task. A change to a single
copy is then nearly always for the worse, and the same change to all of them may not be.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import chain, product
from math import dist, log
from typing import NamedTuple

from exactefs.explore.conjectures.drafts import Draft, DraftLine, DraftTask, size

NEAREST = 3  # how many others an agent or a task may be made equal to


class Pattern(NamedTuple):
    """For each agent and each task of a draft, which one of a smaller draft it repeats."""

    agents: Sequence[int]
    tasks: Sequence[int]

    def spread(self, core: Draft) -> Draft:
        tasks = [
            DraftTask(reward, tuple([lines[agent] for agent in self.agents]))
            for reward, lines in core
        ]
        return tuple([tasks[task] for task in self.tasks])

    def gather(self, draft: Draft) -> Draft:
        """The core that spreads to the draft."""
        firsts = ([kinds.index(kind) for kind in range(max(kinds) + 1)] for kinds in self)
        return Pattern(*firsts).spread(draft)


def unfolded(draft: Draft) -> tuple[Draft, Pattern]:
    """The draft as its own core, in which every agent and task stands for itself."""
    return draft, Pattern(*map(range, size(draft)))


def folded(draft: Draft) -> tuple[Draft, Pattern]:
    """One agent and one task of each kind, and the pattern that spreads them out again."""
    agents = list(zip(*(task.lines for task in draft), strict=True))
    pattern = Pattern(_kinds(agents), _kinds(draft))
    return pattern.gather(draft), pattern


def _kinds(members: Sequence[object]) -> list[int]:
    """Equal members get one number. The numbers start at 0, in the order of first use."""
    numbers: dict[int, int] = {}
    return [numbers.setdefault(members.index(member), len(numbers)) for member in members]


def grown(draft: Draft, agents: int, tasks: int) -> Iterator[Draft]:
    """The ways to reach a size by copying one agent and one task."""
    core, pattern = folded(draft)
    more_agents, more_tasks = agents - len(pattern.agents), tasks - len(pattern.tasks)
    for agent, task in product(
        range(size(core)[0] if more_agents else 1), range(len(core) if more_tasks else 1)
    ):
        yield Pattern(
            [*pattern.agents, *[agent] * more_agents], [*pattern.tasks, *[task] * more_tasks]
        ).spread(core)


def merged(draft: Draft) -> Iterator[Draft]:
    """Drafts with fewer kinds: a task, or an agent, becomes a copy of one that is near it."""
    core, (agents, tasks) = folded(draft)
    by_task = [[task.reward, *chain(*map(_features, task.lines))] for task in core]
    by_agent = [
        list(chain(*map(_features, lines)))
        for lines in zip(*(task.lines for task in core), strict=True)
    ]
    for old, new in _near_pairs(by_task):
        yield Pattern(agents, [new if kind == old else kind for kind in tasks]).spread(core)
    for old, new in _near_pairs(by_agent):
        yield Pattern([new if kind == old else kind for kind in agents], tasks).spread(core)
    if len(core) > 2:  # where tasks must balance, none can change before the others
        for task in range(min(len(core), NEAREST + 1)):
            yield Pattern(agents, [task] * len(tasks)).spread(core)


def _features(line: DraftLine) -> tuple[Fraction, Fraction]:
    return line.probability, abs(line.welfare)


def _near_pairs(members: list[list[Fraction]]) -> list[tuple[int, int]]:
    """Each member with the few that are nearest to it on a log scale, the nearest pairs first."""
    points = [[log(x.numerator or 1e-9) - log(x.denominator) for x in xs] for xs in members]
    pairs = []
    for old, point in enumerate(points):
        others = [(dist(point, other), old, new) for new, other in enumerate(points) if new != old]
        pairs += sorted(others)[:NEAREST]
    return [(old, new) for _, old, new in sorted(pairs)]
