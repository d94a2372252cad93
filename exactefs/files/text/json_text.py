"""JSON with its numbers kept as digits, and the checks that all of our formats share."""

import json
import re
from collections.abc import Callable, Collection, Mapping
from typing import Any

from exactefs.model.errors import InputError, LimitError, quoted, unknown
from exactefs.model.numbers import looks_rounded, rounded_note

VALUES = 2_000_000  # the largest instance has about 420,000
VERSION = 1

_STRING = re.compile(rb'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)


def parse_json(content: bytes) -> Any:
    """Each number stays text, so that it never passes through a float.

    Objects on lines of their own are read as a list.
    """
    _require_few_values(content)
    text = content.decode()
    if re.match(r"\{[^\n]*\}\r?\n\{", text):
        text = "[" + re.sub(r"\}(\r?\n)(?=\{)", r"},\1", text) + "]"
    try:
        return json.loads(
            text,
            parse_int=str,
            parse_float=str,
            parse_constant=str,
            object_pairs_hook=_without_repeats,
        )
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{place}: this is not valid JSON: {_cause(error)}.") from None
    except RecursionError:
        raise LimitError("the JSON is nested past the limit of its depth.") from None


def _require_few_values(content: bytes) -> None:
    """Count before parsing: tiny values take twenty times their size in memory."""

    def count(text: bytes) -> int:
        return sum(text.count(mark) for mark in (b",", b"[", b"{"))

    if count(content) <= VALUES:
        return
    # Commas within a few long strings are no values.
    few_strings = content.count(b'"') + content.count(b"\\") <= VALUES
    if not few_strings or count(_STRING.sub(b"", content)) > VALUES:
        raise LimitError(f"the file is past the limit of {VALUES:,} JSON values.")


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    entries: dict[str, Any] = {}
    for key, value in pairs:
        if key in entries:
            raise InputError(f"the key {quoted(key)} appears twice in one object.")
        entries[key] = value
    return entries


def _cause(error: json.JSONDecodeError) -> str:
    before = error.doc[max(error.pos - 200, 0) : error.pos]
    rest = error.doc[error.pos : error.pos + 200]
    if not rest:
        return "the file ends too early"
    if re.match(r"/\s*\d|%", rest) and before.rstrip()[-1:].isdigit():
        return 'put a fraction or a percentage in quotes, as in "1/3" or "35%"'
    if re.match(r",\s*[\]}]", rest) or (rest[0] in "]}" and before.rstrip().endswith(",")):
        return "remove the comma before the closing bracket"
    if rest[0] in "'“”‘’":
        return 'use straight double quotes (")'
    if rest.startswith(("//", "/*", "#")):
        return 'JSON has no comments; use the key "note"'
    if rest.startswith("```"):
        return "remove the Markdown fence around it"
    if re.match(r"\.\d", rest):
        return "a number needs a digit before its point, as in 0.5"
    return error.msg[0].lower() + error.msg[1:].removesuffix(" at").removesuffix(" starting")


def note_rounded(document: Mapping[str, Any], note: Callable[[str], object]) -> None:
    """Report the first number that looks like a float's digits."""
    for key, value in document.items():
        waiting = [value]
        while waiting:
            entry = waiting.pop()
            if isinstance(entry, list | dict):
                waiting += reversed(entry.values() if isinstance(entry, dict) else entry)
            elif isinstance(entry, str) and looks_rounded(entry):
                note(rounded_note(key, entry))
                return


def require_format(document: Mapping[str, Any], kind: str) -> None:
    """Check this before the keys, since a newer version may have keys that we do not know."""
    expected = f"exactefs-{kind}/{VERSION}"
    found = document.get("format", expected)
    if found == expected:
        return
    newer = re.fullmatch(rf"exactefs-{kind}/([1-9][0-9]*)", found) if type(found) is str else None
    if newer:
        raise InputError(
            f"format: {quoted(found)} is a newer version than this exactefs reads ({expected}). "
            "Upgrade exactefs."
        )
    raise InputError(f"format: expected {quoted(expected)}, found {quoted(found)}.")


def require_keys(document: Mapping[str, Any], known: Collection[str]) -> None:
    for key in document:
        if key not in known:
            raise unknown("key", key, known)


def dumps(document: Mapping[str, Any]) -> str:
    """One key a line, and one row of a matrix a line."""

    def shown(value: Any) -> str:
        if isinstance(value, list) and value and isinstance(value[0], list | dict):
            return "[\n" + ",\n".join(f"    {shown(row)}" for row in value) + "\n  ]"
        return json.dumps(value, ensure_ascii=False)

    lines = ",\n".join(f"  {shown(key)}: {shown(value)}" for key, value in document.items())
    # A lone surrogate, which only a note can hold, has no UTF-8 but has a JSON escape.
    return f"{{\n{lines}\n}}\n".encode(errors="backslashreplace").decode()
