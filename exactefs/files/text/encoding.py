"""Text in any common encoding, brought to UTF-8."""

import codecs
import io
import re
from collections.abc import Callable

from exactefs.model.errors import InputError, quoted

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CHUNK = 2**20


def to_utf8(content: bytes, note: Callable[[str], object]) -> bytes:
    """A code page can only be guessed, so the guess is reported. It cannot change a number."""
    encoding = _marked_encoding(content)
    try:
        text = _transcoded(content, encoding or "utf-8")
    except UnicodeError:
        if encoding:
            raise InputError(f"this is not valid {encoding.upper()}. Save it as UTF-8.") from None
        text = content if b"\0" in content else _from_code_page(content, note)
    text = text.rstrip(b"\x1a")  # the end-of-file mark of DOS
    if b"\0" in text:
        raise InputError(
            f"{_line_at(text, text.index(0))}: there is a NUL byte, so this is not plain text. "
            "Give a JSON, CSV or xlsx file."
        )
    return text.replace(codecs.BOM_UTF8, b"")  # joined files have a mark in the middle too


def _line_at(content: bytes, offset: int) -> str:
    line_ends = content.count(b"\n", 0, offset) or content.count(b"\r", 0, offset)
    return f"line {line_ends + 1}"


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte of each ASCII character.
    head = content[:400]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 > 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _transcoded(content: bytes, encoding: str) -> bytes:
    """In pieces, since a whole file as a string can take four times its size."""
    if encoding == "utf-8" and content.isascii():
        return content
    pieces = (content[start : start + _CHUNK] for start in range(0, len(content), _CHUNK))
    output = io.BytesIO()
    for text in codecs.iterdecode(pieces, encoding):
        output.write(text.encode())
    return output.getvalue()


def _from_code_page(content: bytes, note: Callable[[str], object]) -> bytes:
    from exactefs.files.text.code_pages import foreign_words, likely_pages, telling_lines

    sample = telling_lines(content)
    if re.search(rb"[A-Za-z]\xc3[\x80-\xbf]", sample):  # an accented letter in UTF-8
        try:
            content.decode()
        except UnicodeDecodeError as error:
            raise InputError(
                f"{_line_at(content, error.start)}: this line is not UTF-8, but other lines are. "
                "Save the whole file as UTF-8."
            ) from None
    for page in likely_pages(sample):
        try:
            text = _transcoded(content, page)
        except UnicodeError:
            continue
        note(
            f"this is not UTF-8, so it was read in the code page {page}, which gives "
            f"{quoted(foreign_words(sample, page)[0])}. If that looks wrong, save it as UTF-8."
        )
        return text
    raise InputError("the encoding of this file is not known. Save it as UTF-8.")
