"""A manuscript's two files: the list of its claims, and its LaTeX source."""
