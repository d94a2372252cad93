"""The inside of one LaTeX table: its columns, and its rows of cells."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from exactefs.files.sheets.cells import Unusable
from exactefs.files.sheets.latex_cells import plain_text
from exactefs.files.sheets.latex_layout import skip_arguments, whole_number, without_layout
from exactefs.tex import Cursor, TexError, Token, spell

ColumnTypes = Mapping[str, tuple[int, list[Token]]]  # an author's own, with how many arguments

_ROW_ENDS = (r"\\", r"\tabularnewline", r"\cr")
_PART_ENDS = (r"\endfirsthead", r"\endhead", r"\endfoot", r"\endlastfoot", r"\kill")
_LENGTH = re.compile(r" ?[-+]?(?:[\d.,]++ ?(?:pt|e[mx]|[cm]m|in|bp|pc)|[\d.]*+\\[a-z]++) ?")
_NESTING = {"{": 1, r"\begin": 1, "}": -1, r"\end": -1}
_COLUMN_TOKENS = 20_000


@dataclass
class Column:
    before: list[Token] = field(default_factory=list)
    after: list[Token] = field(default_factory=list)
    joint: str = ""  # as in r@{.}l: what makes one number of this column and the last


@dataclass(frozen=True)
class LatexCell:
    text: str
    start: int
    width: int = 1
    height: int = 1
    fault: TexError | None = None


def read_columns(tokens: list[Token], own: ColumnTypes) -> list[Column]:
    cursor = Cursor(tokens)
    columns: list[Column] = []
    coming = Column()
    work = 0
    while cursor.peek().text:
        token = cursor.take()
        repeated: list[Token] = []
        if token.text in own:
            count, repeated = own[token.text]
            for _ in range(count):
                cursor.argument()
        elif token.text == "*":
            repeated = whole_number(cursor.argument(), token) * cursor.argument()[:_COLUMN_TOKENS]
        elif token.text == ">":
            coming.before = cursor.argument() + coming.before
        elif token.text == "<" and columns:
            columns[-1].after += cursor.argument()
        elif token.text in ("@", "!"):
            between = cursor.argument()
            text = "" if r"\extracolsep" in spell(between) else plain_text(between)
            if columns and text in (".", ",", "/"):
                coming.joint = text
            elif columns and text == "%":
                columns[-1].after += between
            elif text:
                raise token.error(f"the {text} between these columns is not understood")
        elif token.text.isalpha():
            cursor.optional()
            while cursor.peek().text == "{":
                cursor.argument()
            columns.append(coming)
            coming = Column()
        elif token.text not in ("|", ":"):
            raise token.error(f"{token.text} is no kind of column")
        if (work := work + len(repeated)) > _COLUMN_TOKENS:
            raise token.error("there are too many columns")
        cursor.push(repeated)
    return columns


def read_rows(body: list[Token], columns: list[Column], is_math: bool) -> list[list[LatexCell]]:
    """The rows that are printed once each. A cell that cannot be read has its fault."""
    parts: dict[str, list[list[list[Token]]]] = {}
    rows: list[list[list[Token]]] = []
    for cells, end in _split(body):
        if end != r"\kill":
            rows.append(cells)
        if end in _PART_ENDS[:-1]:
            parts[end], rows = rows, []
    head = parts.get(r"\endfirsthead", parts.get(r"\endhead", []))
    foot = parts.get(r"\endlastfoot", parts.get(r"\endfoot", []))
    rows = [*head, *rows, *foot]
    # TeX stops at any row that is too wide. Columns that are miscounted throughout do no harm.
    room = max(len(columns), next((len(cells) for cells in rows if len(cells) > 1), 0))
    for cells in rows:
        if columns and (extra := [x for cell in cells[room:] for x in cell if not x.is_space]):
            raise extra[0].error(f"this row has {len(cells)} cells, and the table {room} columns")
    return [_row(cells, columns, is_math) for cells in rows]


def _split(body: list[Token]) -> Iterator[tuple[list[list[Token]], str]]:
    cursor = Cursor(body)
    cells: list[list[Token]] = [[]]
    depth = 0
    while cursor:
        token = cursor.take_raw()
        depth += _NESTING.get(token.text, 0)
        if depth == 0 and token.text == "&":
            cells.append([])
        elif depth == 0 and (token.text in _ROW_ENDS or token.text in _PART_ENDS):
            cursor.accept("*")
            if (space := cursor.optional()) is not None and not _LENGTH.fullmatch(spell(space)):
                raise token.error(rf"what is in brackets after {token.text} is not a length")
            yield cells, token.text
            cells = [[]]
        else:
            cells[-1].append(token)
    yield cells, ""


def _row(cells: list[list[Token]], columns: list[Column], is_math: bool) -> list[LatexCell]:
    row: list[LatexCell] = []
    position = 0
    for tokens in cells:
        column = columns[position] if position < len(columns) else Column()
        cell = _cell(tokens, column, is_math)
        covered = columns[position + 1 : position + cell.width]
        position += cell.width
        cell = replace(cell, width=cell.width - sum(bool(other.joint) for other in covered))
        if not (column.joint and row):
            row.append(cell)
        elif cell.fault or isinstance(cell.text, Unusable):
            row[-1] = cell
        elif cell.text and not isinstance(row[-1].text, Unusable):
            row[-1] = replace(row[-1], text=row[-1].text + column.joint + cell.text)
    return row


def _cell(tokens: list[Token], column: Column, is_math: bool) -> LatexCell:
    start = tokens[0].start if tokens else -1
    sizes = {r"\multicolumn": 1, r"\multirow": 1}
    try:
        cursor = Cursor(without_layout(tokens))
        start = cursor.peek().start if cursor.peek().text else -1
        content: list[Token] = []
        while cursor:
            token = cursor.take_raw()
            if token.text == r"\multicolumn":
                sizes[token.text] = max(whole_number(cursor.argument(), token), 1)
                column = next(iter(read_columns(cursor.argument(), {})), Column())
            elif token.text == r"\multirow":
                cursor.optional()
                sizes[token.text] = whole_number(cursor.argument(), token)
                cursor.optional()
                skip_arguments(cursor, "[" if cursor.accept("*", "=") else "{[")
            else:
                content.append(token)
        text = plain_text([*column.before, *content, *column.after], is_math) if start >= 0 else ""
        return LatexCell(text, start, sizes[r"\multicolumn"], sizes[r"\multirow"])
    except TexError as error:
        fault = error
    except RecursionError:
        fault = tokens[0].error("the braces are nested too deeply")
    return LatexCell(Unusable(f"{fault}."), start, fault=fault)
