"""Identical agents and copied tasks: finding them, making them, and editing them as one.

Many extreme instances have only two or three kinds of agent and of task. A change to a single
copy is then nearly always for the worse, and the same change to all of them may not be.
"""

from collections.abc import Iterator, Sequence
from itertools import permutations, product
from typing import NamedTuple

from exactefs.explore.conjectures.drafts import Draft, DraftTask, size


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


def unfolded(draft: Draft) -> tuple[Draft, Pattern]:
    """The draft as its own core, in which every agent and task stands for itself."""
    return draft, Pattern(*map(range, size(draft)))


def folded(draft: Draft) -> tuple[Draft, Pattern]:
    """One agent and one task of each kind, and the pattern that spreads them out again."""
    tasks, task_kinds = _kinds(draft)
    agents, agent_kinds = _kinds(list(zip(*(draft[task].lines for task in tasks), strict=True)))
    return Pattern(agents, tasks).spread(draft), Pattern(agent_kinds, task_kinds)


def _kinds(members: Sequence[object]) -> tuple[list[int], list[int]]:
    """The first member of each kind, and each member's kind."""
    firsts = [members.index(member) for member in members]
    distinct = sorted(set(firsts))
    return distinct, [distinct.index(first) for first in firsts]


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
    """The ways to have fewer kinds: all tasks become one, or a task or an agent becomes another."""
    core, (agents, tasks) = folded(draft)
    if len(core) > 2:
        for task in range(len(core)):
            yield Pattern(agents, [task] * len(tasks)).spread(core)
    for old, new in permutations(range(len(core)), 2):
        yield Pattern(agents, [new if kind == old else kind for kind in tasks]).spread(core)
    for old, new in permutations(range(size(core)[0]), 2):
        yield Pattern([new if kind == old else kind for kind in agents], tasks).spread(core)
