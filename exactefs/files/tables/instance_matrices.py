"""The matrices and the rewards of an instance in titled blocks, with or without names."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace

from exactefs.files.sheets.cells import SheetCell, SheetColumn, SheetRow, is_missing
from exactefs.files.sheets.headings import heading_name, is_word
from exactefs.files.source import Notes
from exactefs.files.tables.asides import SUMMARY, note_skipped, some
from exactefs.files.tables.cell_numbers import looks_like_number, refuse_overlong
from exactefs.files.tables.instance_cells import InstanceCells
from exactefs.files.tables.layout import TitledBlock
from exactefs.files.tables.matrix_form import CellMatrix, columns_under, named_values
from exactefs.files.tables.names import name_finder
from exactefs.model import limits
from exactefs.model.arrays import default_names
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
    if cells := _unnamed_rewards(block, tasks, by_header):
        if by_header and (len(tasks) > 1 or looks_like_number(tasks[0])):
            note(f"the rewards have no names, and are read in the order {some(tasks)}.")
        found.rewards += [(("", task), cell) for task, cell in zip(tasks, cells, strict=True)]
        return
    may_be_turned = heading_name(block.rows[0].first()) == "task"
    for name, cell, label in named_values(block, found.tasks, note):
        side = label.name() if label else ""
        is_turned = may_be_turned and side in found.tasks and name in found.agents
        found.rewards.append(((name, side) if is_turned else (side, name), cell))


def _unnamed_rewards(
    block: TitledBlock, tasks: list[str], by_header: bool
) -> list[SheetCell] | None:
    """The block's cells, if they are nothing but one number for each task.

    With `by_header`, a row that is lined up under a matrix follows that matrix's header instead.
    """
    rows = _body(block)
    if by_header and block.above and len(rows) == 1 and not looks_like_number(rows[0].at(0)):
        return None
    if sum(len(row.filled()) for row in rows[: len(tasks) + 2]) > len(tasks) + 1:
        return None
    cells = [
        SheetColumn(block.sheet, at, "reward", block.title.unit).cell(row)
        for row in rows
        for at in row.filled()
        if heading_name(row.cells[at]) != "reward"
    ]
    is_line = len(rows) in (1, len(cells))
    if not is_line or len(cells) != len(tasks) or not all(looks_like_number(c.text) for c in cells):
        return None
    return None if len(cells) == 2 and len(rows) == 1 and cells[0].text in tasks else cells


def unnamed_matrices(
    blocks: list[TitledBlock], reward_texts: list[str], note: Notes
) -> list[CellMatrix] | None:
    """The probabilities and the costs under default names, or None if they have their own."""
    if len(blocks) != 2 or blocks[0].title.name == blocks[1].title.name:
        return None
    bodies = [_body(block) for block in blocks]
    if not all(bodies) or any(is_word(rows[0].first()) for rows in bodies):
        return None
    span = [_span(rows) for rows in bodies]
    tops = [tuple(map(rows[0].at, own)) for rows, own in zip(bodies, span, strict=True)]
    if len(tops[0]) != len(tops[1]) or not all(top[0] and top[-1] for top in tops):
        return None
    top, width = tops[0], len(tops[0])
    has_header = _are_names(top, tops[1], reward_texts)
    down = [row.at(span[0][0]) for row in bodies[0][has_header:]]
    if has_header:
        is_task = top[0] in reward_texts and len(reward_texts) == 2 * width
        is_task |= top[0] in tops[1] and len(reward_texts) == width
        if not (down and is_task and all(map(_is_value, down))):
            return None
    has_side = not has_header and width > 1 and not any(map(looks_like_number, down))
    lacking = ["agents"] * (not has_side) + ["tasks"] * (not has_header)
    note(f"the {' and '.join(lacking)} have no names. Rows are read as agents, columns as tasks.")
    for block, rows in zip(blocks, bodies, strict=True):
        kept = set(rows)
        note_skipped(block.sheet, [row for row in block.rows if row not in kept], note)
    return [
        _matrix(*parts, has_header, has_side) for parts in zip(blocks, bodies, span, strict=True)
    ]


def _are_names(top: Sequence[str], other: Sequence[str], reward_texts: list[str]) -> bool:
    """Whether a block's first row is a header, given the first row of the `other` block."""
    names = set(top[1:] or top)
    if not all(map(_is_value, names)):
        return not names.isdisjoint((*other, *reward_texts))
    # Numbers are names only if both blocks have the same, and they look like labels.
    if names != set(other[1:] or other) or len(names) < len(top) - 1:
        return False
    if len(reward_texts) == len(top) and _is_value(top[0]):
        return False
    return all(map(str.isdigit, names)) or (
        len(reward_texts) > len(names) and names <= {*reward_texts}
    )


def _is_value(text: str) -> bool:
    return looks_like_number(text) or is_missing(text)


def _span(rows: list[SheetRow]) -> range:
    return range(min(row.filled()[0] for row in rows), max(row.filled()[-1] for row in rows) + 1)


def _body(block: TitledBlock) -> list[SheetRow]:
    """The rows without comments and footers, and without subtitles where those can be told."""
    rows = [row for row in block.rows if not row.first().startswith("# ")]
    if not rows:
        return rows
    span = _span(rows)

    def is_text(row: SheetRow) -> bool:
        return row.is_lone() and bool(row.at(span[0])) and not _is_value(row.first())

    while rows and is_text(rows[-1]):
        rows.pop()
    return [row for row in rows if len(span) == 1 or not is_text(row)]


def _matrix(
    block: TitledBlock, rows: list[SheetRow], span: range, has_header: bool, has_side: bool
) -> CellMatrix:
    header, rows, positions = rows[0], rows[has_header:], span[has_side:]
    limits.check_size(len(rows), len(positions))
    if not has_header:
        header = SheetRow(header.line, ("",) * positions[0] + default_names("task", len(positions)))
    side = SheetColumn(block.sheet, span[0], f"row of the {block.title.name}")
    labels = [
        side.cell(row) if has_side else SheetCell(name, row.line, side)
        for row, name in zip(rows, default_names("agent", len(rows)), strict=True)
    ]
    return CellMatrix(header, "", columns_under(block, header, positions), labels, rows)
