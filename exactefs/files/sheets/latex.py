"""The tables and matrices of a LaTeX text, each as a sheet."""

import re
from collections.abc import Iterator
from dataclasses import replace

from exactefs.files.sheets.cells import (
    CELLS,
    ROWS,
    TABLES,
    MergedCells,
    Sheet,
    SheetRow,
    merged,
    too_many,
)
from exactefs.files.sheets.latex_cells import GROUP, plain_text
from exactefs.model.errors import InputError

_OPTION = r"(?:\s*+\[[^\]]{0,200}+\])?"
_BEGIN = re.compile(
    rf"\\begin\{{(?:(?:tabular[xy*]\}}{GROUP}|(?:tabular|longtable|tblr|(?P<array>array))\}})"
    rf"{_OPTION}{GROUP}|(?P<matrix>[pbB]?matrix)\}})"
)
_MARK = re.compile(
    rf"(?P<row>(?:\\\\\*?|\\tabularnewline|\\cr\b)(?:\[[^\]]{{0,200}}+\])?)|(?P<cell>&)"
    rf"|(?P<open>\{{|\\begin{GROUP})|(?P<close>\}}|\\end{GROUP})|\\.",
    re.DOTALL,
)
_RULES = re.compile(
    rf"(?:\s++|\\(?:(?:top|mid|bottom)rule|h(?:dash)?line|addlinespace|end(?:first|last)?"
    rf"(?:head|foot))\b{_OPTION}|\\(?:cmidrule|cline|hhline|noalign|rowcolor|caption|label)"
    rf"{_OPTION}(?:\([^)]{{0,20}}+\))?{GROUP}|\\specialrule(?:{GROUP}){{3}})*+"
)
_SPAN = re.compile(rf"\\multi(column|row){_OPTION}\s*+\{{(-?\d{{1,4}})\}}")
_FLOAT = re.compile(r"\\(?:begin|end)\{(?:(?:sub)?table\*?|minipage|center|document)\}")
_CAPTION = re.compile(rf"\\(?:sub)?caption\*?{_OPTION}{GROUP}")
_TITLES = {
    "probability": r"probabilit|\bp(?:_\S++)?\s*+&?=\W*+(?:left\W*+)?$",
    "cost": r"\bcosts?\b|\bc(?:_\S++)?\s*+&?=\W*+(?:left\W*+)?$",
    "reward": r"\brewards?\b|\br(?:_\S++)?\s*+&?=\W*+(?:left\W*+)?$",
}
_BYTES = 4 * 2**20
_CONTEXT = 2000  # characters around a table in which its caption is sought


def read_latex(content: bytes) -> list[Sheet]:
    if len(content) > _BYTES:
        raise too_many(_BYTES, "bytes of LaTeX")
    if content.count(b"\\\\") > ROWS:
        raise too_many(ROWS, "rows")
    text = re.sub(r"\r\n?", "\n", content.decode())
    text = re.sub(r"(\\.)|%.*+", r"\1", text)
    if "\\begin" not in text:  # the rows alone, as for \input
        text = f"\\begin{{tabular}}{{l}}{text}\\end{{tabular}}"
    sheets: list[Sheet] = []
    end, line = 0, 1
    while begin := _BEGIN.search(text, end):
        before = text[max(end, begin.start() - _CONTEXT) : begin.start()]
        line += text.count("\n", end, begin.end())
        raw, end = _split(text, begin.end(), line)
        line += text.count("\n", begin.end(), end)
        rows = _rows(raw, is_math=bool(begin["array"] or begin["matrix"]))
        sheet = Sheet(rows, delimiter="&", title=_title(before, text[end : end + _CONTEXT]))
        if sheets and "(continued)" in before and _same_header(sheets[-1], sheet):
            sheets[-1] = replace(sheets[-1], rows=sheets[-1].rows + rows[1:])
        elif rows:
            sheets.append(sheet)
        if len(sheets) > TABLES:
            raise too_many(TABLES, "tables and blocks")
    if not sheets:
        raise InputError("no tabular with any rows was found.")
    return sheets


def _same_header(first: Sheet, second: Sheet) -> bool:
    return bool(second.rows) and first.rows[0].cells == second.rows[0].cells


def _split(text: str, start: int, line: int) -> tuple[list[SheetRow], int]:
    """The rows of the table whose body is at `start`, still in LaTeX, and where it ends."""
    rows: list[SheetRow] = []
    cells: list[str] = []
    depth, counted, first_line = 0, start, line
    for mark in _MARK.finditer(text, start):
        depth += (mark.lastgroup == "open") - (mark.lastgroup == "close")
        if depth < 0 and mark[0] == "}":
            break
        if depth < 0 or (depth == 0 and mark.lastgroup in ("row", "cell")):
            if not cells and (rules := _RULES.match(text, start, mark.start())):
                start = rules.end()
                line, counted = line + text.count("\n", counted, start), start
            cells.append(text[start : mark.start()].strip())
            start = mark.end()
            if mark.lastgroup != "cell":
                rows.append(SheetRow(line, tuple(cells)))
                cells = []
        if depth < 0:
            return rows, start
    raise InputError(f"line {first_line}: this table does not end, or its braces do not match.")


def _rows(raw: list[SheetRow], is_math: bool) -> list[SheetRow]:
    spans: list[MergedCells] = []
    count = 0

    def cells(number: int, row: SheetRow) -> Iterator[str]:
        nonlocal count
        position = 0
        for latex in row.cells:
            try:
                text = plain_text(latex, is_math)
            except RecursionError:
                raise InputError(f"line {row.line}: the braces are nested too deeply.") from None
            sizes = {kind: int(size) for kind, size in _SPAN.findall(latex)}
            width, height = min(max(sizes.get("column", 1), 1), 1000), sizes.get("row", 1)
            if sizes:  # a negative height reaches upwards
                top = number + min(height + 1, 0)
                spans.append(MergedCells(top, position, top + abs(height), position + width, text))
            if (count := count + width) > CELLS:
                raise too_many(CELLS, "cells")
            yield from (text, *[""] * (width - 1))
            position += width

    # Merged cells count rows, so number those until the cells are filled in.
    rows = [SheetRow(number, tuple(cells(number, row))) for number, row in enumerate(raw)]
    rows = merged([row for row in rows if any(row.cells)], spans)
    return [SheetRow(raw[number].line, texts) for number, texts in rows]


def _title(before: str, after: str) -> str:
    """The quantity that a table's caption names, or else the words that lead up to the table."""
    before, after = _FLOAT.split(before)[-1], _FLOAT.split(after.replace("\\end{center}", ""))[0]
    captions = _CAPTION.findall(before) or _CAPTION.findall(after.split("\\begin")[0])
    words = captions[-1] if captions else before.rstrip().split("\n\n")[-1]
    named = [name for name, sign in _TITLES.items() if re.search(sign, words, re.IGNORECASE)]
    return named[0] if len(named) == 1 or named == ["probability", "reward"] else ""
