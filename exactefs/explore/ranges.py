"""Ranges of whole numbers as users write them: 3, "2..4", (2, 4) or range(2, 5)."""

import re

from exactefs.model.errors import InputError, LimitError, quoted
from exactefs.model.numbers import whole_number

RangeLike = int | str | range | tuple[int, int]

_LARGEST = 10**18
_SPAN = re.compile(r"\s*(\d{1,30})\s*(?:\.\.\s*(\d{1,30})\s*)?", re.ASCII)


def to_range(span: RangeLike, place: str, least: int = 1) -> range:
    """Both ends are included, except in a Python `range`."""
    ends: tuple[object, ...]
    if isinstance(span, str) and (match := _SPAN.fullmatch(span)):
        ends = int(match[1]), int(match[2] or match[1])
    elif isinstance(span, range) and span.step == 1:
        ends = span.start, span.stop - 1
    else:
        ends = span if isinstance(span, tuple) else (span, span)
    try:
        first, last = (whole_number(end, place) for end in ends)
    except ValueError:
        raise InputError(
            f"{place}: {quoted(span)} is not a range. Write it like 3 or 2..4."
        ) from None
    if max(abs(first), abs(last)) > _LARGEST:
        raise LimitError(f"{place}: past the limit of {_LARGEST:,}.")
    if first < least:
        raise InputError(f"{place}: {first} is below {least}.")
    if first > last:
        raise InputError(f"{place}: {first}..{last} is empty. Put the smaller number first.")
    return range(first, last + 1)
