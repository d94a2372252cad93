"""From text or a workbook to rows of cells.

May use text; knows nothing of what a cell means.
"""
