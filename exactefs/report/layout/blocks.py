"""A result as paragraphs and tables, which the terminal, LaTeX and HTML each draw their way."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import MAX_EMAX, MIN_EMIN, ROUND_HALF_EVEN, Context
from fractions import Fraction
from functools import cached_property

from exactefs.model.numbers import exact_text
from proofs_check.fairness import notion_of

# Controls, line separators, and the marks that reorder or hide the text around them.
_UNPRINTABLE = re.compile(
    r"[\x00-\x1f\x7f-\x9f\u061c\u200b\u200e\u200f\u2028-\u202e\u2066-\u2069"
    r"\ud800-\udfff\ufeff\ufffe\uffff]"
)


@dataclass(frozen=True)
class Formula:
    """Text that the parser reads: plain in the terminal, mathematics in LaTeX and HTML."""

    text: str
    near: Fraction | None = None  # for a constant such as sqrt(2): gives the decimal beside it


@dataclass(frozen=True)
class InDecimal:
    """A number that is drawn as a decimal alone. If it is rounded, its last zeros stay."""

    value: Fraction
    digits: int  # significant ones; more where that saves an exponent
    rounding: str = ROUND_HALF_EVEN

    @cached_property
    def text(self) -> str:
        whole = abs(int(self.value))
        digits = max(self.digits, len(str(whole)) if whole < 10**12 else 0)
        context = Context(digits, self.rounding, MIN_EMIN, MAX_EMAX)
        number = context.divide(self.value.numerator, self.value.denominator)
        if Fraction(number) == self.value:
            number = context.normalize(number)
        return format(number, "f" if -6 < number.adjusted() < min(digits, 16) else "e")

    @property
    def is_rounded(self) -> bool:
        return Fraction(self.text) != self.value


@dataclass(frozen=True)
class NotionName:
    """A notion of fairness: as it is typed in the terminal, and elsewhere as papers write it."""

    text: str

    @property
    def title(self) -> str:
        notion = notion_of(self.text)
        if notion.condition in (None, self.text):
            return notion.condition or "OPT"
        return self.text.upper().replace("EPS-", "ε-")


# Text is never markup. A Fraction is drawn exactly, with its decimal beside it.
Cell = str | Fraction | InDecimal | Formula | NotionName


@dataclass(frozen=True)
class Text:
    """A paragraph: its parts, joined with nothing between them."""

    parts: Sequence[Cell]
    strong: bool = False


@dataclass(frozen=True)
class Items:
    """A list. Each item is the parts of one short paragraph."""

    items: Sequence[Sequence[Cell]]
    numbered: bool = False
    first: int = 1  # the number of the first item


@dataclass(frozen=True)
class Table:
    """The first column names the rows. A header of empty strings is not drawn."""

    header: Sequence[Cell]
    rows: Sequence[Sequence[Cell]]
    title: str = ""
    decimals: bool = True  # False leaves the decimals out, as a matrix needs
    rounds: bool = True  # False keeps LaTeX from rounding a long fraction, as an input needs
    cases: bool = False  # rows of a name or "", a value, "for" and a condition: LaTeX's `cases`
    abridges: bool = False  # True lets a terminal show only the start of a long table


Block = Text | Items | Table


def cells(block: Block) -> Iterator[Cell]:
    if isinstance(block, Text):
        return iter(block.parts)
    lines = block.items if isinstance(block, Items) else block.rows
    return (cell for line in lines for cell in line)


def with_cells(block: Block, change: Callable[[Cell], Cell]) -> Block:
    if isinstance(block, Text):
        return replace(block, parts=list(map(change, block.parts)))
    if isinstance(block, Items):
        return replace(block, items=[list(map(change, item)) for item in block.items])
    return replace(block, rows=[list(map(change, row)) for row in block.rows])


def rounding_remark(blocks: Sequence[Block]) -> list[Block]:
    """What a reader must be told if a decimal in the blocks is not exact."""
    shown = (cell for block in blocks for cell in cells(block) if isinstance(cell, InDecimal))
    digits = min((cell.digits for cell in shown if cell.is_rounded), default=None)
    return [Text([f"Decimals are rounded to at least {digits} digits."])] if digits else []


def is_long(cell: Cell, longest: int) -> bool:
    return isinstance(cell, Fraction) and len(exact_text(cell)) > longest


def as_decimal(cell: Cell, digits: int) -> Cell:
    return InDecimal(cell, digits) if isinstance(cell, Fraction) else cell


def decimals_if_long(table: Table, longest: int, digits: int) -> Table:
    """One long fraction turns its whole table into decimals, which can then be compared."""
    if not any(is_long(cell, longest) for cell in cells(table)):
        return table
    return replace(table, rows=[[as_decimal(cell, digits) for cell in row] for row in table.rows])


def point_padding(column: Sequence[Cell]) -> list[int]:
    """How many places to move each cell to the right, so that decimal points line up."""
    fronts = [len(re.split("[.e]", x.text)[0]) if isinstance(x, InDecimal) else 0 for x in column]
    widest = max(fronts, default=0)
    return [widest - front if front else 0 for front in fronts]


def printable(text: str) -> str:
    """The text with each control character spelled out, as in `\\x1b`."""
    return _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], text)


def fitted(text: str, width: int) -> str:
    """An exact number, with `...` for its middle digits if it is wider than `width`."""
    if len(text) <= width:
        return text
    parts = text.split("/")
    room = max((width + 1) // len(parts) - 1, 7)
    tail = (room - 3) // 2
    return "/".join(
        part if len(part) <= room else f"{part[: room - 3 - tail]}...{part[-tail:]}"
        for part in parts
    )


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
