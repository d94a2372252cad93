"""Blocks as HTML. Every piece of text is escaped here, and nowhere else."""

import html
import re
from collections.abc import Sequence
from fractions import Fraction

from exactefs.model.numbers import decimal_text, exact_text
from exactefs.report.blocks import Block, Cell, Formula, InDecimal, Items, Table, printable

LONG_FRACTION = 11  # characters; a longer one is shown by its decimal

# The two class names tell Jupyter's MathJax to leave names such as $z$ alone.
_OPENING = '<div class="exactefs tex2jax_ignore mathjax_ignore">'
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
        return f"<{tag}>{''.join(f'<li>{_sentence(item)}</li>' for item in block.items)}</{tag}>"
    sentence = _sentence(block.parts)
    return f"<p><strong>{sentence}</strong></p>" if block.strong else f"<p>{sentence}</p>"


def _sentence(parts: Sequence[Cell]) -> str:
    return "".join(
        _cell(part) + (f" ({beside})" if (beside := _beside(part)) else "") for part in parts
    )


def _is_long(cell: Cell) -> bool:
    return isinstance(cell, Fraction) and len(exact_text(cell)) > LONG_FRACTION


def _beside(cell: Cell) -> str:
    """The decimal that goes beside a short fraction or a constant."""
    if isinstance(cell, Formula) and cell.near is not None:
        return decimal_text(cell.near)
    proper = isinstance(cell, Fraction) and cell.denominator > 1 and not _is_long(cell)
    return decimal_text(cell) if proper and isinstance(cell, Fraction) else ""


def _cell(cell: Cell) -> str:
    if isinstance(cell, str):
        return escaped(cell)
    if isinstance(cell, Formula):
        from exactefs.report.mathematics import as_mathml

        typeset = as_mathml(cell.text)
        return f'<math displaystyle="true">{typeset}</math>' if typeset else escaped(cell.text)
    if isinstance(cell, Fraction) and not _is_long(cell):
        return exact_text(cell)
    decimal = InDecimal(cell, 6) if isinstance(cell, Fraction) else cell
    if not decimal.is_rounded:
        return decimal.text
    # The page's style opens the title on a click, so that it can be read without a mouse.
    exact = exact_text(decimal.value)
    return f'<abbr tabindex="0" title="{exact}">{decimal.text}</abbr>'


def _table(table: Table) -> str:
    columns = [_unmixed(column) for column in zip(*table.rows, strict=True)]
    # A column with fractions takes two cells, so that its decimals line up too.
    doubled = [table.decimals and any(map(_beside, column)) for column in columns]
    doubled = doubled or [False] * len(table.header)

    def cell(tag: str, value: Cell, double: bool) -> str:
        if not double or not _beside(value):
            span = ' colspan="2"' if double else ""
            return f"<{tag}{span}{_LEFT}>{_cell(value)}</{tag}>"
        return cell(tag, value, False) + f'<{tag} class="decimal"{_LEFT}>{_beside(value)}</{tag}>'

    def row(tag: str, values: Sequence[Cell]) -> str:
        return (
            "<tr>"
            + "".join(cell(tag, *pair) for pair in zip(values, doubled, strict=True))
            + "</tr>"
        )

    title = f"<caption{_LEFT}>{escaped(table.title)}</caption>" if table.title else ""
    head = f"<thead>{row('th', table.header)}</thead>" if any(table.header) else ""
    body = "\n".join(row("td", values) for values in zip(*columns, strict=True))
    return f'<div class="table"><table>{title}{head}<tbody>\n{body}\n</tbody></table></div>'


def _unmixed(column: Sequence[Cell]) -> Sequence[Cell]:
    """One long fraction turns its whole column into decimals, which can then be compared."""
    if not any(map(_is_long, column)):
        return column
    return [InDecimal(cell, 6) if isinstance(cell, Fraction) else cell for cell in column]
