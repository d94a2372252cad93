"""What a workbook's cell stands for, given its type, its format and its formula."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from math import isfinite

from exactefs.files.sheets.cells import StoredNumber, Unusable
from exactefs.model.errors import quoted
from exactefs.model.numbers import FLOAT_DIGITS, exact_text

Elements = Sequence[tuple[str, str, Mapping[str, str]]]

# The formats that a workbook uses by number, without spelling them out (ECMA-376, 18.8.30).
_DATES = (*range(14, 23), *range(27, 37), 45, 46, 47, *range(50, 59), *range(71, 82))
_BUILT_IN = {
    **dict.fromkeys((9, 10, 67, 68), "0%"),
    **dict.fromkeys((12, 13, 69, 70), "# ?/?"),
    **dict.fromkeys(_DATES, "yyyy"),
}
# With Thai letters, Buddhist years (b), eras (g) and their years (e, but not an exponent).
_DATE_CODE = re.compile(r"[dmyhsgวดปชนท]|bb|e(?![+-][0#])")
_LITERALS = re.compile(
    r'"[^"]*+"|\[(?![hms]++\])[^\]]*+\]|[\\_*].|general|standard|บาท', re.IGNORECASE
)
_DATE = Unusable(
    "the cell holds a date. A spreadsheet turns a fraction such as 1/3 into a date: "
    "format the cell as text and type it again."
)
_UNSAVED = Unusable(
    "the formula has no saved value. Open the workbook in a spreadsheet and save it again."
)


@dataclass(frozen=True)
class Styles:
    formats: Mapping[str, str]  # by style number, in lower case and without literal text
    uncalculated: bool  # written by a program that leaves formulas to the spreadsheet

    @staticmethod
    def of(styles: Elements, book: Elements) -> "Styles":
        codes = _BUILT_IN | {
            int(entry["numFmtId"]): _LITERALS.sub("", entry["formatCode"][:255]).lower()
            for parent, _, entry in styles
            if parent == "numFmts"
        }
        used = (int(entry.get("numFmtId", 0)) for parent, _, entry in styles if parent == "cellXfs")
        return Styles(
            {str(at): codes[number] for at, number in enumerate(used) if codes.get(number)},
            any(entry.get("fullCalcOnLoad") in ("1", "true") for _, _, entry in book),
        )


def cell_text(
    value: str, cell: Mapping[str, str], formula: str | None, strings: Sequence[str], styles: Styles
) -> str:
    kind = cell.get("t", "n")
    # Such programs save nothing, or a 0 that stands for nothing.
    if formula is not None and (value == "0" and styles.uncalculated if value else kind != "str"):
        return _UNSAVED
    if not value:
        return ""
    if kind == "n":
        return _number(value, formula, styles.formats.get(cell.get("s", "0"), ""))
    if kind == "s":
        return strings[abs(int(value))]
    if kind == "d":
        return _DATE
    if kind == "e":
        return Unusable(f"the cell holds the error {quoted(value)}.")
    if kind == "b":
        return "TRUE" if value == "1" else "FALSE"
    return unescaped(value)


def _number(value: str, formula: str | None, code: str) -> str:
    if code and _DATE_CODE.search(code):
        return _DATE
    if formula and (ratio := re.fullmatch(r"[ +(]*+([0-9]++) *+/ *+([0-9]++)[ )]*+", formula)):
        return f"{ratio[1]}/{ratio[2]}"
    if value.isdigit() and "%" not in code:
        return StoredNumber(value)
    stored = float(value)  # 0.1 may be saved as 0.10000000000000001
    if "?/" in code and isfinite(stored):
        shown = Fraction(stored).limit_denominator(1000)
        if f"{float(shown):.{FLOAT_DIGITS}g}" == f"{stored:.{FLOAT_DIGITS}g}":
            return exact_text(shown)
    if "%" in code and isfinite(stored):
        digits, _, exponent = repr(stored).partition("e")
        return StoredNumber(f"{Decimal(f'{digits}e{int(exponent or 0) + 2}'):f}%")
    return StoredNumber(repr(stored).removesuffix(".0"))


def unescaped(text: str) -> str:
    """A workbook may write any UTF-16 unit as _x000D_, and that very text as _x005F_x000D_."""
    if "_x" in text:
        text = re.sub(r"_x([0-9A-Fa-f]{4})_", lambda code: chr(int(code[1], 16)), text)
        text = text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    return text.strip()
