"""Numbers to and from text, past Python's 4,300-digit cap and without lifting it."""

from fractions import Fraction

SAFE_DIGITS = 600  # below the lowest cap that an interpreter can be given


def read_integer(text: str) -> int:
    """Read an optional minus sign and digits."""
    if len(text) <= SAFE_DIGITS:
        return int(text)
    if text[0] == "-":
        return -read_integer(text[1:])
    low = len(text) // 2
    shift: int = 10**low
    return read_integer(text[:-low]) * shift + read_integer(text[-low:])


def write_integer(number: int) -> str:
    if number.bit_length() <= 3 * SAFE_DIGITS:
        return str(number)
    if number < 0:
        return "-" + write_integer(-number)
    low = number.bit_length() // 7  # about half of the digits
    head, tail = divmod(number, 10**low)
    return write_integer(head) + write_integer(tail).zfill(low)


def write_fraction(number: Fraction | int) -> str:
    """Write `a/b` in lowest terms, or `a` for an integer."""
    top = write_integer(number.numerator)
    return top if number.denominator == 1 else f"{top}/{write_integer(number.denominator)}"
