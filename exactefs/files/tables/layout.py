"""Finding the long tables and the titled blocks in a file."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from itertools import chain, islice

from exactefs.files.sheets.cells import TABLES, Sheet, SheetColumn, SheetRow, too_many
from exactefs.files.sheets.headings import HEADING, Heading, heading_name, is_word, to_heading
from exactefs.files.source import Notes
from exactefs.files.tables.asides import has_number, note_skipped
from exactefs.files.tables.cell_numbers import looks_like_number
from exactefs.files.tables.reshaping import plain_sheets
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


def find_sections(
    sheets: list[Sheet], titles: Collection[str], is_header: IsHeader, note: Notes
) -> list[Section]:
    """Split at each header and each title. A hidden sheet only fills in what the others lack."""
    sections: list[Section] = []
    for sheet in sorted(sheets, key=lambda sheet: sheet.is_hidden):
        pieces = list(plain_sheets(sheet, titles, lambda row: _is_header(row, is_header)))
        found = (
            section
            for piece in pieces
            for section in _sections(piece, titles, is_header, note)
            if section.rows or isinstance(section, LongTable)
        )
        own = list(islice(found, TABLES + 1 - len(sections)))
        if len(sections) + len(own) > TABLES:
            raise too_many(TABLES, "tables and blocks")
        if not own:
            if len(sheets) > 1 and any(map(has_number, sheet.rows[:1000])):
                note(
                    f"{sheet.place(sheet.rows[0].line)}: this table has no known header, "
                    "and was not read."
                )
            continue
        if sheet.is_hidden:
            is_needed = (
                not _quantities(own, titles) <= _quantities(sections, titles) or not sections
            )
            outcome = "but is read, since no other has its data" if is_needed else "and was skipped"
            note(f"sheet {quoted(sheet.name)} is hidden, {outcome}.")
            if not is_needed:
                continue
        for remark in chain.from_iterable(piece.remarks for piece in pieces):
            note(remark)
        sections += own
    return sections


def _quantities(sections: list[Section], titles: Collection[str]) -> set[str]:
    names = (
        part.columns if isinstance(part, LongTable) else [part.title.name] for part in sections
    )
    return set(chain.from_iterable(names)).intersection(titles)


def _sections(
    sheet: Sheet, titles: Collection[str], is_header: IsHeader, note: Notes
) -> Iterator[Section]:
    texts = set(filter(HEADING.fullmatch, chain.from_iterable(row.cells for row in sheet.rows)))
    headings = {text: heading for text in texts if (heading := to_heading(text))}
    named = to_heading(sheet.title or (sheet.name or "").strip())
    current: Section | None = (
        TitledBlock(sheet, named, None) if named and named.name in titles else None
    )
    last_line = 0
    above: list[SheetRow] = []  # the first header or title
    for row in sheet.rows:
        opened: Section | None = None
        if not texts.isdisjoint(row.cells) and not _continues(row, current):
            first = headings.get(row.first())
            if _is_header(row, is_header) and not _heads_matrix(row, current):
                if isinstance(current, LongTable) and row.cells == current.header.cells:
                    continue
                opened = LongTable(sheet, row, _columns(sheet, row, headings))
            elif first and first.name in titles and _is_title(row, first, current, last_line):
                before = current if isinstance(current, TitledBlock) and current.rows else None
                opened = TitledBlock(sheet, first, before, [] if row.is_lone() else [row])
        if opened:
            if current:
                yield current
            current = opened
        else:
            (current.rows if current else above).append(row)
        last_line = row.line
    if current:
        note_skipped(sheet, filter(has_number, above), note)
        yield current


def is_saved_solution(header: SheetRow) -> bool:
    return header.cells[:7] == ("task", "agent", "share", "subsidy", "revenue", "bound", "status")


def _continues(row: SheetRow, current: Section | None) -> bool:
    """Whether the row is plainly one of the table's, though its names are headings too."""
    if not isinstance(current, LongTable) or len(row.cells) != len(current.header.cells):
        return False
    if is_saved_solution(current.header):
        return row.cells != current.header.cells
    texts = [row.at(column.position) for column in current.columns.values()]
    return len(texts) > 2 and all(texts) and any(map(looks_like_number, texts))


def _heads_matrix(row: SheetRow, current: Section | None) -> bool:
    """`task, reward, Ana, Bo` is the header of the matrix whose title is right above it."""
    if not isinstance(current, TitledBlock) or current.rows or current.title.name == "reward":
        return False
    words = [heading_name(text) for text in row.cells if is_word(text)]
    return sorted(words) == ["reward", "task"] and len(row.filled()) > 2


def _is_header(row: SheetRow, is_header: IsHeader) -> bool:
    found = [heading for text in row.cells if text and (heading := to_heading(text))]
    names = {heading.name for heading in found}
    if row.first().startswith("#") and 2 * len(found) <= len(row.filled()):
        return False  # a comment that mentions the columns
    if not names >= {"agent", "task"} and len(row.filled()) > 2:
        names = {heading.name for heading in found if not heading.may_be_name}
    return is_header(names)


def _is_title(row: SheetRow, first: Heading, current: Section | None, last_line: int) -> bool:
    """A title stands alone or in a corner. Elsewhere, `c` or `cost` may be a user's name."""
    if row.is_lone():
        return True
    others = [text for text in row.cells if text][1:]
    if isinstance(current, LongTable):
        is_setting = len(others) == 1 and looks_like_number(others[0])
        return not first.may_be_name and (is_setting or row.line > last_line + 1)
    if current and (current.title.name == first.name or not current.rows):
        return False
    return not (current and first.may_be_name and any(map(looks_like_number, others)))


def _columns(
    sheet: Sheet, header: SheetRow, headings: Mapping[str, Heading]
) -> dict[str, SheetColumn]:
    found = [(at, headings[text]) for at, text in enumerate(header.cells) if text in headings]
    spelt_out = {heading.name for _, heading in found if not heading.may_be_name}
    columns: dict[str, SheetColumn] = {}
    for at, heading in found:
        if heading.may_be_name and heading.name in spelt_out:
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
