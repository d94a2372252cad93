"""What a notebook shows for a result."""

from dataclasses import replace

from exactefs.report.describe import describe, has_blocks
from exactefs.report.layout.blocks import Block, Table, Text
from exactefs.report.layout.html import as_fragment

MOST_ROWS = 60


def as_html(result: object) -> str | None:
    """The result's tables, or None if it has none, so that the notebook shows its `repr`."""
    if not has_blocks(result):
        return None
    return as_fragment([part for block in describe(result) for part in _abridged(block)])


def _abridged(block: Block) -> list[Block]:
    if not isinstance(block, Table) or len(block.rows) <= MOST_ROWS:
        return [block]
    rest = Text([f"The first {MOST_ROWS} of {len(block.rows):,} rows are shown."])
    return [replace(block, rows=block.rows[:MOST_ROWS]), rest]
