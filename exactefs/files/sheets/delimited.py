"""CSV, TSV and their relatives, split into rows."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from exactefs.files.sheets.cells import CELLS, ROWS, Sheet, SheetRow, too_many
from exactefs.files.sheets.headings import to_heading
from exactefs.model.errors import InputError

# The comma is last, since it also turns up in numbers and titles.
_DELIMITERS = "\t;|,"
_NUMBER = re.compile(r"[+-]?[$€£]?[.,]?\d[\d.,/]*?(?:[eE][+-]?\d++)?%?(?<!,)")
_EMPHASIS = re.compile(r"(\*\*|__|[*`$])(.+)\1")
_WORD = re.compile(r'"((?:[^"]++|"")*+)"(?!\S)|(\S++)')
_OUR_HEADER = re.compile(
    rb"(?:agent.task.probability.cost.reward|task.agent.share.subsidy.revenue.bound\W[^\r]*+)\r\n"
)
_OUR_NUMBER = re.compile(r"[-\d/]*+")
_SAMPLE_BYTES = 2**16
_LONG_LINE = 100_000
_LINE_BYTES = 16 * 2**20


def read_delimited(content: bytes) -> Sheet:
    # A spreadsheet may pad the file with empty rows, down to its last formatted one.
    last_line_end = re.compile(rb"[\r\n]").search(content, len(content.rstrip(b" \t\r\n,;")))
    content = content[: last_line_end.end()] if last_line_end else content
    declared = re.match(rb'"?sep=([\t;|,])"?[,;]*+(?=[\r\n])', content)
    delimiter = declared[1].decode() if declared else _find_delimiter(content)
    line_ends = content.count(b"\n") + content.count(b"\r") - content.count(b"\r\n")
    if (delimiter != " ") * content.count(delimiter.encode()) + line_ends > CELLS:
        raise too_many(CELLS, "cells")
    found = _spaced_rows(content) if delimiter == " " else _rows(content, delimiter)
    rows = list(islice(found, bool(declared), ROWS + 2))
    if len(rows) > ROWS:
        raise too_many(ROWS, "rows")
    if delimiter == "|":
        rows = [SheetRow(line, tuple(map(_without_emphasis, cells))) for line, cells in rows]
    is_ours = bool(_OUR_HEADER.match(content)) and all(
        _OUR_NUMBER.fullmatch(cell) for row in rows[1:] for cell in row.cells[2:5]
    )
    return Sheet(rows, delimiter=delimiter, is_ours=is_ours)


def _without_emphasis(markdown: str) -> str:
    found = _EMPHASIS.fullmatch(markdown)
    return found[2].strip() or markdown if found else markdown


def _find_delimiter(content: bytes) -> str:
    """The one that splits a line into the most headings, or else the one on most lines.

    Spaces are last, and must give more headings and numbers than commas do.
    """
    lines = content[:_SAMPLE_BYTES].decode(errors="ignore").splitlines()[:200]

    def headings(delimiter: str) -> int:
        rows = (line.split(delimiter)[:100] for line in lines)
        return max(
            (sum(bool(to_heading(text.strip(' "*_`'))) for text in row) for row in rows), default=0
        )

    best = max(_DELIMITERS, key=headings)
    if headings(best) > 1:
        return best
    unquoted = [re.sub(r'"[^"]*+"', "", line) for line in lines]
    counts = {mark: sum(mark in line for line in unquoted) for mark in _DELIMITERS}
    best = next((mark for mark in _DELIMITERS if 2 * counts[mark] > counts[","]), ",")

    def telling(delimiter: str) -> int:
        rows = (line.split(delimiter)[:100] for line in lines if not line.startswith("#"))
        texts = (text.strip(' "')[:100] for row in rows for text in row)
        return sum(bool(_NUMBER.fullmatch(text) or to_heading(text)) for text in texts)

    return " " if best == "," and telling(" ") > telling(",") else best


def _spaced_rows(content: bytes) -> list[SheetRow]:
    """A comment or a title stays one cell. In aligned columns, a name may hold single spaces."""
    rows: list[SheetRow] = []
    width = count = 0  # of the first header, and of all cells
    for line, text in enumerate(map(str.strip, _text_lines(content)), 1):
        words = islice(_WORD.finditer(text.removeprefix("# ")), CELLS + 1)
        cells = tuple(word[2] or word[1].replace('""', '"').strip() for word in words)
        if (count := count + len(cells)) > CELLS:
            raise too_many(CELLS, "cells")
        is_header = len(cells) > 1 and 2 * sum(map(bool, map(to_heading, cells[:100]))) > len(cells)
        if is_header and not width and not {"and", "of", "by"} & set(cells):
            width = len(cells)
            if not any(to_heading(row.first()) for row in rows if row.is_lone()):
                rows = [SheetRow(row.line, (" ".join(row.cells),)) for row in rows]
        elif text.startswith("# "):
            cells = (text,)
        elif (
            len(cells) > width > 0
            and len(aligned := re.split(r"\s{2,}+", text, maxsplit=width)) == width
        ):
            cells = tuple(aligned)
        if "".join(cells).strip("-=+"):  # not the rule under a header
            rows.append(SheetRow(line, cells))
        if len(rows) > ROWS + 1:
            break
    return rows


def _rows(content: bytes, delimiter: str) -> Iterator[SheetRow]:
    long_digits: list[str] = []
    reader = csv.reader(
        _lines(content, delimiter, long_digits),
        delimiter=delimiter,
        skipinitialspace=True,
        strict=True,  # or else one stray quote would swallow the rows below it
    )
    line = 1
    try:
        for fields in reader:
            if any(fields) and any(cells := tuple(map(str.strip, fields))):
                if long_digits:
                    cells = tuple(
                        re.sub("\0", lambda _: long_digits.pop(0), text) for text in cells
                    )
                if delimiter != "|" or "".join(cells).strip(":-"):  # the rule of a Markdown table
                    yield SheetRow(line, cells)
            line = reader.line_num + 1
    except csv.Error as error:
        too_long = "the line has an overlong cell, or " if "limit" in str(error) else ""
        raise InputError(
            f'line {line}: {too_long}a quote (") opens a cell and does not close at its end. '
            'Inside quotes, write a quote as "".'
        ) from None


def _lines(content: bytes, delimiter: str, long_digits: list[str]) -> Iterator[str]:
    """Lines for `csv`, whose cap on the length of a cell is a global setting.

    So a very long run of digits is set aside in `long_digits`, and a NUL holds its place.
    """

    def set_aside(digits: re.Match[str]) -> str:
        long_digits.append(digits[0])
        return "\0"

    padded_quote = re.compile(rf'(?<!")" ++(?=[{delimiter}\n]|$)')
    for line in _text_lines(content):
        if len(line) > _LONG_LINE:
            line = re.sub(r"(?<![0-9])[0-9]{10000,}+", set_aside, line)
        yield padded_quote.sub('"', line) if '" ' in line else line


def _text_lines(content: bytes) -> Iterator[str]:
    stream = io.TextIOWrapper(io.BytesIO(content), encoding="utf-8")
    while line := stream.readline(_LINE_BYTES):
        if len(line) == _LINE_BYTES:
            raise too_many(_LINE_BYTES, "characters in a line")
        yield line
