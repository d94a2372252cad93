"""Maximise `c·x` subject to `A x <= b` (or `=` in some rows) and `x >= 0`, exactly.

A revised simplex method with sparse columns. Fractions go in and come out; inside, each row of
the basis inverse is integers over one denominator, which is several times faster.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from math import gcd, lcm
from typing import NamedTuple

Exact = Fraction | int
RIGHT = -1  # where a row of the inverse keeps the value of its basic variable
STALLS_BEFORE_BLAND = 12
LONG_BITS = 10_000  # past this, one row or column takes long enough to ask the clock again
LONG_COLUMN = 200  # entries; likewise


class LinearProgram(NamedTuple):
    objective: Sequence[Exact]
    columns: Sequence[Mapping[int, Exact]]  # each maps a row to its coefficient
    limits: Sequence[Exact]
    equalities: int = 0  # this many of the first rows hold with equality


class Optimal(NamedTuple):
    value: Fraction
    point: dict[int, Fraction]  # the variables that are not zero
    duals: list[Fraction]
    basis: list[int]  # column j is j, and the slack of row i is len(columns) + i


class Infeasible(NamedTuple):
    """Weights y, not negative on inequalities, with `y·A >= 0` and `y·b < 0`."""

    weights: list[Fraction]
    basis: list[int]


class Unbounded(NamedTuple):
    """There is a feasible `point`, and the objective can grow without end."""

    point: dict[int, Fraction]


def maximise(
    program: LinearProgram, basis: Iterable[int] = (), poll: Callable[[], None] | None = None
) -> Optimal | Infeasible | Unbounded:
    """Solve, starting from `basis`, which may be partial, singular or infeasible.

    `poll` is called before each pivot, and may raise to end the work.
    """
    tableau = _Tableau(program, poll)
    tableau.start_from(basis)
    if penalties := tableau.make_artificially_feasible():
        tableau.climb(penalties)
        if any(tableau.rows[row].get(RIGHT) for row in tableau.rows_of(penalties)):
            weights = tableau.duals(penalties)[:RIGHT]
            return Infeasible(weights, [x for x in tableau.basis if x != tableau.artificial])
    if not tableau.climb(tableau.costs, tableau.pinned):
        return Unbounded(tableau.point())
    *duals, value = tableau.duals(tableau.costs)
    basis = [x for x in tableau.basis if x != tableau.artificial]
    return Optimal(value, tableau.point(), duals, basis)


class _Tableau:
    """The inverse of the basis, for the program with every column scaled to integers."""

    def __init__(self, program: LinearProgram, poll: Callable[[], None] | None) -> None:
        self.poll = poll
        self.width, height = len(program.columns), len(program.limits)
        self.columns: list[Mapping[int, int]] = []
        self.costs: dict[int, int] = {}
        self.stretch: list[int] = []  # variable j of the program is this times the tableau's
        for j, (cost, column) in enumerate(zip(program.objective, program.columns, strict=True)):
            if poll is not None and len(column) > LONG_COLUMN:
                poll()
            stretch = lcm(cost.denominator, *[x.denominator for x in column.values()])
            self.stretch.append(stretch)
            self.columns.append(
                {i: x.numerator * (stretch // x.denominator) for i, x in column.items() if x}
            )
            if cost:
                self.costs[j] = cost.numerator * (stretch // cost.denominator)
        self.columns += [{i: 1} for i in range(height)]
        self.artificial = len(self.columns)
        # These must end at zero, and never enter the basis.
        self.pinned = {*range(self.width, self.width + program.equalities), self.artificial}
        self.basis = list(range(self.width, self.artificial))
        self.rows = [{i: x.denominator, RIGHT: x.numerator} for i, x in enumerate(program.limits)]
        self.per = [x.denominator for x in program.limits]

    def start_from(self, basis: Iterable[int]) -> None:
        wanted = dict.fromkeys(x for x in basis if 0 <= x < self.artificial)
        for variable in wanted:
            if variable < self.width:
                entries = self.entries(variable)
                row = next((i for i in entries if self.basis[i] not in wanted), None)
                if row is not None:
                    self.pivot(row, variable, entries)

    def make_artificially_feasible(self) -> dict[int, int]:
        """Lift all negative rows with one artificial variable; return the phase-one costs."""
        short = {i: -1 for i, row in enumerate(self.rows) if row.get(RIGHT, 0) < 0}
        for i in [i for i in short if self.basis[i] in self.pinned]:
            # An equality's slack may as well have the other sign.
            self.columns[self.basis[i]] = {self.basis[i] - self.width: -1}
            self.rows[i] = {key: -x for key, x in self.rows[i].items()}
            del short[i]
        if short:
            deepest = min(short, key=lambda i: Fraction(self.rows[i][RIGHT], self.per[i]))
            self.pivot(deepest, self.artificial, {i: -self.per[i] for i in short})
        stuck = self.rows_of(self.pinned)
        if any(self.rows[i].get(RIGHT) for i in stuck):
            return {self.basis[i]: -1 for i in stuck}
        return {}

    def rows_of(self, variables: Mapping[int, int] | set[int]) -> list[int]:
        return [i for i, variable in enumerate(self.basis) if variable in variables]

    def climb(self, costs: Mapping[int, int], at_zero: Iterable[int] = ()) -> bool:
        """Pivot to an optimum, and tell whether there is one.

        The steepest gain enters, until a run of degenerate pivots hands over to Bland's rule.
        That rule cannot cycle, and every other pivot raises the objective.
        """
        held, stalls = set(at_zero), 0
        while (entering := self.entering(costs, stalls >= STALLS_BEFORE_BLAND)) is not None:
            entries = self.entries(entering)
            row = self.leaving(entries, held)
            if row is None:
                return False
            stalls = 0 if self.rows[row].get(RIGHT) else stalls + 1
            self.pivot(row, entering, entries)
        return True

    def prices(self, costs: Mapping[int, int]) -> tuple[list[int], int]:
        """The duals as integers (and the objective last), over one denominator."""
        priced = self.rows_of(costs)
        per = 1
        for i in priced:
            self.watch(per := lcm(per, self.per[i]))
        prices = [0] * (len(self.rows) + 1)
        for i in priced:
            self.watch(per)
            factor = costs[self.basis[i]] * (per // self.per[i])
            for key, x in self.rows[i].items():
                prices[key] += factor * x
        return prices, per

    def entering(self, costs: Mapping[int, int], first: bool) -> int | None:
        prices, per = self.prices(costs)
        skipped, long = self.pinned.union(self.basis), per.bit_length() > LONG_BITS
        best, best_gain, best_stretch = None, 0, 1
        for j, column in enumerate(self.columns):
            if j in skipped:
                continue
            if long:
                self.watch(per)
            gain = costs.get(j, 0) * per
            for i, x in column.items():
                gain -= prices[i] * x
            if gain > 0:
                if first:
                    return j
                stretch = self.stretch[j] if j < self.width else 1
                if gain * best_stretch > best_gain * stretch:
                    best, best_gain, best_stretch = j, gain, stretch
        return best

    def entries(self, variable: int) -> dict[int, int]:
        """The variable's column in terms of the basis; entry i is over `per[i]`."""
        column, entries = self.columns[variable].items(), {}
        for i, row in enumerate(self.rows):
            total = 0
            for key, x in column:
                if key in row:
                    total += row[key] * x
            if total:
                entries[i] = total
        return entries

    def leaving(self, entries: Mapping[int, int], held: set[int]) -> int | None:
        best, best_room, best_rate = None, 0, 0
        for i, rate in entries.items():
            if self.basis[i] in held:
                return i  # it is at zero and must stay there; once out, it never returns
            if rate > 0:
                room = self.rows[i].get(RIGHT, 0)
                order = room * best_rate - best_room * rate
                if best is None or order < 0 or (order == 0 and self.basis[i] < self.basis[best]):
                    best, best_room, best_rate = i, room, rate
        return best

    def pivot(self, row: int, variable: int, entries: Mapping[int, int]) -> None:
        if self.poll is not None:
            self.poll()
        lead, rate = self.rows[row], entries[row]
        for i, entry in entries.items():
            if i != row:
                self.watch(rate)
                shared = gcd(rate, entry)
                keep, take = rate // shared, entry // shared
                changed = {key: x * keep for key, x in self.rows[i].items()}
                for key, x in lead.items():
                    changed[key] = changed.get(key, 0) - take * x
                self.store(i, changed, self.per[i] * keep)
        self.store(row, lead, rate)
        self.basis[row] = variable

    def store(self, row: int, values: Mapping[int, int], per: int) -> None:
        shared = gcd(per, *values.values()) * (1 if per > 0 else -1)
        self.rows[row] = {key: x // shared for key, x in values.items() if x}
        self.per[row] = per // shared

    def watch(self, number: int) -> None:
        if self.poll is not None and number.bit_length() > LONG_BITS:
            self.poll()

    def reduced(self, top: int, bottom: int) -> Fraction:
        self.watch(bottom)
        return Fraction(top, bottom)

    def point(self) -> dict[int, Fraction]:
        return {
            j: self.reduced(row[RIGHT] * self.stretch[j], per)
            for j, row, per in zip(self.basis, self.rows, self.per, strict=True)
            if j < self.width and row.get(RIGHT)
        }

    def duals(self, costs: Mapping[int, int]) -> list[Fraction]:
        """Each row's dual, and then the objective."""
        prices, per = self.prices(costs)
        return [self.reduced(price, per) for price in prices]
