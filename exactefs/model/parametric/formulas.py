"""The door through which formulas enter, and their way out as sympy expressions."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

from exactefs.model import limits
from exactefs.model.carets import pointing
from exactefs.model.errors import InputError, quoted
from exactefs.model.numbers import exact_text, short_text, to_fraction
from exactefs.model.parametric.effort import limited
from exactefs.notation.formulas import read_formula
from proofs_check.algebra.signs import Interval, roots
from proofs_check.algebra.syntax import Expression, ExpressionError, free_names
from proofs_check.algebra.univariate import Dense, Ratio
from proofs_check.parametric.formulas import ENTRY_DEGREE, ENTRY_DIGITS, formula_of
from proofs_check.parametric.spellings import renamed, spelled

CLAIM_DEGREE = 90  # a longer sum is past the parser's depth
_NUMERAL = re.compile(r"[\d\s.+\-−]*(?:\d[eE][+-]?\d+|/\s*\d+)?\s*%?")


class Written(NamedTuple):
    """A formula, with the text that it was read from and what that text divides by."""

    text: str
    formula: Ratio
    divisors: list[Dense]

    def has_value(self, value: Fraction) -> bool:
        return all(Ratio(divisor).at(value) for divisor in self.divisors)

    def undefined(self, values: Interval) -> list[Interval]:
        zeros = (root for divisor in self.divisors for root in roots(divisor, values))
        return [Interval.of(root, root) for root in zeros]


@dataclass(frozen=True)
class Parameter:
    name: str
    given: Any = field(default=None, compare=False)  # the caller's own sympy symbol

    @property
    def symbol(self) -> Any:
        import sympy

        return sympy.Symbol(self.name) if self.given is None else self.given

    def expression(self, formula: Ratio) -> Any:
        import sympy

        top, bottom = (
            sympy.Add(*(x * self.symbol**power for power, x in enumerate(part)))
            for part in (formula.top, formula.bottom)
        )
        return top / bottom

    def read(self, value: object, place: str, *, claimed: bool = False) -> Written:
        """Read a number, a text or a sympy expression. A claim's formulas may be longer."""
        text = to_text(value, place)
        digits = limits.INSTANCE_DIGITS if claimed else ENTRY_DIGITS
        with pointing(place, text), limited(place):
            degree = CLAIM_DEGREE if claimed else ENTRY_DEGREE
            return Written(text, *formula_of(self.tree(text, self.name), self.name, degree, digits))

    def tree(self, text: str, name: str) -> Expression:
        """The text as it is understood, with this name for the parameter."""
        return renamed(read_formula(text, [self.name, spelled(self.name)]), self.name, name)

    def value_of(self, text: str, place: str, value: Fraction) -> Fraction:
        written = self.read(text, place, claimed=True)
        if not written.has_value(value):
            where = f"{self.name} = {short_text(value)}"
            raise InputError(f"{place}: {quoted(text)} divides by zero at {where}.")
        return written.formula.at(value)


def is_sympy(value: object) -> bool:
    return hasattr(value, "free_symbols")


def symbols_in(value: object) -> list[Any]:
    return list(getattr(value, "free_symbols", ()))


def to_text(value: object, place: str) -> str:
    """A formula as it was typed, or a number or a sympy expression in the parser's language."""
    if is_sympy(value):
        return _from_sympy(value, place)
    if isinstance(value, str):
        try:
            return exact_text(to_fraction(value, place))
        except InputError:
            if _NUMERAL.fullmatch(value) and not re.search(r"\d\s*[+\-−]\s*\d", value):
                raise
            return value.strip()
    return exact_text(to_fraction(value, place))


def _from_sympy(node: Any, place: str) -> str:
    if node.is_Symbol:
        return str(node.name)
    if node.is_Rational:
        return exact_text(Fraction(int(node.p), int(node.q)))
    if node.is_Float:
        return exact_text(to_fraction(str(node), place))
    parts = [_from_sympy(part, place) for part in node.args]
    parts = [part if re.fullmatch(r"\w+", part) else f"({part})" for part in parts]
    if node.is_Relational or type(node).__name__ == "And":
        return (f" {node.rel_op} " if node.is_Relational else " and ").join(parts)
    if not (node.is_Add or node.is_Mul or node.is_Pow):
        raise InputError(f"{place}: expected a quotient of polynomials, with + - * / ^ only.")
    return (" + " if node.is_Add else "*" if node.is_Mul else "^").join(parts)


def names_in(values: Iterable[object]) -> list[str]:
    """The distinct names in these entries. What cannot be read has none."""
    names: dict[str, str] = {}
    for value in values:
        if is_sympy(value) or isinstance(value, str):
            try:
                found = free_names(read_formula(to_text(value, "")))
            except (InputError, ExpressionError):
                continue
            names |= {spelled(name): name for name in found if spelled(name) not in names}
    return list(names.values())
