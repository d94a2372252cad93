"""Sheets of other shapes, cut or completed into plain long tables and titled blocks.

A cell keeps its line and its position, so that a message still points at it.
"""

from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import replace
from itertools import groupby, pairwise

from exactefs.files.sheets.cells import Sheet, SheetRow
from exactefs.files.sheets.headings import heading_name, is_word

QUANTITIES = ("probability", "cost", "reward")
_TOP = 10  # rows in which a sheet's shape must show
_WIDEST = 40_000


def plain_sheets(
    sheet: Sheet, titles: Collection[str], is_header: Callable[[SheetRow], bool]
) -> Iterator[Sheet]:
    sheet = _with_header_joined(sheet)
    if "probability" in titles:
        if blocks := _under_two_headers(sheet):
            yield from blocks
            return
        sheet = _with_one_task(sheet)
    starts = _title_starts(sheet, titles) or _header_starts(sheet, is_header)
    if len(starts) < 2:
        yield sheet
        return
    for start, end in pairwise([0, *starts[1:], _WIDEST]):
        yield replace(sheet, rows=_masked(sheet.rows, range(start, end)))


def _masked(rows: Iterable[SheetRow], kept: Collection[int]) -> list[SheetRow]:
    cut = (
        SheetRow(line, tuple(text if at in kept else "" for at, text in enumerate(cells)))
        for line, cells in rows
    )
    return [SheetRow(row.line, row.cells[: row.filled()[-1] + 1]) for row in cut if any(row.cells)]


def _with_header_joined(sheet: Sheet) -> Sheet:
    """pandas prints the names of an index on a row of their own, under the other headings."""
    for at, (upper, lower) in enumerate(pairwise(sheet.rows[:_TOP])):
        is_index = {heading_name(text) for text in lower.cells[:100] if text} <= {"agent", "task"}
        end = lower.filled()[-1] + 1
        if is_index and end <= upper.filled()[0] and is_word(upper.first()):
            joined = SheetRow(upper.line, lower.cells[:end] + upper.cells[end:])
            return replace(sheet, rows=[*sheet.rows[:at], joined, *sheet.rows[at + 2 :]])
    return sheet


def _title_starts(sheet: Sheet, titles: Collection[str]) -> list[int]:
    """Where blocks stand side by side: one row holds several titles, spaced apart."""
    for row in sheet.rows[:_TOP]:
        starts = row.filled()
        if not 2 <= len(starts) <= len(titles) or any(b - a < 3 for a, b in pairwise(starts)):
            continue
        if all(heading_name(row.cells[at]) in titles for at in starts):
            return starts
    return []


def _header_starts(sheet: Sheet, is_header: Callable[[SheetRow], bool]) -> list[int]:
    """Where long tables stand side by side, with an empty column between their headers."""
    spans = []
    for line, cells in sheet.rows[:_TOP]:
        for is_filled, run in groupby(enumerate(cells[:100]), lambda cell: bool(cell[1])):
            positions, texts = zip(*run, strict=True)
            if is_filled and is_header(SheetRow(line, texts)):
                spans.append((positions[0], positions[-1]))
    starts, reach = [], -1
    for start, end in sorted(spans):
        if start > reach:
            starts.append(start)
        reach = max(reach, end + 1)
    return starts


def _under_two_headers(sheet: Sheet) -> list[Sheet]:
    """A block for each quantity, where one row of the header has those and another the names."""
    for at, pair in enumerate(pairwise(sheet.rows[:_TOP])):
        body = sheet.rows[at + 2 :]
        if not body or max(len(row.cells) for row in pair) > _WIDEST:
            continue
        side = min(row.filled()[0] for row in (*pair, *body[:2]))
        for quantities, names in (pair, pair[::-1]):
            if groups := _groups(quantities, names, side, quantities is pair[0]):
                if label := body[0].at(side) * (body[0].is_lone() and is_word(body[0].at(side))):
                    body = body[1:]  # pandas names the index on a row of its own
                elif "reward" in groups:
                    label = "agent" if any(groups["reward"][1].values()) else "task"
                corner = label or names.at(side) or quantities.at(side)
                above = [replace(sheet, rows=sheet.rows[:at], title="-")]  # under no title
                return above + [
                    _block(sheet, SheetRow(names.line, (corner,)), side, body, *group)
                    for group in groups.values()
                ]
    return []


def _groups(
    quantities: SheetRow, names: SheetRow, side: int, quantities_on_top: bool
) -> dict[str, tuple[str, dict[int, str]]]:
    """For each quantity, its heading and the name of each of its columns."""
    corners = (quantities.at(side), names.at(side))
    if any(text and heading_name(text) not in ("agent", "task") for text in corners):
        return {}
    groups: dict[str, tuple[str, dict[int, str]]] = {}
    heading = name = ""
    for at in range(side + 1, max(len(quantities.cells), len(names.cells))):
        own_heading, own_name = quantities.at(at), names.at(at)
        if not own_heading and not own_name:
            heading = name = ""
            continue
        if quantities_on_top:  # the upper row's cells may span several columns
            heading, name = own_heading or heading, own_name
        elif own_heading:
            heading, name = own_heading, own_name or name
        else:
            heading, name = own_name, ""
        if not heading:
            return {}
        groups.setdefault(heading_name(heading) or heading, (heading, {}))[1][at] = name
    probability, cost = (list(groups.get(key, ("", {}))[1].values()) for key in QUANTITIES[:2])
    is_wide = probability and all(probability + cost) and (len(cost) > 1 or probability == cost)
    if not is_wide or not groups.keys().isdisjoint(("agent", "task")):
        return {}
    if "reward" in groups and len(groups["reward"][1]) == 1 < len(probability):
        groups["reward"] = groups["reward"][0], dict.fromkeys(groups["reward"][1], "")
    return groups


def _block(
    sheet: Sheet,
    corner: SheetRow,
    side: int,
    body: list[SheetRow],
    heading: str,
    names: dict[int, str],
) -> Sheet:
    texts = {side: corner.cells[0]} | {at: name or heading for at, name in names.items()}
    header = SheetRow(corner.line, tuple(texts.get(at, "") for at in range(max(texts) + 1)))
    rows = [header, *_masked(body, texts)]
    if heading_name(heading) in QUANTITIES:
        return replace(sheet, rows=rows, title=heading)
    unread = f"the columns under {heading[:40]!r} were not read."
    return replace(sheet, rows=[], remarks=(unread,))


def _with_one_task(sheet: Sheet) -> Sheet:
    """Give a column `task` to a table of agents, probabilities and costs that has none."""
    if any("task" in map(heading_name, row.cells[:100]) for row in sheet.rows[:300]):
        return sheet
    for at, header in enumerate(sheet.rows[:_TOP]):
        names = {heading_name(text) for text in header.cells[:100] if text}
        if names - {"reward"} == {"agent", "probability", "cost"}:
            width = len(header.cells)

            def completed(row: SheetRow, task: str, width: int = width) -> SheetRow:
                return SheetRow(row.line, (*map(row.at, range(width)), task, *row.cells[width:]))

            body = [
                row if row.is_lone() or is_word(row.first()) else completed(row, "t1")
                for row in sheet.rows[at + 1 :]
            ]
            return replace(sheet, rows=[*sheet.rows[:at], completed(header, "task"), *body])
        if heading_name(header.first()):
            break
    return sheet
