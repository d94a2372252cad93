"""Blocks as LaTeX that needs only booktabs and amsmath, under pdflatex, xelatex or lualatex."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from exactefs.model.numbers import exact_text
from exactefs.report.layout.blocks import (
    Block,
    Cell,
    Formula,
    InDecimal,
    Items,
    NotionName,
    Table,
    as_decimal,
    decimals_if_long,
    fitted,
    is_long,
    point_padding,
    printable,
    rounding_remark,
)
from exactefs.report.layout.mathematics import as_tex, formula_width

DIGITS = 4
LONG_FRACTION = 31  # characters; a longer one is shown by its decimal
NUMBER_WIDTH = 61  # an input is never rounded, but past this it is shortened
LINE_WIDTH, SMALL_LINE_WIDTH, SMALLEST_LINE_WIDTH = 66, 71, 77  # digits across an article's text
PAGE_LINES, PAGE_CASES = 36, 14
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
    blocks = list(map(_with_long_fractions_rounded, blocks))
    body = "\n\n".join(map(_block, [*blocks, *rounding_remark(blocks)]))
    fallbacks = [] if body.isascii() else _fallbacks(body)
    packages = "amsmath,booktabs" if re.search(r"\\binom|\\begin\{cases", body) else "booktabs"
    # The penalty keeps a table or a list on the page of the line that announces it.
    opening = r"\begingroup\sloppy\csname @beginparpenalty\endcsname=10000"
    lines = [rf"% Needs \usepackage{{{packages}}}.", opening, *fallbacks, body]
    return "\n".join([*lines, r"\par\endgroup"]) + "\n"


def _with_long_fractions_rounded(block: Block) -> Block:
    if not isinstance(block, Table) or block.cases or not block.rounds:
        return block
    table = decimals_if_long(block, LONG_FRACTION, DIGITS)
    # As on the terminal, columns of numbers are rounded from the right until the table fits.
    numeric = {at for row in table.rows for at, x in enumerate(row) if isinstance(x, Fraction)}
    for at in sorted(numeric, reverse=True)[:-1]:
        if _span(column.narrowest for column in _columns(table)) > SMALL_LINE_WIDTH:
            rows = [[*row[:at], as_decimal(row[at], DIGITS), *row[at + 1 :]] for row in table.rows]
            table = replace(table, rows=rows)
    return table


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
        return "\n".join(_displays(block)) if block.cases else "\n\n".join(_tabulars(block))
    if isinstance(block, Items):
        items = [rf"\item {_sentence(item)}" for item in block.items]
        kind = "enumerate" if block.numbered else "itemize"
        start = rf"\setcounter{{enumi}}{{{block.first - 1}}}" * block.numbered
        opening = rf"\begin{{{kind}}}\raggedright{start}"
        return "\n".join([opening, *items, rf"\end{{{kind}}}"]) if items else ""
    sentence = _sentence(block.parts)
    if block.strong:
        return rf"\medskip\noindent\textbf{{\boldmath {sentence}}}\par\nopagebreak"
    return rf"\noindent {sentence}"


def _sentence(parts: Sequence[Cell]) -> str:
    return "".join(map(_inline, parts))


def _inline(cell: Cell, displayed: bool = False) -> str:
    if isinstance(cell, str):
        return _escaped(cell)
    if isinstance(cell, NotionName):
        return _escaped(cell.title).replace("ε", r"$\varepsilon$")
    if isinstance(cell, InDecimal):
        return f"${_scientific(cell.text)}$"
    if isinstance(cell, Fraction):
        if is_long(cell, LONG_FRACTION):
            return f"${_decimal(cell).lstrip(' =') or _exact(cell)}$"
        return f"${_exact(cell)}{_decimal(cell)}$"
    typeset = as_tex(cell.text, breakable=not displayed)
    beside = "" if cell.near is None else _decimal(cell.near)
    if typeset is None:
        return _escaped(cell.text)
    # A quotient of polynomials would be too small to read at the size of a plain fraction.
    large = displayed and re.match(r"-?\\frac(?!\{\d+\}\{\d+\})", typeset)
    return "$" + r"\displaystyle " * bool(large) + f"{typeset}{beside}$"


def _scientific(decimal: str) -> str:
    return re.sub(r"e\+?(.+)", r" \\cdot 10^{\1}", decimal)


def _exact(number: Fraction) -> str:
    text = fitted(exact_text(number), NUMBER_WIDTH).replace("...", r"\ldots ")
    return re.sub(r"(-?)(.+)/(.+)", r"\1\\frac{\2}{\3}", text)


def _decimal(number: Fraction) -> str:
    """`= 0.25` or `\\approx 0.3333`; nothing for a whole number."""
    if number.denominator == 1:
        return ""
    text = InDecimal(number, DIGITS).text
    sign = "=" if Fraction(text) == number else r"\approx"
    return f" {sign} {_scientific(text)}"


class _LatexColumn:
    """A column of a table, header first. Fractions with their decimals take two of a tabular's."""

    def __init__(self, cells: Sequence[Cell], decimals: bool) -> None:
        proper = [cell for cell in cells if isinstance(cell, Fraction) and cell.denominator > 1]
        self.cells, self.doubled = cells, decimals and bool(proper)
        self.padding = point_padding(cells)
        beside = max(3 + _cell_wide(InDecimal(x, DIGITS)) for x in proper) if self.doubled else 0
        widths = (_cell_wide(x) + beside * isinstance(x, Fraction) for x in cells)
        self.natural = self.width = max(widths)
        wraps = all(isinstance(cell, str) for cell in cells)
        self.narrowest = min(self.width, _NARROWEST_TEXT) if wraps else self.width

    def kind(self) -> str:
        if self.width < self.natural:
            return f"p{{{self.width / 2:.1f}em}}"
        return "l@{}l" if self.doubled else "l"

    def cell(self, row: int) -> str:
        cell = self.cells[row]
        if isinstance(cell, Fraction):
            beside = f" ${{}}{_decimal(cell)}$" if cell.denominator > 1 else ""
            return f"${_exact(cell)}$" + f" &{beside}" * self.doubled
        padding = rf"\phantom{{{'0' * self.padding[row]}}}" if self.padding[row] else ""
        text = padding + _inline(cell, displayed=True)
        return rf"\multicolumn{{2}}{{l}}{{{text}}}" if self.doubled else text


def _digits_wide(number: Fraction) -> float:
    digits = max(map(len, fitted(exact_text(number), NUMBER_WIDTH).split("/")))
    return digits if number.denominator == 1 else 0.8 * digits + 0.5


def _cell_wide(cell: Cell) -> float:
    if isinstance(cell, Fraction):
        return _digits_wide(cell)
    if isinstance(cell, InDecimal):
        return len(cell.text) + 2 * ("e" in cell.text)
    if isinstance(cell, Formula):
        return formula_width(cell.text) + 9 * (cell.near is not None)
    return _letters_wide(cell if isinstance(cell, str) else cell.title.replace("ε", "e"))


def _letters_wide(text: str) -> float:
    """Roughly, in digits."""
    narrow, wide = ".,:;-()[]fijlrt ", "mw%&<>=+"
    return sum(
        0.7 if x in narrow else 1.6 if x in wide or x.isupper() else 1 if x < "\u0300" else 8
        for x in text
    )


def _span(widths: Iterable[float]) -> float:
    return sum(width + _COLUMN_GAP for width in widths) - _COLUMN_GAP


def _columns(table: Table) -> list[_LatexColumn]:
    cells = zip(table.header, *table.rows, strict=True)
    return [_LatexColumn(column, table.decimals) for column in cells]


def _fit(table: Table) -> list[list[_LatexColumn]]:
    """Wrap words, and if that is not enough divide the table."""
    columns = _columns(table)
    while _span(column.width for column in columns) > SMALL_LINE_WIDTH and (
        loose := [column for column in columns if column.width > column.narrowest]
    ):
        max(loose, key=lambda column: column.width).width -= 1
    first, *others = columns
    parts = [[first]]
    for column in others:
        if (
            len(parts[-1]) > 1
            and _span(c.width for c in [*parts[-1], column]) > SMALLEST_LINE_WIDTH
        ):
            parts.append([first])
        parts[-1].append(column)
    return parts


def _displays(table: Table) -> Iterator[str]:
    """A `cases` for each name, continued in another where it is too long for a page."""

    def set_(cell: Cell) -> str:
        if isinstance(cell, Fraction) and not is_long(cell, LONG_FRACTION):
            return _exact(cell)
        text = _inline(cell)
        return text[1:-1] if re.fullmatch(r"\$[^$]*\$", text) else rf"\mbox{{{text}}}"

    groups: list[tuple[Cell, list[str]]] = []
    for name, value, word, condition in table.rows:
        if name or len(groups[-1][1]) == PAGE_CASES:
            groups.append((name or groups[-1][0], []))
        groups[-1][1].append(rf"\displaystyle {set_(value)} & \mbox{{{word} }} {set_(condition)}")
    for name, lines in groups:
        if len(lines) == 1:
            yield rf"\[ {set_(name)} = " + lines[0].replace(" & ", r" \quad\textstyle ", 1) + r" \]"
        else:
            yield rf"\[ {set_(name)} = \begin{{cases}}"
            yield (r" \\[2ex]" + "\n").join(lines)
            yield r"\end{cases} \]"


def _tabulars(table: Table) -> Iterator[str]:
    """The table, continued in further tabulars where it is too wide or too long for a page."""
    end = len(table.rows) + 1  # a column's cells start with its header
    for at, part in enumerate(_fit(table)):
        lines = [" & ".join(column.cell(row) for column in part) + r" \\" for row in range(end)]
        # Display fractions need room that a stretched row cannot give on both sides alike.
        tall = any(r"\displaystyle" in line and r"\frac" in line for line in lines)
        lines[1:-1] = [line + r" \addlinespace[5pt]" * tall for line in lines[1:-1]]
        stretch = 1.45 if any(r"\frac" in line for line in lines) and not tall else 1.1
        spare = LINE_WIDTH - _span(column.width for column in part)
        size = (
            r"\footnotesize" if spare < LINE_WIDTH - SMALL_LINE_WIDTH else r"\small" * (spare < 0)
        )
        padding = 7 if spare > 1.2 * len(part) else 4
        page_rows = int(PAGE_LINES / (2.5 if tall else stretch))
        for start in range(1, max(end, 2), page_rows):
            title = _escaped(table.title) + (" (continued)" if at or start > 1 else "")
            yield "\n".join(
                [
                    r"\begin{center}" + size,
                    rf"\renewcommand{{\arraystretch}}{{{stretch}}}\setlength{{\tabcolsep}}{{{padding}pt}}",
                    *([title + r"\\*[0.5ex]"] if table.title else []),
                    rf"\begin{{tabular}}{{{''.join(column.kind() for column in part)}}}",
                    r"\toprule",
                    *([lines[0], r"\midrule"] if any(table.header) else []),
                    *lines[start : start + page_rows],
                    r"\bottomrule",
                    r"\end{tabular}",
                    r"\end{center}",
                ]
            )
