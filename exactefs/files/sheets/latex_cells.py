"""A cell of a LaTeX table as plain text: a name, a number or a formula.

Each token is understood, or is only layout, or raises `TexError`.
"""

import re
import unicodedata
from fractions import Fraction

from exactefs.files.sheets.cells import Unusable
from exactefs.files.sheets.headings import to_heading
from exactefs.files.sheets.latex_layout import GAP, TEXT, skip_arguments, without_layout
from exactefs.notation.letters import LETTERS
from exactefs.tex import UNREADABLE, Cursor, TexError, Token, read, spell

_ACCENTS = dict(zip("`'^~=.\"uvHcr", "\u0300\u0301\u0302\u0303\u0304\u0307\u0308\u0306\u030c"
                    "\u030b\u0327\u030a", strict=True))  # fmt: skip
# fmt: off
_SYMBOLS = {
    **{name: name for name in (*"#$%&_{}", *LETTERS)},
    **dict.fromkeys((",", ";", ":", " ", "thinspace"), " "),
    "textbackslash": "\\", "textasciitilde": "~", "textasciicircum": "^", "textunderscore": "_",
    "textless": "<", "textgreater": ">", "textbar": "|", "textasciigrave": "`",
    "backslash": "\\", "setminus": "\\", "euro": "€", "texteuro": "€", "pounds": "£",
    "textsterling": "£", "textdollar": "$", "textyen": "¥", "percent": "%",
    "textendash": "–", "textemdash": "—", "textminus": "-", "dagger": "†", "dag": "†", "ast": "*",
    "ss": "ß", "o": "ø", "O": "Ø", "l": "ł", "L": "Ł", "ae": "æ", "aa": "å", "i": "i", "ell": "l",
    "cdot": "*", "times": "*", "approx": "≈", "varepsilon": "epsilon",
    "ldots": "...", "dots": "...", "le": "<=", "leq": "<=", "ge": ">=", "geq": ">=",
}
# fmt: on
_FRACTIONS = {r"\frac", r"\tfrac", r"\dfrac", r"\cfrac", r"\nicefrac", r"\sfrac"}
_OPERATORS = {*"+-*/", r"\cdot", r"\times", r"\sqrt", *_FRACTIONS}
_VARIABLES = {rf"\{name}" for name in (*LETTERS, "varepsilon")}
_MATH_ENDS = {"$": "$", r"\(": r"\)"}
_SPECIAL = {*"{}$~#&^_"}
_BREAK = "\n"  # in flattened text, for a gap or a new line

# The symbol of a quantity or of an index, as in "Cost $c_{i,k}$" or "Agent $i$".
_SYMBOL = re.compile(r"([pcrs]|alpha)(?:\^?\(?[ijk,]++\)?)*+|[ijk]")
_POWER_OF_TEN = re.compile(r"(-?)(?:([\d.]++) ?\* ?)?10\^\(([+-]?\d++)\)")
_QUOTIENT = re.compile(r"(-?)\((-?[\d.]++/[\d.]++)\)")
_DECIMAL = re.compile(r"-?\d{0,99}\.?\d{1,99}(?:e[+-]?\d{1,3})?")
_ROUNDED = Unusable("the cell gives only an approximate value. Write the exact one.")


def plain_text(tokens: list[Token], is_math: bool = False) -> str:
    if not is_math and not any(x.is_command or x.text in _SPECIAL for x in tokens):
        return "".join(token.text for token in tokens).strip()
    tokens = _ungrouped(list(without_layout(tokens)))
    if not tokens:
        return ""
    if not is_math and (inside := _sole_math(tokens)) is not None:
        tokens, is_math = _ungrouped(inside), True
    # People leave out the dollars around a lone fraction.
    texts = {token.text for token in tokens}
    if is_math or (texts & _FRACTIONS and not texts & _MATH_ENDS.keys()):
        return _equation(tokens)
    return _heading(tokens) or _number(_flat(tokens, False), tokens)


def as_written(latex: str) -> str:
    """A line of text and inequalities without its markup, or nothing if that is not known."""
    try:
        return " ".join(_flat(list(without_layout(read(latex))), False).split())
    except (TexError, RecursionError):
        return ""


def _ungrouped(tokens: list[Token]) -> list[Token]:
    """Without the gaps at either end, and without braces around the whole."""
    filled = [at for at, token in enumerate(tokens) if not token.is_space and token.text != GAP]
    tokens = tokens[filled[0] : filled[-1] + 1] if filled else []
    cursor = Cursor(tokens)
    is_boxed = cursor.accept(TEXT)
    if cursor.peek().text == "{":
        inside = _ungrouped(cursor.argument())
        if not cursor and (not is_boxed or _sole_math(inside) is not None):
            return inside
    return tokens


def _sole_math(tokens: list[Token]) -> list[Token] | None:
    cursor = Cursor(tokens)
    if opening := cursor.accept(*_MATH_ENDS):
        inside = cursor.until(_MATH_ENDS[opening.text])
        return None if cursor else inside
    return None


def _heading(tokens: list[Token]) -> str:
    """The words of a heading that ends in its symbol."""
    marks = [at for at, token in enumerate(tokens) if token.text in ("$", r"\(", r"\)")]
    if len(marks) != 2 or any(token.text not in " )}" for token in tokens[marks[1] + 1 :]):
        return ""
    symbol = _flat(tokens[marks[0] + 1 : marks[1]], True)
    words = " ".join(_flat(tokens, False).split()).removesuffix(")").removesuffix(symbol)
    words = words.rstrip("( ")
    return words if _SYMBOL.fullmatch(symbol) and to_heading(words) else ""


def _equation(tokens: list[Token]) -> str:
    """The exact side of `1/3 ≈ 0.33` or `p1 = 1/3`. A cell that only continues one is empty."""
    if (inside := _sole_math(tokens)) is not None:
        tokens = inside
    parts: list[list[Token]] = [[]]
    relations: list[Token] = []
    depth = 0
    for token in tokens:
        depth += (token.text == "{") - (token.text == "}")
        if depth == 0 and token.text in ("=", r"\approx", "≈"):
            relations.append(token)
            parts.append([])
        else:
            parts[-1].append(token)
    sides = [_side(part) for part in parts]
    if not relations:
        symbol = _SYMBOL.fullmatch(sides[0])
        return symbol[1] if symbol and symbol[1] and to_heading(symbol[1]) else sides[0]
    if not sides[0]:
        return "" if relations[0].text == "=" else _ROUNDED
    if re.fullmatch(r"(?:[pcrs]|alpha)[\w,]*+", sides[0]):
        if relations[0].text != "=":
            return _ROUNDED
        sides, relations = sides[1:], relations[1:]
    for relation, side in zip(relations, sides[1:], strict=True):
        if not _restates(side, sides[0]):
            raise relation.error(f"the two sides of {relation.text} give two values")
    return sides[0]


def _restates(decimal: str, exact: str) -> bool:
    """Whether `decimal` is `exact`, to the digits that it shows."""
    try:
        value = Fraction(exact) if "e" not in exact.lower() or _DECIMAL.fullmatch(exact) else None
    except (ValueError, ZeroDivisionError):
        value = None
    if not _DECIMAL.fullmatch(decimal):
        return False
    if value is None:
        return True  # a formula or a shortened number, which its reader judges
    digits, _, exponent = decimal.partition("e")
    last_place = Fraction(10) ** (int(exponent or 0) - len(digits.partition(".")[2]))
    return abs(Fraction(decimal) - value) < last_place


def _side(tokens: list[Token]) -> str:
    if not _is_formula(tokens):
        return _number(_flat(tokens, True), tokens)
    from exactefs.notation.formulas import read_formula
    from proofs_check.algebra.syntax_text import as_text
    from proofs_check.algebra.syntax_tree import ExpressionError

    # A table has one parameter, which is called epsilon however the letter is drawn.
    spelled = spell(x._replace(text=r"\epsilon") if x.text == r"\varepsilon" else x for x in tokens)
    try:
        return as_text(read_formula(spelled))
    except ExpressionError as error:
        raise tokens[0].error(str(error).rstrip(".")) from None


def _is_formula(tokens: list[Token]) -> bool:
    """Whether there is a variable and some arithmetic, unlike in `a_1` or `1e-3`."""
    cursor = Cursor(tokens)
    texts = []
    while cursor.peek().text:
        if (token := cursor.take()).text in (TEXT, "_", r"\num", r"\SI", r"\qty"):
            skip_arguments(cursor, "[")
            cursor.argument()
        elif token.text not in "{}":
            texts.append(token.text)
    variables = [text for text in texts if text.isalpha() or text in _VARIABLES]
    written = "".join(texts)
    if not variables or _DECIMAL.fullmatch(written.lower()):
        return False
    has_arithmetic = not _OPERATORS.isdisjoint(texts) and not written.endswith("^*")
    return has_arithmetic or texts[0] != variables[0] or bool(re.search(r"\^\d", written))


def _number(flat: str, tokens: list[Token]) -> str:
    """The text, and in place of a typeset number the one that people type."""
    if re.search(rf"^[\W\d]*\d[^\w{_BREAK}]*{_BREAK}\W*\d[\W\d]*$", flat[:200]):
        raise tokens[0].error("the cell holds two numbers")
    text = " ".join(flat.split())
    if power := _POWER_OF_TEN.fullmatch(text):
        return f"{power[1]}{power[2] or 1}e{power[3]}"
    if quotient := _QUOTIENT.fullmatch(text):
        return quotient[1] + quotient[2]
    return text


def _flat(tokens: list[Token], is_math: bool) -> str:
    cursor = Cursor(tokens)
    pieces = [""]
    while cursor:
        if piece := _piece(cursor, is_math, pieces[-1]):
            pieces.append(piece)
    return "".join(pieces)


def _piece(cursor: Cursor, is_math: bool, before: str) -> str:
    token = cursor.take_raw()
    text = token.text
    if text == "{":
        return _flat(cursor.until("}"), is_math)
    if text in _MATH_ENDS and not is_math:
        inside = cursor.until(_MATH_ENDS[text])
        if inside and inside[0].text == "_":
            return _subscript(inside[0], before) + _flat(inside[1:], True)
        return _flat(inside, True)
    if token.is_command:
        return _command(token, cursor, is_math, before)
    if text in "}$#&":
        raise token.error(f"a stray {text}")
    if is_math and text == "^":
        power = _flat(cursor.argument(), True)
        return f"^{power}" if len(power) == 1 and not power.isdigit() else f"^({power})"
    if is_math and text == "_":
        return _subscript(token, before) + _flat(cursor.argument(), True)
    # pandas leaves these bare inside a name such as gpt_4.
    if text in "^_" and not (before.strip() and cursor.peek().start == token.end and cursor):
        raise token.error(f"a stray {text}")
    return ("" if is_math else " ") if text in " ~" else text


def _subscript(token: Token, base: str) -> str:
    """A subscript is part of a name, and just follows it."""
    if not re.search(r"[^\W\d]$|\^", base):
        raise token.error("only a name can have a subscript")
    return ""


def _command(token: Token, cursor: Cursor, is_math: bool, before: str) -> str:
    name = token.text[1:]

    def argument(in_math: bool = is_math) -> str:
        return _flat(cursor.argument(), in_math)

    if token.text == TEXT:
        return argument(False)
    if token.text in _FRACTIONS:
        return f"({_operand(argument(True))}/{_operand(argument(True))})"
    if name in ("quad", "\\"):
        skip_arguments(cursor, "[" * (name == "\\"))
        return _BREAK
    if name == "ensuremath":
        return argument(True)
    if name == "textsubscript":
        return _subscript(token, before) + argument()
    if name == "textsuperscript":
        return f"^{argument()}"
    if name in ("num", "tablenum", "SI", "qty"):
        cursor.optional()
        number = argument(True).replace(",", ".")  # siunitx takes either for the decimal mark
        if name in ("num", "tablenum"):
            return number
        return _flat(cursor.optional() or [], False) + number + argument(False)
    if name in ("si", "unit"):
        cursor.optional()
        return argument(False)
    if name in ("diagbox", "backslashbox"):
        cursor.optional()
        return f"{argument()}\\{argument()}"
    if name == "begin":
        environment, body = cursor.environment()
        if environment != "tabular":
            raise token.error(f"the environment {environment} is not read inside a cell")
        lines = Cursor(body)
        skip_arguments(lines, "[{")
        return _flat(lines.rest(), False)
    if name == "char" and cursor.accept("3") and cursor.accept("4"):
        return '"'
    if name in _ACCENTS:
        return unicodedata.normalize("NFC", argument() + _ACCENTS[name])
    if name in _SYMBOLS:
        return "" if is_math and _SYMBOLS[name] == " " else _SYMBOLS[name]
    if token.text == UNREADABLE:
        raise token.error("this macro's definition is not simple enough to follow")
    raise token.error(f"the command {token.text} is not known")


def _operand(math: str) -> str:
    return math if re.fullmatch(r"-?[\d.]++|[^\W\d]++", math) else f"({math})"
