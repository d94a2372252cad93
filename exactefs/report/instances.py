"""An instance as tables."""

from fractions import Fraction

from exactefs.model.instance import Instance
from exactefs.report.blocks import Block, Cell, Table, Text, cells, counted, with_cells
from exactefs.report.decimals import as_typed

LISTED_PAIRS = 12  # up to here one row a pair reads best; past it, matrices


def size(instance: Instance) -> str:
    return f"{counted(len(instance.agents), 'agent')}, {counted(len(instance.tasks), 'task')}"


def instance_blocks(instance: Instance) -> list[Block]:
    note: list[Block] = [Text([" ".join(instance.note.split())])] if instance.note.strip() else []
    few = len(instance.tasks) == 1 or len(instance.agents) * len(instance.tasks) <= LISTED_PAIRS
    tables = [_pairs(instance)] if few else _matrices(instance)
    typed = as_typed(x for table in tables for x in cells(table) if isinstance(x, Fraction))
    return [
        *note,
        *(with_cells(t, lambda x: typed(x) if isinstance(x, Fraction) else x) for t in tables),
    ]


def _pairs(instance: Instance) -> Table:
    rows: list[list[Cell]] = []
    for k, task in enumerate(instance.tasks):
        for i, agent in enumerate(instance.agents):
            heading: list[Cell] = ["", ""] if i else [task, instance.reward[k]]
            rows.append([*heading, agent, instance.probability[i][k], instance.cost[i][k]])
    header = ["task", "reward", "agent", "probability", "cost"]
    return Table(header, rows, f"Instance: {size(instance)}", rounds=False)


def _matrices(instance: Instance) -> list[Table]:
    """Tasks go down the side, since there are usually more of them than of agents."""

    def by_task(title: str, header: list[str], *columns: tuple[Fraction, ...]) -> Table:
        rows = list(zip(instance.tasks, *columns, strict=True))
        return Table(["task", *header], rows, title, decimals=False, rounds=False)

    return [
        by_task(
            f"Rewards and probabilities of success: {size(instance)}",
            ["reward", *instance.agents],
            instance.reward,
            *instance.probability,
        ),
        by_task("Costs", list(instance.agents), *instance.cost),
    ]
