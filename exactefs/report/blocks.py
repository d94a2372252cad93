"""A result as paragraphs and tables, which the terminal, LaTeX and HTML each draw their way."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

Cell = str | Fraction  # text is never markup; a Fraction is drawn exactly, with its decimal


@dataclass(frozen=True)
class Text:
    """A paragraph: its parts, joined with nothing between them."""

    parts: Sequence[Cell]
    strong: bool = False


@dataclass(frozen=True)
class Table:
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    title: str = ""


Block = Text | Table
