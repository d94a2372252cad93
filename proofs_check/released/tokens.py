"""From text to the parser's tokens, with one spelling for each symbol."""

import re
from collections.abc import Collection, Iterator
from fractions import Fraction
from itertools import islice, pairwise
from typing import NamedTuple
from unicodedata import normalize

from proofs_check.algebra.syntax_tree import MAX_DIGITS, MAX_TOKENS, ExpressionError, TooLarge
from proofs_check.digits import read_integer
from proofs_check.released import latex

CONNECTIVES = ("not", "and", "or", "implies")
_SPELLINGS = {
    "**": "^",
    "=": "==",
    "≠": "!=",
    "÷": "/",
    "∧": "and",
    "∨": "or",
    "¬": "not",
    **dict.fromkeys("≤⩽≦", "<="),
    **dict.fromkeys("≥⩾≧", ">="),
    **dict.fromkeys("−–", "-"),
    **dict.fromkeys("×·⋅∗", "*"),
    **dict.fromkeys("⇒⟹", "implies"),
}
_PASTED = "!|[]{}√∑∏∈∞⌊⌋⌈⌉"
_RAISED = "²³¹⁰⁴-⁹ⁿ"
_FRACTIONS = "¼-¾⅐-⅞"
_SUBSCRIPT = r"_\{[\w\s+\-,\\]++\}"
_TOKEN = re.compile(
    r"(?P<digit>(?<=frac)[0-9]|(?<=frac[0-9])[0-9])"  # as in \frac12
    rf"|(?:(?P<mixed>[0-9]++) ?)?(?P<fraction>[{_FRACTIONS}])"
    r"|(?P<number>(?=\.?[0-9])(?P<whole>[0-9]*+)\.?(?P<part>[0-9]*+)"
    r"(?:[eE](?P<sign>[+-]?)(?P<power>[0-9]++))?)"
    # A raised letter but n can be part of a name, so it starts a power only after a number or `)`.
    rf"|(?P<raised>(?:(?<=[0-9)])|(?=[{_RAISED}⁺⁻⁽]))[{_RAISED}⁺⁻⁽⁾ⁱʲᵏᵐᵗˣ]++)"
    rf"|(?P<name>[^\W\d{_RAISED}](?:{_SUBSCRIPT}|[^\W{_RAISED}{_FRACTIONS}])*+'*+)"
    rf"|(?P<command>{latex.COMMAND})(?P<subscript>(?:{_SUBSCRIPT}|_[^\W_{_RAISED}{_FRACTIONS}])?'*+)"
    r"|(?P<layout>^\s*+\$++|&(?=\s*+[=<>\\])|[.$][.$\s]{0,9}$)"
    r"|(?P<symbol>\*\*|[<>=]=|!=(?!=)|[-+*/^(),<>"
    + re.escape(_PASTED + "".join(_SPELLINGS))
    + r"])|\S"
)
_WORDS = latex.LETTERS | {"in", "ln", "log", "exp", "min", "max", "abs", "sum", "inf", "oo"}
_LETTER = re.compile(r"[^\W\d_](?:_[^\W_])?")


class Token(NamedTuple):
    kind: str  # number, name, end, or the symbol itself
    start: int
    end: int
    name: str = ""
    value: Fraction = Fraction(0)


def read_tokens(text: str, variables: Collection[str]) -> tuple[list[Token], set[str]]:
    """The tokens, and the names that stand alone, with no bracket after them, here or elsewhere."""
    tokens = list(islice(_scan(text, 0), MAX_TOKENS + 1))
    if len(tokens) > MAX_TOKENS:
        problem = f"the expression is past the limit of {MAX_TOKENS:,} parts."
        raise TooLarge(problem, tokens[-1].start, tokens[-1].end)
    tokens.append(Token("end", len(text), len(text)))
    alone = {*variables, *(token.name for token, after in pairwise(tokens) if after.kind != "(")}
    if _is_typeset(text, tokens):
        tokens = [letter for token in tokens for letter in _letters(token, alone)]
    return tokens, alone


def _scan(text: str, offset: int) -> Iterator[Token]:
    for match in _TOKEN.finditer(text):
        word, start, end = match[0], offset + match.start(), offset + match.end()
        if match["number"] or match["digit"]:
            value = Fraction(word) if match["digit"] else _number(match)
            yield Token("number", start, end, value=value)
        elif match["fraction"]:
            whole = f"{match['mixed']}+" if match["mixed"] else ""
            plain = whole + normalize("NFKC", match["fraction"]).replace("\N{FRACTION SLASH}", "/")
            yield from (part._replace(start=start, end=end) for part in _scan(f"{{{plain}}}", 0))
        elif match["raised"]:
            yield from (Token("^", start, start), Token("{", start, start))
            yield from _scan(normalize("NFKC", word), start)
            yield Token("}", end, end)
        elif match["command"]:
            yield from _command(match["command"], match["subscript"], start, end)
        elif match["symbol"] or match["name"]:
            yield _word(word, start, end)
        elif not match["layout"]:
            advice = "Write with + - * / ^, comparisons, and, or, not and implies."
            raise ExpressionError(f"{word!r} has no meaning here. {advice}", start, end)


def _word(word: str, start: int, end: int) -> Token:
    if word in CONNECTIVES or not re.match(r"\w", word):
        return Token(_SPELLINGS.get(word, word), start, end)
    name = re.sub(r"[\s\\]", "", word)
    return Token("name", start, end, re.sub(r"_\{(\w+)\}", r"_\1", name))


def _command(command: str, subscript: str, start: int, end: int) -> Iterator[Token]:
    word = latex.plain(command)
    if word is None or (subscript and word in ("min", "max")):
        shown = command if word is None else command + subscript
        problem = f"the command {shown[:40]} has no meaning here."
        raise ExpressionError(problem, start, start + len(shown))
    if word[:1].isalpha():
        yield _word(word + subscript, start, end)
        return
    if word:
        yield _word(word, start, start + len(command))
    yield from _scan(subscript, start + len(command))


def _number(match: re.Match[str]) -> Fraction:
    digits, power = match["whole"] + match["part"], (match["power"] or "").lstrip("0") or "0"
    if len(power) <= len(str(MAX_DIGITS)):
        exponent = int((match["sign"] or "") + power) - len(match["part"])
        if max(len(digits) + max(exponent, 0), 1 - exponent) <= MAX_DIGITS:
            return read_integer(digits) * Fraction(10) ** exponent
    raise TooLarge(f"the number is past the limit of {MAX_DIGITS:,} digits.", *match.span())


def _is_typeset(text: str, tokens: list[Token]) -> bool:
    """Whether the text is written as on paper, where letters side by side are a product."""
    return "\\" in text or any(
        token.kind in _PASTED or (token.kind, after.kind) == ("number", "name")
        for token, after in pairwise(tokens)
    )


def _letters(token: Token, alone: set[str]) -> Iterator[Token]:
    """`xy` as `x` and `y`, if each of them also stands alone."""
    letters = list(_LETTER.finditer(token.name))
    spelled = "".join(letter[0] for letter in letters if letter[0] in alone)
    if len(letters) < 2 or spelled != token.name or token.name in _WORDS:
        yield token
        return
    for letter in letters:
        yield Token("name", token.start + letter.start(), token.start + letter.end(), letter[0])
