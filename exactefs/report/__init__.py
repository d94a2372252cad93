"""Results for people: terminal, LaTeX, HTML and pictures.

May use every layer but cli, and changes no result.
"""
