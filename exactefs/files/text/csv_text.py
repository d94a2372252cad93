"""CSV in which a user's text stays text."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from exactefs.model.errors import InputError
from exactefs.system.output import StrPath

# Apostrophes of the text's own count too, so that `plain_cell` can undo `safe_cell`.
_FORMULA = re.compile(r"'*+(?:[\t\r]|\s*+[=+\-@])")
# The csv module refuses long cells unless a global limit is raised, and exact values can be long.
_CELL = re.compile(r'(?:^|,)(?:"((?:[^"]++|"")*+)"|([^,]*+))')


def safe_cell(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def plain_cell(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def csv_text(rows: Iterable[Sequence[str]], delimiter: str = ",") -> str:
    output = io.StringIO()
    csv.writer(output, delimiter=delimiter).writerows(rows)
    return output.getvalue()


def csv_cells(line: bytes) -> tuple[str, ...]:
    """The cells of one line that `csv_text` wrote, however long."""
    found = _CELL.findall(line.decode(errors="replace").rstrip("\r\n"))
    return tuple(inside.replace('""', '"') or bare for inside, bare in found)


def delimiter_for(path: StrPath) -> str | None:
    """The delimiter that an output file's name asks for, or None for JSON."""
    suffix = Path(path).suffix.lower()
    if suffix in (".xlsx", ".xls", ".ods"):
        raise InputError(f"{path}: workbooks are read but not written. Name a .json or .csv file.")
    return {".csv": ",", ".tsv": "\t"}.get(suffix)
