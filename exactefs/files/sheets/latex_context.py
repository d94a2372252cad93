"""What stands around a LaTeX table: the words that title it, and the equation of a matrix."""

import re
from contextlib import suppress
from typing import NamedTuple

from exactefs.files.sheets.headings import heading_name
from exactefs.files.sheets.latex_layout import GAP, TEXT, without_layout
from exactefs.tex import PARAGRAPH, Cursor, TexError, Token, spell

_FLOATS = re.compile(r"(?:sub|sideways)?table\*?|minipage|center|document")
_TITLES = {"probability": r"probabilit", "cost": r"\bcosts?\b", "reward": r"\brewards?\b"}

# The grammar of an equation's outline, in which `$` is any edge of mathematics, `~` a gap, `&` an
# alignment point, `_` a whole subscript, and `"..."` text.
_EDGES = {"$", r"\[", r"\]", r"\(", r"\)", r"\begin", r"\end"}
_OUTLINED = {
    **dict.fromkeys((r"\coloneqq", r"\triangleq", r"\equiv"), "="),
    **dict.fromkeys((" ", "{", "}", "~", r"\,", r"\;", r"\:", "\\ ", r"\vec"), ""),
    **dict.fromkeys((r"\top", r"\intercal"), "T"),
    GAP: "~",
    r"\\": "~",
}
_SYMBOL = r'[(\[]?(?P<symbol>[A-Za-z]++|\\[a-z]++ |"[^"]*+")_?[)\]]?_?(?P<transposed>\^T)?'
_EQUALS = r"[&~]*+:?=[&~]*+"
_LEFT_SIDE = re.compile(rf'(?:^|[$,;:.~&="]){_SYMBOL}{_EQUALS}\$*+(?P<between>[^=$]*+)$')
_ALONE = re.compile(r"(?:^|[$,])[&~(\[]*+$")
_AFTER = re.compile(
    r"(?P<inner>\^T)?[)\]]*+_?(?P<outer>\^T)?"
    rf"(?:[&~]*+(?:$|[$;]|[,.](?!\d)|\\in )|[&~]++{_SYMBOL}{_EQUALS}"
    r"|(?i:[pcr])_?=[(\[]*+$)"  # the next matrix, in a file of nothing but matrices
)
_EQUATION_TOKENS = 150


class Equation(NamedTuple):
    quantity: str  # that the left side names, if it does
    is_transposed: bool
    is_plain: bool  # a symbol on one side and the matrix on the other, or the matrix alone


def equation_around(before: list[Token], after: list[Token]) -> Equation:
    left = _outline(before[-_EQUATION_TOKENS:])
    right = _AFTER.match(_outline(after[:_EQUATION_TOKENS]))
    named = _LEFT_SIDE.search(left)
    is_plain = not named["between"].strip("([") if named else bool(_ALONE.search(left))
    marks = (named and named["transposed"], right and right["inner"], right and right["outer"])
    return Equation(
        heading_name(named["symbol"].strip('"')) if named else "",
        sum(map(bool, marks)) % 2 == 1,
        is_plain and right is not None,
    )


def _outline(tokens: list[Token]) -> str:
    kept: list[Token] = []
    try:
        for token in without_layout(tokens):
            kept.append(token)  # what came before a fault is kept
    except TexError:
        kept.append(tokens[-1]._replace(text="?"))
    cursor = Cursor(kept)
    parts = []
    while cursor:
        text = cursor.take_raw().text
        if text in (r"\begin", r"\end", "_", TEXT):
            words = spell(_argument(cursor)).strip(" ,").replace('"', "")
            if text == TEXT:
                is_conjunction = words in ("", "and", "where", "with", ".")
                text = "," if is_conjunction else "T" if words == "T" else f'"{words}"'
        elif text == r"\\":
            with suppress(TexError):
                cursor.optional()
        if text in _EDGES:
            parts.append("$")
        else:
            parts.append(_OUTLINED.get(text, text + " " * text.startswith("\\")))
    return "".join(parts)


def _argument(cursor: Cursor) -> list[Token]:
    """The next argument, or nothing if it reaches past these tokens."""
    ahead = cursor.rest()
    cursor.push(ahead)
    try:
        return cursor.argument()
    except TexError:
        cursor.rest()
        cursor.push(ahead)
        return []


def title(before: list[Token], body: list[Token], after: list[Token]) -> str:
    """The quantity that a table's caption names, or else the words that lead up to the table."""
    floats = [at for at in range(len(before)) if _FLOATS.fullmatch(_environment(before, at))]
    before = before[floats[-1] :] if floats else before
    for at, token in enumerate(after):
        name = _environment(after, at)
        if token.text == r"\begin" or (name != "center" and _FLOATS.fullmatch(name)):
            after = after[:at]
            break
    captions = _captions(body[:2000])[:1] or _captions(before) or _captions(after)
    paragraphs = spell(before).strip().removesuffix(PARAGRAPH)
    words = captions[-1] if captions else re.split(r"\\par\b", paragraphs)[-1]
    named = [name for name, sign in _TITLES.items() if re.search(sign, words, re.IGNORECASE)]
    return named[0] if len(named) == 1 or named == ["probability", "reward"] else ""


def _environment(tokens: list[Token], at: int) -> str:
    if tokens[at].text not in (r"\begin", r"\end"):
        return ""
    return spell(_argument(Cursor(tokens[at + 1 : at + 20])))


def _captions(tokens: list[Token]) -> list[str]:
    starts = [at for at, x in enumerate(tokens) if x.text in (r"\caption", r"\subcaption")]
    captions = []
    for start in starts[:10]:
        cursor = Cursor(tokens[start + 1 :])
        cursor.accept("*")
        with suppress(TexError):
            cursor.optional()
            captions.append(cursor.name())
    return captions
