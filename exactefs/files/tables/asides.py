"""Rows and columns that are not data: comments, units, remarks and totals.

Each is skipped where that is certain. Otherwise it is read, and a note says so.
"""

import re
from collections.abc import Callable, Collection, Iterable, Sequence
from fractions import Fraction

from exactefs.files.sheets.cells import Sheet, SheetColumn, SheetRow, is_missing
from exactefs.files.source import Notes
from exactefs.files.tables.cell_numbers import is_unit, looks_like_number
from exactefs.model.errors import quoted

SUMMARY = re.compile(
    r"(?i:(?:.{1,60} )?(?:sub-?)?totals?(?: .{1,60})?|sums?|summe|gesamt|[σ∑]|all|overall"
    r"|(?:row |column )?(?:average|avg\.?|mean|median)|m(?:in|ax)imum):?|min|max|std"
)
_LABELLED_NUMBER = re.compile(r"[:=]\s*+[^\w\s]?\d")


def has_number(row: SheetRow) -> bool:
    texts = filter(None, row.cells[:1000])
    return any(looks_like_number(text) or _LABELLED_NUMBER.search(text[:200]) for text in texts)


def note_skipped(sheet: Sheet, rows: Iterable[SheetRow], note: Notes) -> None:
    """Name the rows that hold numbers, and the first of the others that is no comment."""
    told = [row for row in rows if not row.first().startswith("#") or has_number(row)]
    shown = [row for row in told[:1000] if row is told[0] or has_number(row)][:5]
    for row in shown:
        rest = len(told) - len(shown) if row is shown[-1] else 0
        more = f", like {rest:,} more" if rest else ""
        note(
            f"{sheet.place(row.line)}: the row {quoted(row.first())} is not data "
            f"and was skipped{more}."
        )


def without_comments(
    sheet: Sheet, rows: list[SheetRow], may_be_data: Callable[[SheetRow], bool], note: Notes
) -> list[SheetRow]:
    """A name may start with `#` too, but not with `# `, nor with `#` and another row's name."""
    firsts = [row.first() for row in rows]
    marked = [at for at, text in enumerate(firsts) if text[0] == "#"]
    if not marked:
        return rows
    unmarked = {text for text in firsts if text[0] != "#"}
    retired = {f"#{text}" for text in unmarked if not text.isdigit()}
    can_tell = unmarked and not sheet.is_ours
    comments = {
        at
        for at in marked
        if not may_be_data(rows[at])
        or (can_tell and (re.match(r"#++(?:\s|$)", firsts[at]) or firsts[at] in retired))
    }
    note_skipped(sheet, [rows[at] for at in sorted(comments)], note)
    if unmarked and (names := dict.fromkeys(firsts[at] for at in marked if at not in comments)):
        note(
            f"what starts with # is read as a name here: {some(names)}. "
            f"To leave a row out, {'delete it' if sheet.is_ours else 'put a space after its #'}."
        )
    return [row for at, row in enumerate(rows) if at not in comments]


def with_units(
    row: SheetRow, keys: Iterable[int], columns: dict[str, SheetColumn]
) -> dict[str, SheetColumn] | None:
    """The columns of numbers with the units that the row gives them, if that is what it does."""
    texts = {name: row.at(column.position).strip("()[]") for name, column in columns.items()}
    units = {name: text for name, text in texts.items() if not is_missing(text)}
    is_unnamed = all(
        is_missing(row.at(at)) or row.at(at).lower() in ("unit", "units") for at in keys
    )
    if not units or any(looks_like_number(row.at(columns[name].position)) for name in units):
        return None
    if not (is_unnamed or any(map(is_unit, units.values()))):
        return None
    return {
        name: column._replace(unit=column.unit or units.get(name, "").removeprefix("in "))
        for name, column in columns.items()
    }


def summarises(text: str, value: Fraction, others: Sequence[Fraction], mean_too: bool) -> bool:
    """Whether a cell is the sum of others, or their mean, to the digits that it shows."""
    decimals = re.search(r"[.,](\d{2,}+)", text)
    slack = Fraction(1, 10 ** min(len(decimals[1]), 9)) if decimals else 0
    total = sum(others, Fraction(0))
    wanted = (total, total / len(others)) if mean_too else (total,)
    return any(abs(value - number) <= slack for number in wanted)


def is_stray(name: str, known: Collection[str], note: Notes) -> bool:
    """Whether a value's name is that of a total or a comment, where the true names are known."""
    if name in known or not known or not (name[0] == "#" or SUMMARY.fullmatch(name)):
        return False
    note_summary(name, note)
    return True


def note_summary(name: str, note: Notes) -> None:
    note(f"{quoted(name)} is no agent or task, and its numbers were skipped.")


def some(names: Collection[str]) -> str:
    shown = [quoted(name) for name, _ in zip(names, range(10), strict=False)]
    return ", ".join(shown) + ", ..." * (len(names) > 10)
