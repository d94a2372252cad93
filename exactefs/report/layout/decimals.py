"""Decimals in place of fractions: on request, and where an instance was typed that way."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR
from fractions import Fraction

from exactefs.model.numbers import decimal_text, exact_text
from exactefs.report.layout.blocks import Block, Cell, InDecimal, cells, with_cells

MOST_DIGITS = 30


def in_decimals(blocks: Sequence[Block], digits: int = 6) -> list[Block]:
    """Every number as a decimal. Two that differ keep enough digits to show it."""
    numbers = (cell for block in blocks for cell in cells(block) if isinstance(cell, Fraction))
    needed = _digits_needed(numbers, digits)

    def converted(cell: Cell) -> Cell:
        return InDecimal(cell, needed[cell]) if isinstance(cell, Fraction) else cell

    return [with_cells(block, converted) for block in blocks]


def _digits_needed(numbers: Iterable[Fraction], digits: int) -> dict[Fraction, int]:
    """At least `digits` for each number, and enough to tell it from the others."""
    alike = defaultdict(list)
    for number in set(numbers):
        alike[decimal_text(number, digits)].append(number)
    needed: dict[Fraction, int] = {}
    for group in alike.values():
        if len(group) > 1 and digits < MOST_DIGITS:
            needed |= _digits_needed(group, digits + 1)
        else:
            needed |= dict.fromkeys(group, digits)
    return needed


def interval(low: Fraction, high: Fraction, digits: int = 4) -> list[InDecimal]:
    """The two ends, rounded outwards, so that what was proved to lie between them still does."""
    digits = _digits_needed([low, high], digits)[low]
    return [InDecimal(low, digits, ROUND_FLOOR), InDecimal(high, digits, ROUND_CEILING)]


def as_typed(
    entries: Iterable[Fraction], beside_fractions: bool = False
) -> Callable[[Fraction], Cell]:
    """How to show each of an instance's entries, which do not remember how they were written.

    They are decimals if short ones give them all: 0.58, not 29/50. Beside a 1/3 or a formula, a
    number is a decimal only where nobody would have typed the fraction.
    """

    def saving(number: Fraction) -> float:
        decimal = InDecimal(number, 17)
        if decimal.is_rounded or len(decimal.text) > 24:
            return -float("inf")
        return len(exact_text(number)) - len(decimal.text)

    savings = {number: saving(number) for number in set(entries)}
    all_decimals = not beside_fractions and all(saved >= -3 for saved in savings.values())

    def shown(number: Fraction) -> Cell:
        plainly = all_decimals or (savings[number] > 0 and number.numerator > 1)
        return InDecimal(number, 17) if plainly else number

    return shown
