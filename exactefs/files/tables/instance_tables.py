"""An instance from long tables, from blocks, or from both. Everything is joined by name."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import chain, compress

from exactefs.files.sheets.cells import Sheet, SheetCell, SheetRow
from exactefs.files.source import Notes, Source
from exactefs.files.tables.cell_numbers import NumberReader, looks_like_number, refuse_overlong
from exactefs.files.tables.layout import (
    LongTable,
    TitledBlock,
    find_sections,
    missing_heading,
    read_sheets,
)
from exactefs.files.tables.long_form import count_names, data_rows, names_down
from exactefs.files.tables.matrix_form import named_values, to_matrix
from exactefs.files.tables.names import check_names, name_finder
from exactefs.model import limits
from exactefs.model.errors import InputError, quoted
from exactefs.model.instance import Instance

_PER_PAIR = ("probability", "cost")
_QUANTITIES = (*_PER_PAIR, "reward")
# What a pair without a row stands for: the agent can neither take the task nor gain from it.
_UNABLE = {"probability": Fraction(0), "cost": Fraction(1)}
_ADVICE = (
    "A table needs the columns agent, task, probability, cost and reward, "
    "or blocks or sheets titled probability, cost and reward."
)

Pair = tuple[str, str]


@dataclass
class _Entries:
    """The cells found so far. Agents and tasks are in the order of first appearance."""

    agents: dict[str, None] = field(default_factory=dict)
    tasks: dict[str, None] = field(default_factory=dict)
    cells: dict[str, dict[Pair, SheetCell]] = field(default_factory=dict)
    rewards: list[tuple[str, SheetCell]] = field(default_factory=list)
    text_columns: set[str] = field(default_factory=set)  # of a matrix, without a single number

    def meet(self, agents: Iterable[str], tasks: Iterable[str]) -> None:
        self.agents.update(dict.fromkeys(agents))
        self.tasks.update(dict.fromkeys(tasks))
        limits.check_size(len(self.agents), len(self.tasks))

    def add(self, quantity: str, found: Iterable[tuple[Pair, SheetCell]]) -> None:
        cells = self.cells.setdefault(quantity, {})
        for pair, cell in found:
            if (earlier := cells.setdefault(pair, cell)) is not cell:
                raise InputError(
                    f"{cell.spot}: agent {quoted(pair[0])} and task {quoted(pair[1])} appear "
                    f"twice, here and at {earlier.spot}. Keep one."
                )


def instance_from_tables(source: Source) -> Instance:
    sheets = read_sheets(source)
    entries = _Entries()
    sections = find_sections(sheets, _QUANTITIES, _is_header)
    given: set[str] = set()
    for section in sections:
        if isinstance(section, LongTable):
            given.update(_read_table(section, entries, source.note))
        elif section.title.name in _PER_PAIR:
            given.add(section.title.name)
            _read_matrix(section, entries, source.note)
    for block in sections:
        if isinstance(block, TitledBlock) and block.title.name == "reward":
            given.add("reward")
            values = named_values(block, entries.tasks, source.note)
            entries.rewards += [(task, cell) for task, cell, _ in values]
    _require_all_quantities(given, sheets, any(isinstance(part, TitledBlock) for part in sections))
    if not entries.agents:
        raise InputError("the table has a header but no rows.")
    _drop_remarks(entries, source.note)
    check_names(entries.cells["probability"], source.note)
    return _to_instance(entries, source.note)


def _is_header(names: Collection[str]) -> bool:
    per_pair = "agent" in names and any(quantity in names for quantity in _PER_PAIR)
    return "task" in names and (per_pair or "reward" in names)


def _require_all_quantities(given: set[str], sheets: list[Sheet], has_blocks: bool) -> None:
    if lacking := [quantity for quantity in _QUANTITIES if quantity not in given]:
        if has_blocks:
            raise InputError(f"no block or sheet is titled {' or '.join(map(repr, lacking))}.")
        raise missing_heading(sheets, ("agent", "task", *_QUANTITIES), _ADVICE)


def _read_table(table: LongTable, entries: _Entries, note: Notes) -> Iterator[str]:
    """Add the table's cells, and yield each quantity that it has."""
    columns, rows = table.columns, data_rows(table, note)
    if "agent" in columns:
        limits.check_size(count_names(columns["agent"], rows), count_names(columns["task"], rows))
    for quantity in filter(columns.__contains__, _QUANTITIES):
        refuse_overlong(columns[quantity], rows)
    tasks = list(names_down(columns["task"], rows, note))
    if "agent" in columns:
        # A row may hold nothing but a task and its reward.
        positions = [columns[name].position for name in ("agent", *_PER_PAIR) if name in columns]
        is_pair = [any(map(row.at, positions)) for row in rows]
        pair_rows, pair_tasks = list(compress(rows, is_pair)), list(compress(tasks, is_pair))
        agents = list(names_down(columns["agent"], pair_rows, note))
        entries.meet(agents, pair_tasks)
        pairs = list(zip(agents, pair_tasks, strict=True))
        for quantity in filter(columns.__contains__, _PER_PAIR):
            entries.add(quantity, zip(pairs, map(columns[quantity].cell, pair_rows), strict=True))
            yield quantity
    if "reward" in columns:
        cells = zip(tasks, map(columns["reward"].cell, rows), strict=True)
        rewards = [(task, cell) for task, cell in cells if cell.text]
        if table.sheet.delimiter and len(rewards) > len(set(tasks)):
            _refuse_short_rows(table, rows)
        entries.rewards += rewards
        yield "reward"


def _refuse_short_rows(table: LongTable, rows: list[SheetRow]) -> None:
    """Where rewards are repeated, a row that stops before its reward has lost some cell."""
    position = table.columns["reward"].position
    for row in rows:
        if len(row.cells) <= position:
            raise InputError(
                f"line {row.line}: found {len(row.cells)} cells, but the header has "
                f"{len(table.header.cells)}. Fill in the missing cell."
            )


def _read_matrix(block: TitledBlock, entries: _Entries, note: Notes) -> None:
    matrix = to_matrix(block, note)
    sides = [matrix.side.cell(row) for row in matrix.rows if matrix.side]
    agents, tasks = [cell.name() for cell in sides], list(matrix.across)
    limits.check_size(len(set(agents)), len(tasks))
    for column in matrix.across.values():
        refuse_overlong(column, matrix.rows[: limits.AGENTS])
    texts = {
        task
        for task, column in matrix.across.items()
        if task not in entries.tasks
        and not any(looks_like_number(row.at(column.position)) for row in matrix.rows)
    }
    entries.text_columns |= texts
    if entries.agents and block.title.name not in entries.cells:
        place = f"{block.sheet.place(matrix.header.line)}, {block.title.name}"
        if agents[0] in entries.tasks and agents[0] not in entries.agents:
            raise InputError(f"{place}: agents go down the side, and tasks across the top.")
        agent_named = name_finder(entries.agents, "agent", note)
        task_named = name_finder(entries.tasks, "task", note)
        agents = [agent_named(cell.name(), cell.place) for cell in sides]
        tasks = [task if task in texts else task_named(task, place) for task in tasks]
    entries.meet(agents, tasks)
    entries.add(
        block.title.name,
        (
            ((agent, task), column.cell(row))
            for agent, row in zip(agents, matrix.rows, strict=True)
            for task, column in zip(tasks, matrix.across.values(), strict=True)
        ),
    )


def _drop_remarks(entries: _Entries, note: Notes) -> None:
    """A column of a matrix that has neither a number nor a reward is not a task."""
    remarks = entries.text_columns - {task for task, _ in entries.rewards}
    if remarks:
        names = [quoted(task) for task in entries.tasks if task in remarks]
        note(f"these columns have no numbers and were not read: {', '.join(names[:10])}.")
        entries.tasks = {task: None for task in entries.tasks if task not in remarks}


def _to_instance(entries: _Entries, note: Notes) -> Instance:
    every_cell = chain(
        *(cells.values() for cells in entries.cells.values()), (cell for _, cell in entries.rewards)
    )
    numbers = NumberReader(every_cell, note)
    tables: dict[str, list[list[Fraction]]] = {quantity: [] for quantity in _PER_PAIR}
    absent = []
    probabilities, costs = (entries.cells[quantity] for quantity in _PER_PAIR)
    for agent in entries.agents:
        probability_row, cost_row = [], []
        for task in entries.tasks:
            probability, cost = probabilities.get((agent, task)), costs.get((agent, task))
            if probability and cost and (probability.text or cost.text):
                probability_row.append(numbers.read(probability, "probability"))
                cost_row.append(numbers.read(cost, "cost"))
            elif (lone := probability or cost) and lone.text:
                lacking = "cost" if probability else "probability"
                raise InputError(
                    f"{lone.place}: agent {quoted(agent)} has no {lacking} "
                    f"for task {quoted(task)}. Give both numbers or neither."
                )
            else:
                absent.append((agent, task))
                probability_row.append(_UNABLE["probability"])
                cost_row.append(_UNABLE["cost"])
        tables["probability"].append(probability_row)
        tables["cost"].append(cost_row)
    rewards = _rewards(entries, numbers, note)
    if absent:
        count = "1 pair has" if len(absent) == 1 else f"{len(absent):,} pairs have"
        note(
            f"{count} no numbers, such as agent {quoted(absent[0][0])} with task "
            f"{quoted(absent[0][1])}. There the agent can neither take the task nor envy it."
        )
    return Instance(rewards, tables["probability"], tables["cost"], entries.agents, entries.tasks)


def _rewards(entries: _Entries, numbers: NumberReader, note: Notes) -> list[Fraction]:
    task_named = name_finder(entries.tasks, "task", note)

    def task_of(name: str, cell: SheetCell) -> str:
        if name in entries.tasks:
            return name
        if name in entries.agents:
            raise InputError(
                f"{cell.place}: {quoted(name)} is an agent, and rewards belong to tasks. "
                "In a matrix, agents go down the side and tasks across the top."
            )
        return task_named(name, f"{cell.spot}, reward")

    cells = ((task_of(name, cell), cell) for name, cell in entries.rewards)
    rewards = numbers.one_each(cells, "reward", "task")
    for task in entries.tasks:
        if task not in rewards:
            raise InputError(f"task {quoted(task)} has no reward.")
    return [rewards[task] for task in entries.tasks]
