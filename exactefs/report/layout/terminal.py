"""Blocks as plain, aligned text that fits the screen."""

import re
import shutil
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import zip_longest

from exactefs.model.numbers import decimal_text, exact_text
from exactefs.report.layout.blocks import (
    Block,
    Cell,
    Formula,
    InDecimal,
    Items,
    Table,
    Text,
    fitted,
    point_padding,
    printable,
    rounding_remark,
)

MOST_ROWS, FIRST_ROWS = 100, 10  # of a table that may be abridged
GAP = "  "
PROSE_WIDTH = 100
NARROWEST_TEXT = 16  # a column of words is not wrapped tighter than this
NARROWEST_NUMBER = 19  # nor a fraction shortened below this
_MARKS = {"...": "... marks a shortened number", "~": "~ marks a rounded number"}
_GLUE = "\0"  # a space at which no line breaks; `printable` keeps it out of users' text


def screen_width() -> int:
    return max(shutil.get_terminal_size((80, 24)).columns, 40)


def as_text(
    blocks: Sequence[Block], *, width: int = 80, encoding: str = "utf-8", bold: bool = False
) -> str:
    page = _Page(width, encoding, bold)
    drawn = [list(page.draw(block)) for block in (*blocks, *rounding_remark(blocks))]
    if page.marks:
        meanings = " and ".join(meaning for mark, meaning in _MARKS.items() if mark in page.marks)
        remark = f"Above, {meanings}; --json has it whole, and --decimal is easier to read."
        drawn.append(list(page.draw(Text([remark]))))
    return "\n".join("".join(f"{line}\n" for line in lines) for lines in drawn)


class _Page:
    """Draws blocks for one screen, and remembers the marks of numbers that are not whole."""

    def __init__(self, width: int, encoding: str, bold: bool) -> None:
        self.width, self.encoding, self.bold = width, encoding, bold
        self.marks: set[str] = set()

    def draw(self, block: Block) -> Iterator[str]:
        if isinstance(block, Table) and block.abridges and len(block.rows) > MOST_ROWS:
            yield from self.table(replace(block, rows=block.rows[:FIRST_ROWS]))
            rest = len(block.rows) - FIRST_ROWS
            yield from self.paragraph(
                [f"... and {rest:,} more; --json, or --csv for a solution, has them all."]
            )
        elif isinstance(block, Table):
            yield from self.table(block)
        elif isinstance(block, Items):
            indent = len(f"{block.first + len(block.items) - 1}{GAP}") if block.numbered else 2
            for number, item in enumerate(block.items, block.first):
                mark = str(number) if block.numbered else "-"
                for at, line in enumerate(self.paragraph(item, indent)):
                    yield ("" if at else mark).ljust(indent) + line
        else:
            lines = self.paragraph(block.parts)
            yield from map(self.strong, lines) if block.strong else lines

    def plain(self, text: str) -> str:
        return printable(text).encode(self.encoding, "backslashreplace").decode(self.encoding)

    def strong(self, line: str) -> str:
        return f"\x1b[1m{line}\x1b[0m" if self.bold else line

    def paragraph(self, parts: Sequence[Cell], indent: int = 0) -> list[str]:
        width = min(self.width, PROSE_WIDTH) - indent

        def spelled(part: Cell) -> str:
            if not isinstance(part, Fraction):
                return self.plain(_words(part))
            exact = fitted(exact_text(part), width - 18)
            self.marks.update(mark for mark in _MARKS if mark in exact)
            return f"{exact}{_GLUE}({decimal})" if (decimal := _decimal(part, exact)) else exact

        return [line.replace(_GLUE, " ") for line in _wrap("".join(map(spelled, parts)), width)]

    def table(self, table: Table) -> Iterator[str]:
        if table.title:
            yield from map(self.strong, self.paragraph([table.title]))
        columns = [
            _TerminalColumn(
                _words(name), [row[at] for row in table.rows], table.decimals, self.plain
            )
            for at, name in enumerate(table.header)
        ]
        for at, part in enumerate(_fit(columns, self.width)):
            if at:
                yield ""
            if any(table.header):
                yield from _side_by_side(part, [_wrap(c.name, c.width) for c in part])
                yield GAP.join("-" * column.width for column in part)
            for row in range(len(table.rows)):
                yield from _side_by_side(part, [_wrap(c.cells[row], c.width) for c in part])
        self.marks.update(*(column.marks for column in columns))


class _TerminalColumn:
    """A column's cells as text. Its fractions start in one line, and their decimals in another."""

    def __init__(
        self, name: str, values: list[Cell], decimals: bool, plain: Callable[[str], str]
    ) -> None:
        self.name, self.decimals, self.rounded = plain(name), decimals, False
        self.values = values
        self.cells = ["" if isinstance(x, Fraction) else plain(_words(x)) for x in values]
        self.decimal_rows = [row for row, x in enumerate(values) if isinstance(x, InDecimal)]
        for row, padding in enumerate(point_padding(values)):
            self.cells[row] = " " * padding + self.cells[row]
        self.numbers = {
            row: (exact := exact_text(value), _decimal(value, exact) if decimals else "")
            for row, value in enumerate(values)
            if isinstance(value, Fraction)
        }
        self.spell(200)

    def spell(self, digits: int) -> None:
        """Lay the column out with no fraction wider than `digits`."""
        shown = {row: fitted(exact, digits) for row, (exact, _) in self.numbers.items()}
        longest = max(map(len, shown.values()), default=0)
        for row, (exact, decimal) in self.numbers.items():
            if self.rounded:
                self.cells[row] = "~" * (Fraction(decimal or exact) != self.values[row]) + (
                    decimal or exact
                )
            else:
                self.cells[row] = f"{shown[row]:{longest}}{GAP}{decimal}".rstrip()
        self.marks = {mark for mark in _MARKS for row in shown if mark in self.cells[row]}
        self.width = max(1, *map(_width, [self.name, *self.cells]))
        self.narrowest = max(
            [
                min(self.width, NARROWEST_TEXT),
                *(len(self.cells[row]) for row in (*shown, *self.decimal_rows)),
            ]
        )


def _fit(columns: list[_TerminalColumn], width: int) -> list[list[_TerminalColumn]]:
    """Fit a table to the width, giving up as little as will do.

    First words wrap, then columns of numbers are rounded from the right, all but the first, and
    then fractions are shortened. Failing that, the table is continued further down.
    """
    later = [column for column in columns if column.numbers and column.decimals][1:]
    while not (fits := _squeeze(columns, width, 200)) and later:
        later.pop().rounded = True
    lengths = (*range(min(width, 200), NARROWEST_NUMBER, -4), NARROWEST_NUMBER)
    if fits or any(_squeeze(columns, width, digits) for digits in lengths):
        return [columns]
    first, *others = columns
    first.width = max(first.narrowest, min(first.width, width // 3))
    room = width - first.width - len(GAP)
    parts = [[first]]
    for column in others:
        column.rounded = False
        column.spell(room - 16)
        column.width = max(column.narrowest, min(column.width, room))
        if len(parts[-1]) > 1 and _span(c.width for c in [*parts[-1], column]) > width:
            parts.append([first])
        parts[-1].append(column)
    return parts


def _squeeze(columns: list[_TerminalColumn], width: int, digits: int) -> bool:
    for column in columns:
        column.spell(digits)
    if _span(column.narrowest for column in columns) > width:
        return False
    while _span(column.width for column in columns) > width:
        loose = (column for column in columns if column.width > column.narrowest)
        max(loose, key=lambda column: column.width).width -= 1
    return True


def _span(widths: Iterable[int]) -> int:
    return sum(width + len(GAP) for width in widths) - len(GAP)


def _side_by_side(columns: list[_TerminalColumn], cells: list[list[str]]) -> Iterator[str]:
    for texts in zip_longest(*cells, fillvalue=""):
        pairs = zip(texts, columns, strict=True)
        yield GAP.join(
            text + " " * (column.width - _width(text)) for text, column in pairs
        ).rstrip()


def _words(cell: Cell) -> str:
    if isinstance(cell, Formula) and cell.near is not None:
        return f"{cell.text} ({decimal_text(cell.near)})"
    if isinstance(cell, Fraction):
        return exact_text(cell)
    return cell if isinstance(cell, str) else cell.text


def _decimal(number: Fraction, exact: str) -> str:
    """The decimal that goes beside a fraction. A short whole number needs none."""
    return "" if number.denominator == 1 and len(exact) <= 9 else decimal_text(number)


def _width(text: str) -> int:
    """How many terminal cells the text takes: two for 李, none for a combining accent."""
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text.replace(_GLUE, " "))


def _wrap(text: str, width: int) -> list[str]:
    """Break at spaces, keeping the text's own indent, and inside a word only if it must."""
    if _width(text) <= width:
        return [text]
    indent = " " * min(len(text) - len(text.lstrip(" ")), width // 2)
    lines = [indent]
    for spaces, word in re.findall(r"( *)([^ ]+)", text.lstrip(" ")):
        if _width(lines[-1] + spaces + word) <= width:
            lines[-1] += spaces + word
            continue
        if lines[-1].strip():
            lines.append(indent)
        for letter in word:
            if _width(lines[-1] + letter) > width:
                lines.append(indent)
            lines[-1] += letter
    return lines
