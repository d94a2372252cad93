"""From text, a workbook, LaTeX or a data frame's JSON to rows of cells.

May use text. It can tell a heading when it sees one, but gives no cell a meaning.
"""
