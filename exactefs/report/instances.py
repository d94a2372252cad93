"""An instance as tables."""

from exactefs.model.instance import Instance
from exactefs.report.blocks import Block, Cell, Table, Text, counted

LISTED_PAIRS = 12  # up to here one row a pair reads best; past it, matrices


def size(instance: Instance) -> str:
    return f"{counted(len(instance.agents), 'agent')}, {counted(len(instance.tasks), 'task')}"


def instance_blocks(instance: Instance) -> list[Block]:
    note: list[Block] = [Text([" ".join(instance.note.split())])] if instance.note.strip() else []
    few = len(instance.tasks) == 1 or len(instance.agents) * len(instance.tasks) <= LISTED_PAIRS
    return [*note, *([_pairs(instance)] if few else _matrices(instance))]


def _pairs(instance: Instance) -> Table:
    rows: list[list[Cell]] = []
    for k, task in enumerate(instance.tasks):
        for i, agent in enumerate(instance.agents):
            heading: list[Cell] = ["", ""] if i else [task, instance.reward[k]]
            rows.append([*heading, agent, instance.probability[i][k], instance.cost[i][k]])
    header = ["task", "reward", "agent", "probability", "cost"]
    return Table(header, rows, f"Instance: {size(instance)}")


def _matrices(instance: Instance) -> list[Table]:
    """Tasks go down the side, since there are usually more of them than of agents."""

    def by_task(title: str, header: list[str], *columns: tuple[Cell, ...]) -> Table:
        rows = list(zip(instance.tasks, *columns, strict=True))
        return Table(["task", *header], rows, title, decimals=False)

    return [
        by_task(
            f"Rewards and probabilities of success: {size(instance)}",
            ["reward", *instance.agents],
            instance.reward,
            *instance.probability,
        ),
        by_task("Costs", list(instance.agents), *instance.cost),
    ]
