"""What the pictures share: their style, their labels, and exact numbers brought to an axis."""

import io
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from fractions import Fraction
from functools import cache
from math import ceil, floor, log10
from textwrap import shorten
from typing import Any

from matplotlib import font_manager, style
from matplotlib.axis import Axis
from matplotlib.figure import Figure

from exactefs.model.numbers import exact_text
from exactefs.model.solution import Solution
from exactefs.report.layout.blocks import InDecimal, NotionName, printable
from proofs_check.fairness import notion_of

WIDTH = 6.0  # inches: the text width of an article
INK, GREY, PALE = "#1a1a1a", "#8a8a8a", "#ececec"
BLUE, ORANGE = "#0072b2", "#d55e00"
# Okabe and Ito's colours and some of Tol's, which colour-blind readers can tell apart.
COLOURS = (BLUE, ORANGE, "#009e73", "#aa4499", "#e69f00", "#56b4e9", "#882255", "#999933")
LONGEST_CONDITION = 36
LONGEST_NAME = 24

_FONTS = ("STIXGeneral", "DejaVu Sans")  # both come with matplotlib
_STYLE = {
    "font.family": list(_FONTS),
    "font.size": 10,
    "mathtext.fontset": "stix",
    "axes.titlesize": 11,
    "axes.titlelocation": "left",
    "axes.linewidth": 0.7,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "legend.fontsize": 9,
    "savefig.dpi": 200,
    "svg.hashsalt": "exactefs",
}


@contextmanager
def house_style(**changes: object) -> Iterator[None]:
    """The user's own matplotlib settings are set aside inside this block, and only there."""
    with style.context(["default", {**_STYLE, **changes}]):
        yield


class Picture(Figure):
    """A figure that keeps the house style when it is saved, and shows itself in a notebook."""

    def __init__(self, width: float, height: float, names: Iterable[str] = ()) -> None:
        super().__init__(figsize=(width, height), layout="constrained")
        letters = {letter for name in names for letter in printable(name) if not letter.isascii()}
        found = {letter: _family_with(letter) for letter in letters}
        self.missing = {letter for letter, family in found.items() if family is None}
        self.families = [*_FONTS, *sorted({f for f in found.values() if f} - set(_FONTS))]

    def name(self, text: str) -> str:
        """A user's text as a label: short, never mathematics, and with no empty box in it."""
        text = printable(text if len(text) <= LONGEST_NAME else f"{text[:14]}…{text[-9:]}")
        letters = (
            f"[U+{ord(letter):04X}]" if letter in self.missing else letter for letter in text
        )
        return "".join(letters).replace("$", r"\$")

    def savefig(self, fname: Any, **options: Any) -> None:
        # Publishers want TrueType, but older matplotlib cannot embed every system font that way.
        with house_style(**{"pdf.fonttype": 42 if len(self.families) == len(_FONTS) else 3}):
            super().savefig(fname, **options)

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        return encoded(self, "png"), {"width": round(100 * self.get_figwidth())}


def encoded(picture: Picture, kind: str) -> bytes:
    """The picture as svg, pdf or png, with no date in it, so that one input gives one file."""
    undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
    stream = io.BytesIO()
    picture.savefig(stream, format=kind, metadata=undated.get(kind))
    return stream.getvalue()


@cache
def _family_with(letter: str) -> str | None:
    """An installed font that can draw the letter."""
    regular = [
        font
        for font in font_manager.fontManager.ttflist
        if (font.style, font.weight) == ("normal", 400)
        and not any(word in font.name.replace(" ", "") for word in ("LastResort", "Emoji"))
    ]
    for font in sorted(
        regular, key=lambda f: (f.name not in _FONTS, "Serif" not in f.name, f.name)
    ):
        with suppress(OSError, RuntimeError):  # a font that was removed, or that is damaged
            if font_manager.get_font(font.fname).get_char_index(ord(letter)):
                return str(font.name)
    return None


def magnitude(number: Fraction) -> float:
    """The logarithm to base 10 of a positive number, even one that no float can hold."""
    return log10(number.numerator) - log10(number.denominator)


def power_of_ten(exponent: float) -> Fraction:
    """To three digits, at any magnitude."""
    whole = floor(exponent)
    return Fraction(round(10 ** (exponent - whole + 2)), 100) * Fraction(10) ** whole


def unit_for(largest: Fraction) -> tuple[Fraction, str]:
    """A power of ten that brings numbers of this size onto an axis, and its mark for the label."""
    power = floor(magnitude(largest)) if largest > 0 else 0
    if -4 < power < 5:
        return Fraction(1), ""
    return Fraction(10) ** power, rf" ($\times 10^{{{power}}}$)"


def labeller(
    numbers: Iterable[Fraction], digits: int = 4, decimal: bool = False
) -> Callable[[Fraction], str]:
    """Label numbers that are read together in one way: as fractions if all are short."""
    if not decimal and all(map(_is_short, numbers)):
        return lambda number: exact_text(number).replace("-", "−")
    return lambda number: decimal_label(InDecimal(number, digits))


def _is_short(number: Fraction) -> bool:
    return number.denominator <= 1000 and abs(number.numerator) < 1000


def decimal_label(number: InDecimal) -> str:
    front, _, power = number.text.partition("e")
    if not power:
        return front.replace("-", "−")
    factor = "" if front == "1" else rf"{front}{{\times}}"
    return f"${factor}10^{{{power.lstrip('+')}}}$"


def notion_title(name: str, weights: object) -> str:
    """A long condition is cut short, since it would crowd out the picture."""
    title = shorten(NotionName(name).title, LONGEST_CONDITION, placeholder=" ...")
    is_weighted = weights is not None and notion_of(name).condition not in (None, name)
    return "weighted " * is_weighted + title.replace("ε", r"$\varepsilon$")


def notion_label(solution: Solution) -> str:
    title = notion_title(solution.fairness, solution.weights)
    for symbol, amount in ((r"$\varepsilon$ =", solution.epsilon), ("budget", solution.budget)):
        if amount is not None:
            title += f" ({symbol} {labeller([amount])(amount)})"
    return title


def powers_between(low: float, high: float, most: int = 7) -> range:
    """Evenly spaced whole exponents, for the ticks of a logarithmic axis."""
    step = max(ceil((high - low) / most), 1)
    return range(ceil(low / step) * step, floor(high) + 1, step)


def mark_powers(axis: Axis, low: float, high: float) -> None:
    powers = powers_between(low, high)
    axis.set_ticks(list(powers), [f"$10^{{{power}}}$" if power else "1" for power in powers])
