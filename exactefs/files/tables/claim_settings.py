"""The labelled values of a claim, such as its revenue, wherever they stand."""

import re
from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import chain

from exactefs.files.formulas import parameter_in
from exactefs.files.sheets.cells import Sheet, SheetRow
from exactefs.files.sheets.headings import heading_name
from exactefs.files.tables.cell_numbers import looks_like_number
from exactefs.files.tables.layout import is_saved_solution
from exactefs.model.errors import InputError, quoted
from exactefs.model.fairness import notion_name

SETTINGS = ("revenue", "fairness", "epsilon", "budget")

_SETTING_WORD = re.compile("|".join((*SETTINGS, "objective", "ε")), re.IGNORECASE)
_IN_ONE_CELL = re.compile(r"(.{1,60}?)(?:\s*+[:=]\s*+|\s++(?=\S++$))(\S.*+)")
_LIKE_REVENUE = re.compile(
    r"\b(?:revenues?|profit|objective|obj|optimum|payoff|earnings|(?:optimal|total) value)\b",
    re.IGNORECASE,
)


def with_settings_apart(sheet: Sheet, names: Collection[str]) -> Iterator[Sheet]:
    """The sheet, then one for each setting that it has in one cell, or apart from other cells."""
    rows: list[SheetRow] = []
    apart: list[SheetRow] = []
    texts = set(chain.from_iterable(row.cells for row in sheet.rows))
    labels = set(filter(_SETTING_WORD.search, texts))
    is_saved = any(map(is_saved_solution, sheet.rows[:1]))
    for row in sheet.rows:
        if labels.isdisjoint(row.cells) or (
            is_saved and len(row.cells) == len(sheet.rows[0].cells)
        ):
            rows.append(row)
            continue
        *others, last = row.filled()
        pair = None if others else _IN_ONE_CELL.fullmatch(row.first())
        label, value = pair.groups() if pair else (row.at(max(others, default=last)), row.at(last))
        is_apart = len(others) < 2 or others[-2] < others[-1] - 1
        if is_apart and label not in names and _is_setting(label, value, bool(pair)):
            apart.append(SheetRow(row.line, ("",) * (last - 1) + (label, value)))
            row = SheetRow(row.line, row.cells[: max(others[:-1], default=-1) + 1])
        if row.cells:
            rows.append(row)
    yield replace(sheet, rows=rows)
    yield from (replace(sheet, rows=[row], title="-") for row in apart)


def _is_setting(label: str, value: str, in_one_cell: bool) -> bool:
    name = heading_name(label)
    if name == "fairness":
        try:
            return bool(notion_name(value))
        except InputError:
            return False
    return name in SETTINGS and bool(
        looks_like_number(value) or (in_one_cell and parameter_in(value))
    )


def refuse_unread_revenue(sheets: list[Sheet], names: Collection[str]) -> None:
    """Without its revenue a false claim could pass, so a number that may be one is an error."""
    for sheet in sheets:
        for row in sheet.rows if not sheet.is_hidden else ():
            texts = [text for text in row.cells[:100] if text]
            for label, value in zip(texts, [*texts[1:], ""], strict=True):
                if label in names or not (word := _LIKE_REVENUE.search(label, 0, 200)):
                    continue
                if looks_like_number(value) or re.search(r"\d[\d\W]*+$", label[word.end() : 300]):
                    raise InputError(
                        f"{sheet.place(row.line)}: {quoted(label)} may be the claimed revenue. If "
                        "it is, write 'revenue' and the number in two cells. If not, remove it."
                    )
