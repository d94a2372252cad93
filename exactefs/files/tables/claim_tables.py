"""A claim or an allocation from long tables, from blocks, or from both."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import Any

from exactefs.files.sheets.cells import SheetCell, SheetRow
from exactefs.files.source import Notes, Source
from exactefs.files.tables.cell_numbers import NumberReader
from exactefs.files.tables.headings import to_heading
from exactefs.files.tables.layout import (
    LongTable,
    TitledBlock,
    find_sections,
    missing_heading,
    read_sheets,
)
from exactefs.files.tables.long_form import data_rows
from exactefs.files.tables.matrix_form import named_values, single_values
from exactefs.model.errors import InputError, quoted, unknown
from exactefs.model.instance import Instance

_SETTINGS = ("revenue", "fairness", "epsilon")
_TITLES = ("share", "owner", "subsidy", *_SETTINGS)
_ADVICE = "A claim needs the columns task, agent and share, or a revenue, or both."
_YES, _NO = ("1", "1.0", "x", "yes", "true"), ("0", "0.0", "-0.0", "no", "false")


@dataclass
class _Entries:
    """The cells found so far, each with the task or agent that it is about."""

    owners: list[tuple[str, SheetCell]] = field(default_factory=list)
    shares: list[tuple[str, SheetCell]] = field(default_factory=list)
    subsidies: list[tuple[str, SheetCell]] = field(default_factory=list)
    settings: list[tuple[str, SheetCell]] = field(default_factory=list)
    # From a matrix of shares: for each task, the filled cells with the agents beside them.
    offers: dict[str, list[tuple[SheetCell, SheetCell]]] = field(
        default_factory=lambda: defaultdict(list)
    )


def claim_from_tables(source: Source, instance: Instance | None) -> dict[str, Any]:
    """The claim, under the keys that it would have in JSON."""
    entries, numbers = _entries(source, instance, _ADVICE)
    subsidies = numbers.one_each(entries.subsidies, "subsidy", "agent")
    paid = [agent for agent, _ in entries.subsidies if subsidies[agent]]
    if len(paid) > len(set(paid)):
        source.note("a subsidy that is repeated on its agent's rows is paid once.")
    document: dict[str, Any] = {
        "allocation": _owners(entries),
        "shares": numbers.one_each(entries.shares, "share", "task"),
        "subsidies": subsidies,
    }
    for task, cell in entries.owners:
        if task not in document["shares"]:
            raise InputError(f"{cell.spot}: task {quoted(task)} has an owner but no share.")
    for task, cell in entries.shares:
        if task not in document["allocation"]:
            raise InputError(f"{cell.spot}: task {quoted(task)} has a share but no owner.")
    document = {key: values for key, values in document.items() if values}
    for name, cell in entries.settings:
        value = cell.usable_text().lower() if name == "fairness" else numbers.read(cell, name)
        if document.setdefault(name, value) != value:
            raise InputError(f"{cell.place}: an earlier row gives another {name}. Keep one.")
    return document


def owners_from_tables(source: Source, instance: Instance | None) -> dict[str, str]:
    return _owners(_entries(source, instance, "An allocation needs the columns task and agent.")[0])


def _entries(
    source: Source, instance: Instance | None, advice: str
) -> tuple[_Entries, NumberReader]:
    sheets = read_sheets(source)
    sections = find_sections(sheets, _TITLES, _is_header)
    # A workbook may hold the instance too, on another sheet.
    own = [part for part in sections if not _is_instance(part)]
    if sections and not own:
        raise InputError("this is an instance, where a claim or an allocation is expected.")
    if not own:
        raise missing_heading(sheets, ("task", "agent", "share"), advice)
    entries = _Entries()
    for table in own:
        if isinstance(table, LongTable):
            _read_table(table, entries, source.note)
    blocks = (part for part in own if isinstance(part, TitledBlock))
    for block in sorted(blocks, key=lambda block: _TITLES.index(block.title.name)):
        _read_block(block, entries, instance, source.note)
    cells = [cell for _, cell in (*entries.shares, *entries.subsidies, *entries.settings)]
    cells += [cell for offers in entries.offers.values() for _, cell in offers]
    numbers = NumberReader(cells, source.note)
    _settle_offers(entries, numbers)
    if instance:
        _require_known_names(entries, instance)
    return entries, numbers


def _is_header(names: Collection[str]) -> bool:
    has_agent = "agent" in names or "owner" in names
    return (
        ("task" in names and (has_agent or "share" in names))
        or (has_agent and "subsidy" in names)
        or sum(setting in names for setting in _SETTINGS) > 1
    )


def _is_instance(section: LongTable | TitledBlock) -> bool:
    columns = section.columns if isinstance(section, LongTable) else {}
    return "probability" in columns and "share" not in columns and "owner" not in columns


def _read_table(table: LongTable, entries: _Entries, note: Notes) -> None:
    _check_other_columns(table, note)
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
        return [cell] if cell and cell.text else []

    for row in data_rows(table, note):
        if "task" in columns and (filled("task", row) or filled("share", row)):
            task = columns["task"].cell(row).name()
            entries.shares += [(task, cell) for cell in filled("share", row)]
            if owner and row.at(owner.position):
                entries.owners.append((task, owner.cell(row)))
        for cell in filled("subsidy", row):
            if payee is None:
                raise InputError(f"{cell.place}: a subsidy needs a column 'agent' beside it.")
            entries.subsidies.append((payee.cell(row).name(), cell))
        entries.settings += [(name, cell) for name in _SETTINGS for cell in filled(name, row)]


def _check_other_columns(table: LongTable, note: Notes) -> None:
    """Every column of a claim is optional, so a misspelt one must not pass for an extra one."""
    absent = [name for name in ("task", "agent", *_TITLES) if name not in table.columns]
    others = [text for text in table.header.cells[:100] if text and not to_heading(text)]
    place = table.sheet.place(table.header.line)
    for text in others:
        if near := get_close_matches(text[:100].lower(), absent, 1, cutoff=0.75):
            raise InputError(f"{place}: unknown column {quoted(text)}. Did you mean '{near[0]}'?")
    if unread := [quoted(text) for text in others if text not in ("bound", "status")]:
        note(f"{place}: these columns were not read: {', '.join(unread[:10])}.")


def _read_block(
    block: TitledBlock, entries: _Entries, instance: Instance | None, note: Notes
) -> None:
    name = block.title.name
    tasks = set(instance.tasks if instance else (*dict(entries.shares), *entries.offers))
    if name in _SETTINGS:
        entries.settings += [(name, cell) for cell in single_values(block, note)]
    elif name == "subsidy":
        values = named_values(block, set(instance.agents if instance else ()), note)
        entries.subsidies += [(agent, cell) for agent, cell, _ in values]
    elif name == "share":
        # In a matrix of shares, an agent without tasks has an empty row, which needs no note.
        for task, cell, agent in named_values(block, tasks, lambda _: None):
            if agent:
                entries.offers[task].append((agent, cell))
            else:
                entries.shares.append((task, cell))
    else:
        for task, cell, agent in named_values(block, tasks, lambda _: None):
            if agent is None or cell.text.lower() in _YES:
                entries.owners.append((task, agent or cell))
            elif cell.text.lower() not in _NO:
                raise InputError(f"{cell.place}: expected 1 or 0, found {quoted(cell.text)}.")


def _settle_offers(entries: _Entries, numbers: NumberReader) -> None:
    """In a matrix of shares, a task's owner is the one agent with a share, unless it is named."""
    owners = _owners(entries)
    for task, offers in entries.offers.items():
        if len(offers) > 1:
            positive = [offer for offer in offers if numbers.read(offer[1], "share")]
            offers = (
                [offer for offer in offers if offer[0].name() == owners.get(task)]
                or positive
                or offers
            )
        if len(offers) > 1:
            names = " and ".join(quoted(agent.text) for agent, _ in offers[:2])
            raise InputError(
                f"{offers[1][1].place}: both {names} have a share. Fill the owner's only."
            )
        ((agent, share),) = offers
        entries.shares.append((task, share))
        entries.owners.append((task, agent))


def _owners(entries: _Entries) -> dict[str, str]:
    first: dict[str, SheetCell] = {}
    for task, cell in entries.owners:
        if (earlier := first.setdefault(task, cell)).name() != cell.name():
            raise InputError(
                f"{cell.spot}: task {quoted(task)} has two owners: {quoted(cell.text)} here and "
                f"{quoted(earlier.text)} at {earlier.spot}."
            )
    return {task: cell.name() for task, cell in first.items()}


def _require_known_names(entries: _Entries, instance: Instance) -> None:
    owners = [(cell.name(), cell) for _, cell in entries.owners]
    for kind, known, given in (
        ("task", instance.tasks, entries.owners + entries.shares),
        ("agent", instance.agents, owners + entries.subsidies),
    ):
        names = set(known)
        for name, cell in given:
            if name not in names:
                raise unknown(kind, name, known, cell.spot)
