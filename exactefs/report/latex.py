"""Blocks as LaTeX that needs only booktabs, under pdflatex, xelatex or lualatex."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Literal

from exactefs.model.numbers import decimal_text, exact_text
from exactefs.report.blocks import Block, Cell, Items, Table, fitted, printable

Form = Literal["exact", "decimal", "both"]

NUMBER_WIDTH = 61  # digits above and below the bar together
LINE_WIDTH = 70  # digits and letters across an article's text
PAGE_ROWS = 32
_COLUMN_GAP = 2.4
_NARROWEST_TEXT = 14

_SPECIAL = {
    **{letter: "\\" + letter for letter in "#$%&_{}"},
    # After a row's end, these would be read as its argument; the others form ligatures.
    **{letter: "{" + letter + "}" for letter in "[]*"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
    '"': r"{\ttfamily\char34}",
}
_NOT_IN_OT1 = "ÐðÞþŊŋĐđĦħ«»‹›„‚˛\N{COMBINING OGONEK}"


def as_latex(blocks: Sequence[Block]) -> str:
    body = "\n\n".join(map(_block, blocks))
    lines = [r"% Needs \usepackage{booktabs}.", body]
    if not body.isascii():
        lines[1:] = [r"\begingroup", *_fallbacks(body), body, r"\endgroup"]
    return "\n".join(lines) + "\n"


def _escaped(text: str) -> str:
    letters = unicodedata.normalize("NFC", printable(text))
    return re.sub(r"([-',])(?=\1)", r"\1{}", "".join(_SPECIAL.get(x, x) for x in letters))


def _fallbacks(body: str) -> Iterator[str]:
    """pdflatex stops at a letter that it does not know, so give each one a stand-in."""
    yield "% pdflatex shows a letter that it does not know as [U+...]. To see the letter,"
    yield "% use xelatex or lualatex with a font that has it."
    yield r"\ifdefined\Umathcode\else"
    if any(letter in _NOT_IN_OT1 for letter in unicodedata.normalize("NFD", body)):
        yield r"\fontencoding{T1}\selectfont"
    for letter in sorted({letter for letter in body if not letter.isascii()}):
        code = f"{ord(letter):04X}"
        yield (
            rf"\ifcsname u8:\detokenize{{{letter}}}\endcsname\else"
            rf"\expandafter\def\csname u8:\detokenize{{{letter}}}\endcsname{{{{[U+{code}]}}}}\fi"
        )
    yield r"\fi"


def _block(block: Block) -> str:
    if isinstance(block, Table):
        return "\n\n".join(_tabulars(block))
    if isinstance(block, Items):
        items = [rf"\item {_sentence(item)}" for item in block.items]
        return "\n".join([r"\begin{itemize}", *items, r"\end{itemize}"]) if items else ""
    sentence = _sentence(block.parts)
    return rf"\noindent\textbf{{{sentence}}}" if block.strong else rf"\noindent {sentence}"


def _sentence(parts: Sequence[Cell]) -> str:
    return "".join(
        _escaped(part) if isinstance(part, str) else f"${_exact(part)}{_decimal(part)}$"
        for part in parts
    )


def _exact(number: Fraction) -> str:
    text = fitted(exact_text(number), NUMBER_WIDTH).replace("...", r"\ldots ")
    return re.sub(r"(-?)(.+)/(.+)", r"\1\\frac{\2}{\3}", text)


def _decimal(number: Fraction) -> str:
    """`= 0.25` or `\\approx 0.3333`; nothing for a whole number."""
    if number.denominator == 1:
        return ""
    text = decimal_text(number, 4)
    sign = "=" if Fraction(text) == number else r"\approx"
    return f" {sign} " + re.sub(r"e\+?(.+)", r" \\cdot 10^{\1}", text)


def _cell(cell: Cell, form: Form) -> str:
    if isinstance(cell, str):
        return _escaped(cell)
    if form == "decimal" and cell.denominator > 1:
        return f"${_decimal(cell).lstrip(' =')}$"
    return f"${_exact(cell)}{_decimal(cell) if form == 'both' else ''}$"


def _length(cell: Cell, form: Form) -> float:
    """Roughly how many digits wide the cell is set."""
    if isinstance(cell, str):
        return sum(1 if letter.isascii() else 2 for letter in cell)
    digits = max(map(len, fitted(exact_text(cell), NUMBER_WIDTH).split("/")))
    if cell.denominator == 1:
        return digits
    fraction, decimal = 0.8 * digits + 0.5, 2.7 + len(decimal_text(cell, 4))
    return {"exact": fraction, "decimal": decimal, "both": fraction + decimal}[form]


def _forms(columns: Sequence[Sequence[Cell]], numeric: list[bool], decimals: bool) -> list[Form]:
    """Where fractions make a table too wide, only its first column of numbers keeps them."""
    if not decimals:
        return ["exact" for _ in columns]
    widths = [max(_length(cell, "both") for cell in column) for column in columns]
    tight = (w if numeric[at] else min(w, _NARROWEST_TEXT) for at, w in enumerate(widths))
    if _span(tight) <= LINE_WIDTH:
        return ["both" for _ in columns]
    return ["decimal" if any(numeric[:at]) else "both" for at in range(len(columns))]


def _span(widths: Iterable[float]) -> float:
    return sum(width + _COLUMN_GAP for width in widths) - _COLUMN_GAP


def _tabulars(table: Table) -> Iterator[str]:
    """The table, continued in further tabulars where it is too wide or too long for a page."""
    columns = list(zip(table.header, *table.rows, strict=True))
    numeric = [any(isinstance(cell, Fraction) for cell in column) for column in columns]
    forms = _forms(columns, numeric, table.decimals)
    natural = [max(_length(x, forms[at]) for x in column) for at, column in enumerate(columns)]
    widths = list(natural)
    while _span(widths) > LINE_WIDTH:
        wordy = [at for at, w in enumerate(widths) if not numeric[at] and w > _NARROWEST_TEXT]
        if not wordy:
            break
        widths[max(wordy, key=widths.__getitem__)] -= 1
    groups = [[0]]
    for at in range(1, len(columns)):
        if len(groups[-1]) > 1 and _span(widths[c] for c in [*groups[-1], at]) > LINE_WIDTH:
            groups.append([0])
        groups[-1].append(at)

    def kind(at: int) -> str:
        if widths[at] < natural[at]:
            return f"p{{{widths[at] / 2:g}em}}"
        return "c" if numeric[at] and not table.decimals else "l"

    def line(row: Sequence[Cell], group: list[int]) -> str:
        return " & ".join(_cell(row[at], forms[at]) for at in group) + r" \\"

    for group in groups:
        for start in range(0, len(table.rows) or 1, PAGE_ROWS):
            first = group is groups[0] and not start
            title = _escaped(table.title) + ("" if first else " (continued)")
            yield "\n".join(
                [
                    r"\begin{center}\renewcommand{\arraystretch}{1.25}",
                    *([title + r"\\*[0.5ex]"] if table.title else []),
                    rf"\begin{{tabular}}{{@{{}}{''.join(map(kind, group))}@{{}}}}",
                    r"\toprule",
                    *([line(table.header, group), r"\midrule"] if any(table.header) else []),
                    *(line(row, group) for row in table.rows[start : start + PAGE_ROWS]),
                    r"\bottomrule",
                    r"\end{tabular}",
                    r"\end{center}",
                ]
            )
