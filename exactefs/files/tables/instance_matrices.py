"""The matrices and the rewards of an instance that is given in titled blocks."""

import re
from collections.abc import Collection
from dataclasses import replace

from exactefs.files.sheets.cells import is_missing
from exactefs.files.sheets.headings import heading_name, is_word
from exactefs.files.source import Notes
from exactefs.files.tables.asides import SUMMARY, some
from exactefs.files.tables.cell_numbers import looks_like_number, refuse_overlong
from exactefs.files.tables.instance_cells import InstanceCells
from exactefs.files.tables.layout import TitledBlock
from exactefs.files.tables.matrix_form import CellMatrix, named_values
from exactefs.files.tables.names import name_finder
from exactefs.files.tables.unnamed import unnamed_rewards
from exactefs.model import limits
from exactefs.model.errors import InputError, quoted


def add_matrix(
    block: TitledBlock, matrix: CellMatrix, rewarded: set[str], found: InstanceCells, note: Notes
) -> None:
    quantity = block.title.name
    place = f"{block.sheet.place(matrix.header.line)}, {quantity}"
    is_turned = _has_tasks_down(matrix, rewarded | found.tasks.keys(), place, note)
    if is_turned:
        matrix = _only_agents(matrix, found, note)
    down = [(cell.name(), cell.place) for cell in matrix.labels]
    top = [(name, place) for name in matrix.across]
    agents, tasks = (top, down) if is_turned else (down, top)
    limits.check_size(len(dict(agents)), len(dict(tasks)))
    for column in matrix.across.values():
        refuse_overlong(column, matrix.rows[: limits.AGENTS])
    texts = set() if is_turned else _without_numbers(matrix) - found.tasks.keys()
    found.text_columns |= texts
    is_second = bool(found.agents) and quantity not in found.pairs
    if is_second and agents and agents[0][0] in found.tasks and agents[0][0] not in found.agents:
        raise InputError(f"{place}: agents go down the side, and tasks across the top.")

    def matched(given: list[tuple[str, str]], known: Collection[str], kind: str) -> list[str]:
        find = name_finder(known, kind, note)
        return [
            name if not is_second or name in texts or SUMMARY.fullmatch(name) else find(name, where)
            for name, where in given
        ]

    names = matched(agents, found.agents, "agent"), matched(tasks, found.tasks, "task")
    found.meet(*names)
    found.margins.update(*(side[-1:] for side in names))
    labels, headings = reversed(names) if is_turned else names
    found.add(
        quantity,
        (
            ((heading, label) if is_turned else (label, heading), column.cell(row))
            for label, row in zip(labels, matrix.rows, strict=True)
            for heading, column in zip(headings, matrix.across.values(), strict=True)
        ),
    )


def _without_numbers(matrix: CellMatrix) -> set[str]:
    return {
        name
        for name, column in matrix.across.items()
        if not any(looks_like_number(row.at(column.position)) for row in matrix.rows)
    }


def _reward_heading(matrix: CellMatrix) -> str | None:
    return next((x for x in matrix.across if is_word(x) and heading_name(x) == "reward"), None)


def _has_tasks_down(matrix: CellMatrix, tasks: set[str], place: str, note: Notes) -> bool:
    """A corner that says `task` may head its column or its row. The rewards' names decide."""
    if heading_name(re.split(r"\s*+[\\/]", matrix.corner[:100])[0]) != "task":
        return False
    if _reward_heading(matrix):
        return True
    down = len(tasks.intersection(cell.text for cell in matrix.labels))
    across = len(tasks.intersection(matrix.across))
    if down == across:
        note(f"{place}: the corner says {quoted(matrix.corner)}, so tasks are read down the side.")
    return down >= across


def _only_agents(matrix: CellMatrix, found: InstanceCells, note: Notes) -> CellMatrix:
    """With tasks down the side, a column may also hold their rewards, or remarks."""
    across = dict(matrix.across)
    if heading := _reward_heading(matrix):
        rewards = across.pop(heading)._replace(label="reward", unit="")
        labelled = zip(matrix.labels, matrix.rows, strict=True)
        found.rewards += [(("", label.name()), rewards.cell(row)) for label, row in labelled]
    texts = _without_numbers(matrix) - found.agents.keys()
    remarks = [
        name
        for name, column in across.items()
        if name in texts and not all(is_missing(row.at(column.position)) for row in matrix.rows)
    ]
    if remarks:
        note(f"these columns have no numbers and were not read: {some(remarks)}.")
    return replace(matrix, across={name: x for name, x in across.items() if name not in remarks})


def add_rewards(block: TitledBlock, by_header: bool, found: InstanceCells, note: Notes) -> None:
    """`by_header` says whether the matrices had names, which a row under one of them follows."""
    tasks = list(found.tasks)
    if cells := unnamed_rewards(block, tasks, by_header):
        if by_header and (len(tasks) > 1 or looks_like_number(tasks[0])):
            note(f"the rewards have no names, and are read in the order {some(tasks)}.")
        found.rewards += [(("", task), cell) for task, cell in zip(tasks, cells, strict=True)]
        return
    may_be_turned = heading_name(block.rows[0].first()) == "task"
    for name, cell, label in named_values(block, found.tasks, note):
        side = label.name() if label else ""
        is_turned = may_be_turned and side in found.tasks and name in found.agents
        found.rewards.append(((name, side) if is_turned else (side, name), cell))
