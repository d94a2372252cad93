"""Names that were probably meant to be the same, or not meant as names at all."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Collection, Mapping

from exactefs.files.sheets.cells import SheetCell
from exactefs.files.source import Notes
from exactefs.model.errors import InputError, quoted, unknown

_WHOLE = re.compile(r"(-?\d++)\.0*+")  # as pandas writes a whole number in a column with gaps


def _essence(name: str) -> str:
    """A name without its case, width, spacing, colour codes and surrounding punctuation."""
    if whole := _WHOLE.fullmatch(name):
        return whole[1]
    plain = re.sub(r"\x1b\[[0-9;]*+m|\s", "", unicodedata.normalize("NFKC", name[:1000]))
    return plain.casefold().strip('.,;:*_`"') + name[1000:]


def with_one_spelling(names: list[str], partners: list[str], kind: str, note: Notes) -> list[str]:
    """`2.0` is the `2` of other rows, unless some partner has a row with each."""
    distinct = dict.fromkeys(names)
    short = {
        x: whole[1] for x in distinct if (whole := _WHOLE.fullmatch(x)) and whole[1] in distinct
    }
    if not short:
        return names
    pairs = set(zip(names, partners, strict=True))
    apart = {name for name, partner in pairs if (short.get(name), partner) in pairs}
    for name in list(short)[:10]:
        reading = f"another {kind} than" if name in apart else f"the {kind}"
        note(f"{quoted(name)} is read as {reading} {quoted(short[name])}.")
    return [name if name in apart else short.get(name, name) for name in names]


def name_finder(known: Collection[str], kind: str, note: Notes) -> Callable[[str, str], str]:
    """Match a name, met at some place, to the one known name that it can stand for."""
    alike = defaultdict(list)
    for name in known:
        alike[_essence(name)].append(name)
    noted = False

    def find(name: str, place: str) -> str:
        nonlocal noted
        matches = [name] if name in known else alike[_essence(name)]
        if len(matches) != 1:
            raise unknown(kind, name, known, place)
        if matches[0] != name and not noted:
            noted = True
            note(f"{place}: {quoted(name)} is read as the {kind} {quoted(matches[0])}.")
        return matches[0]

    return find


def check_names(cells: Mapping[tuple[str, str], SheetCell], note: Notes) -> None:
    """A slip in one row's name would make a new agent or task, and take a pair from the old."""
    for axis, kind in enumerate(("agent", "task")):
        partners: dict[str, dict[str, SheetCell]] = defaultdict(dict)
        for pair, cell in cells.items():
            partners[pair[axis]][pair[1 - axis]] = cell
        spellings: dict[str, str] = {}
        for name, own in partners.items():
            other = spellings.setdefault(_essence(name), name)
            if other != name and partners[other].keys().isdisjoint(own):
                cell = next(iter(own.values()))
                raise InputError(
                    f"{cell.column.sheet.place(cell.line)}: the {kind}s {quoted(name)} and "
                    f"{quoted(other)} look like one. Spell them alike, or give every pair a row."
                )
