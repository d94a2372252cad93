"""The rows of a long table: which of them hold data, and whose data it is."""

from collections.abc import Iterator

from exactefs.files.sheets.cells import Sheet, SheetCell, SheetColumn, SheetRow
from exactefs.files.source import Notes
from exactefs.files.tables.cell_numbers import looks_like_number
from exactefs.files.tables.layout import LongTable
from exactefs.files.tables.names import TOTAL
from exactefs.model.errors import InputError, quoted


def data_rows(table: LongTable, note: Notes) -> list[SheetRow]:
    """The rows without comments, footers and totals. A row wider than the header is refused."""
    positions = [column.position for column in table.columns.values()]
    keys = [column for name, column in table.columns.items() if name in ("agent", "task", "owner")]
    width, first, reach = len(table.header.cells), min(positions), max(positions) + 1
    rows: list[SheetRow] = []
    remarks: list[SheetRow] = []
    for row in table.rows:
        if len(row.cells) >= reach and "" not in row.cells[first:reach]:
            is_data = True
        elif not any(map(row.at, positions)):
            continue
        else:
            is_data = not (len(positions) > 1 and _is_remark(row, keys))
        if is_data and len(row.cells) > width and table.sheet.delimiter:
            _refuse_if_shifted(table, row)
        (rows if is_data else remarks).append(row)
    note_skipped(table.sheet, remarks, note)
    return rows


def _is_remark(row: SheetRow, keys: list[SheetColumn]) -> bool:
    first = next(filter(None, row.cells))
    if row.is_lone():
        return row.filled()[0] == 0 or any(row.at(key.position) for key in keys)
    named = [text for key in keys if (text := row.at(key.position))]
    return len(keys) > 1 and named == [first] and bool(TOTAL.fullmatch(first))


def _refuse_if_shifted(table: LongTable, row: SheetRow) -> None:
    """An unquoted `1,250` pushes every later cell one column to the right."""
    width = len(table.header.cells)
    last = row.filled()[-1]
    is_read = any(column.position == last for column in table.columns.values())
    if last >= width or (not is_read and looks_like_number(row.cells[last])):
        raise InputError(
            f"{table.sheet.place(row.line)}: found {len(row.cells)} cells, but the header has "
            f"{width}. A name or a number that holds {quoted(table.sheet.delimiter)} needs quotes."
        )


def note_skipped(sheet: Sheet, rows: list[SheetRow], note: Notes) -> None:
    texts = [(row.line, next(filter(None, row.cells))) for row in rows]
    if remarks := [(line, text) for line, text in texts if not text.startswith("#")]:
        line, text = remarks[0]
        more = f", like {len(remarks) - 1:,} more" if len(remarks) > 1 else ""
        note(f"{sheet.place(line)}: the row {quoted(text)} is not data and was skipped{more}.")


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
