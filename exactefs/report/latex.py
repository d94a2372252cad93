"""Blocks as LaTeX that needs only booktabs, under pdflatex, xelatex or lualatex."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Literal

from exactefs.model.numbers import decimal_text, exact_text
from exactefs.report.blocks import Block, Cell, Formula, InDecimal, Items, Table, fitted, printable
from exactefs.report.mathematics import as_tex

Form = Literal["exact", "decimal", "both"]

NUMBER_WIDTH = 61  # digits above and below the bar together
LINE_WIDTH, SMALL_LINE_WIDTH = 66, 71  # digits across an article's text, at two sizes
PAGE_ROWS = 32
_COLUMN_GAP = 1.7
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
    fallbacks = [] if body.isascii() else _fallbacks(body)
    packages = "amsmath,booktabs" if re.search(r"\\binom|\\begin\{cases", body) else "booktabs"
    # The penalty keeps a table or a list on the page of the line that announces it.
    opening = r"\begingroup\sloppy\csname @beginparpenalty\endcsname=10000"
    lines = [rf"% Needs \usepackage{{{packages}}}.", opening, *fallbacks, body]
    return "\n".join([*lines, r"\par\endgroup"]) + "\n"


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
        kind = "enumerate" if block.numbered else "itemize"
        return "\n".join([rf"\begin{{{kind}}}", *items, rf"\end{{{kind}}}"]) if items else ""
    sentence = _sentence(block.parts)
    if block.strong:
        return rf"\medskip\noindent\textbf{{\boldmath {sentence}}}\par\nopagebreak"
    return rf"\noindent {sentence}"


def _sentence(parts: Sequence[Cell]) -> str:
    return "".join(map(_inline, parts))


def _inline(cell: Cell, style: str = "") -> str:
    if isinstance(cell, str):
        return _escaped(cell)
    if isinstance(cell, InDecimal):
        return f"${_scientific(cell.text)}$"
    if isinstance(cell, Fraction):
        return f"${_exact(cell)}{_decimal(cell)}$"
    typeset = as_tex(cell.text)
    beside = "" if cell.near is None else _decimal(cell.near)
    return f"${style}{typeset}{beside}$" if typeset else _escaped(cell.text)


def _scientific(decimal: str) -> str:
    return re.sub(r"e\+?(.+)", r" \\cdot 10^{\1}", decimal)


def _exact(number: Fraction) -> str:
    text = fitted(exact_text(number), NUMBER_WIDTH).replace("...", r"\ldots ")
    return re.sub(r"(-?)(.+)/(.+)", r"\1\\frac{\2}{\3}", text)


def _decimal(number: Fraction) -> str:
    """`= 0.25` or `\\approx 0.3333`; nothing for a whole number."""
    if number.denominator == 1:
        return ""
    text = decimal_text(number, 4)
    sign = "=" if Fraction(text) == number else r"\approx"
    return f" {sign} {_scientific(text)}"


class _LatexColumn:
    """A column of a table. With both fractions and decimals it takes two columns of a tabular."""

    def __init__(self, cells: Sequence[Cell], form: Form) -> None:
        numbers = [cell for cell in cells if isinstance(cell, Fraction)]
        proper = [number for number in numbers if number.denominator > 1]
        self.cells, self.numeric = cells, bool(numbers)
        self.form: Form = form if proper else "exact"
        whole = (cell for cell in numbers if self.form != "decimal" or cell.denominator == 1)
        exact = max(map(_digits_wide, whole), default=0)
        decimal = max((3 + len(decimal_text(number, 4)) for number in proper), default=0)
        widths = {"exact": exact, "decimal": max(exact, decimal), "both": exact + decimal}
        words = (_cell_wide(cell) for cell in cells if not isinstance(cell, Fraction))
        self.natural = self.width = max(widths[self.form], *words, 0)
        wraps = all(isinstance(cell, str) for cell in cells)
        self.narrowest = min(self.width, _NARROWEST_TEXT) if wraps else self.width

    def kind(self) -> str:
        if self.width < self.natural:
            return f"p{{{self.width / 2:.1f}em}}"
        return "l@{}l" if self.form == "both" else "l"

    def cell(self, row: int) -> str:
        cell = self.cells[row]
        if not isinstance(cell, Fraction):
            text = _inline(cell, r"\displaystyle ")
            return rf"\multicolumn{{2}}{{l}}{{{text}}}" if self.form == "both" else text
        decimal = _decimal(cell)
        if self.form == "both":
            return f"${_exact(cell)}$ &" + (f" ${{}}{decimal}$" if decimal else "")
        if self.form == "decimal" and decimal:
            return f"${decimal.lstrip(' =')}$"
        return f"${_exact(cell)}$"


def _digits_wide(number: Fraction) -> float:
    digits = max(map(len, fitted(exact_text(number), NUMBER_WIDTH).split("/")))
    return digits if number.denominator == 1 else 0.8 * digits + 0.5


def _cell_wide(cell: str | InDecimal | Formula) -> float:
    if isinstance(cell, str):
        return _letters_wide(cell)
    return len(cell.text) + 3 * ("e" in cell.text)


def _letters_wide(text: str) -> float:
    """Roughly, in digits."""
    narrow, wide = ".,:;-()[]fijlrt ", "mw%&<>=+"
    return sum(
        0.7 if x in narrow else 1.6 if x in wide or x.isupper() else 1 if x < "\u0300" else 8
        for x in text
    )


def _span(widths: Iterable[float]) -> float:
    return sum(width + _COLUMN_GAP for width in widths) - _COLUMN_GAP


def _fit(table: Table) -> list[list[_LatexColumn]]:
    """As on the terminal: round all columns of numbers but the first, wrap words, then divide."""
    cells = list(zip(table.header, *table.rows, strict=True))
    columns = [_LatexColumn(column, "both" if table.decimals else "exact") for column in cells]
    if table.decimals and _span(column.narrowest for column in columns) > SMALL_LINE_WIDTH:
        for at in [at for at, column in enumerate(columns) if column.numeric][1:]:
            columns[at] = _LatexColumn(cells[at], "decimal")
    while _span(column.width for column in columns) > SMALL_LINE_WIDTH and (
        loose := [column for column in columns if column.width > column.narrowest]
    ):
        max(loose, key=lambda column: column.width).width -= 1
    first, *others = columns
    parts = [[first]]
    for column in others:
        if len(parts[-1]) > 1 and _span(c.width for c in [*parts[-1], column]) > SMALL_LINE_WIDTH:
            parts.append([first])
        parts[-1].append(column)
    return parts


def _tabulars(table: Table) -> Iterator[str]:
    """The table, continued in further tabulars where it is too wide or too long for a page."""
    end = len(table.rows) + 1  # a column's cells start with its header
    for at, part in enumerate(_fit(table)):
        lines = [" & ".join(column.cell(row) for column in part) + r" \\" for row in range(end)]
        spare = LINE_WIDTH - _span(column.width for column in part)
        size, padding = r"\small" * (spare < 0), 7 if spare > 1.2 * len(part) else 4
        for start in range(1, max(end, 2), PAGE_ROWS):
            title = _escaped(table.title) + (" (continued)" if at or start > 1 else "")
            yield "\n".join(
                [
                    r"\begin{center}" + size,
                    rf"\renewcommand{{\arraystretch}}{{1.25}}\setlength{{\tabcolsep}}{{{padding}pt}}",
                    *([title + r"\\*[0.5ex]"] if table.title else []),
                    rf"\begin{{tabular}}{{{''.join(column.kind() for column in part)}}}",
                    r"\toprule",
                    *([lines[0], r"\midrule"] if any(table.header) else []),
                    *lines[start : start + PAGE_ROWS],
                    r"\bottomrule",
                    r"\end{tabular}",
                    r"\end{center}",
                ]
            )
