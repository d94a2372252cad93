"""Which code page a file that is not Unicode was probably saved in.

A table holds a few names, too little for a statistical detector. So the common pages are tried
first, by whether the names come out as words, and charset-normalizer chooses among the rest.
"""

import re
from collections.abc import Iterator

_LOWER, _UPPER = "a-zß-öø-ÿœš", "A-ZÀ-ÖØ-ÞŒŠŽ"
_WESTERN = (
    r"(?!.*[^\0-\x7f]{3})"
    rf"[“‘«]?(?:(?:[{_UPPER}]?[{_LOWER}]++|[{_UPPER}]++)(?:’(?=.)|(?<=[a-z])(?=[A-Z])|[”»]?$))++"
    r"|[A-Z]*+[€£¥°§–—\xa0]++[A-Z]*+"
)
# What a word may look like. The first three are Excel's CSV for Windows, Macintosh and MS-DOS.
_WORDS = {
    "cp1252": _WESTERN,
    "mac_roman": _WESTERN,
    "cp850": _WESTERN,
    "cp1251": r"[А-ЯЁ]?[а-яё]++|[А-ЯЁ№]",
    "cp932": r"(?![A-Za-z]++.[A-Za-z]*+$)[A-Za-z\u3000-\u30ff\u4e00-\u9fff\uff01-\uff5e]++",
    "euc_kr": r"[가-힣]++",
    "gb2312": r"[A-Za-zà-ü]++|[A-Za-z]*+[\u3000-\u303f\u4e00-\u9fff\uff01-\uff5e]{2,}+[A-Za-z]*+",
}
_SUPERSETS = {"euc_kr": "cp949", "gb2312": "gb18030"}
_OTHERS = ["cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874"]
_OTHERS += ["cp932", "gb18030", "cp949", "cp950"]
_PIECE = 4096


def telling_lines(content: bytes) -> bytes:
    """The first lines that are not plain ASCII."""
    pieces = range(0, len(content), _PIECE)
    first = next(start for start in pieces if not content[start : start + _PIECE].isascii())
    lines = content[first : first + 8 * _PIECE].splitlines()
    return b"\n".join([line for line in lines if not line.isascii()][:100]) + b"\n"


def foreign_words(sample: bytes, page: str) -> list[str]:
    words = re.findall(r"[A-Za-z\x80-\U0010ffff]++", sample.decode(page, "replace"))
    return [word[:100] for word in dict.fromkeys(words) if not word.isascii()]


def likely_pages(sample: bytes) -> Iterator[str]:
    for page, word in _WORDS.items():
        if all(re.fullmatch(word, found) for found in foreign_words(sample, page)):
            yield _SUPERSETS.get(page, page)
    from charset_normalizer import from_bytes

    words = b" ".join(dict.fromkeys(re.findall(rb"[A-Za-z\x80-\xff]++", sample)))
    yield from (match.encoding for match in from_bytes(words, cp_isolation=_OTHERS))
    yield "cp1252"
