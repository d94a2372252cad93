"""The entries of a file that are formulas in a parameter.

What it takes to read one is imported on demand, so that a file of numbers does not wait for it.
"""

import re
from dataclasses import dataclass
from typing import TYPE_CHECKING

from exactefs.model.errors import InputError, quoted
from exactefs.model.numbers import Number, exact_text, to_fraction
from exactefs.notation.letters import LETTERS

if TYPE_CHECKING:
    from proofs_check.algebra.signs import Interval

_OPERATOR = re.compile(r"[*^/]|\s[-+]\s|^\d++[^\W\d]")
_WORD = re.compile(r"(?![eE][+-]?\d)[^\W\d²³]++")


def parameter_in(text: object) -> str | None:
    """The one name in what is plainly a formula: `10*delta` or `t`, but not `NaN` or `3-Jan`."""
    if not isinstance(text, str) or len(text) > 5000 or not _WORD.search(text):
        return None
    from exactefs.model.parametric.formulas import names_in

    names = names_in([text])
    is_plain = len(names) == 1 and (
        len(names[0]) == 1 or names[0] in LETTERS or re.search("[*^]", text)
    )
    return names[0] if is_plain else None


@dataclass
class FormulaReader:
    """Reads formulas on the range `parameter`, or at the one value `at`, or else refuses them."""

    parameter: str | None = None
    at: Number | None = None
    is_claim: bool = False  # whose formulas may take any value
    takes_any: bool = False  # of any one parameter, though no range is given
    is_used: bool = False
    name: str = ""  # that was given with `at`, if one was

    def __post_init__(self) -> None:
        self._range: tuple[str, Interval] | None = None
        if self.parameter is not None:
            from exactefs.model.parametric.instance import require_within, to_range

            self._range = name, values = to_range(self.parameter, "--for")
            self._require_name(name)
            if self.at is not None:
                require_within(to_fraction(self.at, "--at"), values, name, self.parameter)
                self._settle(name)

    def _require_name(self, own: str) -> None:
        from proofs_check.parametric.spellings import spelled

        if self.name and spelled(self.name.removeprefix("\\")) != spelled(own):
            raise InputError(f"--at: the parameter is {own}, not {quoted(self.name)}.")

    def _settle(self, name: str) -> None:
        from exactefs.model.parametric.instance import to_range

        self._require_name(name)
        value = 0 if self.at is None else to_fraction(self.at, "--at")
        self.parameter = f"{name} == {exact_text(value)}"
        self._range = to_range(self.parameter)

    @property
    def is_expected(self) -> bool:
        return self._range is not None or self.at is not None or self.is_claim

    def is_alone_in(self, text: str) -> bool:
        """Whether the text is a formula in the parameter, and no name such as `A` or `gpt-4`."""
        if self._range is None:
            is_letter = text in LETTERS or (len(text) == 1 and not text.isascii())
            is_telling = _OPERATOR.search(text) or (is_letter and self.at is not None)
            return bool(is_telling and parameter_in(text))
        from exactefs.model.parametric.formulas import names_in

        return self._has_parameter(text) and len(names_in([text])) == 1

    def _has_parameter(self, text: str) -> bool:
        if self._range is None:
            return False
        from proofs_check.parametric.spellings import spelled

        name = spelled(self._range[0])
        words = re.findall(r"[^\W\d²³][^\W²³]*+", text[:5000])
        return name in map(spelled, words)

    def read(self, text: object, quantity: str, place: str) -> str | None:
        """The text, once it is checked, or None if it is not meant as a formula."""
        name = parameter_in(text)
        if not isinstance(text, str) or not (name or self._has_parameter(text)):
            return None
        if name and self._range is None:
            if self.at is None and not self.takes_any:
                raise InputError(f"{place}: {quoted(text)} is not a number. {self._advice(name)}")
            self._settle(name)
        from exactefs.model.parametric.formulas import Parameter
        from exactefs.model.parametric.instance import read_entry

        assert self._range is not None
        self.is_used = True
        if self.is_claim:
            return Parameter(self._range[0]).read(text, place, claimed=True).text
        return read_entry(quantity, text, place, *self._range).text

    def _advice(self, name: str) -> str:
        if self.is_claim:
            return f"If it is a formula, give the range of {name} with --for."
        return (
            f'If it is a formula, give a range such as --for "0 < {name} <= 1/10", '
            "or one value with --at."
        )
