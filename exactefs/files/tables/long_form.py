"""The rows of a long table: which of them hold data, and whose data it is."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace

from exactefs.files.sheets.cells import SheetCell, SheetColumn, SheetRow, column_letters, is_missing
from exactefs.files.source import Notes
from exactefs.files.tables.asides import SUMMARY, note_skipped, some, with_units, without_comments
from exactefs.files.tables.cell_numbers import looks_like_number
from exactefs.files.tables.layout import LongTable
from exactefs.model.errors import InputError, quoted

_KEYS = ("agent", "task", "owner")
_INDEX = ("index", "unnamed: 0", "level_0", "#")  # what a column of row numbers is called


def only_data(table: LongTable, names: Mapping[str, Collection[str]], note: Notes) -> LongTable:
    """The table without comments, footers and totals, and with the units of a row that has them.

    `names` has, by column, those that are known to be no total. A row that is too wide is refused.
    """
    table = _without_row_numbers(table, note)
    keys = {name: column for name, column in table.columns.items() if name in _KEYS}
    values = {
        name: column for name, column in table.columns.items() if name not in (*_KEYS, "fairness")
    }
    key_positions = [column.position for column in keys.values()]

    def may_be_data(row: SheetRow) -> bool:
        texts = [row.at(column.position) for column in values.values()]
        is_named = row.filled()[0] in key_positions or not any(map(row.at, key_positions))
        return is_named and not row.is_lone() and (not texts or any(map(looks_like_number, texts)))

    candidates = without_comments(table.sheet, table.rows, may_be_data, note)
    if keys and candidates and (measured := with_units(candidates[0], key_positions, values)):
        table, candidates = replace(table, columns={**table.columns, **measured}), candidates[1:]
    positions = [column.position for column in table.columns.values()]
    first, reach = min(positions), max(positions) + 1
    totals = _totals(table, candidates, keys, names)
    rows: list[SheetRow] = []
    remarks: list[SheetRow] = []
    for row in candidates:
        if totals and row in totals:
            is_data = False
        elif len(row.cells) >= reach and "" not in row.cells[first:reach]:
            is_data = True
        elif not any(map(row.at, positions)):
            continue
        else:
            is_footer = row.is_lone() and row.filled()[0] in (0, *key_positions)
            is_data = not is_footer or len(positions) == 1
        if is_data and table.sheet.delimiter:
            _refuse_if_shifted(table, row)
        (rows if is_data else remarks).append(row)
    note_skipped(table.sheet, remarks, note)
    return replace(table, rows=rows)


def _totals(
    table: LongTable,
    rows: list[SheetRow],
    keys: Mapping[str, SheetColumn],
    names: Mapping[str, Collection[str]],
) -> set[SheetRow]:
    """The rows that start like `Total`, where that cannot be the name of an agent or a task."""
    firsts = Counter(row.first() for row in rows)
    labels = {text for text in firsts if SUMMARY.fullmatch(text)}
    if not labels or not keys:
        return set()
    leftmost = min(column.position for column in keys.values())
    others = (row for row in rows if row.first() not in labels and not row.is_lone())
    is_sparse = not all(row.at(leftmost) for row in others)

    def is_total(row: SheetRow) -> bool:
        label, start = row.first(), row.filled()[0]
        named = [key for key, column in keys.items() if row.at(column.position)]
        if start < leftmost:  # in the index, where pandas puts it
            return not named or (
                firsts[label] == 1 and row is rows[-1] and not table.header.at(start)
            )
        if len(keys) < 2 or not named or label in names.get(named[0], ()):
            return False
        if len(named) > 1:  # a grand total, as in `Total, All`, shares no name with another row
            texts = {row.at(column.position) for column in keys.values()}
            return (
                row is rows[-1]
                and "probability" in table.columns
                and all(is_missing(text) or SUMMARY.fullmatch(text) for text in texts)
                and len(rows) > 1
                and all(texts.isdisjoint(other.cells) for other in rows[:-1])
            )
        # To the right of a name that is left out because it repeats, it may be a name.
        return start == leftmost or not (is_sparse or firsts[label] > 1)

    return {row for row in rows if row.first() in labels and is_total(row)}


def _without_row_numbers(table: LongTable, note: Notes) -> LongTable:
    """R and pandas start each row with its number, and may leave that column out of the header."""
    header, width = table.header, len(table.header.cells) + 1
    rows = [row for row in table.rows if not row.is_lone()]
    is_numbered = all(len(cells) == width and cells[0].isdigit() and cells[-1] for _, cells in rows)
    if not (
        table.sheet.delimiter and is_numbered and 0 < len(rows) == len({row.at(0) for row in rows})
    ):
        return table
    if table.sheet.delimiter != " ":
        note(
            f"{table.sheet.place(header.line)}: each row has one cell more than the header, "
            "so the first is read as the row's number."
        )
    columns = {key: old._replace(position=old.position + 1) for key, old in table.columns.items()}
    return replace(table, header=SheetRow(header.line, ("", *header.cells)), columns=columns)


def note_unread(
    table: LongTable, read: Collection[str], quiet: Collection[str], note: Notes
) -> None:
    """Name the columns other than those `read`, unless their heading is one to be `quiet` about."""
    positions = {column.position for name, column in table.columns.items() if name in read}
    unread = {
        at: text
        for at, text in enumerate(table.header.cells)
        if text and at not in positions and text.lower() not in (*quiet, *_INDEX)
    }
    first = table.header.filled()[0]
    for _, cells in table.rows[:1000]:
        for at in range(first, min(len(cells), 1000)):
            if not is_missing(cells[at]) and not table.header.at(at):
                unread.setdefault(at, f"column {column_letters(at)}")
    if unread:
        place = table.sheet.place(table.header.line)
        note(f"{place}: these columns were not read: {some(unread.values())}.")


def _refuse_if_shifted(table: LongTable, row: SheetRow) -> None:
    """An unquoted `1,250` pushes every later cell one column to the right."""
    width, is_spaced = len(table.header.cells), table.sheet.delimiter == " "
    if len(row.cells) == width or (len(row.cells) < width and not is_spaced):
        return
    last = row.filled()[-1]
    is_read = any(column.position == last for column in table.columns.values())
    if is_spaced and len(row.cells) < width:
        raise InputError(
            f"{table.sheet.place(row.line)}: found {len(row.cells)} cells, but the header has "
            f"{width}. Between spaces, write an empty cell as NA."
        )
    if last >= width or (not is_read and looks_like_number(row.cells[last])):
        raise InputError(
            f"{table.sheet.place(row.line)}: found {len(row.cells)} cells, but the header has "
            f"{width}. A name or a number that holds {quoted(table.sheet.delimiter)} needs quotes."
        )


def count_names(column: SheetColumn, rows: list[SheetRow]) -> int:
    """How many names the column holds, found without reading each as a cell."""
    at = column.position
    texts = {cells[at] for _, cells in rows if at < len(cells)} - {""}
    return len(set(map(column.sheet.to_name, texts)))


def names_down(column: SheetColumn, rows: list[SheetRow], note: Notes) -> Iterator[str]:
    """Each row's name. An empty cell repeats the name above, as a merged cell does."""
    known: dict[str, str] = {}
    name, noted = "", False
    for row in rows:
        text = row.at(column.position)
        if text in known:
            name = known[text]
        elif text or not name:
            name = known[text] = SheetCell(text, row.line, column).name()
        elif not noted:
            noted = True
            note(f"{column.cell(row).place}: an empty cell repeats the name above, {quoted(name)}.")
        yield name
