"""Checks on the sizes and seeds that the constructions take."""

from exactefs.model.errors import InputError
from exactefs.model.numbers import Number, short_text, to_fraction


def whole_number(value: Number, place: str, least: int | None = None) -> int:
    number = to_fraction(value, place)
    if number.denominator != 1:
        raise InputError(f"{place}: {short_text(number)} is not a whole number.")
    if least is not None and number < least:
        raise InputError(f"{place}: {short_text(number)} is too small. The least is {least}.")
    return number.numerator
