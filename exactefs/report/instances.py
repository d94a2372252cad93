"""An instance as tables."""

from collections.abc import Sequence
from fractions import Fraction

from exactefs.model.instance import Instance
from exactefs.model.numbers import decimal_text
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

    def by_task(title: str, header: list[str], *columns: tuple[Fraction, ...]) -> Table:
        rows = list(zip(instance.tasks, *_as_typed(columns), strict=True))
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


def _as_typed(columns: Sequence[Sequence[Fraction]]) -> Sequence[Sequence[Cell]]:
    """Decimals, if short ones give every number exactly: 0.15 reads better than 3/20."""
    if all(10**4 % x.denominator == 0 and x < 10**6 for column in columns for x in column):
        return [[decimal_text(x, 10) for x in column] for column in columns]
    return columns
