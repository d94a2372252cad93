"""Rows of text, as a CSV file or a sheet gives them, and the place of each cell."""

import unicodedata
from dataclasses import dataclass
from typing import NamedTuple

from exactefs.files.text.csv_text import plain_cell
from exactefs.model import limits
from exactefs.model.errors import InputError, LimitError

# The largest instance as a long table, with room for titles and for ten more columns.
ROWS = limits.PAIRS + 20_000
CELLS = 3_200_000
TABLES = 1_000
INVISIBLE = "\u200b\u200e\u200f\u2060\ufeff"


class StoredNumber(str):
    """A number that a workbook holds as a number, so that its point is a decimal point."""

    __slots__ = ()


class Unusable(str):
    """Why a workbook's cell has no value. It is an error only if the cell is needed."""

    __slots__ = ()


class SheetRow(NamedTuple):
    line: int
    cells: tuple[str, ...]  # stripped, and not all empty

    def at(self, position: int) -> str:
        return self.cells[position] if position < len(self.cells) else ""

    def filled(self) -> list[int]:
        return [position for position, text in enumerate(self.cells) if text]

    def is_lone(self) -> bool:
        return len(self.cells) - self.cells.count("") == 1


@dataclass(frozen=True)
class Sheet:
    rows: list[SheetRow]
    name: str | None = None  # in a workbook
    delimiter: str | None = None  # in a text file

    def to_name(self, text: str) -> str:
        text = text.strip(INVISIBLE)
        # An accent may be saved as one character or as two, and looks the same either way.
        return unicodedata.normalize("NFC", plain_cell(text) if self.delimiter else text)

    def place(self, line: int, position: int | None = None) -> str:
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


def column_letters(position: int) -> str:
    before, last = divmod(position, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)


def too_many(limit: int, what: str) -> LimitError:
    return LimitError(f"the file is past the limit of {limit:,} {what}.")
