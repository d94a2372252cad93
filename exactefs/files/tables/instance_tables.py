"""An instance from long tables, from blocks, or from both. Everything is joined by name."""

from collections.abc import Collection, Iterator
from fractions import Fraction
from itertools import compress
from typing import Any

from exactefs.files.formulas import FormulaReader
from exactefs.files.sheets.cells import Sheet, SheetCell, SheetColumn, SheetRow, is_missing
from exactefs.files.sheets.headings import heading_name
from exactefs.files.source import HOW_TO_WEIGH, Notes
from exactefs.files.tables.asides import is_stray
from exactefs.files.tables.cell_numbers import (
    CellValue,
    NumberReader,
    refuse_overlong,
    with_formulas_marked,
)
from exactefs.files.tables.instance_cells import PER_PAIR, InstanceCells
from exactefs.files.tables.instance_matrices import add_matrix, add_rewards, unnamed_matrices
from exactefs.files.tables.layout import (
    LongTable,
    Section,
    TitledBlock,
    find_sections,
    missing_heading,
)
from exactefs.files.tables.long_form import count_names, names_down, note_unread, only_data
from exactefs.files.tables.matrix_form import to_matrix
from exactefs.files.tables.names import check_names, name_finder, with_one_spelling
from exactefs.files.tables.reshaping import QUANTITIES
from exactefs.model import limits
from exactefs.model.errors import InputError, quoted

# What a pair without a row stands for: the agent can neither take the task nor gain from it.
_UNABLE = {"probability": Fraction(0), "cost": Fraction(1)}
_WEIGHTS = ("weight", "weights", "agent weight", "agent_weight", "entitlement", "entitlements", "w")
_ADVICE = (
    "A table needs the columns agent, task, probability, cost and reward, "
    "or blocks or sheets titled probability, cost and reward."
)


def instance_from_tables(
    sheets: list[Sheet], formulas: FormulaReader, note: Notes, weights: str | None = None
) -> dict[str, Any]:
    """The instance, under the keys that it would have in JSON. `weights` heads a column."""
    found, sheets = InstanceCells(), with_formulas_marked(sheets, formulas)
    sections = find_sections(sheets, QUANTITIES, _is_header, note)
    blocks = [part for part in sections if isinstance(part, TitledBlock)]
    reward_texts = _reward_texts(sections)
    unnamed = unnamed_matrices([b for b in blocks if b.title.name in PER_PAIR], reward_texts, note)
    by_header = unnamed is None
    rewarded, given = set(reward_texts), {block.title.name for block in blocks}
    for section in sections:
        if isinstance(section, LongTable):
            given.update(_read_table(section, found, note, weights))
        elif section.title.name in PER_PAIR:
            matrix = unnamed.pop(0) if unnamed else to_matrix(section, note)
            add_matrix(section, matrix, rewarded, found, note)
    for block in blocks:
        if block.title.name == "reward":
            add_rewards(block, by_header, found, note)
    given.update(["reward"] if found.rewards else [])
    _require_all_quantities(given, sheets, bool(blocks))
    if not found.agents:
        raise InputError("the table has a header but no rows.")
    found.drop_asides(note)
    check_names(found.pairs["probability"], note)
    cells = [*found.every_cell(), *(cell for _, cell in found.weights)]
    document = _to_document(found, NumberReader(cells, note, formulas), note)
    if weights is not None:
        if not found.weights:
            heading = "weight" if weights == "column" else weights
            raise InputError(f"no table of agents and tasks has a column {quoted(heading)}.")
        document["weights"] = NumberReader(cells, note).one_each(found.weights, "weight", "agent")
    return document


def _reward_texts(sections: list[Section]) -> list[str]:
    """The names and values among the rewards, which show which side of a matrix has the tasks."""
    texts: list[str] = []
    for part in sections:
        if isinstance(part, TitledBlock) and part.title.name == "reward":
            rows = (row for row in part.rows if not row.first().startswith("# "))
            texts += (x for row in rows for x in row.cells if x and heading_name(x) != "reward")
        elif isinstance(part, LongTable) and "agent" not in part.columns:
            texts += (
                row.at(part.columns[x].position) for row in part.rows for x in ("task", "reward")
            )
    return texts


def _is_header(names: Collection[str]) -> bool:
    per_pair = "agent" in names and any(quantity in names for quantity in PER_PAIR)
    return "task" in names and (per_pair or "reward" in names)


def _require_all_quantities(given: set[str], sheets: list[Sheet], has_blocks: bool) -> None:
    if lacking := [quantity for quantity in QUANTITIES if quantity not in given]:
        if has_blocks:
            raise InputError(f"no block or sheet is titled {' or '.join(map(repr, lacking))}.")
        raise missing_heading(sheets, ("agent", "task", *QUANTITIES), _ADVICE)


def _read_table(
    table: LongTable, found: InstanceCells, note: Notes, weights: str | None
) -> Iterator[str]:
    """Add the table's cells, and yield each quantity that it has."""
    table = only_data(table, {}, note)
    columns, rows = table.columns, table.rows
    if "agent" in columns:
        limits.check_size(count_names(columns["agent"], rows), count_names(columns["task"], rows))
    for quantity in filter(columns.__contains__, QUANTITIES):
        refuse_overlong(columns[quantity], rows)
    read = ("task", "agent", *QUANTITIES) if "agent" in columns else ("task", "reward")
    weighing = _weight_column(table, weights, note) if "agent" in columns else None
    note_unread(table, read, [weighing.label.lower()] if weighing else (), note)
    tasks = list(names_down(columns["task"], rows, note))
    agents = [""] * len(rows)
    if "agent" in columns:
        # A row may hold nothing but a task and its reward.
        positions = [columns[name].position for name in ("agent", *PER_PAIR) if name in columns]
        is_pair = [any(map(row.at, positions)) for row in rows]
        pair_rows = list(compress(rows, is_pair))
        names = names_down(columns["agent"], pair_rows, note)
        agents = [next(names) if has_agent else "" for has_agent in is_pair]
        agents = with_one_spelling(agents, tasks, "agent", note)
        tasks = with_one_spelling(tasks, agents, "task", note)
        found.meet(compress(agents, is_pair), compress(tasks, is_pair))
        pairs = list(compress(zip(agents, tasks, strict=True), is_pair))
        for quantity in filter(columns.__contains__, PER_PAIR):
            found.add(quantity, zip(pairs, map(columns[quantity].cell, pair_rows), strict=True))
            yield quantity
        if weighing and weights is not None:
            given = zip(agents, map(weighing.cell, rows), strict=True)
            found.weights += [(x, cell) for x, cell in given if x and not is_missing(cell.text)]
    if "reward" in columns:
        cells = zip(agents, tasks, map(columns["reward"].cell, rows), strict=True)
        rewards = [
            ((agent, task), cell) for agent, task, cell in cells if not is_missing(cell.text)
        ]
        if table.sheet.delimiter and len(rewards) > len(set(tasks)):
            _refuse_short_rows(table, rows)
        found.rewards += rewards
        yield "reward"


def _weight_column(table: LongTable, heading: str | None, note: Notes) -> SheetColumn | None:
    """Weights change what is fair, so a column of them is used only when it is asked for."""
    wanted = _WEIGHTS if heading is None or heading == "column" else (heading.lower(),)
    found = [(at, text) for at, text in enumerate(table.header.cells) if text.lower() in wanted]
    place = table.sheet.place(table.header.line)
    if heading is None and found:
        note(f"{place}: the column {quoted(found[0][1])} was set aside. {HOW_TO_WEIGH}")
    elif len(found) > 1:
        raise InputError(f"{place}: {len(found)} columns may hold the weights. Keep one.")
    return SheetColumn(table.sheet, *found[0]) if found else None


def _refuse_short_rows(table: LongTable, rows: list[SheetRow]) -> None:
    """Where rewards are repeated, a row that stops before its reward has lost some cell."""
    position = table.columns["reward"].position
    for row in rows:
        if len(row.cells) <= position:
            raise InputError(
                f"line {row.line}: found {len(row.cells)} cells, but the header has "
                f"{len(table.header.cells)}. Fill in the missing cell."
            )


def _to_document(found: InstanceCells, numbers: NumberReader, note: Notes) -> dict[str, Any]:
    tables: dict[str, list[list[CellValue]]] = {quantity: [] for quantity in PER_PAIR}
    absent = []
    probabilities, costs = (found.pairs[quantity] for quantity in PER_PAIR)
    for agent in found.agents:
        probability_row, cost_row = [], []
        for task in found.tasks:
            probability, cost = probabilities.get((agent, task)), costs.get((agent, task))
            if (
                probability
                and cost
                and not (is_missing(probability.text) and is_missing(cost.text))
            ):
                probability_row.append(numbers.read(probability, "probability"))
                cost_row.append(numbers.read(cost, "cost"))
            elif (lone := probability or cost) and not is_missing(lone.text):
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
    rewards = _rewards(found, numbers, note)
    if absent:
        count = "1 pair has" if len(absent) == 1 else f"{len(absent):,} pairs have"
        note(
            f"{count} no numbers, such as agent {quoted(absent[0][0])} with task "
            f"{quoted(absent[0][1])}. There the agent can neither take the task nor envy it."
        )
    return {"reward": rewards, **tables, "agents": found.agents, "tasks": found.tasks}


def _rewards(found: InstanceCells, numbers: NumberReader, note: Notes) -> list[CellValue]:
    task_named = name_finder(found.tasks, "task", note)

    def task_of(name: str, cell: SheetCell) -> str:
        if name in found.tasks:
            return name
        if name in found.agents:
            raise InputError(
                f"{cell.place}: {quoted(name)} is an agent, and rewards belong to tasks. "
                "In a matrix, agents go down the side and tasks across the top."
            )
        return task_named(name, f"{cell.spot}, reward")

    given = (
        (task, cell) for (_, task), cell in found.rewards if not is_stray(task, found.tasks, note)
    )
    cells = ((task_of(task, cell), cell) for task, cell in given)
    rewards = numbers.one_each(cells, "reward", "task")
    for task in found.tasks:
        if task not in rewards:
            raise InputError(f"task {quoted(task)} has no reward.")
    return [rewards[task] for task in found.tasks]
