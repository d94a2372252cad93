"""Paragraphs, lists and tables, and how each is set: for a terminal, LaTeX or HTML."""
