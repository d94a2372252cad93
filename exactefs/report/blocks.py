"""A result as paragraphs and tables, which the terminal, LaTeX and HTML each draw their way."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from exactefs.model.numbers import decimal_text, exact_text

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
    """A number that is drawn as a decimal alone."""

    value: Fraction
    digits: int  # significant ones; a short whole number keeps all of its own

    @property
    def text(self) -> str:
        whole = self.value.denominator == 1 and abs(self.value) < 10**15
        return exact_text(self.value) if whole else decimal_text(self.value, self.digits)

    @property
    def is_rounded(self) -> bool:
        return Fraction(self.text) != self.value


# Text is never markup. A Fraction is drawn exactly, with its decimal beside it.
Cell = str | Fraction | InDecimal | Formula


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


@dataclass(frozen=True)
class Table:
    """The first column names the rows. A header of empty strings is not drawn."""

    header: Sequence[Cell]
    rows: Sequence[Sequence[Cell]]
    title: str = ""
    decimals: bool = True  # False leaves the decimals out, as a matrix needs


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


def jsonable(value: object) -> object:
    """The value with every Fraction in it as a string."""
    if isinstance(value, Fraction):
        return exact_text(value)
    if isinstance(value, Mapping):
        return {key: jsonable(entry) for key, entry in value.items()}
    return [jsonable(entry) for entry in value] if isinstance(value, tuple) else value
