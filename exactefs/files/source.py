"""Opening an input file, telling its kind from its content, and naming it in every message."""

import os
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from exactefs.files.text.encoding import to_utf8
from exactefs.model import limits
from exactefs.model.errors import InputError, LimitError
from exactefs.system.output import StrPath

Notes = Callable[[str], object]

_UNREADABLE = {
    b"\xd0\xcf\x11\xe0": "this is an .xls workbook, or one with a password. Save it as plain xlsx.",
    b"\x1f\x8b": "this is a gzip file. Unpack it first.",
    b"%PDF-": "this is a PDF. Give a JSON, CSV or xlsx file.",
}
# A title such as "[draft] pilot" starts a table, not a JSON list.
_JSON_START = re.compile(rb'\s*+(\{\s*+(["\'}/#]|\w++\s*+:|$)|\[\s*+[\[\]{"\d])')


@dataclass(frozen=True)
class Source:
    kind: Literal["json", "delimited", "workbook"]
    content: bytes  # UTF-8, unless it is a workbook
    note: Notes


@contextmanager
def opened(path: StrPath, notes: Notes | None) -> Iterator[Source]:
    """Read a file, or standard input for `-`. Errors and notes in the block get its name."""
    name = "standard input" if path == "-" else os.fspath(path)

    def note(message: str) -> None:
        if notes is not None:
            notes(_located(name, message))

    try:
        yield _recognised(_read_bytes(path), name, note)
    except InputError as error:
        raise type(error)(_located(name, str(error))) from None


def _located(name: str, message: str) -> str:
    starts_with_place = re.match(r"line \d|sheet ['\"]", message)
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
    is_json = name.lower().endswith(".json") or _JSON_START.match(text)
    return Source("json" if is_json else "delimited", text, note)
