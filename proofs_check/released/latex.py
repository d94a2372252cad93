"""What LaTeX's commands stand for, in the plain spellings that `tokens` knows."""

import re

_GREEK = (
    "alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa lambda mu nu xi "
    "pi rho varrho sigma tau upsilon phi varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma "
    "Upsilon Phi Psi Omega ell eps"
)
LETTERS = frozenset(_GREEK.split())  # `\beta` is the name `beta`

_SPELLINGS = {
    "<=": "le leq leqslant leqq",
    ">=": "ge geq geqslant geqq",
    "!=": "ne neq",
    "<": "lt",
    ">": "gt",
    "*": "cdot times ast",
    "/": "div",
    "|": "vert lvert rvert",
    "and": "land wedge",
    "or": "lor vee",
    "not": "lnot neg",
    "implies": "implies Rightarrow Longrightarrow",
    "\\frac": "frac dfrac tfrac",
    "\\binom": "binom dbinom tbinom",
    "": "left right big bigl bigr Big Bigl Bigr bigg biggl biggr Bigg Biggl Biggr limits "
    "displaystyle textstyle , ; : ! ( ) [ ]",
}
_MEANINGS = {
    **{command: plain for plain, commands in _SPELLINGS.items() for command in commands.split()},
    **{word: word for word in (*LETTERS, "min", "max", "log", "ln", "exp", "in", "{", "}")},
    "sqrt": "√",
    "sum": "∑",
    "prod": "∏",
    "infty": "∞",
    " ": "",
    "lfloor": "⌊",
    "rfloor": "⌋",
    "lceil": "⌈",
    "rceil": "⌉",
}

# An upright word, or a command.
COMMAND = r"\\(?:mathrm|mathit|mathsf|text|textrm|operatorname)\{\s*+\w++\s*+\}|\\(?:[A-Za-z]++|.)"


def plain(command: str) -> str | None:
    """The empty text for what only sets space or size, and None for an unknown command."""
    upright = re.search(r"\{\s*(\w+)", command)
    return upright[1] if upright else _MEANINGS.get(command[1:])
