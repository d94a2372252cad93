"""Numbers as spreadsheets write them: decimal commas, thousands, currency and percent."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache

from exactefs.files.formulas import FormulaReader
from exactefs.files.sheets.cells import (
    FormulaText,
    Sheet,
    SheetCell,
    SheetColumn,
    SheetRow,
    StoredNumber,
)
from exactefs.files.sheets.headings import to_heading
from exactefs.files.source import Notes
from exactefs.files.text.csv_text import plain_cell
from exactefs.model import limits
from exactefs.model.errors import InputError, quoted
from exactefs.model.instance import read_entry
from exactefs.model.numbers import looks_rounded, rounded_note, to_fraction

CellValue = Fraction | str  # a number, or the text of a formula

INTEGRALITY = Fraction(1, 10**4)  # ten times the loosest tolerance that solvers use by default

_CODES = {"USD": "$", "US$": "$", "EUR": "€", "GBP": "£", "JPY": "¥", "CNY": "¥", "INR": "₹"}
_CURRENCY = (
    r"[A-Z]{0,2}[$£¥￥\u20a0-\u20bf]|kr\.?|zł|Kč|元|円"
    r"|USD|EUR|GBP|JPY|CNY|INR|CHF|CAD|AUD|SEK|NOK|DKK|PLN"
)
_SIGN_FIRST = re.compile(rf"([+\-−]?)({_CURRENCY})\s*+(.++)")
_SIGN_LAST = re.compile(rf"([^\s]*?(?:\s\d{{3}}[\d.,]*+)*+)\s*+({_CURRENCY})")
_PARTS = re.compile(r"([+\-−]?)([0-9.,][0-9.,'’ ]*?)((?:[eE][+-]?[0-9]++)?)( ?%|)")
_PLAIN = re.compile(r"(?:0?\.[0-9]++|[0-9]++(?:/[0-9]++|\.[0-9]{1,2}+|\.[0-9]{4,}+)?)")
_MAYBE_OVERLONG = re.compile(r"[0-9.]++[eE][+-]?[0-9]{5,}+|[0-9./]{10000,}+")
_TWO_READINGS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_MONTH = "(?:jan|feb|m[aä]r|mrz|apr|ma[yi]|jun|jul|aug|sep|o[ck]t|nov|de[cz])[a-z]*+\\.?"
_DATE = re.compile(
    rf"\d\d?\.?[ /-]?{_MONTH}(?:[ /-]\d++)?|{_MONTH}[ /-]\d\d?(?:,? \d++)?|\d\d?月\d\d?日"
    r"|(?:\d\d?([/.-])\d\d?\1(?:\d\d){1,2}|\d{4}([/.-])\d\d?\2\d\d?)(?:[ T]\d\d?:.*)?",
    re.IGNORECASE,
)
_FULL_WIDTH = str.maketrans("０１２３４５６７８９．，／％＄－＋", "0123456789.,/%$-+")
_DECORATED_LENGTH = 100  # longer text is left as it is, but for a decimal comma
_PROPORTIONS = ("probability", "share")
_OTHER_MARK = {".": ",", ",": "."}


class NumberReader:
    """Reads the number cells of one file, whose habits decide what `1,250` means."""

    def __init__(
        self, cells: Iterable[SheetCell], note: Notes, formulas: FormulaReader | None = None
    ) -> None:
        self._formulas = formulas or FormulaReader()
        self._cells = list(cells)
        self._note = note
        self._noted: set[str] = set()
        self._known: dict[tuple[str, str, str, type], Fraction] = {}
        self._habits: tuple[set[str], set[str]] | None = None
        self._currency: tuple[str, SheetCell] | None = None

    def read(self, cell: SheetCell, quantity: str) -> CellValue:
        try:
            return self.number(cell, quantity)
        except InputError:
            formula = self._formulas.read(plain_cell(cell.usable_text()), quantity, cell.place)
            if formula is None:
                raise
        if cell.column.unit.lower() in ("%", "percent"):
            raise InputError(
                f"{cell.place}: a formula is not a percentage. Take % out of the heading."
            )
        return formula

    def number(self, cell: SheetCell, quantity: str) -> Fraction:
        key = (cell.text, quantity, cell.column.unit, type(cell.text))
        number = self._known.get(key)
        if number is None:
            text = self._plain_text(cell, quantity)
            if quantity in ("probability", "cost", "reward"):
                number = read_entry(quantity, text, cell.place)
            else:
                number = to_fraction(text, cell.place, limits.RESULT_DIGITS)
            self._known[key] = number
        return number

    def one_each(
        self, cells: Iterable[tuple[str, SheetCell]], quantity: str, kind: str
    ) -> dict[str, CellValue]:
        """A number for each agent or task. It may be repeated, but not contradicted."""
        first: dict[str, tuple[CellValue, SheetCell]] = {}
        for name, cell in cells:
            number = self.read(cell, quantity)
            earlier, where = first.setdefault(name, (number, cell))
            if earlier is not number and earlier != number:
                raise InputError(
                    f"{cell.place}: {kind} {quoted(name)} has the {quantity} {quoted(cell.text)} "
                    f"here, but {quoted(where.text)} at {where.spot}. It can have only one."
                )
        return {name: number for name, (number, _) in first.items()}

    def _plain_text(self, cell: SheetCell, quantity: str) -> str:
        text = cell.usable_text()
        if len(text) > _DECORATED_LENGTH:
            text = text.replace(",", ".") if text.count(",") == 1 else text
        elif type(cell.text) is not StoredNumber and not _PLAIN.fullmatch(text):
            text = text.translate(_FULL_WIDTH)
            if _DATE.fullmatch(text):
                raise InputError(
                    f"{cell.place}: {quoted(text)} is a date. A spreadsheet turns a fraction "
                    "such as 1/3 into a date: format the cell as text and type it again."
                )
            text, currency = _without_currency(text)
            if currency:
                self._check_currency(currency, cell, quantity)
            text = self._with_decimal_point(text, cell, quantity)
        # pandas cuts the numbers in its JSON to ten decimals.
        if looks_rounded(text) or (cell.column.sheet.is_frame and re.search(r"\.\d{10}$", text)):
            self._note_once("rounded", rounded_note(cell.place, text))
        return self._in_unit(text, cell, quantity) if cell.column.unit and text else text

    def _in_unit(self, text: str, cell: SheetCell, quantity: str) -> str:
        unit = cell.column.unit
        if re.fullmatch(_CURRENCY, unit):
            self._check_currency(unit, cell, quantity)
        elif unit.lower() not in ("%", "percent"):
            self._note_once(unit, f"{cell.place}: the unit {quoted(unit)} is not applied.")
        elif not text.endswith("%"):
            self._require_percentages(cell)
            return f"{text}%"
        return text

    def _require_percentages(self, cell: SheetCell) -> None:
        if "percentages" in self._noted:
            return
        texts = (other.text for other in self._cells if other.column.unit == cell.column.unit)
        if all(re.fullmatch(r"0?[.,]\d++|[01](?:[.,]0++)?|.*%|", text) for text in texts):
            raise InputError(
                f"{cell.place}: the heading says percent, but no number under it is above 1. "
                "Put % on each number, or take it out of the heading."
            )
        self._note_once("percentages", f"{cell.place}: read as a percentage, as its heading says.")

    def _check_currency(self, currency: str, cell: SheetCell, quantity: str) -> None:
        if quantity in _PROPORTIONS:
            raise InputError(f"{cell.place}: a {quantity} cannot be in {currency}.")
        currency = _CODES.get(currency, currency)
        first, where = self._currency = self._currency or (currency, cell)
        if currency != first:
            raise InputError(
                f"{cell.place}: this is in {currency}, but {where.place} is in {first}. "
                "Use one currency."
            )

    def _with_decimal_point(self, text: str, cell: SheetCell, quantity: str) -> str:
        if not (parts := _PARTS.fullmatch(text)):
            return text
        sign, digits, exponent, percent = parts.groups()
        if _TWO_READINGS.fullmatch(digits) and not exponent and quantity not in _PROPORTIONS:
            mark = self._decimal_mark_for(digits, cell)
        elif not (mark := _decimal_mark(digits)):
            return text
        whole, point, part = digits.partition(mark)
        return sign + re.sub(r"\D", "", whole) + "." * len(point) + part + exponent + percent

    def _decimal_mark_for(self, digits: str, cell: SheetCell) -> str:
        """Settle `1,250` or `1.250` by the file's other numbers, where they leave no doubt."""
        mark = digits[-4]
        decimal, thousands = self._habits = self._habits or _habits(self._cells)
        delimiter = cell.column.sheet.delimiter
        if mark in thousands and mark not in decimal:
            return _OTHER_MARK[mark]
        if mark == "." and "," not in decimal and (decimal or delimiter != ";"):
            return mark
        if mark == "," and decimal == {","} and mark not in thousands:
            reading = f"{quoted(cell.text)} is read with a decimal comma, like the other numbers"
            self._note_once(mark, f"{cell.place}: {reading}.")
            return mark
        whole, part = digits.split(mark)
        fraction = f"{whole}{mark}{part}0" if part[-1] != "0" else digits[:-1]
        raise InputError(
            f"{cell.place}: {quoted(cell.text)} is ambiguous, since {quoted(mark)} may mark "
            f"thousands or decimals. Write {whole}{part} or {fraction}."
        )

    def _note_once(self, topic: str, message: str) -> None:
        if topic not in self._noted:
            self._noted.add(topic)
            self._note(message)


def refuse_overlong(column: SheetColumn, rows: Sequence[SheetRow]) -> None:
    """Look ahead for a number past the limit, so that its refusal need not wait for the others."""
    at = column.position
    texts = [cells[at] if at < len(cells) else "" for _, cells in rows]
    for text in filter(_MAYBE_OVERLONG.fullmatch, dict.fromkeys(texts)):
        try:
            to_fraction(text, "")
        except InputError:
            to_fraction(text, column.cell(rows[texts.index(text)]).place)


def with_formulas_marked(sheets: list[Sheet], formulas: FormulaReader) -> list[Sheet]:
    @cache
    def is_formula(text: str) -> bool:
        return not to_heading(text) and formulas.is_alone_in(text)

    def marked(row: SheetRow) -> SheetRow:
        cells = (FormulaText(x) if type(x) is str and is_formula(x) else x for x in row.cells)
        return SheetRow(row.line, tuple(cells))

    if not formulas.is_expected:
        return sheets
    return [replace(sheet, rows=list(map(marked, sheet.rows))) for sheet in sheets]


def nearest_binary(number: Fraction, note: Notes) -> int | None:
    """The 0 or 1 that a floating-point solver meant, if that is evident."""
    nearest = round(number)
    if nearest not in (0, 1) or abs(number - nearest) > INTEGRALITY:
        return None
    if number != nearest:
        note("an owner's value that is within 1e-4 of 0 or 1 is read as 0 or 1.")
    return nearest


def is_unit(text: str) -> bool:
    return bool(re.fullmatch(rf"(?:in )?(?:k?(?:{_CURRENCY})|%|percent)", text))


def looks_like_number(text: str) -> bool:
    if type(text) is FormulaText:
        return True
    plain, _ = _without_currency(text[:_DECORATED_LENGTH])
    return bool(re.fullmatch(r"[+\-−]?[.,]?\d[\d.,/'’ ]*+(?:[eE][+-]?\d++)?%?", plain))


def _without_currency(text: str) -> tuple[str, str]:
    text = re.sub(r"\s", " ", text)  # spreadsheets use several kinds of no-break space
    if first := _SIGN_FIRST.fullmatch(text):
        return first[1] + first[3], first[2]
    if last := _SIGN_LAST.fullmatch(text):
        return last[1], last[2]
    return text, ""


def _decimal_mark(digits: str) -> str:
    """The decimal mark under which the digits are well formed, or nothing."""
    for mark, other in _OTHER_MARK.items():
        grouped = rf"[1-9]\d{{0,2}}([{other}'’ ])\d{{3}}(?:\1\d{{3}})*+"
        if re.fullmatch(rf"(?:{grouped}|\d*+)(?:[{mark}]\d*+)?", digits):
            return mark
    return ""


def _habits(cells: Iterable[SheetCell]) -> tuple[set[str], set[str]]:
    """The marks that a file plainly uses for decimals, and those for thousands."""
    decimal, thousands = set(), set()
    for text in {cell.text for cell in cells if type(cell.text) is str}:
        if text.isdigit() or len(text) > _DECORATED_LENGTH:
            continue
        parts = _PARTS.fullmatch(_without_currency(text)[0])
        if parts and not _TWO_READINGS.fullmatch(parts[2]) and (mark := _decimal_mark(parts[2])):
            if mark in parts[2]:
                decimal.add(mark)
            if _OTHER_MARK[mark] in parts[2]:
                thousands.add(_OTHER_MARK[mark])
    return decimal, thousands
