r"""What is not ASCII, as the TeX that sets it: `β` is `\beta`, and `x²` is `x^{2}`."""

import unicodedata
from collections.abc import Iterable, Iterator
from itertools import groupby

from exactefs.tex import Token, tokenize

_GREEK = (
    "alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa lambda mu nu xi "
    "pi rho varrho sigma tau upsilon phi varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma "
    "Upsilon Phi Psi Omega ell eps"
)
LETTERS = frozenset(_GREEK.split())  # `\beta` is the name `beta`

_SIGNS = {
    "≤⩽≦": r"\le",
    "≥⩾≧": r"\ge",
    "≠": r"\ne",
    "−–": "-",
    "×·⋅": r"\cdot",
    "∗": r"\ast",
    "÷∕": "/",
    "∧": r"\land",
    "∨": r"\lor",
    "¬": r"\lnot",
    "⇒⟹": r"\implies",
    "⇔⟺": r"\iff",
    "→": r"\to",
    "↦": r"\mapsto",
    "√": r"\sqrt",
    "∑": r"\sum",
    "∏": r"\prod",
    "∫": r"\int",
    "∂": r"\partial",
    "∈": r"\in",
    "∉": r"\notin",
    "⊆": r"\subseteq",
    "∪": r"\cup",
    "∩": r"\cap",
    "∖": r"\setminus",
    "∀": r"\forall",
    "∃": r"\exists",
    "∞": r"\infty",
    "…⋯": r"\dots",
    "⌊": r"\lfloor",
    "⌋": r"\rfloor",
    "⌈": r"\lceil",
    "⌉": r"\rceil",
    "′’": "'",
    "ℓ": r"\ell",
    "∆": r"\Delta",
    "ℕ": r"\mathbb{N}",
    "ℤ": r"\mathbb{Z}",
    "ℝ": r"\mathbb{R}",
    "\N{NO-BREAK SPACE}\N{EN SPACE}\N{EM SPACE}": " ",
    "\N{THIN SPACE}\N{NARROW NO-BREAK SPACE}": r"\,",
}
_COMMANDS = {sign: command for signs, command in _SIGNS.items() for sign in signs}
_SCRIPTS = {"<super>": "^", "<sub>": "_"}


def greek(name: str) -> str:
    """A variable's name as its Greek letter, if it names one."""
    word = {"eps": "epsilon", "lambda": "lamda", "Lambda": "Lamda"}.get(name, name)
    if name not in LETTERS or name == "ell":
        return name
    size = "CAPITAL" if name[0].isupper() else "SMALL"
    return unicodedata.lookup(f"GREEK {size} LETTER {word.removeprefix('var').upper()}")


NAMES = {greek(name): name for name in sorted(LETTERS - {"eps", "ell"}, key=len, reverse=True)}


def in_ascii(word: str) -> str:
    """Any other letter is written as its number, so that none can pass for another."""
    return "".join(letter if letter.isascii() else f"u{ord(letter):04x}" for letter in word)


def as_tex(tokens: Iterable[Token]) -> Iterator[Token]:
    """The tokens, with TeX in place of each sign that it has a command for."""
    for script, run in groupby(tokens, key=_script):
        characters = list(run)
        if script:
            yield from _spelled(script + "{", characters[0])
        for token in characters:
            yield from [token] if token.text.isascii() else _spelled(_meaning(token.text), token)
        if script:
            yield characters[-1]._replace(text="}")


def _script(token: Token) -> str:
    if token.text.isascii() or token.is_command or token.text in "ºª™":  # º may mean degrees
        return ""
    return _SCRIPTS.get(unicodedata.decomposition(token.text).partition(" ")[0], "")


def _meaning(text: str) -> str:
    if text in _COMMANDS or len(text) > 1:
        return _COMMANDS.get(text, text)
    style = unicodedata.name(text, "")
    is_italic = style.startswith(("MATHEMATICAL ITALIC", "PLANCK CONSTANT"))
    if is_italic or text in "µϵϕϑϱ" or _script(Token(text, 0, 0)):
        text = unicodedata.normalize("NFKC", text)
    return "\\" + NAMES[text] if text in NAMES else _COMMANDS.get(text, text)


def _spelled(source: str, place: Token) -> list[Token]:
    return [place._replace(text=token.text) for token in tokenize(source)]
