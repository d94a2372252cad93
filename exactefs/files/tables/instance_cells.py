"""The cells of an instance by agent and task, and the removal of those that are summaries."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import chain

from exactefs.files.sheets.cells import SheetCell, Unusable, is_missing
from exactefs.files.source import Notes
from exactefs.files.tables.asides import SUMMARY, note_summary, some, summarises
from exactefs.files.tables.cell_numbers import NumberReader
from exactefs.model import limits
from exactefs.model.errors import InputError, quoted

PER_PAIR = ("probability", "cost")

Pair = tuple[str, str]


@dataclass
class InstanceCells:
    """The cells found so far. Agents and tasks are in the order of first appearance."""

    agents: dict[str, None] = field(default_factory=dict)
    tasks: dict[str, None] = field(default_factory=dict)
    pairs: dict[str, dict[Pair, SheetCell]] = field(default_factory=dict)  # by quantity
    rewards: list[tuple[Pair, SheetCell]] = field(default_factory=list)  # the agent may be ""
    weights: list[tuple[str, SheetCell]] = field(default_factory=list)  # by agent
    text_columns: set[str] = field(default_factory=set)  # of a matrix, without a single number
    margins: set[str] = field(default_factory=set)  # the last row and column of each matrix
    subtotals: set[str] = field(default_factory=set)  # which come more than once

    def meet(self, agents: Iterable[str], tasks: Iterable[str]) -> None:
        self.agents.update(dict.fromkeys(agents))
        self.tasks.update(dict.fromkeys(tasks))
        limits.check_size(len(self.agents), len(self.tasks))

    def add(self, quantity: str, found: Iterable[tuple[Pair, SheetCell]]) -> None:
        cells = self.pairs.setdefault(quantity, {})
        for pair, cell in found:
            if (earlier := cells.setdefault(pair, cell)) is cell:
                continue
            if not (totals := [x for x in pair if SUMMARY.fullmatch(x) and "total" in x.lower()]):
                raise InputError(
                    f"{cell.spot}: agent {quoted(pair[0])} and task {quoted(pair[1])} appear "
                    f"twice, here and at {earlier.spot}. Keep one."
                )
            self.subtotals.update(totals)

    def every_cell(self) -> Iterable[SheetCell]:
        rewards = (cell for _, cell in self.rewards)
        return chain(*(cells.values() for cells in self.pairs.values()), rewards)

    def drop_asides(self, note: Notes) -> None:
        """Drop the columns of remarks, and the agents and tasks that are certainly summaries."""
        rewarded = {task for (_, task), _ in self.rewards}
        remarks = [x for x in self.tasks if x in self.text_columns and x not in rewarded]
        if remarks:
            note(f"these columns have no numbers and were not read: {some(remarks)}.")
        dropped: tuple[set[str], set[str]] = set(), set(remarks)
        for axis, names in enumerate((self.agents, self.tasks)):
            suspects = [x for x in names if SUMMARY.fullmatch(x) and x not in dropped[axis]]
            numbers = NumberReader(self.every_cell() if suspects else (), lambda _: None)
            read = []
            for name in suspects:
                if (axis and name not in rewarded) or self._is_summary(name, axis, numbers):
                    note_summary(name, note)
                    dropped[axis].add(name)
                else:
                    read.append(name)
            kind = ("agents", "tasks")[axis]
            for name in read[:10]:
                note(f"{quoted(name)} is read as one of the {kind}. Delete it if it is a summary.")
        if any(dropped):
            self._drop(*dropped)

    def _drop(self, agents: set[str], tasks: set[str]) -> None:
        def kept(cells: Iterable[tuple[Pair, SheetCell]]) -> list[tuple[Pair, SheetCell]]:
            return [(p, cell) for p, cell in cells if p[0] not in agents and p[1] not in tasks]

        self.agents = {name: None for name in self.agents if name not in agents}
        self.tasks = {name: None for name in self.tasks if name not in tasks}
        self.pairs = {name: dict(kept(cells.items())) for name, cells in self.pairs.items()}
        self.rewards = kept(self.rewards)

    def _is_summary(self, name: str, axis: int, numbers: NumberReader) -> bool:
        """Certain if it cannot be an agent or a task, or if it adds up all of the others."""
        peers, partners = (
            [x for x in names if not SUMMARY.fullmatch(x)]
            for names in (self.agents, self.tasks)[:: 1 - 2 * axis]
        )

        def cell_of(quantity: str, own: str, partner: str) -> SheetCell | None:
            cell = self.pairs[quantity].get((partner, own) if axis else (own, partner))
            return None if cell is None or is_missing(cell.text) else cell

        filled = [
            (quantity, partner, cell)
            for quantity in PER_PAIR
            for partner in partners
            if (cell := cell_of(quantity, name, partner))
        ]
        is_lopsided = len({quantity for quantity, _, _ in filled}) == 1
        if (
            name in self.subtotals
            or is_lopsided
            or any(type(c.text) is Unusable for *_, c in filled)
        ):
            return True
        adds_up, largest = len(peers) > 1, Fraction(0)
        for quantity, partner, cell in filled:
            others = filter(None, (cell_of(quantity, peer, partner) for peer in peers))
            try:
                value, *rest = (numbers.number(each, "total") for each in (cell, *others))
            except InputError:
                return False  # which is reported when the cell is read
            if quantity == "probability" and 1 < value <= len(peers):
                return True
            adds_up &= bool(rest) and summarises(cell.text, value, rest, name in self.margins)
            largest = max(largest, value)
        return adds_up and largest > 0
