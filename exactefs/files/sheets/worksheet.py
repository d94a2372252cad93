"""The elements of one worksheet, gathered into rows."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from string import digits

from exactefs.files.sheets.cells import (
    CELLS,
    ROWS,
    MergedCells,
    Sheet,
    SheetRow,
    column_letters,
    merged,
    too_many,
)
from exactefs.files.sheets.workbook_cells import Styles, cell_text

_CELL = re.compile(r"([A-Z]++)\$?(\d++)")


class Worksheet:
    """Receives the start and the end of each element. `used` counts for the whole workbook."""

    def __init__(
        self,
        strings: Sequence[str],
        styles: Styles,
        used: Counter[str],
        totals: Sequence[tuple[str, int]],
    ) -> None:
        self._totals = totals  # the range of a table, and how many of its last rows are totals
        self._strings, self._styles, self._used = strings, styles, used
        self._rows: list[SheetRow] = []
        self._cells: list[str] = []
        self._line, self._position = 0, -1
        self._cell: dict[str, str] = {}
        self._value = ""
        self._runs: list[str] = []  # of an inline string
        self._formula: str | None = None
        self._group: str | None = None  # of cells that share a formula, which the first holds
        self._shared: dict[str | None, str] = {}
        self._merges: list[str] = []
        self._hidden_lines: set[int] = set()
        self._hidden_columns: list[range] = []

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "c":
            self._cell, self._formula, self._value, self._runs = attributes, None, "", []
            letters = attributes.get("r", "").rstrip(digits)
            self._position = _position(letters) if "r" in attributes else self._position + 1
        elif tag == "row":
            self._cells, self._position = [], -1
            self._line = int(attributes.get("r", self._line + 1))
            if _is_hidden(attributes, "ht"):
                self._hidden_lines.add(self._line)
        elif tag == "f":
            self._group = attributes.get("si")
        elif tag == "col" and _is_hidden(attributes, "width"):
            self._hidden_columns.append(range(int(attributes["min"]) - 1, int(attributes["max"])))
        elif tag == "mergeCell" and ":" in attributes.get("ref", ""):
            self._merges.append(attributes["ref"])

    def end(self, tag: str, text: str) -> None:
        if tag == "v":
            self._value = text
        elif tag == "c":
            self._add_cell()
        elif tag == "t":
            self._runs.append(text)
        elif tag == "rPh":
            self._runs.pop()
        elif tag == "f":
            if text and self._group is not None:
                self._shared[self._group] = text
            self._formula = text or self._shared.get(self._group, "")
        elif tag == "row" and self._cells:
            self._rows.append(SheetRow(self._line, tuple(self._cells)))
            self._count("rows", 1, ROWS)

    def _add_cell(self) -> None:
        # Some programs save an inline string and a value side by side. The type says which counts.
        inline = "".join(self._runs)
        saved = (
            inline or self._value if self._cell.get("t") == "inlineStr" else self._value or inline
        )
        if text := cell_text(saved, self._cell, self._formula, self._strings, self._styles):
            gap = self._position - len(self._cells)
            if gap < 0:
                raise ValueError("cells out of order")
            self._count("cells, with the empty ones to the left of others", gap + 1, CELLS)
            self._cells += [""] * gap
            self._cells.append(text)

    def _count(self, what: str, more: int, limit: int) -> None:
        self._used[what] += more
        if self._used[what] > limit:
            raise too_many(limit, what)

    def sheet(self, name: str, is_hidden: bool) -> Sheet:
        skipped = self._drop_totals()
        rows = merged(self._rows, self._spans())
        width = max((len(row.cells) for row in rows), default=0)
        spans = self._hidden_columns[:1000]
        hidden = {
            "rows": [str(row.line) for row in rows if row.line in self._hidden_lines],
            "columns": [column_letters(at) for at in range(width) if any(at in s for s in spans)],
        }
        remarks = tuple(
            f"sheet {name[:40]!r}: hidden {kind} are read like the others "
            f"({', '.join(found[:10])}{', ...' * (len(found) > 10)}). Delete what is not data."
            for kind, found in hidden.items()
            if found
        )
        remarks += tuple(
            f"sheet {name[:40]!r}, row {line}: this is a table's total row, and was skipped."
            for line in skipped
        )
        return Sheet(rows, name, is_hidden=is_hidden, remarks=remarks)

    def _drop_totals(self) -> list[int]:
        """Empty the cells that the workbook marks as totals. Another table may stand beside."""
        rows = {row.line: row for row in self._rows}
        lines = []
        for reference, count in self._totals:
            (left, _), (right, bottom) = re.findall(_CELL, reference)
            columns = range(_position(left), _position(right) + 1)
            self._count("rows", count, ROWS)
            for line in filter(rows.__contains__, range(int(bottom) - count + 1, int(bottom) + 1)):
                cells = ("" if at in columns else x for at, x in enumerate(rows[line].cells))
                rows[line] = SheetRow(line, tuple(cells))
                lines.append(line)
        if lines:
            self._rows = [row for row in rows.values() if any(row.cells)]
        return lines

    def _spans(self) -> Iterator[MergedCells]:
        by_line = {row.line: row for row in self._rows}
        for reference in self._merges:
            (left, top), (right, bottom) = re.findall(_CELL, reference)
            if row := by_line.get(int(top)):
                start = _position(left)
                yield MergedCells(
                    row.line, start, int(bottom) + 1, _position(right) + 1, row.at(start)
                )


def _is_hidden(attributes: dict[str, str], size: str) -> bool:
    return attributes.get("hidden") in ("1", "true") or attributes.get(size) in ("0", "0.0")


@cache
def _position(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError("not a cell reference")
    number = 0
    for letter in letters:
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1
