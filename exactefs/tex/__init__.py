"""LaTeX as TeX reads it: tokens, groups and macros. What they mean is left to the readers above."""

from exactefs.tex.cursor import Cursor, Environment, Fenced
from exactefs.tex.macros import UNREADABLE, Macros, opens_conditional, read
from exactefs.tex.tokens import PARAGRAPH, SPACE, TexError, Token, spell, tokenize

__all__ = [
    "PARAGRAPH",
    "SPACE",
    "UNREADABLE",
    "Cursor",
    "Environment",
    "Fenced",
    "Macros",
    "TexError",
    "Token",
    "opens_conditional",
    "read",
    "spell",
    "tokenize",
]
