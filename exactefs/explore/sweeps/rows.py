"""A sweep's columns, and the row of one instance."""

import json
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from hashlib import sha256
from math import ceil
from time import monotonic
from typing import NamedTuple

from exactefs.explore.language import NO_VALUE, InstanceFormula, read_formula
from exactefs.explore.quantities import PREFERENCES, Quantities
from exactefs.explore.sweeps.items import Member, SweepItem
from exactefs.files.text.csv_text import safe_cell
from exactefs.language.reals import approximate
from exactefs.model.errors import InputError, quoted
from exactefs.model.instance import Instance, profitable
from exactefs.model.numbers import decimal_text, exact_text
from exactefs.system.clock import Clock, Stopped
from proofs_check.algebra.syntax import cut_at_commas, walk

LEADING = ("instance", "family", "agents", "tasks", "seed", "status")
TRAILING = ("note", "fingerprint")
LABEL, STATUS, NOTE = 0, 5, -2
DECIMAL_DIGITS = 15
BATCH_SECONDS = 0.25

SweepRow = tuple[str, ...]


class Request(NamedTuple):
    """What a worker needs for one row. It may be on a machine that cannot see the files."""

    label: str
    identity: str
    source: Member | Instance | InputError


def to_request(item: SweepItem) -> Request:
    label, identity = text_cell(item.label), item.identity()
    if isinstance(item, Member):
        return Request(label, identity, item)
    try:
        return Request(label, identity, item.load())
    except InputError as error:
        # The folder's name is left out, so that the row is the same from wherever it is run.
        return Request(
            label, identity, InputError(str(error).replace(str(item.path), item.label, 1))
        )


def text_cell(text: str) -> str:
    """Text that stays on its line, is valid UTF-8, and is no formula to a spreadsheet."""
    return safe_cell("".join(c if c.isprintable() else ascii(c)[1:-1] for c in text))


@dataclass(frozen=True)
class Columns:
    formulas: tuple[InstanceFormula, ...]
    drop_unprofitable: bool
    time_limit: float | None  # for each instance
    gap: Fraction | None = None

    def __post_init__(self) -> None:
        names = {node.name for formula in self.formulas for node in walk(formula.tree)}
        if self.gap and (exact := sorted(names & PREFERENCES.keys())):
            raise InputError(f"{exact[0]} needs the optimum itself, so it cannot go with --gap.")

    @property
    def header(self) -> SweepRow:
        names = [text_cell(formula.label) for formula in self.formulas]
        return (*LEADING, *(name + end for name in names for end in ("", "_decimal")), *TRAILING)

    def fingerprint(self, identity: str, cells: Sequence[str], spent: str) -> str:
        """Ties a row's cells to its instance and to the settings that decide them."""
        gap = [exact_text(self.gap)] if self.gap else []
        facts = json.dumps(
            [self.header, self.drop_unprofitable, identity + spent, list(cells), *gap]
        )
        # The letter keeps a spreadsheet from reading digits such as 12e45 as a number.
        return "f" + sha256(facts.encode()).hexdigest()[:11] + spent

    def deserves_more_time(self, row: SweepRow) -> bool:
        """An undecided row's fingerprint ends in `@` and the seconds that it was given."""
        spent = float(row[-1].partition("@")[2] or 0)
        return row[STATUS] == "undecided" and (self.time_limit is None or self.time_limit > spent)

    def row(self, request: Request, stop: Callable[[], bool] | None = None) -> SweepRow:
        source, size = request.source, ["", ""]
        try:
            if isinstance(source, InputError):
                raise source
            instance = source.load() if isinstance(source, Member) else source
            instance = profitable(instance, self.drop_unprofitable)
            size = [str(len(instance.agents)), str(len(instance.tasks))]
            status, values, note = self._values(instance, stop)
        except InputError as error:
            status, values, note = "error", ["", ""] * len(self.formulas), str(error)
            note = note.partition("\n  ")[0]  # without the caret under an expression
        family, seed = (source.family, source.seed) if isinstance(source, Member) else ("", None)
        leading = [request.label, family, *size, "" if seed is None else str(seed), status]
        cells = [*leading, *values, text_cell(note)]
        spent = f"@{float(self.time_limit or 0)}" if status == "undecided" else ""
        return (*cells, self.fingerprint(request.identity, cells, spent))

    def _values(
        self, instance: Instance, stop: Callable[[], bool] | None
    ) -> tuple[str, list[str], str]:
        quantities = Quantities(instance, Clock(self.time_limit, stop).expired, self.gap)
        status, cells, note = "ok", [], ""
        for formula in self.formulas:
            try:
                value = formula.value(quantities)
                decimal = decimal_text(approximate(value), DECIMAL_DIGITS)
            except Stopped:
                status, note = "undecided", f"not proved within {float(self.time_limit or 0)} s"
                cells += ["", ""]
            except NO_VALUE as error:
                if status == "ok":
                    status, note = "undefined", f"{formula.label}: {error}"
                cells += ["", ""]
            else:
                cells += [exact_text(value) if isinstance(value, Fraction) else "", decimal]
        if status == "ok" and (gap := quantities.optima.widest_gap):
            status, note = "feasible", f"gap {decimal_text(Fraction(ceil(10_000 * gap), 100))}%"
        return status, cells, note

    def some_rows(
        self, requests: Sequence[Request], stop: Callable[[], bool] | None = None
    ) -> list[SweepRow]:
        """Rows for the first requests. Quick ones share a trip, and none waits long to be saved."""
        rows, start = [], monotonic()
        for request in requests:
            rows.append(self.row(request, stop))
            if monotonic() - start > BATCH_SECONDS:
                break
        return rows


def read_quantities(quantities: str | Iterable[str]) -> tuple[InstanceFormula, ...]:
    texts = [quantities] if isinstance(quantities, str) else quantities
    formulas = tuple(
        read_formula(part, "quantities", condition=False) for text in texts for part in _split(text)
    )
    names = [formula.label for formula in formulas]
    if not names:
        raise InputError("quantities: name at least one, such as efs.")
    for at, name in enumerate(names):
        if name in names[:at]:
            raise InputError(f"quantities: {quoted(name)} is named twice.")
    return formulas


def _split(text: str) -> list[str]:
    if not isinstance(text, str):
        raise InputError(f"quantities: expected text, found a {type(text).__name__}.")
    return [part.strip() for part in cut_at_commas(text)]
