"""Rows of text, as a CSV file or a sheet gives them, and the place of each cell."""

import re
import unicodedata
from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from exactefs.files.sheets.headings import to_heading
from exactefs.files.text.csv_text import plain_cell
from exactefs.model import limits
from exactefs.model.errors import InputError, LimitError

# The largest instance as a long table, with room for titles and for ten more columns.
ROWS = limits.PAIRS + 20_000
CELLS = 3_200_000
TABLES = 1_000
INVISIBLE = "\u200b\u200e\u200f\u2060\ufeff"
_MISSING = frozenset(("", "na", "<na>", "n/a", "nan", "null", "none", "-", "--", "---", "–", "—"))
_SAVED_INTEGER = re.compile(r"\d\.\d{18}e\+(?:0\d|1[0-4])")  # as numpy.savetxt writes one


class StoredNumber(str):
    """A number that a workbook or JSON holds as a number, so that its point is a decimal point."""

    __slots__ = ()


class FormulaText(str):
    """A cell that holds the parameter, and so counts as a number where a table's shape is told."""

    __slots__ = ()


class Unusable(str):
    """Why a cell has no value. It is an error only if the cell is needed."""

    __slots__ = ()


class SheetRow(NamedTuple):
    line: int
    cells: tuple[str, ...]  # stripped, and not all empty

    def at(self, position: int) -> str:
        return self.cells[position] if position < len(self.cells) else ""

    def filled(self) -> list[int]:
        return [position for position, text in enumerate(self.cells) if text]

    def first(self) -> str:
        return self.cells[0] or next(filter(None, self.cells))

    def is_lone(self) -> bool:
        return len(self.cells) - self.cells.count("") == 1


@dataclass(frozen=True)
class Sheet:
    rows: list[SheetRow]
    name: str | None = None  # in a workbook
    delimiter: str | None = None  # in a text file
    title: str = ""  # a caption, which may name a quantity as a sheet's name may
    is_frame: bool = False  # from JSON, whose rows are not lines
    is_hidden: bool = False
    is_ours: bool = False  # in the very form that we write, which has no comments
    remarks: tuple[str, ...] = ()  # to be noted if the sheet is used

    def to_name(self, text: str) -> str:
        text = text.strip(INVISIBLE)
        if _SAVED_INTEGER.fullmatch(text) and float(text).is_integer():
            return str(int(float(text)))
        # An accent may be saved as one character or as two, and looks the same either way.
        return unicodedata.normalize("NFC", plain_cell(text) if self.delimiter else text)

    def place(self, line: int, position: int | None = None) -> str:
        if self.is_frame:
            return f"row {line}" if line > 0 else "the header"
        if self.name is None:
            return f"line {line}"
        spot = f"row {line}" if position is None else f"cell {column_letters(position)}{line}"
        return f"sheet {self.name[:40]!r}, {spot}"


class SheetColumn(NamedTuple):
    sheet: Sheet
    position: int
    label: str  # what its cells are, for messages
    unit: str = ""  # as in the heading "cost ($)"

    def cell(self, row: SheetRow) -> "SheetCell":
        return SheetCell(row.at(self.position), row.line, self)


class SheetCell(NamedTuple):
    text: str
    line: int
    column: SheetColumn

    @property
    def spot(self) -> str:
        return self.column.sheet.place(self.line, self.column.position)

    @property
    def place(self) -> str:
        return f"{self.spot}, {self.column.label}"

    def usable_text(self) -> str:
        if type(self.text) is Unusable:
            raise InputError(f"{self.place}: {self.text}")
        return self.text.strip(INVISIBLE)

    def name(self) -> str:
        name = self.column.sheet.to_name(self.usable_text())
        if not name:
            raise InputError(f"{self.place}: the name is missing.")
        return name


class MergedCells(NamedTuple):
    """From a line and a position up to, but without, another."""

    top: int
    left: int
    bottom: int
    right: int
    text: str


def merged(rows: list[SheetRow], spans: Iterable[MergedCells]) -> list[SheetRow]:
    """Put a merged cell's text in the cells that it covers: down, and a number across too."""
    lines = [row.line for row in rows]
    changed: dict[int, list[str]] = {}
    work = 0
    for top, left, bottom, right, text in spans:
        covered = range(bisect_left(lines, top), bisect_left(lines, bottom))
        if not text or not covered or to_heading(text):
            continue
        is_number = type(text) is not str or not re.search(r"[^\W\deE]", text)
        is_title = covered[0] == 0 and rows[0].is_lone()
        work += len(covered) * right
        if work > CELLS:
            raise too_many(CELLS, "merged cells, with those to their left")
        width = right - left if is_number and not is_title else 1
        for at in covered:
            if at not in changed:
                changed[at] = list(rows[at].cells)
            cells = changed[at]
            cells += [""] * (left - len(cells))
            cells[left : left + width] = [text] * width
    return [
        SheetRow(row.line, tuple(changed[at])) if at in changed else row
        for at, row in enumerate(rows)
    ]


def is_missing(text: str) -> bool:
    """Whether a cell is empty, or marked as empty in the way of R, pandas or a printed table."""
    return len(text) < 5 and text.lower() in _MISSING


def column_letters(position: int) -> str:
    before, last = divmod(position, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)


def too_many(limit: int, what: str) -> LimitError:
    return LimitError(f"the file is past the limit of {limit:,} {what}.")
