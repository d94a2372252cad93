"""The entries of a titled block: a matrix, a row of values, or a column of them."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass

from exactefs.files.sheets.cells import SheetCell, SheetColumn, SheetRow
from exactefs.files.source import Notes
from exactefs.files.tables.cell_numbers import looks_like_number
from exactefs.files.tables.headings import to_heading
from exactefs.files.tables.layout import TitledBlock
from exactefs.files.tables.long_form import note_skipped
from exactefs.model import limits
from exactefs.model.errors import InputError, quoted


@dataclass(frozen=True)
class CellMatrix:
    header: SheetRow
    across: dict[str, SheetColumn]  # by the names in the header
    side: SheetColumn | None  # the names down the side, if there are any
    rows: list[SheetRow]


def to_matrix(block: TitledBlock, note: Notes, needs_side: bool = True) -> CellMatrix:
    header, *rows = _table_rows(block, note)
    if not rows and block.above and not needs_side:
        header, rows = _table_rows(block.above, lambda _: None)[0], [header]
    sheet, quantity = block.sheet, block.title.name
    if not rows:
        raise InputError(
            f"{sheet.place(header.line)}: the {quantity} needs a row of names, then its values."
        )
    side = min(row.filled()[0] for row in (header, *rows))
    names = header.filled()
    has_corner = names[0] > side or _is_word(header.at(side))
    shift = 0
    if not has_corner and max(row.filled()[-1] for row in rows) == names[-1] + 1:
        shift = 1  # the header starts above the side, without a cell for the corner
    has_side = needs_side or has_corner or shift or len(rows) > 1 or _is_word(rows[0].at(side))
    if has_side and not shift:
        names = [at for at in names if at > side]
    limits.check_size(1, len(names))
    across: dict[str, SheetColumn] = {}
    for at in names:
        cell = SheetColumn(sheet, at, f"header of the {quantity}").cell(header)
        if (name := cell.name()) in across:
            raise InputError(f"{cell.place}: the name {quoted(name)} appears twice.")
        across[name] = SheetColumn(
            sheet, at + shift, f"{quantity} for {quoted(name)}", block.title.unit
        )
    _require_headed(block, rows, {side, *(column.position for column in across.values())})
    return CellMatrix(
        header,
        across,
        SheetColumn(sheet, side, f"row of the {quantity}") if has_side else None,
        rows,
    )


def _table_rows(block: TitledBlock, note: Notes) -> list[SheetRow]:
    """The header and the rows under it, without subtitles, footers and tables of other things."""
    wide = [row.filled() for row in block.rows if not row.is_lone()]
    if not wide:  # one name above one value
        values = (
            at for at, row in enumerate(block.rows) if at and looks_like_number("".join(row.cells))
        )
        end = next(values, 1)
        note_skipped(block.sheet, block.rows[end + 1 :], note)
        return block.rows[end - 1 : end + 1]
    side = min(filled[0] for filled in wide)
    is_narrow = max(filled[-1] for filled in wide) <= side + 1
    rows: list[SheetRow] = []
    remarks: list[SheetRow] = []
    for row in block.rows:
        is_only_value = len(wide) == len(rows) == 1 and looks_like_number(row.at(side))
        is_aside = row.is_lone() and (row.filled()[0] <= side or not (rows or is_narrow))
        if is_aside and not is_only_value:
            if rows:
                remarks.append(row)
        elif len(rows) < 2 or not _is_repeat(row, rows[0]):
            rows.append(row)
        elif remarks and remarks[-1].line > rows[-1].line:
            title = quoted(next(filter(None, remarks.pop().cells)))
            note(f"{block.sheet.place(row.line)}: the table under {title} was skipped.")
            break
    note_skipped(block.sheet, remarks, note)
    return rows


def _is_repeat(row: SheetRow, header: SheetRow) -> bool:
    return all(text == header.at(at) for at, text in enumerate(row.cells))


def _is_word(text: str) -> bool:
    heading = to_heading(text)
    return heading is not None and not heading.is_letter


def _require_headed(block: TitledBlock, rows: list[SheetRow], positions: set[int]) -> None:
    for row in rows:
        for at in row.filled():
            if at not in positions:
                raise InputError(
                    f"{block.sheet.place(row.line, at)}, {block.title.name}: "
                    f"{quoted(row.cells[at])} has no name above it in the header."
                )


def named_values(
    block: TitledBlock, known: Collection[str], note: Notes
) -> Iterator[tuple[str, SheetCell, SheetCell | None]]:
    """Each filled value with its name, and with its row's label if the block has a side.

    The names may run across or down. Where both fit, the `known` names decide.
    """
    rows = _pairs_down(block, known)
    if rows is None:
        matrix = to_matrix(block, note, needs_side=False)
        limits.check_size(len(matrix.rows), len(matrix.across))
        for row in matrix.rows:
            label = matrix.side.cell(row) if matrix.side else None
            if label and (not label.text or _is_word(label.text)):
                label = None
            for name, column in matrix.across.items():
                if row.at(column.position):
                    yield name, column.cell(row), label
        return
    _table_rows(block, note)  # for its notes on skipped rows
    for row in rows:
        left, right = row.filled()
        name = SheetColumn(block.sheet, left, f"row of the {block.title.name}").cell(row).name()
        label_text = f"{block.title.name} for {quoted(name)}"
        yield name, SheetColumn(block.sheet, right, label_text, block.title.unit).cell(row), None


def _pairs_down(block: TitledBlock, known: Collection[str]) -> list[SheetRow] | None:
    """The rows of a block that lists one name and one value a row, or None for another shape."""
    first, *rest = rows = _table_rows(block, lambda _: None)
    pair = rows[-1].filled()
    if len(pair) != 2 or any(row.filled() != pair for row in rest):
        return None
    if not set(first.filled()) <= set(pair):
        return None
    corner, top = map(first.at, pair)
    if not corner or _is_word(corner):
        is_header = top not in known and (top.lower() in ("0", "value") or _is_word(top))
        return rest if is_header else None
    if len(rows) != 2:
        return rows
    left = rest[0].at(pair[0])
    if (top in known) != (left in known):
        return rows if left in known else None
    if looks_like_number(top) != looks_like_number(left):
        return rows if looks_like_number(top) else None
    raise InputError(
        f"{block.sheet.place(first.line)}: the names of the {block.title.name} may run across or "
        "down. List them down, under a header that names both columns."
    )


def single_values(block: TitledBlock, note: Notes) -> Iterator[SheetCell]:
    """The value under a title such as `revenue`, or beside each such title."""
    skipped = []
    for row in block.rows:
        filled = row.filled()
        if len(filled) > 1 and to_heading(row.cells[filled[0]]):
            filled = filled[1:]
        elif row is not block.rows[0]:
            skipped.append(row)
            continue
        if len(filled) > 1:
            raise InputError(
                f"{block.sheet.place(row.line)}: the {block.title.name} is one value, but the row "
                f"has {len(filled)}. A number that holds a comma needs quotes."
            )
        yield SheetColumn(block.sheet, filled[0], block.title.name, block.title.unit).cell(row)
    note_skipped(block.sheet, skipped, note)
