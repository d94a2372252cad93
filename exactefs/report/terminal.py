"""Blocks as plain, aligned text that fits the screen."""

import re
import shutil
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import zip_longest

from exactefs.model.numbers import decimal_text
from exactefs.report.blocks import SHORTENED, Block, Cell, Items, Table, Text, fitted, printable

GAP = "  "
PROSE_WIDTH = 100
NARROWEST_TEXT = 16  # a column of words is not wrapped tighter than this
NARROWEST_NUMBER = 19  # nor a fraction shortened below this
_GLUE = "\0"  # a space at which no line breaks; `printable` keeps it out of users' text


def screen_width() -> int:
    return max(shutil.get_terminal_size((80, 24)).columns, 40)


def as_text(
    blocks: Sequence[Block], *, width: int = 80, encoding: str = "utf-8", bold: bool = False
) -> str:
    page = _Page(width, encoding, bold)
    drawn = [list(page.draw(block)) for block in blocks]
    if page.shortened:
        drawn.append(list(page.draw(Text([SHORTENED]))))
    return "\n".join("".join(f"{line}\n" for line in lines) for lines in drawn)


class _Page:
    """Draws blocks for one screen, and remembers whether it had to shorten a number."""

    def __init__(self, width: int, encoding: str, bold: bool) -> None:
        self.width, self.encoding, self.bold = width, encoding, bold
        self.shortened = False

    def draw(self, block: Block) -> Iterator[str]:
        if isinstance(block, Table):
            yield from self.table(block)
        elif isinstance(block, Items):
            for item in block.items:
                for at, line in enumerate(self.paragraph(item, indent=2)):
                    yield ("  " if at else "- ") + line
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
            if isinstance(part, str):
                return self.plain(part)
            exact = fitted(part, width - 18)
            self.shortened |= "..." in exact
            return f"{exact}{_GLUE}({decimal})" if (decimal := _decimal(part, exact)) else exact

        return [line.replace(_GLUE, " ") for line in _wrap("".join(map(spelled, parts)), width)]

    def table(self, table: Table) -> Iterator[str]:
        if table.title:
            yield from map(self.strong, self.paragraph([table.title]))
        columns = [
            _Column(name, [row[at] for row in table.rows], table.decimals, self.plain)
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
        self.shortened |= any(column.shortened for column in columns)


class _Column:
    """A column's cells as text. Its fractions start in one line, and their decimals in another."""

    def __init__(
        self, name: str, values: list[Cell], decimals: bool, plain: Callable[[str], str]
    ) -> None:
        self.name, self.decimals = plain(name), decimals
        self.values = [plain(value) if isinstance(value, str) else value for value in values]
        self.spell(200)

    def spell(self, digits: int) -> None:
        """Lay the column out with no fraction wider than `digits`."""
        exact = {x: fitted(x, digits) for x in self.values if isinstance(x, Fraction)}
        longest = max(map(len, exact.values()), default=0)
        shown = {
            x: f"{text:{longest}}{GAP}{_decimal(x, text) if self.decimals else ''}".rstrip()
            for x, text in exact.items()
        }
        self.cells = [value if isinstance(value, str) else shown[value] for value in self.values]
        self.shortened = any("..." in text for text in exact.values())
        self.width = max(1, *map(_width, [self.name, *self.cells]))
        self.narrowest = max([min(self.width, NARROWEST_TEXT), *map(len, shown.values())])


def _fit(columns: list[_Column], width: int) -> list[list[_Column]]:
    """Wrap words first, then shorten fractions; failing that, continue the table further down."""

    def spare(part: list[_Column], widths: Iterator[int]) -> int:
        return width - sum(widths) - len(GAP) * (len(part) - 1)

    for digits in (*range(min(width, 200), NARROWEST_NUMBER, -4), NARROWEST_NUMBER):
        if spare(columns, (column.narrowest for column in columns)) >= 0:
            while spare(columns, (column.width for column in columns)) < 0:
                loose = (column for column in columns if column.width > column.narrowest)
                max(loose, key=lambda column: column.width).width -= 1
            return [columns]
        for column in columns:
            if column.narrowest > digits:
                column.spell(digits)
    first, *others = columns
    first.width = max(first.narrowest, min(first.width, width // 3))
    room = width - first.width - len(GAP)
    parts = [[first]]
    for column in others:
        column.spell(room - 16)
        column.width = max(column.narrowest, min(column.width, room))
        if len(parts[-1]) > 1 and spare(parts[-1], (c.width for c in parts[-1])) < column.width + 2:
            parts.append([first])
        parts[-1].append(column)
    return parts


def _side_by_side(columns: list[_Column], cells: list[list[str]]) -> Iterator[str]:
    for texts in zip_longest(*cells, fillvalue=""):
        pairs = zip(texts, columns, strict=True)
        yield GAP.join(
            text + " " * (column.width - _width(text)) for text, column in pairs
        ).rstrip()


def _decimal(number: Fraction, exact: str) -> str:
    """The decimal that goes beside a fraction. A short whole number needs none."""
    return "" if number.denominator == 1 and len(exact) <= 9 else decimal_text(number)


def _width(text: str) -> int:
    """How many terminal cells the text takes: two for 李, none for a combining accent."""
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)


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
