"""The entries of a titled block: a matrix, a row of values, or a column of them."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from itertools import zip_longest

from exactefs.files.sheets.cells import SheetCell, SheetColumn, SheetRow, is_missing
from exactefs.files.sheets.headings import is_word, to_heading
from exactefs.files.source import Notes
from exactefs.files.tables.asides import is_stray, note_skipped, with_units, without_comments
from exactefs.files.tables.cell_numbers import looks_like_number
from exactefs.files.tables.layout import TitledBlock
from exactefs.model import limits
from exactefs.model.errors import InputError, quoted


@dataclass(frozen=True)
class CellMatrix:
    header: SheetRow
    corner: str
    across: dict[str, SheetColumn]  # by the names in the header
    labels: list[SheetCell]  # the names down the side, if there are any
    rows: list[SheetRow]


def to_matrix(block: TitledBlock, note: Notes, needs_side: bool = True) -> CellMatrix:
    header, *rows = _table_rows(block, note)
    if not rows and block.above and not needs_side:
        header, rows = _table_rows(block.above, note)[0], [header]
    sheet, quantity = block.sheet, block.title.name
    if not rows:
        raise InputError(
            f"{sheet.place(header.line)}: the {quantity} needs a row of names, then its values."
        )
    side = min(row.filled()[0] for row in (header, *rows))
    names = header.filled()
    has_corner = names[0] > side or is_word(header.at(side))
    shift = 0
    if not has_corner and max(row.filled()[-1] for row in rows) == names[-1] + 1:
        shift = 1  # the header starts above the side, without a cell for the corner
    has_side = needs_side or has_corner or shift or len(rows) > 1 or is_word(rows[0].at(side))
    if has_side and not shift:
        names = [at for at in names if at > side]
    limits.check_size(1, len(names))
    across = columns_under(block, header, names, shift)
    if len(rows) > 1 and (measured := with_units(rows[0], [side], across)):
        across, rows = measured, rows[1:]
    _require_headed(block, rows, {side, *(column.position for column in across.values())})
    labels = SheetColumn(sheet, side, f"row of the {quantity}")
    corner = "" if shift else header.at(side)
    return CellMatrix(header, corner, across, [labels.cell(row) for row in rows if has_side], rows)


def columns_under(
    block: TitledBlock, header: SheetRow, positions: Iterable[int], shift: int = 0
) -> dict[str, SheetColumn]:
    sheet, quantity = block.sheet, block.title.name
    across: dict[str, SheetColumn] = {}
    for at in positions:
        cell = SheetColumn(sheet, at, f"header of the {quantity}").cell(header)
        if (name := cell.name()) in across:
            raise InputError(f"{cell.place}: the name {quoted(name)} appears twice.")
        label = f"{quantity} for {quoted(name)}"
        across[name] = SheetColumn(sheet, at + shift, label, block.title.unit)
    return across


def _uncommented(block: TitledBlock, note: Notes) -> list[SheetRow]:
    """A header may start with `#` too. It is the row that stands right above the values."""

    def has_values(row: SheetRow) -> bool:
        texts = row.cells[row.filled()[0] + 1 : 1000]
        return any(looks_like_number(text) for text in texts if text)

    rows, start = block.rows, 0
    while start + 1 < len(rows) and rows[start].first().startswith("#"):
        below = rows[start + 1]
        is_over_values = looks_like_number(below.first()) or (has_values(below) and below.at(0))
        if (
            has_values(rows[start])
            or not rows[start].at(0)
            or (is_over_values and (below.is_lone() or not rows[start].is_lone()))
        ):
            break
        start += 1
    note_skipped(block.sheet, rows[:start], note)
    return [rows[start], *without_comments(block.sheet, rows[start + 1 :], has_values, note)]


def _table_rows(block: TitledBlock, note: Notes) -> list[SheetRow]:
    """The header and the rows under it, without subtitles, footers and tables of other things."""
    lines = _uncommented(block, note)
    wide = [row.filled() for row in lines if not row.is_lone()]
    if not wide:  # one name above one value
        values = (
            at for at, row in enumerate(lines) if at and looks_like_number("".join(row.cells))
        )
        end = next(values, 1)
        note_skipped(block.sheet, lines[end + 1 :], note)
        return lines[end - 1 : end + 1]
    side = min(filled[0] for filled in wide)
    is_narrow = max(filled[-1] for filled in wide) <= side + 1
    rows: list[SheetRow] = []
    remarks: list[SheetRow] = []
    for row in lines:
        is_only_value = len(wide) == len(rows) == 1 and looks_like_number(row.at(side))
        is_aside = row.is_lone() and (row.filled()[0] <= side or not (rows or is_narrow))
        if is_aside and not is_only_value:
            if rows:
                remarks.append(row)
        elif len(rows) < 2 or not _is_repeat(row, rows[0]):
            rows.append(row)
        elif remarks and remarks[-1].line > rows[-1].line:
            title = quoted(remarks.pop().first())
            note(f"{block.sheet.place(row.line)}: the table under {title} was skipped.")
            break
    note_skipped(block.sheet, remarks, note)
    return rows


def _is_repeat(row: SheetRow, header: SheetRow) -> bool:
    return all(text == header.at(at) for at, text in enumerate(row.cells))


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
    rows = _pairs_down(block, known, note)
    if rows is None:
        matrix = to_matrix(block, note, needs_side=False)
        limits.check_size(len(matrix.rows), len(matrix.across))
        across = [item for item in matrix.across.items() if not is_stray(item[0], known, note)]
        for row, label in zip_longest(matrix.rows, matrix.labels):
            is_named = label and label.text and not is_word(label.text)
            for name, column in across:
                if not is_missing(row.at(column.position)):
                    yield name, column.cell(row), label if is_named else None
        return
    for row in rows:
        left, right = row.filled()
        name = SheetColumn(block.sheet, left, f"row of the {block.title.name}").cell(row).name()
        values = SheetColumn(
            block.sheet, right, f"{block.title.name} for {quoted(name)}", block.title.unit
        )
        if not is_stray(name, known, note):
            yield name, values.cell(row), None


def _pairs_down(block: TitledBlock, known: Collection[str], note: Notes) -> list[SheetRow] | None:
    """The rows of a block that lists one name and one value a row, or None for another shape."""
    first, *rest = rows = _table_rows(block, note)
    pair = rows[-1].filled()
    if len(pair) != 2 or any(row.filled() != pair for row in rest):
        return None
    if not set(first.filled()) <= set(pair):
        return None
    corner, top = map(first.at, pair)
    if not corner or is_word(corner):
        is_header = top not in known and (top.lower() in ("0", "value") or is_word(top))
        # pandas heads a series with its name, or with 0, which may be a task as well.
        is_series = len(rest) > 1 and len(known) > 1 and all(row.first() in known for row in rest)
        return rest if is_header or is_series else None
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
