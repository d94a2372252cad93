"""An instance as tables."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from exactefs.model.instance import Instance
from exactefs.report.layout.blocks import Block, Cell, Table, Text, counted
from exactefs.report.layout.decimals import as_typed

if TYPE_CHECKING:
    from exactefs.model.parametric.instance import ParametricInstance

LISTED_PAIRS = 12  # up to here one row a pair reads best; past it, matrices


def size(instance: "Instance | ParametricInstance") -> str:
    return f"{counted(len(instance.agents), 'agent')}, {counted(len(instance.tasks), 'task')}"


def entries(instance: "Instance | ParametricInstance") -> set[Any]:
    return {x for row in (instance.reward, *instance.probability, *instance.cost) for x in row}


def instance_blocks(instance: Instance) -> list[Block]:
    return [*note_blocks(instance.note), *entry_tables(instance, as_typed(entries(instance)))]


def note_blocks(note: str) -> list[Block]:
    return [Text([" ".join(note.split())])] if note.strip() else []


def entry_tables(
    instance: "Instance | ParametricInstance", shown: Callable[[Any], Cell]
) -> list[Table]:
    agents, tasks, reward = instance.agents, instance.tasks, list(map(shown, instance.reward))
    probability, cost = (
        [list(map(shown, row)) for row in rows] for rows in (instance.probability, instance.cost)
    )
    if len(tasks) == 1 or len(agents) * len(tasks) <= LISTED_PAIRS:
        pairs: list[list[Cell]] = [
            ["" if i else task, "" if i else reward[k], agent, probability[i][k], cost[i][k]]
            for k, task in enumerate(tasks)
            for i, agent in enumerate(agents)
        ]
        header = ["task", "reward", "agent", "probability", "cost"]
        return [Table(header, pairs, f"Instance: {size(instance)}", rounds=False)]

    def by_task(title: str, header: Sequence[str], *columns: list[Cell]) -> Table:
        """Tasks go down the side, since there are usually more of them than of agents."""
        rows = list(zip(tasks, *columns, strict=True))
        return Table(["task", *header], rows, title, decimals=False, rounds=False)

    title = f"Rewards and probabilities of success: {size(instance)}"
    return [
        by_task(title, ["reward", *agents], reward, *probability),
        by_task("Costs", agents, *cost),
    ]
