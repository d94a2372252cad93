"""A cell of a LaTeX table as plain text: a name, a number or a formula.

A command that is not known stays in the text, so that a number under it is refused, not misread.
"""

import re
import unicodedata
from collections import deque

from exactefs.files.sheets.cells import Unusable
from exactefs.files.sheets.headings import to_heading
from proofs_check.algebra.latex import LETTERS

# One argument in braces, nested up to three deep.
GROUP = r"\s*+\{(?:[^{}]++|\{(?:[^{}]++|\{[^{}]*+\})*+\})*+\}"

_TOKEN = re.compile(r"\\char34|\\[A-Za-z]++\s*+|\\.|.", re.DOTALL)
# What only styles a cell, with the arguments that say how.
_STYLE = re.compile(
    rf"\\(?:multicolumn|multirow(?:\[\w\])?){GROUP}(?:{GROUP}|\*)"
    r"|\\(?:(?:cell|text|)color|[hv]?phantom|[hv]space|footnote|tnote|rotatebox|parbox)\b"
    rf"(?:\[[^\]]{{0,200}}+\])?{GROUP}|\\begin\{{tabular\}}(?:\[\w\])?{GROUP}|\\end\{{tabular\}}"
    r"|\\(?:(?:makecell|thead|shortstack)(?:\[\w++\])?|(?:text|math)(?:bf|it|rm|sf|tt|sc)"
    r"|(?:bf|md)series|(?:it|sc)shape|(?:tt|rm|sf)family|bf|it|rm|em|emph|underline|bm|boldsymbol"
    r"|num|small|footnotesize|centering|(?:display|text)style|left|right|[bB]igg?[lr]?)"
    r"(?![A-Za-z])\s*+"
)
_ACCENTS = dict(zip("`'^~=.\"uvHcr", "\u0300\u0301\u0302\u0303\u0304\u0307\u0308\u0306\u030c"
                    "\u030b\u0327\u030a", strict=True))  # fmt: skip
# fmt: off
_SYMBOLS = {
    **{name: name for name in (*"#$%&_{}", *LETTERS, "sqrt")},
    **dict.fromkeys((",", ";", ":", " ", "\\", "quad", "newline"), " "),
    "textbackslash": "\\", "textasciitilde": "~", "textasciicircum": "^", "char34": '"',
    "textless": "<", "textgreater": ">", "textbar": "|", "textasciigrave": "`", "!": "",
    "backslash": "\\", "euro": "€", "texteuro": "€", "pounds": "£", "percent": "%",
    "ss": "ß", "o": "ø", "O": "Ø", "l": "ł", "L": "Ł", "ae": "æ", "aa": "å", "i": "i",
    "cdot": "*", "times": "*", "approx": "≈", "varepsilon": "epsilon", "ldots": "...",
    "le": "<=", "leq": "<=", "ge": ">=", "geq": ">=",
}
# fmt: on
# The symbol of a quantity or of an index, as in "Cost $c_{i,k}$" or "Agent $i$".
_SYMBOL = re.compile(r"\(?\$(?:([pcr]|\\alpha|s)(?:[_^]\{?[ijk, ]++\}?)*+|[ijk])\$\)?\}*+$")
_ROUNDED = Unusable("the cell gives only an approximate value. Write the exact one.")


def plain_text(latex: str, is_math: bool = False) -> str:
    if not re.search(r"[\\${}~^_\n]", latex):
        return latex
    latex = re.sub(r"(?<!\\)\\[()]", "$", _STYLE.sub("", latex))
    if is_math or re.match(r"[^$]*?\\[a-z]*frac\b[^$]*+$", latex):
        latex = f"${latex}$"
    if len(latex) < 100 and (symbol := _SYMBOL.search(latex)):
        words = as_written(latex[: symbol.start()]) or (symbol[1] or "").lstrip("\\")
        if to_heading(words):
            return words
    text = as_written(latex)
    return _value(text) if re.fullmatch(r"\{*+\$.*\$\}*+", latex, re.DOTALL) else text


def as_written(latex: str) -> str:
    return " ".join(_group(deque(_TOKEN.findall(latex)), False, "").split())


def _value(math: str) -> str:
    """The exact side of `1/3 ≈ 0.33` or `p1 = 1/3`. A cell that only continues one is empty."""
    if math.startswith("≈") and len(math) > 1:
        return _ROUNDED
    math = re.split("[=≈]", re.sub(r"^(?:[pcrs]|alpha)[\w,]*+=", "", math))[0]
    math = re.sub(r"^(-?)(?:([\d.]++)\*)?10\^\(?(-?\d++)\)?$", _scientific, math)
    return re.sub(r"^(-?)\(((?:[^()]++|\([^()]*+\))/(?:[^()]++|\([^()]*+\))|\d++/\d++)\)$",
                  r"\1\2", math)  # fmt: skip


def _scientific(found: re.Match[str]) -> str:
    return f"{found[1]}{found[2] or 1}e{found[3]}"


def _group(tokens: deque[str], is_math: bool, closer: str) -> str:
    pieces = []
    while tokens and tokens[0] != closer:
        pieces.append(_piece(tokens, is_math))
    if tokens:
        tokens.popleft()
    return "".join(pieces)


def _piece(tokens: deque[str], is_math: bool) -> str:
    token = tokens.popleft()
    command = (token[1:].rstrip() or " ") if token[0] == "\\" else ""

    def argument(in_math: bool = is_math) -> str:
        while tokens and tokens[0].isspace():
            tokens.popleft()
        return _piece(tokens, in_math) if tokens else ""

    if token == "{":
        return _group(tokens, is_math, "}")
    if token == "$":
        return _with_products(_group(tokens, True, "$"))
    if command in ("text", "textnormal", "mbox"):
        return argument(False)
    if command in ("frac", "tfrac", "dfrac", "nicefrac", "sfrac"):
        return f"({_operand(argument())}/{_operand(argument())})"
    if command in ("diagbox", "backslashbox"):
        return f"{argument()}\\{argument()}"
    if command in _ACCENTS:
        return unicodedata.normalize("NFC", argument() + _ACCENTS[command])
    if is_math and token == "^":
        return f"^{_operand(argument())}"
    if is_math and token == "_":
        return argument()
    text = _SYMBOLS.get(command, f"{token} ") if command else token.replace("~", " ")
    return "" if is_math and text.isspace() else text


def _operand(math: str) -> str:
    return math if re.fullmatch(r"[\d.]++|[^\W\d]++", math) else f"({math})"


def _with_products(math: str) -> str:
    """Write out the products in `10delta(1 - delta)`, but not in `1e-3` or a mixed number."""
    return re.sub(
        r"(?<=[\d)])(?=[^\W\d])(?!e[+-]?\d)|(?<=[\w)])(?=\()(?!\(\d++/\d++\))|(?<=\))(?=\d)",
        "*",
        math,
    )
