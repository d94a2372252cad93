"""LaTeX as TeX reads it: tokens, groups and macros. What they mean is left to the readers above."""

from exactefs.tex.cursor import Cursor
from exactefs.tex.macros import UNREADABLE, Macros, opens_conditional, read
from exactefs.tex.tokens import PARAGRAPH, TexError, Token, spell, tokenize

__all__ = [
    "PARAGRAPH",
    "UNREADABLE",
    "Cursor",
    "Macros",
    "TexError",
    "Token",
    "opens_conditional",
    "read",
    "spell",
    "tokenize",
]
