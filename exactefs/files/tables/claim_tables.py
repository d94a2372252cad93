"""A claim or an allocation from long tables, from blocks, or from both."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from fractions import Fraction
from itertools import chain
from typing import Any

from exactefs.files.formulas import FormulaReader
from exactefs.files.sheets.cells import Sheet, SheetCell, SheetRow, is_missing
from exactefs.files.sheets.headings import to_heading
from exactefs.files.source import Notes
from exactefs.files.tables.asides import is_stray
from exactefs.files.tables.cell_numbers import (
    CellValue,
    NumberReader,
    looks_like_number,
    nearest_binary,
    with_formulas_marked,
)
from exactefs.files.tables.claim_settings import (
    SETTINGS,
    refuse_unread_revenue,
    with_settings_apart,
)
from exactefs.files.tables.layout import (
    LongTable,
    TitledBlock,
    find_sections,
    is_saved_solution,
    missing_heading,
)
from exactefs.files.tables.long_form import note_unread, only_data
from exactefs.files.tables.matrix_form import named_values, single_values
from exactefs.files.tables.names import name_finder
from exactefs.files.text.csv_text import plain_cell
from exactefs.model.errors import InputError, quoted
from exactefs.model.fairness import notion_name
from exactefs.model.instance import Named

_TITLES = ("share", "owner", "subsidy", *SETTINGS)
_ADVICE = "A claim needs the columns task, agent and share, or a revenue, or both."
_NOISE = Fraction(1, 10**9)
_MARKS = {"x": 1, "yes": 1, "true": 1, "no": 0, "false": 0}


@dataclass
class _ClaimCells:
    """The cells found so far, each with the task or agent that it is about."""

    owners: list[tuple[str, SheetCell]] = field(default_factory=list)
    shares: list[tuple[str, SheetCell]] = field(default_factory=list)
    subsidies: list[tuple[str, SheetCell]] = field(default_factory=list)
    settings: list[tuple[str, SheetCell]] = field(default_factory=list)
    weights: set[str] = field(default_factory=set)  # such as "Ann=2,Bo=1"
    marks: list[tuple[str, SheetCell, SheetCell]] = field(default_factory=list)  # with agents
    # From a matrix of shares: for each task, the filled cells with the agents beside them.
    offers: dict[str, list[tuple[SheetCell, SheetCell]]] = field(
        default_factory=lambda: defaultdict(list)
    )


def claim_from_tables(
    sheets: list[Sheet], instance: Named | None, formulas: FormulaReader, note: Notes
) -> dict[str, Any]:
    """The claim, under the keys that it would have in JSON."""
    entries, numbers = _entries(sheets, instance, formulas, note, _ADVICE)
    subsidies = numbers.one_each(entries.subsidies, "subsidy", "agent")
    paid = [agent for agent, _ in entries.subsidies if subsidies[agent]]
    if len(paid) > len(set(paid)):
        note("a subsidy that is repeated on its agent's rows is paid once.")
    document: dict[str, Any] = {
        "allocation": _owners(entries),
        "shares": numbers.one_each(entries.shares, "share", "task"),
        "subsidies": subsidies,
    }
    for task, cell in entries.owners:
        if task not in document["shares"] and (entries.shares or entries.subsidies):
            raise InputError(f"{cell.spot}: task {quoted(task)} has an owner but no share.")
    for task, cell in entries.shares:
        if task not in document["allocation"]:
            raise InputError(f"{cell.spot}: task {quoted(task)} has a share but no owner.")
    document = {key: values for key, values in document.items() if values}
    for name, cell in entries.settings:
        if name == "fairness":
            value: CellValue = notion_name(plain_cell(cell.usable_text()))
        else:
            value = numbers.read(cell, name)
        if document.setdefault(name, value) != value:
            raise InputError(f"{cell.place}: an earlier row gives another {name}. Keep one.")
    if len(entries.weights) > 1:
        raise InputError("two rows give different weights. Keep one.")
    if entries.weights:
        document["weights"] = plain_cell(entries.weights.pop())
    if "revenue" not in document:
        refuse_unread_revenue(
            sheets,
            {*document.get("allocation", ()), *document.get("allocation", {}).values(), *subsidies},
        )
    return document


def owners_from_tables(
    sheets: list[Sheet], instance: Named | None, formulas: FormulaReader, note: Notes
) -> dict[str, str]:
    return _owners(
        _entries(
            sheets, instance, formulas, note, "An allocation needs the columns task and agent."
        )[0]
    )


def _entries(
    sheets: list[Sheet], instance: Named | None, formulas: FormulaReader, note: Notes, advice: str
) -> tuple[_ClaimCells, NumberReader]:
    names = {*instance.agents, *instance.tasks} if instance else set()
    marked = with_formulas_marked(sheets, formulas)
    sheets = [part for sheet in marked for part in with_settings_apart(sheet, names)]
    titles = [title for title in _TITLES if title != "budget" or title not in names]
    sections = find_sections(sheets, titles, _is_header, note)
    # A workbook may hold the instance too, on another sheet.
    own = [part for part in sections if not _is_instance(part)]
    if sections and not own:
        raise InputError("this is an instance, where a claim or an allocation is expected.")
    if not own:
        raise missing_heading(sheets, ("task", "agent", "share"), advice)
    entries = _ClaimCells()
    for table in own:
        if isinstance(table, LongTable):
            _read_table(table, entries, instance, note)
    blocks = (part for part in own if isinstance(part, TitledBlock))
    for block in sorted(blocks, key=lambda block: _TITLES.index(block.title.name)):
        _read_block(block, entries, instance, note)
    cells = [cell for _, cell in (*entries.shares, *entries.subsidies, *entries.settings)]
    cells += [cell for offers in entries.offers.values() for _, cell in offers]
    numbers = NumberReader(cells, note, formulas)
    for task, cell, agent in entries.marks:
        if _is_marked(cell, numbers, note):
            entries.owners.append((task, agent))
    _settle_offers(entries, numbers, note)
    if instance:
        _match_names(entries, instance, note)
    return entries, numbers


def _is_header(names: Collection[str]) -> bool:
    has_agent = "agent" in names or "owner" in names
    return (
        ("task" in names and (has_agent or "share" in names))
        or (has_agent and "subsidy" in names)
        or sum(setting in names for setting in SETTINGS) > 1
    )


def _is_instance(section: LongTable | TitledBlock) -> bool:
    columns = section.columns if isinstance(section, LongTable) else {}
    return "probability" in columns and "share" not in columns and "owner" not in columns


def _read_table(
    table: LongTable, entries: _ClaimCells, instance: Named | None, note: Notes
) -> None:
    _refuse_misspelt_columns(table)
    known: dict[str, Collection[str]] = {}
    if instance:
        known = {"task": instance.tasks, "agent": instance.agents, "owner": instance.agents}
    elif is_saved_solution(table.header):  # which has no row of totals
        known = dict.fromkeys(
            ("task", "agent"), frozenset(chain(*(row.cells for row in table.rows)))
        )
    table = only_data(table, known, note)
    named = [at for at, text in enumerate(table.header.cells) if text.lower() == "weights"]
    weights = {row.at(at) for at in named for row in table.rows if "=" in row.at(at)}
    entries.weights |= weights
    quiet = ("bound", "status", "weights") if weights else ("bound", "status")
    note_unread(table, ("task", "agent", *_TITLES), quiet, note)
    columns = table.columns
    if "share" in columns and "task" not in columns:
        raise InputError(
            f"{table.sheet.place(table.header.line)}: the header has no column 'task'."
        )
    owner, payee = (
        columns.get(first) or columns.get(second)
        for first, second in (("owner", "agent"), ("agent", "owner"))
    )

    def filled(name: str, row: SheetRow) -> list[SheetCell]:
        cell = columns[name].cell(row) if name in columns else None
        if cell is None or not cell.text:
            return []
        is_name = cell.text in known.get(name, ()) or (name == "task" and "share" not in columns)
        is_name |= (name, cell.text.lower()) == ("fairness", "none")
        if is_name or not is_missing(cell.text):
            return [cell]
        note(f"{quoted(cell.text)} is read as an empty cell.")
        return []

    for row in table.rows:
        if "task" in columns and (filled("task", row) or filled("share", row)):
            task = columns["task"].cell(row).name()
            if is_stray(task, known.get("task", ()), note):
                continue
            entries.shares += [(task, cell) for cell in filled("share", row)]
            if owner and row.at(owner.position):
                entries.owners.append((task, owner.cell(row)))
        for cell in filled("subsidy", row):
            if payee is None:
                raise InputError(f"{cell.place}: a subsidy needs a column 'agent' beside it.")
            if not is_stray(agent := payee.cell(row).name(), known.get("agent", ()), note):
                entries.subsidies.append((agent, cell))
        entries.settings += [(name, cell) for name in SETTINGS for cell in filled(name, row)]


def _refuse_misspelt_columns(table: LongTable) -> None:
    """Every column of a claim is optional, so a misspelt one must not pass for an extra one."""
    absent = [name for name in ("task", "agent", *_TITLES) if name not in table.columns]
    others = [text for text in table.header.cells[:100] if text and not to_heading(text)]
    place = table.sheet.place(table.header.line)
    for text in others:
        if near := get_close_matches(text[:100].lower(), absent, 1, cutoff=0.75):
            raise InputError(f"{place}: unknown column {quoted(text)}. Did you mean '{near[0]}'?")


def _read_block(
    block: TitledBlock, entries: _ClaimCells, instance: Named | None, note: Notes
) -> None:
    name = block.title.name
    tasks = set(instance.tasks if instance else (*dict(entries.shares), *entries.offers))
    if name in SETTINGS:
        entries.settings += [(name, cell) for cell in single_values(block, note)]
    elif name == "subsidy":
        values = named_values(block, set(instance.agents if instance else ()), note)
        entries.subsidies += [(agent, cell) for agent, cell, _ in values]
    else:
        agents = set(instance.agents if instance else ())
        if name == "share":  # an agent without tasks has an empty row, which needs no note
            rows = [
                row for row in block.rows if not (row.is_lone() and row.at(0) in agents - tasks)
            ]
            block = replace(block, rows=rows or block.rows)
        for task, cell, agent in named_values(block, tasks, note):
            if agent is None:
                (entries.shares if name == "share" else entries.owners).append((task, cell))
            elif is_stray(agent.name(), agents, note):
                continue
            elif name == "share":
                entries.offers[task].append((agent, cell))
            else:
                entries.marks.append((task, cell, agent))


def _is_marked(cell: SheetCell, numbers: NumberReader, note: Notes) -> bool:
    mark = _MARKS.get(cell.text.lower())
    if mark is None and looks_like_number(cell.text):
        mark = nearest_binary(numbers.number(cell, "share"), note)
    if mark is None:
        raise InputError(f"{cell.place}: expected 1 or 0, found {quoted(cell.text)}.")
    return bool(mark)


def _settle_offers(entries: _ClaimCells, numbers: NumberReader, note: Notes) -> None:
    """In a matrix of shares, a task's owner is the one agent with a share, unless it is named."""
    owners = _owners(entries)
    for task, offers in entries.offers.items():
        if len(offers) > 1:
            shares = [(offer, numbers.read(offer[1], "share")) for offer in offers]
            positive = [offer for offer, share in shares if share]
            clear = [offer for offer, x in shares if isinstance(x, str) or abs(x) > _NOISE]
            if task not in owners and len(positive) > len(clear) == 1:
                note("a share below 1e-9 beside the owner's is read as 0.")
            named = [offer for offer in offers if offer[0].name() == owners.get(task)]
            offers = named or clear or positive or offers
        if len(offers) > 1:
            names = " and ".join(quoted(agent.text) for agent, _ in offers[:2])
            raise InputError(
                f"{offers[1][1].place}: both {names} have a share. Fill the owner's only."
            )
        ((agent, share),) = offers
        entries.shares.append((task, share))
        entries.owners.append((task, agent))


def _owners(entries: _ClaimCells) -> dict[str, str]:
    first: dict[str, SheetCell] = {}
    for task, cell in entries.owners:
        if (earlier := first.setdefault(task, cell)).name() != cell.name():
            raise InputError(
                f"{cell.spot}: task {quoted(task)} has two owners: {quoted(cell.text)} here and "
                f"{quoted(earlier.text)} at {earlier.spot}."
            )
    return {task: cell.name() for task, cell in first.items()}


def _match_names(entries: _ClaimCells, instance: Named, note: Notes) -> None:
    """Spell each name as the instance does, and refuse one that it lacks."""
    task = name_finder(dict.fromkeys(instance.tasks), "task", note)
    agent = name_finder(dict.fromkeys(instance.agents), "agent", note)

    def respelt(cell: SheetCell) -> SheetCell:
        name = agent(cell.name(), cell.spot)
        return cell if name == cell.name() else cell._replace(text=name)

    entries.owners = [(task(name, cell.spot), respelt(cell)) for name, cell in entries.owners]
    entries.shares = [(task(name, cell.spot), cell) for name, cell in entries.shares]
    entries.subsidies = [(agent(name, cell.spot), cell) for name, cell in entries.subsidies]
