"""The sheets of an xlsx workbook, read in one bounded pass.

Spreadsheet libraries give either a cell's formula or its saved value, so that a formula without
one looks like an empty cell, and they fill the whole rectangle up to a stray far cell.
"""

import io
import posixpath
import zipfile
import zlib
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from urllib.parse import unquote
from xml.parsers import expat

from exactefs.files.sheets.cells import ROWS, Sheet, too_many
from exactefs.files.sheets.workbook_cells import Styles, unescaped
from exactefs.files.sheets.worksheet import Worksheet
from exactefs.model import limits
from exactefs.model.errors import InputError, LimitError

PARTS = 10_000
TAGS = 6_000_000
_ELEMENTS = 200_000  # in a part that is not a sheet or the shared strings
_DEPTH = 64
_STRETCH = 2**21
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, expat.ExpatError, EOFError, OSError),
    *(LookupError, ValueError, OverflowError, RuntimeError),
)

Attributes = dict[str, str]


def read_workbook(content: bytes) -> list[Sheet]:
    if content.count(b"PK\x01\x02") > PARTS:
        raise too_many(PARTS, "parts in a workbook")
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return _sheets(_Package(archive))
    except InputError:
        raise
    except _DAMAGE:
        raise InputError("this workbook is damaged. Open it and save it again as xlsx.") from None


@dataclass
class _Package:
    """The archive, and how much of each limit its parts have used."""

    archive: zipfile.ZipFile
    size: int = 0
    tags: int = 0

    @cached_property
    def parts(self) -> dict[str, zipfile.ZipInfo]:
        return {_part_name(entry.filename): entry for entry in self.archive.infolist()}

    def read(self, name: str) -> bytes:
        entry = self.parts[name]
        self.size += entry.file_size
        if self.size > limits.FILE_BYTES:
            raise LimitError(
                f"the workbook unpacks past the limit of {limits.FILE_BYTES >> 20} MiB."
            )
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError("zipfile cannot bound what other methods unpack to")
        with self.archive.open(entry) as stream:
            xml = stream.read(entry.file_size + 1)  # bounded, even if the stated size is false
        self.tags += xml.count(b"<")
        if self.tags > TAGS or xml.count(b"=") > TAGS:
            raise too_many(TAGS, "XML tags and attributes in a workbook")
        starts = range(0, len(xml) - _STRETCH, _STRETCH)
        if any(xml.find(b"<", start, start + _STRETCH) < 0 for start in starts):
            raise too_many(_STRETCH, "bytes in one XML tag or text")
        return xml

    def elements(self, name: str) -> list[tuple[str, str, Attributes]]:
        """Each element of a small part: its parent's tag, its tag and its attributes."""
        found: list[tuple[str, str, Attributes]] = []
        path = [""]

        def start(tag: str, attributes: Attributes) -> None:
            if len(found) == _ELEMENTS:
                raise too_many(_ELEMENTS, "styles or names in a workbook")
            found.append((path[-1], tag, {_local(key): text for key, text in attributes.items()}))
            path.append(tag)

        _parse(self.read(name), start, lambda tag, text: path.pop())
        return found

    def links(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and the name of each part that `part` refers to."""
        folder = posixpath.dirname(part)
        return {
            link["Id"]: (
                posixpath.basename(link["Type"]),
                _part_name(link["Target"], folder),
            )
            for _, tag, link in self.elements(_links_part(part))
            if tag == "Relationship"
        }


def _links_part(part: str) -> str:
    folder, file = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{file}.rels")


def _part_name(path: str, folder: str = "") -> str:
    """Names of parts are URIs that ignore case, and some programs write them with backslashes."""
    path = posixpath.join(folder, unquote(path).replace("\\", "/"))
    return posixpath.normpath(path).lstrip("/").lower()


def _sheets(package: _Package) -> list[Sheet]:
    is_office = "_rels/.rels" in package.parts
    main = dict(package.links("").values()).get("officeDocument", "") if is_office else ""
    book = package.elements(main) if main and not main.endswith(".bin") else []
    if not book or book[0][1] != "workbook":
        raise InputError("this archive is not an xlsx workbook. Save the table as xlsx or CSV.")
    links = package.links(main)
    parts = {kind: name for kind, name in links.values() if name in package.parts}
    # All parts are unpacked before any is parsed, so that a refusal for size comes at once.
    sheets = [
        (sheet, package.read(part := links[sheet["id"]][1]), _total_rows(package, part))
        for _, tag, sheet in book
        if tag == "sheet" and sheet.get("id") and links[sheet["id"]][0] == "worksheet"
    ]
    if sum(xml.count(b"</row>") for _, xml, _ in sheets) > ROWS:
        raise too_many(ROWS, "rows")
    strings = _strings(package.read(parts["sharedStrings"])) if "sharedStrings" in parts else []
    styles = Styles.of(package.elements(parts["styles"]) if "styles" in parts else [], book)
    used = Counter[str]()
    return [
        _sheet(entry, Worksheet(strings, styles, used, totals), xml)
        for entry, xml, totals in sheets
    ]


def _total_rows(package: _Package, sheet: str) -> list[tuple[str, int]]:
    """The range of each of a sheet's tables that ends in totals, and how many rows those take."""
    if _links_part(sheet) not in package.parts:
        return []
    parts = {name for kind, name in package.links(sheet).values() if kind == "table"}
    tables = (package.elements(name)[0][2] for name in sorted(parts & package.parts.keys()))
    return [(x["ref"], count) for x in tables if (count := int(x.get("totalsRowCount", 0)))]


def _sheet(entry: Attributes, reader: Worksheet, xml: bytes) -> Sheet:
    _parse(xml, reader.start, reader.end)
    return reader.sheet(unescaped(entry["name"]), entry.get("state", "visible") != "visible")


def _strings(xml: bytes) -> list[str]:
    strings: list[str] = []
    runs: list[str] = []

    def end(tag: str, text: str) -> None:
        if tag == "t":
            runs.append(text)
        elif tag == "rPh":  # a pronunciation guide, whose text is no part of the cell
            runs.pop()
        elif tag == "si":
            strings.append(unescaped("".join(runs)))
            runs.clear()

    _parse(xml, lambda tag, attributes: None, end)
    return strings


def _local(tag: str) -> str:
    return tag.rpartition(":")[2]


def _parse(
    xml: bytes, start: Callable[[str, Attributes], object], end: Callable[[str, str], object]
) -> None:
    """Call `start` and `end` for each element, the latter with the text that it holds."""
    pieces: list[str] = []
    depth = 0

    def on_start(tag: str, attributes: Attributes) -> None:
        nonlocal depth
        depth += 1
        if depth > _DEPTH:
            raise too_many(_DEPTH, "levels of XML")
        pieces.clear()
        start(_local(tag) if ":" in tag else tag, attributes)

    def on_end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        end(_local(tag) if ":" in tag else tag, "".join(pieces))

    def on_doctype(*_: object) -> None:
        raise ValueError("no workbook declares entities, and they can expand without bound")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = on_start
    parser.EndElementHandler = on_end
    parser.CharacterDataHandler = pieces.append
    parser.StartDoctypeDeclHandler = on_doctype
    parser.Parse(xml, True)
