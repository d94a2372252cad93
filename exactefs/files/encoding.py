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
# What Excel's "CSV", "CSV (Macintosh)" and "CSV (MS-DOS)" write in western countries.
_WESTERN_PAGES = ("cp1252", "mac_roman", "cp850")
_OTHER_PAGES = ["cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874"]
_OTHER_PAGES += ["cp932", "gb18030", "cp949", "cp950"]
_LOWER, _UPPER = "a-zß-öø-ÿœš", "A-ZÀ-ÖØ-ÞŒŠŽ"
_WESTERN_WORD = re.compile(
    rf"[“‘«]?(?:(?:[{_UPPER}]?[{_LOWER}]++|[{_UPPER}]++)(?:’(?=.)|(?<=[a-z])(?=[A-Z])|[”»]?$))++"
    r"|[A-Z]*+[€£¥°§–—\xa0]++[A-Z]*+"
)
_NON_ASCII_WORD = re.compile(rb"(?<![A-Za-z])[A-Za-z]*+[\x80-\xff][A-Za-z\x80-\xff]*+")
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
        raise InputError("this is not a text file. Give a JSON, CSV or xlsx file.")
    return text.replace(codecs.BOM_UTF8, b"")  # joined files have a mark in the middle too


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
    first = next(
        start
        for start in range(0, len(content), 4096)
        if not content[start : start + 4096].isascii()
    )
    words = list(dict.fromkeys(_NON_ASCII_WORD.findall(content[first : first + 2**16])))[:200]
    if re.search(rb"[A-Za-z]\xc3[\x80-\xbf]", b" ".join(words)):
        raise InputError("the file mixes UTF-8 with another encoding. Save all of it as UTF-8.")
    for page in _likely_pages(words):
        try:
            text = _transcoded(content, page)
        except UnicodeError:
            continue
        example = quoted(words[0].decode(page, "replace"))
        note(
            f"this is not UTF-8, so it was read in the code page {page}, which gives {example}. "
            "If that looks wrong, save the file as UTF-8."
        )
        return text
    raise InputError("the encoding of this file is not known. Save it as UTF-8.")


def _likely_pages(words: list[bytes]) -> list[str]:
    """A few accents are too little for a statistical detector, so western pages go first."""
    for page in _WESTERN_PAGES:
        spelt = [word.decode(page, "replace") for word in words]
        if all(
            _WESTERN_WORD.fullmatch(word) and not re.search(r"[^\0-\x7f]{3}", word)
            for word in spelt
        ):
            return [page]
    from charset_normalizer import from_bytes

    matches = from_bytes(b" ".join(words), cp_isolation=_OTHER_PAGES)
    return [*(match.encoding for match in matches), "cp1252"]
