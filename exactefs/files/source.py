"""Opening an input file, telling its kind from its content, and naming it in every message."""

import os
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from exactefs.files.text.encoding import to_utf8
from exactefs.files.text.json_text import parse_json
from exactefs.model import limits
from exactefs.model.errors import InputError, LimitError
from exactefs.system.output import StrPath

if TYPE_CHECKING:
    from exactefs.files.sheets.cells import Sheet

Notes = Callable[[str], object]

HOW_TO_WEIGH = "To weigh the agents by it, add --weights column."

_UNREADABLE = {
    b"\xd0\xcf\x11\xe0": "this is an .xls workbook, or one with a password. Save it as plain xlsx.",
    b"\x1f\x8b": "this is a gzip file. Unpack it first.",
    b"%PDF-": "this is a PDF. Give a JSON, CSV or xlsx file.",
}
# A title such as "[draft] pilot" starts a table, not a JSON list.
_JSON_START = re.compile(rb'\s*+(\{\s*+(["\'}/#]|\w++\s*+:|$)|\[\s*+[\[\]{"\d])')
_LATEX = re.compile(
    rb"\\begin\s*+\{\w{0,9}?(?:[tT]abular|longtable|tblr|array|matrix)|\\\\\s*+\n[^\n&]*+&"
)
_ANSWER = re.compile(rb"\bowns_a\d++_t\d")
# In a file that starts as ours do, the signs of another kind can only be part of a name.
_OURS = re.compile(
    rb'(?:agent[,\t]task|task[,\t]agent)[,\t]|\{.{0,10000}?"(?:format|agents|reward|allocation)"',
    re.S,
)


@dataclass(frozen=True)
class Source:
    kind: Literal["json", "delimited", "workbook", "latex", "answer"]
    content: bytes  # UTF-8, unless it is a workbook
    note: Notes

    def parsed(self) -> "dict[str, Any] | list[Sheet]":
        """A JSON object, or else the tables that the file holds."""
        if self.kind == "answer":
            raise InputError("this is an exported model or a solver's answer, and not an instance.")
        if self.kind == "workbook":
            from exactefs.files.sheets.workbook import read_workbook

            return read_workbook(self.content)
        if self.kind == "latex":
            from exactefs.files.sheets.latex import read_latex

            return read_latex(self.content)
        if self.kind == "delimited":
            from exactefs.files.sheets.delimited import read_delimited

            return [read_delimited(self.content)]
        document = parse_json(self.content)
        if not (isinstance(document, dict) and "format" in document):
            from exactefs.files.sheets.frames import frame_sheet

            if sheet := frame_sheet(document):
                return [sheet]
        if not isinstance(document, dict):
            raise InputError(
                'expected a JSON object, such as {"key": ...}, or a table with named columns.'
            )
        return document


@contextmanager
def opened(path: StrPath, notes: Notes | None) -> Iterator[Source]:
    """Read a file, or standard input for `-`. Errors and notes in the block get its name."""
    name = "standard input" if path == "-" else os.fspath(path)

    @cache  # each is said once
    def note(message: str) -> None:
        if notes is not None:
            notes(_located(name, message))

    try:
        yield _recognised(_read_bytes(path), name, note)
    except InputError as error:
        raise type(error)(_located(name, str(error))) from None


def read_text(path: StrPath, notes: Notes | None) -> str:
    """A file that is plain text of its own kind, in whatever encoding it was saved."""
    name = os.fspath(path)
    try:
        content = to_utf8(_read_bytes(path), lambda note: notes and notes(_located(name, note)))
    except InputError as error:
        raise type(error)(_located(name, str(error))) from None
    return content.decode().replace("\r\n", "\n")


def _located(name: str, message: str) -> str:
    starts_with_place = re.match(r"(?:line|row) \d|sheet ['\"]", message)
    return f"{name}{',' if starts_with_place else ':'} {message}"


def _read_bytes(path: StrPath) -> bytes:
    try:
        if path == "-":
            if sys.stdin is None:
                raise InputError("it is closed.")
            content = sys.stdin.buffer.read(limits.FILE_BYTES + 1)
        elif "\0" in os.fspath(path):
            raise FileNotFoundError
        elif Path(path).is_dir():
            raise InputError("this is a folder. Name a file.")
        else:
            with Path(path).open("rb") as stream:
                content = stream.read(limits.FILE_BYTES + 1)
    except FileNotFoundError:
        raise InputError("no such file.") from None
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror or error}.") from None
    if len(content) > limits.FILE_BYTES:
        raise LimitError(f"the file is past the limit of {limits.FILE_BYTES >> 20} MiB.")
    return content


def _recognised(content: bytes, name: str, note: Notes) -> Source:
    if content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return Source("workbook", content, note)
    for signature, message in _UNREADABLE.items():
        if content.startswith(signature):
            raise InputError(message)
    text = to_utf8(content, note)
    if not text or text.isspace():
        raise InputError("the file is empty.")
    is_ours = _OURS.match(text)
    if not is_ours and (
        name.lower().endswith(".sol") or (b"owns_a" in text and _ANSWER.search(text))
    ):
        return Source("answer", text, note)
    if name.lower().endswith(".json") or _JSON_START.match(text):
        return Source("json", text, note)
    return Source("latex" if not is_ours and _LATEX.search(text) else "delimited", text, note)
