"""Finding the long tables and the titled blocks in a file."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from itertools import chain, islice, pairwise

from exactefs.files.sheets.cells import TABLES, Sheet, SheetColumn, SheetRow, too_many
from exactefs.files.sheets.delimited import read_delimited
from exactefs.files.source import Source
from exactefs.files.tables.cell_numbers import looks_like_number
from exactefs.files.tables.headings import HEADING, Heading, to_heading
from exactefs.model.errors import InputError, quoted

IsHeader = Callable[[Collection[str]], bool]


@dataclass(frozen=True)
class LongTable:
    """A header, then one row for each agent, task or pair."""

    sheet: Sheet
    header: SheetRow
    columns: Mapping[str, SheetColumn]
    rows: list[SheetRow] = field(default_factory=list)


@dataclass(frozen=True)
class TitledBlock:
    """The rows under a title, or on a sheet, that names one quantity."""

    sheet: Sheet
    title: Heading
    above: "TitledBlock | None"  # whose header a row such as "reward, 12, 8" shares
    rows: list[SheetRow] = field(default_factory=list)


Section = LongTable | TitledBlock


def read_sheets(source: Source) -> list[Sheet]:
    if source.kind == "workbook":
        from exactefs.files.sheets.workbook import read_workbook

        return read_workbook(source.content)
    return [read_delimited(source.content)]


def find_sections(
    sheets: list[Sheet], titles: Collection[str], is_header: IsHeader
) -> list[Section]:
    """Split at each header and each title. What comes before the first of them is skipped."""
    found = (
        section
        for sheet in sheets
        for strip in _side_by_side(sheet, titles)
        for section in _sections(strip, titles, is_header)
        if section.rows or isinstance(section, LongTable)
    )
    sections = list(islice(found, TABLES + 1))
    if len(sections) > TABLES:
        raise too_many(TABLES, "tables and blocks")
    return sections


def _side_by_side(sheet: Sheet, titles: Collection[str]) -> Iterator[Sheet]:
    """Cut a sheet into strips if one of its first rows holds several titles, spaced apart."""
    for row in sheet.rows[:10]:
        starts = row.filled()
        if not 2 <= len(starts) <= len(titles) or any(b - a < 3 for a, b in pairwise(starts)):
            continue
        if all((title := to_heading(row.cells[at])) and title.name in titles for at in starts):
            for start, end in pairwise([0, *starts[1:], None]):
                cut = ((line, cells[start:end]) for line, cells in sheet.rows)
                rows = [
                    SheetRow(line, ("",) * (start or 0) + cells)
                    for line, cells in cut
                    if any(cells)
                ]
                yield Sheet(rows, sheet.name, sheet.delimiter)
            return
    yield sheet


def _sections(sheet: Sheet, titles: Collection[str], is_header: IsHeader) -> Iterator[Section]:
    texts = set(filter(HEADING.fullmatch, chain.from_iterable(row.cells for row in sheet.rows)))
    headings = {text: heading for text in texts if (heading := to_heading(text))}
    named = to_heading((sheet.name or "").strip())
    current: Section | None = (
        TitledBlock(sheet, named, None) if named and named.name in titles else None
    )
    last_line = 0
    for row in sheet.rows:
        opened: Section | None = None
        if not texts.isdisjoint(row.cells):
            first = headings.get(next(filter(None, row.cells)))
            if _is_header(row, headings, is_header):
                if isinstance(current, LongTable) and row.cells == current.header.cells:
                    continue
                opened = LongTable(sheet, row, _columns(sheet, row, headings))
            elif first and first.name in titles and _is_title(row, first, current, last_line):
                above = current if isinstance(current, TitledBlock) and current.rows else None
                opened = TitledBlock(sheet, first, above, [] if row.is_lone() else [row])
        if opened:
            if current:
                yield current
            current = opened
        elif current:
            current.rows.append(row)
        last_line = row.line
    if current:
        yield current


def _is_header(row: SheetRow, headings: Mapping[str, Heading], is_header: IsHeader) -> bool:
    found = [headings[text] for text in row.cells if text in headings]
    names = {heading.name for heading in found}
    if not names >= {"agent", "task"} and len(row.filled()) > 2:
        names = {heading.name for heading in found if not heading.is_letter}
    return is_header(names)


def _is_title(row: SheetRow, first: Heading, current: Section | None, last_line: int) -> bool:
    """A title stands alone or in a corner. Elsewhere, `c` or `cost` may be a user's name."""
    if row.is_lone():
        return True
    others = [text for text in row.cells if text][1:]
    if isinstance(current, LongTable):
        is_setting = len(others) == 1 and looks_like_number(others[0])
        return not first.is_letter and (is_setting or row.line > last_line + 1)
    if current and (current.title.name == first.name or not current.rows):
        return False
    return not (current and first.is_letter and any(map(looks_like_number, others)))


def _columns(
    sheet: Sheet, header: SheetRow, headings: Mapping[str, Heading]
) -> dict[str, SheetColumn]:
    found = [(at, headings[text]) for at, text in enumerate(header.cells) if text in headings]
    spelt_out = {heading.name for _, heading in found if not heading.is_letter}
    columns: dict[str, SheetColumn] = {}
    for at, heading in found:
        if heading.is_letter and heading.name in spelt_out:
            continue
        if heading.name in columns:
            earlier = header.cells[columns[heading.name].position]
            raise InputError(
                f"{sheet.place(header.line, at)}: two columns give the {heading.name}: "
                f"{quoted(earlier)} and {quoted(header.cells[at])}. Rename or remove one."
            )
        columns[heading.name] = SheetColumn(sheet, at, heading.name, heading.unit)
    return columns


def missing_heading(sheets: list[Sheet], wanted: Collection[str], advice: str) -> InputError:
    """Point at the row that comes closest to being the header, and say what it lacks."""

    def names(row: SheetRow) -> set[str]:
        return {found.name for text in row.cells[:100] if (found := to_heading(text))}

    candidates = [(sheet, row) for sheet in sheets[:20] for row in sheet.rows[:100]]
    if not candidates:
        return InputError("the file is empty.")
    sheet, row = max(candidates, key=lambda pair: len(names(pair[1]).intersection(wanted)))
    lacking = [name for name in wanted if name not in names(row)]
    if not lacking or len(wanted) - len(lacking) < 2:
        return InputError(f"no header was found. {advice}")
    others = {text.lower(): text for text in row.cells[:100] if not to_heading(text)}
    near = get_close_matches(lacking[0], [text for text in others if len(text) < 100], 1)
    hint = f"Is {quoted(others[near[0]])} meant to be '{lacking[0]}'?" if near else ""
    return InputError(
        f"{sheet.place(row.line)}: the header has no column {' or '.join(map(repr, lacking))}. "
        + (hint or advice)
    )
