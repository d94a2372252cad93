"""Assumptions as people list them: between commas, and with `n is an integer` among them."""

import re
from collections.abc import Iterable, Iterator

from proofs_check.algebra.syntax import cut_at_commas

_NAME = r"\\?[^\W\d][\w{}']*+"
_NAMES = rf"(?P<names>{_NAME}(?:(?:\s*+,\s*+|\s++and\s++){_NAME})*+)"
_IN = r"(?:\s++in\s++|\s*+(?:∈|\\in\b)\s*+)"
_IN_WORDS = re.compile(
    rf"{_NAMES}\s++(?:is\s++|are\s++)?(?:an?\s++)?"
    r"(?:(?P<sign>positive|non-?negative)\s++)?(?P<kind>integer|real)s?(?:\s++numbers?)?"
)
_IN_A_SET = re.compile(
    rf"{_NAMES}{_IN}(?:\\mathbb\s*+)?\{{?(?P<kind>[NZRℕℤℝ])\}}?(?P<sign>[_^]?\{{?[+⁺₊]\}}?)?"
)
_IN_A_RANGE = re.compile(
    rf"{_NAMES}{_IN}(?:\[(?P<count>[^,\[\]]++)\]|\\?\{{(?P<low>[^,]++),"
    r"\s*+(?:\.\.\.|…|\\[lc]?dots)\s*+,(?P<high>[^,]+?)\\?\})"
)


def separated(text: str) -> Iterator[str]:
    """The entries of a list. In `x, y > 0` the comma belongs to the entry."""
    waiting = ""
    for part in cut_at_commas(text):
        if re.fullmatch(_NAME, part.strip().strip("$")):
            waiting += part + ","
        else:
            yield (waiting + part).strip()
            waiting = ""
    if waiting:
        yield waiting[:-1].strip()


def sorted_out(entries: Iterable[str]) -> tuple[list[str], list[str]]:
    """The conditions, and the names that are declared to be integers."""
    conditions, integers = [], []
    for entry in entries:
        plain = entry.strip("$ ")
        forms = (form.fullmatch(plain) for form in (_IN_WORDS, _IN_A_SET, _IN_A_RANGE))
        if not (declared := next(filter(None, forms), None)):
            conditions.append(entry)
            continue
        parts = declared.groupdict()
        for name in re.split(r"\s*,\s*|\s+and\s+", parts["names"]):
            conditions += _bounds(name, parts)
            if parts.get("kind") not in ("real", "R", "ℝ"):
                integers.append(name)
    return conditions, integers


def _bounds(name: str, parts: dict[str, str]) -> Iterator[str]:
    if "kind" not in parts:
        low, high = parts["low"] or "1", parts["high"] or parts["count"]
        yield f"{low.strip()} <= {name} <= {high.strip()}"
    elif parts["sign"]:
        yield f"{name} {'>=' if 'negative' in parts['sign'] else '>'} 0"
    elif parts["kind"] in ("N", "ℕ"):
        yield f"{name} >= 0"
