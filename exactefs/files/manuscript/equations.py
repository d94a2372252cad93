"""The labelled equations of a LaTeX source, as they are printed: with its macros expanded."""

import os
from bisect import bisect_right
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from exactefs import tex
from exactefs.files.source import Notes, read_text
from exactefs.model.errors import InputError, LimitError, quoted, unknown
from exactefs.notation.letters import LETTERS
from exactefs.tex import Cursor, TexError, Token

DISPLAYS = ("equation", "align", "alignat", "flalign", "gather", "multline", "eqnarray")
MOST_FILES = 200
_RELATIONS = {*"=<>", *(f"\\{name}" for name in ("le", "leq", "ge", "geq", "ne", "neq"))}
_SPACING = {"\\ ", r"\,", r"\;", r"\quad", r"\qquad", r"\nonumber", r"\notag"}
# Beside letters and digits, what a term may start with and end with.
_OPENINGS = (r"\frac", r"\sum", r"\prod", r"\max", r"\min", r"\left", r"\mathrm", "(", "{")
_CLOSINGS = (")", "}", "]", "!")


class Place(NamedTuple):
    file: str
    line: int


class _Stretch(NamedTuple):
    """Text that came from one file, at `start` in the joined source."""

    start: int
    place: Place


@dataclass(frozen=True)
class Equation:
    tokens: list[Token]
    label: Place
    source: "Manuscript"

    @property
    def text(self) -> str:
        return tex.spell(self.tokens)

    def place_of(self, offset: int) -> Place:
        """Where the character at this offset in `text`, or the next that is no blank, was typed."""
        count = bisect_right(
            range(len(self.tokens)), offset, key=lambda at: len(tex.spell(self.tokens[: at + 1]))
        )
        token = next((x for x in self.tokens[count:] if not x.is_space), self.tokens[-1])
        return self.source.place(token.start)


class Manuscript:
    r"""A source, joined with the files that it takes in, such as by `\input`."""

    def __init__(self, path: Path, notes: Notes | None = None) -> None:
        self.text, self.stretches = "", list[_Stretch]()
        self._take_in(path, path.parent, notes)
        with self._placing():
            self.macros, self.tokens = tex.Macros.of(self.text), tex.read(self.text)
            self.labels = list(_labels(self.tokens))

    def expanded(self, text: str) -> str:
        """A formula from elsewhere, with the manuscript's macros expanded in it."""
        try:
            if not any(token.text in self.macros for token in tex.tokenize(text)):
                return text
            if "%" in text.replace(r"\%", ""):
                raise InputError(f"{quoted(text)}: % would start a comment here.")
            return tex.spell(tex.read(text, self.macros))
        except TexError as error:
            raise InputError(f"{quoted(text)}: {error}") from None

    def equation(self, label: str) -> Equation:
        found = [at for name, at in self.labels if name == label]
        if not found:
            raise unknown("label", label, [name for name, _ in self.labels])
        first, *others = (self.place(self.tokens[at].start) for at in found)
        if others:
            raise InputError(f"{_at(others[0])}: the label {quoted(label)} is there a second time.")
        with self._placing():
            tokens = self._display_around(found[0])
        if tokens is None:
            raise InputError(f"{_at(first)}: {quoted(label)} labels no displayed equation.")
        return Equation(tokens, first, self)

    def place(self, offset: int) -> Place:
        start, (file, line) = self.stretches[
            bisect_right([x.start for x in self.stretches], offset) - 1
        ]
        return Place(file, line + self.text.count("\n", start, offset))

    def _display_around(self, at: int) -> list[Token] | None:
        """The whole display if it has this label alone, and otherwise the rows that go with it."""
        label = self.tokens[at]
        for start in range(at, -1, -1):
            if self.tokens[start].text != r"\begin":
                continue
            cursor = Cursor(self.tokens[start + 1 :])
            if Cursor(self.tokens[start + 1 : at]).name().rstrip("*") not in DISPLAYS:
                continue
            name, body = cursor.environment()
            if not any(token is label for token in body):
                return None
            if name.startswith("alignat"):
                (cursor := Cursor(body)).argument()  # the number of its columns
                body = cursor.rest()
            if len(list(_labels(body))) == 1:
                return body
            return next(run for run in _runs(body) if any(token is label for token in run))
        return None

    def _take_in(self, path: Path, folder: Path, notes: Notes | None) -> None:
        if len(self.stretches) > 2 * MOST_FILES:
            raise LimitError(
                f"{path}: the source takes in more than {MOST_FILES} files, or itself."
            )
        text, done = read_text(path, notes), 0

        def keep(end: int) -> None:
            place = Place(str(path), text.count("\n", 0, done) + 1)
            self.stretches.append(_Stretch(len(self.text), place))
            self.text += text[done:end]

        try:
            cursor = Cursor(tex.tokenize(text))
            while cursor.peek().text:
                token = cursor.take()
                for file in _files_named(token, cursor, folder, notes):
                    keep(max(done, token.start))
                    self._take_in(file, folder, notes)
                    self.text, done = self.text + "\n", cursor.last.end
        except TexError as error:
            line = text.count("\n", 0, error.start) + 1
            raise InputError(f"{_at(Place(str(path), line))}: {error}") from None
        keep(len(text))

    @contextmanager
    def _placing(self) -> Iterator[None]:
        try:
            yield
        except TexError as error:
            raise InputError(f"{_at(self.place(error.start))}: {error}") from None


def _files_named(command: Token, cursor: Cursor, folder: Path, notes: Notes | None) -> list[Path]:
    """The author's own files that this command reads. TeX's own packages are not in the folder."""
    if command.text in (r"\input", r"\include"):
        name = cursor.name() if cursor.peek().text == "{" else _bare_name(cursor)
        found = [path for path in (folder / f"{name}.tex", folder / name) if os.path.isfile(path)]
        if not found and notes:
            notes(f"{folder / name}: no such file, so any macros and labels in it were not read.")
        return found[:1]
    if command.text != r"\usepackage":
        return []
    cursor.optional()
    names = (folder / f"{name.strip()}.sty" for name in cursor.name().split(","))
    packages = list(filter(os.path.isfile, names))
    # A publisher's style works on TeX's insides, which have an @ in their names.
    simple = [path for path in packages if "@" not in read_text(path, notes)]
    for path in packages:
        if notes and path not in simple:
            notes(f"{path}: this style is too intricate, so its macros were not read.")
    return simple


def _bare_name(cursor: Cursor) -> str:
    r"""As in `\input macros`, where a blank or a command ends the name."""
    name = ""
    while cursor and not (token := cursor.take_raw()).is_space:
        if token.is_command:
            cursor.push([token])
            break
        name += token.text
    return name


def _at(place: Place) -> str:
    return f"{place.file}, line {place.line}"


def _labels(tokens: list[Token]) -> Iterator[tuple[str, int]]:
    for at, token in enumerate(tokens):
        if token.text == r"\label":
            cursor = Cursor(tokens[at + 1 : at + 300])
            cursor.optional()
            yield cursor.name(), at


def _runs(body: list[Token]) -> Iterator[list[Token]]:
    r"""The equations of a display. Where a row may go on from the one above, they stay joined."""
    depth, breaks = 0, [-1]
    for at, token in enumerate(body):
        depth += (token.text in ("{", r"\begin")) - (token.text in ("}", r"\end"))
        breaks += [at] * (token.text == "\\\\" and not depth)
    start = 0
    for at, end in pairwise([*breaks[1:], len(body)]):
        if _are_apart(_printed(body[start:at]), _printed(body[at + 1 : end])):
            yield body[start:at]
            start = at + 1
    yield body[start:]


def _are_apart(above: list[str], row: list[str]) -> bool:
    r"""Both compare, the first is finished, and the second starts a left side of its own.

    So `a = 2 \\ & (1 + x) < 3` is one equation, and `a = 2, \\ & (1 + x) < 3` is two.
    """
    if _RELATIONS.isdisjoint(above) or _RELATIONS.isdisjoint(row) or r"\text" in above:
        return False
    is_punctuated = above[-1] in (",", ".", ";")
    first = next(text for text in row if text != "&")
    starts = _is_symbol(first) or first in _OPENINGS
    is_finished = is_punctuated or _is_symbol(above[-1]) or above[-1] in _CLOSINGS
    return starts and is_finished and (is_punctuated or row[0] != "&")


def _is_symbol(text: str) -> bool:
    return text.isalnum() or text[1:] in LETTERS


def _printed(tokens: list[Token]) -> list[str]:
    cursor, texts = Cursor(tokens), []
    cursor.optional()  # the space above a row
    while text := cursor.peek().text:
        cursor.take()
        if text in (r"\label", r"\tag"):
            cursor.argument()
        elif text not in _SPACING:
            texts.append(text)
    return texts
