"""Blocks as HTML. Every piece of text is escaped here, and nowhere else."""

import html
import re
from collections.abc import Sequence
from fractions import Fraction

from exactefs.model.numbers import decimal_text, exact_text
from exactefs.report.layout.blocks import (
    Block,
    Cell,
    Formula,
    InDecimal,
    Items,
    NotionName,
    Table,
    decimals_if_long,
    is_long,
    point_padding,
    printable,
)

DIGITS = 6
LONG_FRACTION = 10  # characters; a longer one is shown by its decimal

# The two class names tell Jupyter's MathJax to leave names such as $z$ alone.
_OPENING = '<div class="exactefs tex2jax_ignore mathjax_ignore">'
_FIGURE_SPACE = "&numsp;"
_SCROLLING = ' style="display:block;overflow-x:auto;padding:.3em 0"'  # MathML breaks no lines
_LEFT = ' style="text-align:left"'  # inline, because a notebook aligns cells to the right


def as_fragment(blocks: Sequence[Block]) -> str:
    return "\n".join([_OPENING, *map(_block, blocks), "</div>"])


def escaped_plainly(text: str) -> str:
    """For a title or an attribute, which cannot hold elements."""
    return html.escape(printable(text))


def escaped(text: str) -> str:
    # Some notebooks ignore those classes, but none pairs delimiters across elements.
    return re.sub(r"[$\\]", r"<span>\g<0></span>", escaped_plainly(text))


def _block(block: Block) -> str:
    if isinstance(block, Table):
        return _table(block)
    if isinstance(block, Items):
        tag = "ol" if block.numbered else "ul"
        items = "".join(f"<li>{_sentence(item)}</li>" for item in block.items)
        start = f' start="{block.first}"' * block.numbered
        return f"<{tag}{start}>{items}</{tag}>"
    sentence = _sentence(block.parts)
    return f"<p><strong>{sentence}</strong></p>" if block.strong else f"<p>{sentence}</p>"


def _sentence(parts: Sequence[Cell]) -> str:
    return "".join(
        _cell(part) + (f" ({beside})" if (beside := _beside(part)) else "") for part in parts
    )


def _beside(cell: Cell) -> str:
    """The decimal that goes beside a short fraction or a constant."""
    if isinstance(cell, Formula) and cell.near is not None:
        return decimal_text(cell.near)
    if isinstance(cell, Fraction) and cell.denominator > 1 and not is_long(cell, LONG_FRACTION):
        return decimal_text(cell)
    return ""


def _cell(cell: Cell) -> str:
    if isinstance(cell, str):
        return escaped(cell)
    if isinstance(cell, NotionName):
        return escaped(cell.title)
    if isinstance(cell, Formula):
        from exactefs.report.layout.mathematics import WIDEST, as_mathml, formula_width

        typeset = as_mathml(cell.text)
        if typeset is None:
            return escaped(cell.text)
        math = f'<math displaystyle="true">{typeset}</math>'
        return f"<span{_SCROLLING}>{math}</span>" if formula_width(cell.text) > WIDEST else math
    if isinstance(cell, Fraction) and not is_long(cell, LONG_FRACTION):
        return exact_text(cell)
    decimal = InDecimal(cell, DIGITS) if isinstance(cell, Fraction) else cell
    if not decimal.is_rounded:
        return decimal.text
    # The page's style shows the hidden value on a click, so that it can be copied.
    exact = exact_text(decimal.value)
    both = f'<abbr title="{exact}">{decimal.text}</abbr><span hidden>{exact}</span>'
    return f'<span class="rounded" tabindex="0">{both}</span>'


def _table(table: Table) -> str:
    table = decimals_if_long(table, LONG_FRACTION, DIGITS)
    columns = [
        _column(name, [row[at] for row in table.rows], table.decimals)
        for at, name in enumerate(table.header)
    ]
    names, *rows = (f"<tr>{''.join(row)}</tr>" for row in zip(*columns, strict=True))
    title = f"<caption{_LEFT}>{escaped(table.title)}</caption>" if table.title else ""
    head = f"<thead>{names}</thead>" if any(table.header) else ""
    body = "\n".join(rows)
    return f'<div class="table"><table>{title}{head}<tbody>\n{body}\n</tbody></table></div>'


def _column(name: Cell, values: Sequence[Cell], decimals: bool) -> list[str]:
    """The header and the cells. With short fractions it is two cells wide, for their decimals."""
    doubled = decimals and any(map(_beside, values))
    whole = ' colspan="2"' * doubled + _LEFT
    drawn = [f"<th{whole}>{_cell(name)}</th>"]
    for value, padding in zip(values, point_padding(values), strict=True):
        if doubled and (beside := _beside(value)):
            drawn.append(f'<td{_LEFT}>{_cell(value)}</td><td class="decimal"{_LEFT}>{beside}</td>')
        else:
            drawn.append(f"<td{whole}>{_FIGURE_SPACE * padding}{_cell(value)}</td>")
    return drawn
