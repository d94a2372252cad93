"""Cuts source text into the tokens that TeX makes of it, each with its place."""

import re
from collections.abc import Iterable
from typing import NamedTuple

SPACE = " "
PARAGRAPH = r"\par"

_LINE_END = r"(?:\r\n|\n|\r(?!\n))"
_BLANKS = re.compile(r"[ \t\r\n]*")
_BLANK_LINE = re.compile(rf"{_LINE_END}[ \t]*{_LINE_END}")
_REST_OF_LINE = re.compile(r"[^\r\n]*")
_WORD = re.compile(r"\\[A-Za-z]+")
_WORD_WITH_AT = re.compile(r"\\[A-Za-z@]+")
_VERBATIM_BLOCK = re.compile(
    r"\\begin\s*\{(comment|[Vv]erbatim\*?|lstlisting|minted|filecontents\*?)\}"
)
_VERBATIM_ARGUMENT = {
    r"\verb": re.compile(r"\*?([^\r\n])[^\r\n]*?\1"),
    r"\url": re.compile(r"\{[^{}\r\n]*\}"),
    r"\href": re.compile(r"\{[^{}\r\n]*\}"),
}
_END_OF_DOCUMENT = re.compile(r"\\end\s*\{document\}")


class TexError(ValueError):
    """A fault in `source[start:end]`."""

    def __init__(self, message: str, start: int, end: int) -> None:
        super().__init__(message, start, end)
        self.message, self.start, self.end = message, start, end

    def __str__(self) -> str:
        return self.message


class Token(NamedTuple):
    """A command with its backslash, or one character. It stands for `source[start:end]`."""

    text: str
    start: int
    end: int

    @property
    def is_command(self) -> bool:
        return self.text.startswith("\\")

    @property
    def is_space(self) -> bool:
        return self.text in (SPACE, PARAGRAPH)

    def error(self, message: str) -> TexError:
        return TexError(message, self.start, self.end)


def tokenize(source: str) -> list[Token]:
    r"""The tokens of `source` up to `\end{document}`, with macros and conditionals still in them.

    Comments leave nothing. Verbatim text is printed, so it leaves a bare `\verb`, which a reader
    can refuse.
    """
    tokens: list[Token] = []
    word = _WORD
    at = 0
    while at < len(source):
        start = at
        if source[at] in " \t\r\n":
            at = _skip_blanks(source, at, tokens, space=True)
        elif source[at] == "%":
            at = _skip_blanks(source, _after(_REST_OF_LINE, source, at), tokens)
        elif _END_OF_DOCUMENT.match(source, at):
            break
        elif block := _VERBATIM_BLOCK.match(source, at):
            closing = rf"\end{{{block[1]}}}"
            if (at := source.find(closing, at)) < 0:
                raise TexError(f"{block[0]} has no {closing}", start, block.end())
            at += len(closing)
            if block[1] != "comment":
                tokens.append(Token(r"\verb", start, at))
        elif command := word.match(source, at):
            name, at = command[0], command.end()
            if name in _VERBATIM_ARGUMENT and (text := _VERBATIM_ARGUMENT[name].match(source, at)):
                at = text.end()
            tokens.append(Token(name, start, at))
            word = {r"\makeatletter": _WORD_WITH_AT, r"\makeatother": _WORD}.get(name, word)
            if at == command.end():
                at = _skip_blanks(source, at, tokens)
        elif source[at] == "\\" and source[at + 1 : at + 2] in (" ", "\t", "\r", "\n", ""):
            tokens.append(Token("\\ ", start, min(at + 2, len(source))))
            at = _skip_blanks(source, at + 1, tokens)
        else:
            at += 2 if source[at] == "\\" else 1
            tokens.append(Token(source[start:at], start, at))
    return tokens


def spell(tokens: Iterable[Token]) -> str:
    """Source text that TeX reads as these tokens."""
    parts: list[str] = []
    for token in tokens:
        if parts and token.text[0].isalpha() and _WORD_WITH_AT.fullmatch(parts[-1]):
            parts.append(SPACE)
        parts.append(token.text)
    return "".join(parts)


def _skip_blanks(source: str, start: int, tokens: list[Token], *, space: bool = False) -> int:
    """Passes a run of blanks. An empty line in it ends a paragraph, whatever came before."""
    end = _after(_BLANKS, source, start)
    if _BLANK_LINE.search(source, start, end):
        tokens.append(Token(PARAGRAPH, start, end))
    elif space:
        tokens.append(Token(SPACE, start, end))
    return end


def _after(pattern: re.Pattern[str], source: str, at: int) -> int:
    match = pattern.match(source, at)
    return match.end() if match else at
