"""What surrounds a formula on the page: delimiters, environments, rows and closing punctuation."""

import re
from collections.abc import Iterator, Sequence
from itertools import dropwhile, groupby, pairwise

from exactefs.notation import vocabulary as known
from exactefs.notation.letters import as_tex
from exactefs.notation.scanner import OPERAND_ENDS, OPERAND_STARTS, Symbol, unknown
from exactefs.notation.trees import fault, two_readings
from exactefs.tex import Cursor, Macros, Token, read
from proofs_check.algebra.syntax_tree import COMPARISONS, CONNECTIVES

_BLANK = ("gap", "&", "edge")
_PUNCTUATION = (",", ".", ";")
_BESIDE_AN_EDGE = ("", "word", "forall", *_PUNCTUATION, *CONNECTIVES)
_PAIRS = ((r"\left", r"\right"), (r"\[", r"\]"), (r"\(", r"\)"))
_PERCENT = re.compile(r"(?<!\\)(?:\\\\)*+%(?P<comment>.*)(?P<ended>\n)?")


def is_tex(text: str) -> bool:
    """Whether TeX's rules decide what an argument is, and not those of plain text."""
    return bool(re.search(r"[\\$&]|\^\{", text))


def tokens_of(text: str, macros: Macros | None) -> list[Token]:
    """TeX's tokens, with a dollar at each end of an environment."""
    for found in _PERCENT.finditer(text):
        is_prose = text[found.start() - 1].isspace() and re.match(r"[ %]*\w\w+", found["comment"])
        if not (is_tex(text) and (found["ended"] or (is_prose and not is_prose[0][-1].isdigit()))):
            raise unknown("%", Token("%", found.start("comment") - 1, found.start("comment")))
    tokens = list(as_tex(_without_environments(read(text, macros))))
    for opening, closing in _PAIRS:
        unclosed = []
        for token in tokens:
            if token.text == opening:
                unclosed.append(token)
            elif token.text == closing and not (unclosed and unclosed.pop()):
                raise fault(f"this {closing} has no {opening}.", token)
        if unclosed:
            raise fault(f"this {opening} has no {closing}.", unclosed[-1])
    if len(dollars := [token for token in tokens if token.text == "$"]) % 2:
        raise unknown("$", dollars[-1])
    return tokens


def _without_environments(tokens: list[Token]) -> Iterator[Token]:
    cursor = Cursor(tokens)
    while cursor:
        token = cursor.take_raw()
        if token.text != r"\begin":
            yield token
            continue
        name, body = cursor.environment()
        if name.removesuffix("*") not in known.DISPLAYS:
            advice = " State each case apart." if "cases" in name else ""
            raise fault(f"the environment {name[:40]} has no meaning here.{advice}", token)
        cursor.push([token._replace(text="$"), *body, cursor.last._replace(text="$")])


def without_layout(symbols: Sequence[Symbol]) -> list[Symbol]:
    """One line, with `;` between rows that stand alone. A gap stays where it parts two operands."""
    line: list[Symbol] = []
    above: list[Symbol] = []
    for is_break, group in groupby(_without_edges(symbols), key=lambda s: s.kind == "row"):
        row = list(group)
        is_closed = bool(above) and above[-1].kind in _PUNCTUATION
        is_indented = bool(above) and row[0].kind in _BLANK and above[0].kind != row[0].kind
        above = above if is_break else row.copy()
        while row and row[-1].kind in (*_BLANK, *_PUNCTUATION):
            row.pop()
        if row and not is_break:
            if line and line[-1].kind in (*OPERAND_ENDS, "word") and _stands_alone(row):
                if not is_closed and (is_indented or _is_bracket_alone(row)):
                    raise two_readings("End the row above with a comma, or with a sign.", row[0])
                line.append(Symbol(";", row[0].start, row[0].start))
            line += dropwhile(lambda symbol: symbol.kind == "&", row)
    kept: list[Symbol] = []
    blank = None
    for symbol in line:
        if symbol.kind in _BLANK:
            blank = blank if blank and blank.kind == "&" else symbol
            continue
        starts = symbol.kind in OPERAND_STARTS or (blank and blank.kind + symbol.kind == "&-")
        if blank and starts and kept and kept[-1].kind in OPERAND_ENDS:
            kept.append(blank._replace(kind="gap"))
        elif blank and kept and (kept[-1].kind, blank.kind, symbol.kind) == (",", "gap", "name"):
            kept[-1] = kept[-1]._replace(text="gap")
        kept.append(symbol)
        blank = None
    return kept


def _without_edges(symbols: Sequence[Symbol]) -> list[Symbol]:
    """Mathematics may open and close next to prose, but not within a formula."""
    kinds = [(at, s.kind) for at, s in enumerate(symbols) if s.kind not in (*_BLANK, "row")]
    for (first, before), (last, after) in pairwise([(-1, ""), *kinds, (len(symbols), "")]):
        edges = [symbol for symbol in symbols[first + 1 : last] if symbol.kind == "edge"]
        if edges and before not in _BESIDE_AN_EDGE and after not in _BESIDE_AN_EDGE:
            raise fault("the formula ends here, but more follows.", edges[0])
    return [symbol for symbol in symbols if symbol.kind != "edge"]


def _is_bracket_alone(row: Sequence[Symbol]) -> bool:
    """Whether it starts like a factor of the row above, with no `&` to show its own left side."""
    return row[0].kind in ("(", "[") and all(symbol.kind != "&" for symbol in row)


def _stands_alone(row: Sequence[Symbol]) -> bool:
    """Whether a row is a condition of its own, and does not go on with the one above."""
    kinds = [symbol.kind for symbol in row]
    at = next(at for at, kind in enumerate(kinds) if kind not in _BLANK)
    if kinds[at] != "-":
        return kinds[at] in (*OPERAND_STARTS, "not")
    if "gap" in kinds[:at] or not set(kinds) & set(COMPARISONS):
        return False
    if "&" not in kinds[at:]:
        raise two_readings("End the row above with the minus sign, or with a semicolon.", row[at])
    return True
