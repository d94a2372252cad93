"""Blocks as HTML. Every piece of text is escaped here, and nowhere else."""

import html
import re
from collections.abc import Sequence
from fractions import Fraction

from exactefs.model.numbers import decimal_text, exact_text
from exactefs.report.blocks import Block, Cell, Items, Table, fitted, printable

NUMBER_WIDTH = 37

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
        return "<ul>" + "".join(f"<li>{_sentence(item)}</li>" for item in block.items) + "</ul>"
    sentence = _sentence(block.parts)
    return f"<p><strong>{sentence}</strong></p>" if block.strong else f"<p>{sentence}</p>"


def _sentence(parts: Sequence[Cell]) -> str:
    return "".join(
        escaped(part)
        if isinstance(part, str)
        else _exact(part) + (f" ({decimal_text(part)})" if part.denominator > 1 else "")
        for part in parts
    )


def _exact(number: Fraction) -> str:
    text = fitted(exact_text(number), NUMBER_WIDTH)
    # A long fraction may break after its slash, so that a table fits the page.
    shown = text.replace("/", "/<wbr>") if len(text) > 12 else text
    if "..." not in text:
        return shown
    return f'<abbr title="Shortened. In full: {exact_text(number)}">{shown}</abbr>'


def _table(table: Table) -> str:
    # A column with fractions takes two cells, so that its decimals line up too.
    doubled = [
        table.decimals
        and any(isinstance(x := row[at], Fraction) and x.denominator > 1 for row in table.rows)
        for at in range(len(table.header))
    ]

    def cell(tag: str, value: Cell, double: bool) -> str:
        if isinstance(value, str):
            span = ' colspan="2"' if double else ""
            return f"<{tag}{span}{_LEFT}>{escaped(value)}</{tag}>"
        exact = f'<{tag} class="exact"{_LEFT}>{_exact(value)}</{tag}>'
        decimal = decimal_text(value) if value.denominator > 1 else ""
        beside = f'<{tag} class="decimal" style="text-align:left;opacity:.65">{decimal}</{tag}>'
        return exact + beside if double else exact

    def row(tag: str, values: Sequence[Cell]) -> str:
        return (
            "<tr>"
            + "".join(cell(tag, *pair) for pair in zip(values, doubled, strict=True))
            + "</tr>"
        )

    title = f"<caption{_LEFT}>{escaped(table.title)}</caption>" if table.title else ""
    head = f"<thead>{row('th', table.header)}</thead>" if any(table.header) else ""
    body = "\n".join(row("td", values) for values in table.rows)
    return f'<div class="table"><table>{title}{head}<tbody>\n{body}\n</tbody></table></div>'
