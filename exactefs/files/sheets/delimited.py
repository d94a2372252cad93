"""CSV, TSV and their relatives, split into rows."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from exactefs.files.sheets.cells import CELLS, ROWS, Sheet, SheetRow, too_many
from exactefs.files.tables.headings import to_heading
from exactefs.model.errors import InputError

# The comma is last, since it also turns up in numbers and titles.
_DELIMITERS = "\t;|,"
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
    if content.count(delimiter.encode()) + line_ends > CELLS:
        raise too_many(CELLS, "cells")
    rows = list(islice(_rows(content, delimiter), bool(declared), ROWS + 2))
    if len(rows) > ROWS:
        raise too_many(ROWS, "rows")
    return Sheet(rows, delimiter=delimiter)


def _find_delimiter(content: bytes) -> str:
    """The one that splits a line into the most headings, or else the one on most lines."""
    lines = content[:_SAMPLE_BYTES].decode(errors="ignore").splitlines()[:200]

    def headings(delimiter: str) -> int:
        rows = (line.split(delimiter)[:100] for line in lines)
        return max(
            (sum(bool(to_heading(text.strip(' "'))) for text in row) for row in rows), default=0
        )

    best = max(_DELIMITERS, key=headings)
    if headings(best) > 1:
        return best
    unquoted = [re.sub(r'"[^"]*+"', "", line) for line in lines]
    counts = {mark: sum(mark in line for line in unquoted) for mark in _DELIMITERS}
    return next((mark for mark in _DELIMITERS if 2 * counts[mark] > counts[","]), ",")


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
    stream = io.TextIOWrapper(io.BytesIO(content), encoding="utf-8")
    while line := stream.readline(_LINE_BYTES):
        if len(line) > _LONG_LINE:
            if len(line) == _LINE_BYTES:
                raise too_many(_LINE_BYTES, "characters in a line")
            line = re.sub(r"(?<![0-9])[0-9]{10000,}+", set_aside, line)
        yield padded_quote.sub('"', line) if '" ' in line else line
