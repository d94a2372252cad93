"""The tables and matrices of a LaTeX text, each as a sheet."""

import re
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from exactefs.files.sheets.cells import (
    CELLS,
    ROWS,
    TABLES,
    MergedCells,
    Sheet,
    SheetRow,
    Unusable,
    merged,
    too_many,
)
from exactefs.files.sheets.headings import to_heading
from exactefs.files.sheets.latex_context import equation_around, title
from exactefs.files.sheets.latex_layout import skip_arguments, whole_number
from exactefs.files.sheets.latex_rows import ColumnTypes, LatexCell, read_columns, read_rows
from exactefs.model.errors import InputError, quoted
from exactefs.tex import Cursor, TexError, Token, opens_conditional, read, spell

# By the arguments that come before the columns, as `skip_arguments` takes them.
_TABLES = {
    **dict.fromkeys(("tabular", "longtable", "supertabular", "NiceTabular", "array"), "["),
    **dict.fromkeys(("tabular*", "tabularx", "tabulary", "xltabular"), "[{["),
    **dict.fromkeys(("tblr", "longtblr"), "["),
}
_MATRIX = re.compile(r"[pbB]?(?:small)?matrix\*?")
_BYTES = 4 * 2**20
_CONTEXT = 2000  # tokens around a table in which its caption is sought
# What follows a number or a bracket when a percent sign was meant, and a comment was made.
_LOST_PERCENT = re.compile(r"%[^\n]*?(?:&|\\\\)| %[^\n]*?\\\\")


@dataclass
class _Table:
    name: str
    opening: Token
    body: list[Token]
    before: list[Token]
    is_certain: bool = True  # and not in a conditional that only TeX can decide
    after: list[Token] = field(default_factory=list)


def read_latex(content: bytes) -> list[Sheet]:
    if len(content) > _BYTES:
        raise too_many(_BYTES, "bytes of LaTeX")
    if content.count(b"\\\\") > ROWS:
        raise too_many(ROWS, "rows")
    document = _Document(re.sub(r"\r\n?", "\n", content.decode()))
    try:
        sheets = document.sheets()
    except TexError as error:
        raise InputError(document.located(error)) from None
    if not sheets:
        raise InputError("no tabular with any rows was found.")
    return sheets


class _Document:
    def __init__(self, text: str) -> None:
        self._text = text
        self._line_ends = [found.start() for found in re.finditer("\n", text)]
        self._column_types: dict[str, tuple[int, list[Token]]] = {}
        self._cells = 0

    def _line(self, position: int) -> int:
        return bisect_left(self._line_ends, position) + 1

    def located(self, error: TexError) -> str:
        shown = self._text[error.start : error.start + 24].partition("\n")[0]
        return f"line {self._line(error.start)}: {error}, at {quoted(shown)}."

    def sheets(self) -> list[Sheet]:
        sheets: list[Sheet] = []
        for table in self._tables(read(self._text)):
            sheet = self._sheet(table)
            if sheets and "(continued)" in spell(table.before) and _same_header(sheets[-1], sheet):
                sheets[-1] = replace(sheets[-1], rows=sheets[-1].rows + sheet.rows[1:])
            elif sheet.rows:
                sheets.append(sheet)
        return sheets

    def _tables(self, tokens: list[Token]) -> list[_Table]:
        if tokens and all(token.text != r"\begin" for token in tokens):
            return [_Table("", tokens[0], tokens, [])]  # the rows alone, as for \input
        cursor = Cursor(tokens)
        tables: list[_Table] = []
        between: list[Token] = []
        undecided = 0
        while cursor:
            token = cursor.take_raw()
            if token.text == r"\newcolumntype":
                letter = cursor.name()
                count = whole_number(given, token) if (given := cursor.optional()) else 0
                self._column_types[letter] = count, cursor.argument()
                continue
            name = _name_ahead(cursor) if token.text == r"\begin" else ""
            if name in _TABLES or _MATRIX.fullmatch(name):
                body = _body(token, cursor)
                tables.append(_Table(name, token, body, between[-_CONTEXT:], not undecided))
                between = tables[-1].after
                if len(tables) > TABLES:
                    raise too_many(TABLES, "tables and blocks")
                continue
            between.append(token)
            if token.is_command:
                undecided += opens_conditional(token, cursor.peek()) - (token.text == r"\fi")
                undecided = 0 if name == "document" else max(undecided, 0)
        return tables

    def _sheet(self, table: _Table) -> Sheet:
        """A fault stops the reading only in a table that may be data: a paper has others too."""
        is_math = table.name == "array" or bool(_MATRIX.fullmatch(table.name))
        after = table.after[:_CONTEXT]
        quantity = title(table.before, table.body, after)
        faults = list(self._lost_percents(table.body))
        if not table.is_certain:
            faults.append(table.opening.error("only TeX can tell whether this table is printed"))
        try:
            rows = _rows(table, self._column_types, is_math)
        except TexError as error:
            faults.append(error)
            rows = []
        equation = equation_around(table.before, after)
        if is_math or equation.quantity:
            quantity = equation.quantity or quantity
            if not equation.is_plain:
                message = "a matrix must be all of its side of an equation, and a symbol the other"
                faults.append(table.opening.error(message))
            elif equation.is_transposed:
                rows = _transposed(rows, table.opening)
        faults += _faults_in_data(rows)
        if faults and (quantity or _has_headings(table.body)):
            raise faults[0]
        return Sheet(self._sheet_rows(rows, faults), delimiter="&", title=quantity)

    def _lost_percents(self, body: list[Token]) -> Iterator[TexError]:
        for token in body:
            if token.text in "0123456789([" and _LOST_PERCENT.match(self._text, token.end):
                yield token._replace(start=token.end).error(
                    r"% starts a comment, which hides the rest of this row. Write \%"
                )

    def _sheet_rows(self, rows: list[list[LatexCell]], faults: list[TexError]) -> list[SheetRow]:
        spans: list[MergedCells] = []
        numbered: list[SheetRow] = []  # merged cells count rows, and not lines
        for number, row in enumerate(rows):
            texts: list[str] = []
            for cell in row:
                if (cell.width, cell.height) != (1, 1):
                    top = number + min(cell.height + 1, 0)  # a negative height reaches upwards
                    left, bottom = len(texts), top + abs(cell.height)
                    spans.append(MergedCells(top, left, bottom, left + cell.width, cell.text))
                texts += (cell.text, *[""] * (cell.width - 1))
                self._cells += cell.width
                if self._cells > CELLS:
                    raise too_many(CELLS, "cells")
            if any(texts):
                numbered.append(SheetRow(number, tuple(texts)))
        if faults:  # it does not look like data, but must not be read if it is taken for that
            unusable = Unusable(self.located(faults[0]))
            numbered = [
                SheetRow(number, tuple(unusable if re.search(r"\d", x) else x for x in texts))
                for number, texts in numbered
            ]
            spans = []
        return [
            SheetRow(self._line(next(x.start for x in rows[number] if x.text)), texts)
            for number, texts in merged(numbered, spans)
        ]


def _name_ahead(cursor: Cursor) -> str:
    opening = cursor.last
    name = cursor.argument()
    cursor.push([opening._replace(text="{"), *name, cursor.last._replace(text="}")])
    cursor.last = opening
    return spell(name).strip()


def _body(opening: Token, cursor: Cursor) -> list[Token]:
    try:
        return cursor.environment().body
    except TexError:
        raise opening.error("this table does not end, or its braces do not match") from None


def _rows(table: _Table, own: ColumnTypes, is_math: bool) -> list[list[LatexCell]]:
    cursor = Cursor(table.body)
    columns: list[Token] = []
    if table.name in _TABLES:
        skip_arguments(cursor, _TABLES[table.name])
        columns = cursor.argument()
    elif table.name.endswith("*"):
        cursor.optional()
    if table.name.endswith("tblr"):
        if key := re.search(r"\b(?:preto|appto|cmd)\b", spell(columns)):
            raise table.opening.error(f"the key {key[0]} changes cells, and is not followed")
        columns = []
    return read_rows(cursor.rest(), read_columns(columns, own), is_math)


def _has_headings(body: list[Token]) -> bool:
    words = re.findall(r"(?<![\\\w])[^\W\d_]++", spell(body[:_CONTEXT]))
    headings = filter(None, map(to_heading, words))
    return len({heading.name for heading in headings if not heading.may_be_name}) > 1


def _transposed(rows: list[list[LatexCell]], opening: Token) -> list[list[LatexCell]]:
    rows = [row for row in rows if any(cell.text for cell in row)]
    if len({len(row) for row in rows}) > 1:
        raise opening.error("the rows of this matrix differ in length")
    return [list(column) for column in zip(*rows, strict=True)]


def _faults_in_data(rows: list[list[LatexCell]]) -> Iterator[TexError]:
    """The faults of all cells but those in a long table's columns that are not read."""
    unread: set[int] = set()
    for row in rows:
        is_simple = all(cell.width == 1 for cell in row)
        for at, cell in enumerate(row):
            if cell.fault and not (is_simple and at in unread):
                yield cell.fault
        headings = [to_heading(cell.text) for cell in row]
        if is_simple and sum(map(bool, headings)) > 2:
            unread = {at for at, cell in enumerate(row) if cell.text and not headings[at]}


def _same_header(first: Sheet, second: Sheet) -> bool:
    return bool(second.rows) and first.rows[0].cells == second.rows[0].cells
