"""A table in JSON, in any of the forms that pandas writes, as the rows of its CSV."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from exactefs.files.sheets.cells import CELLS, Sheet, SheetRow, StoredNumber, too_many
from exactefs.files.sheets.headings import heading_name

Label = tuple[str, ...]  # one text for each level

_LEVEL = r"""\s*+(?:'([^']*+)'|"([^"]*+)"|(-?[\d.]++))\s*+"""
_PAIR = re.compile(rf"[(\[]{_LEVEL},{_LEVEL}[)\]]")
_SPLIT = {"columns", "index", "data", "index_names", "column_names"}


class _Frame(NamedTuple):
    columns: Sequence[Any]
    rows: Sequence[Any]
    labels: Sequence[Any] = ()  # of the rows
    label_names: Sequence[Any] = ()


def frame_sheet(document: Any) -> Sheet | None:
    """The sheet, or None if the document is no such table."""
    frame = _frame(document)
    if frame is None or not frame.columns or not all(_is_row(row) for row in frame.rows):
        return None
    columns = [_label(column) for column in frame.columns]
    labels = [_label(label) for label in frame.labels] or [()] * len(frame.rows)
    if len(labels) != len(frame.rows) or len(set(map(len, columns))) != 1:
        return None
    headed = {heading_name(column[0]) for column in columns}
    depth = len(labels[0]) if labels else 0
    if headed.isdisjoint(("agent", "task", "owner")) and depth < 2 and len(columns[0]) < 2:
        return None
    names, remarks = [_text(name) for name in frame.label_names], []
    if len(names) != depth or not all(names):
        # Most forms lose the names of the index. It holds the columns that are not there.
        lacking = [] if "task" in headed else ["task"]
        lacking = lacking if headed & {"agent", "owner"} else ["agent", *lacking]
        names = lacking if len(lacking) == depth else [""] * depth
        remarks = [f"the index is read as the {' and the '.join(names)}."] * any(names)
    header = [(*names, *level) for level in zip(*columns, strict=True)]
    body = [(*label, *map(_text, row)) for label, row in zip(labels, frame.rows, strict=True)]
    rows = [SheetRow(*row) for row in enumerate([*header, *body], 1 - len(header)) if any(row[1])]
    return Sheet(rows, is_frame=True, remarks=tuple(remarks))


def _frame(document: Any) -> _Frame | None:
    if isinstance(document, list):
        if document and all(isinstance(row, list) for row in document):
            return _Frame(document[0], document[1:])
        return _from_records(document)
    if not isinstance(document, dict) or not document or "allocation" in document:
        return None
    if document.keys() == {"schema", "data"} and isinstance(document["data"], list):
        return _from_records(document["data"])
    parts = list(document.values())
    if all(isinstance(part, list) for part in parts):
        if {"columns", "data"} <= document.keys() <= _SPLIT:
            keys = ("columns", "data", "index", "index_names")
            return _Frame(*(document.get(key, ()) for key in keys))
        if len(set(map(len, parts))) == 1:
            return _Frame(list(document), [list(row) for row in zip(*parts, strict=True)])
    frame = _from_records(parts)
    if frame is None:
        return None
    if not any(heading_name(text) for key in document for text in _label(key)):
        return _Frame(frame.columns, frame.rows, list(document))
    return _Frame(
        list(document), [list(row) for row in zip(*frame.rows, strict=True)], frame.columns
    )


def _from_records(records: list[Any]) -> _Frame | None:
    if not all(isinstance(record, dict) for record in records):
        return None
    keys = list(dict.fromkeys(key for record in records for key in record))
    if len(keys) * len(records) > CELLS:
        raise too_many(CELLS, "cells")
    return _Frame(keys, [[record.get(key) for key in keys] for record in records])


def _is_row(row: Any) -> bool:
    return isinstance(row, list) and not any(isinstance(cell, list | dict) for cell in row)


def _label(label: Any) -> Label:
    """Two levels are saved as a list, or in a key as the text of a tuple."""
    if isinstance(label, list) and label:
        return tuple(map(_text, label))
    if pair := _PAIR.fullmatch(_text(label)):
        parts = pair.groups("")
        return "".join(parts[:3]), "".join(parts[3:])
    return (_text(label),)


def _text(value: Any) -> str:
    text = "" if value is None else str(value).strip()
    return StoredNumber(text) if re.fullmatch(r"-?\d++\.\d++(?:[eE][+-]?\d++)?", text) else text
