"""A small instance's programs, whole and exact. Each starts from the optimum of one above it."""

from collections import deque
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from math import gcd
from typing import NamedTuple

from exactefs.lp.dual import DualTableau
from exactefs.solvers.bounds.capped import CappedRow, Row
from exactefs.solvers.bounds.multipliers import Bounded, Multipliers, Prices
from exactefs.solvers.bounds.relaxation import FEW_ROWS, MixedContract, rows_to_add
from exactefs.solvers.problem import ZERO, Column, SolverProblem
from exactefs.solvers.tree.subproblems import Subproblem, contains, usable_rows

KEPT_PROGRAMS = 100


class _Program(NamedTuple):
    subproblem: Subproblem
    tableau: DualTableau
    rows: dict[int, tuple[Row, int]]  # by slack: the row, and what it was multiplied by


class SmallPrograms:
    """The variables are the columns, each over a scale that makes it whole, then the subsidies."""

    def __init__(self, problem: SolverProblem, poll: Callable[[], None]) -> None:
        self.problem, self.poll = problem, poll
        self.columns: list[tuple[Column, int, list[int]]] = []  # with its scale, and all gains
        objective, mixtures = [], []
        for task, lines in enumerate(problem.tasks):
            (shares, places), mixture = lines.kinks, {}
            for place, share in enumerate(shares):
                gains, bottom = lines.gains(share), share.denominator
                for owner in lines.able:
                    if places[owner] <= place:
                        mixture[len(self.columns)] = scale = lines.scale * bottom
                        self.columns.append(((task, owner, place), scale, gains))
                        objective.append(lines.welfare[owner] * bottom - gains[owner])
            mixtures.append(mixture)
        self.held: list[list[tuple[int, int, int, list[int]]]] = [[] for _ in range(problem.n)]
        for at, ((task, owner, _), scale, gains) in enumerate(self.columns):
            self.held[owner].append((at, task, scale, gains))
        self.pairs = [task * problem.n + owner for (task, owner, _), _, _ in self.columns]
        self.paid = range(len(objective), len(objective) + problem.n * problem.notion.subsidies)
        tableau = DualTableau(objective + [-1] * len(self.paid), mixtures)
        if problem.budget is not None:
            top, bottom = problem.budget.as_integer_ratio()
            tableau.add_row(dict.fromkeys(self.paid, bottom), top)
        self.top = _Program(Subproblem(b"\1" * problem.n * problem.m), tableau, {})
        self.open: deque[_Program] = deque(maxlen=KEPT_PROGRAMS)
        self.has_all_rows = not problem.notion.leaves_out and len(problem.rows.keys) <= FEW_ROWS
        if self.has_all_rows:
            self._add(self.top, usable_rows(problem, self.top.subproblem))

    def relax(
        self, subproblem: Subproblem, threshold: Fraction
    ) -> tuple[Bounded, MixedContract | None]:
        """The bound, and the optimum unless the bound closes the subproblem. Nothing is struck."""
        above = next((x for x in self.open if contains(x.subproblem, subproblem)), self.top)
        banned = [at for at, pair in enumerate(self.pairs) if not subproblem.allowed[pair]]
        program = _Program(subproblem, above.tableau.without(banned), above.rows.copy())
        tableau = program.tableau
        self._add(program, subproblem.left_out[len(above.subproblem.left_out) :])
        while True:
            if (ray := tableau.descend(threshold, self.poll)) is not None:
                prices = Prices(self.problem, subproblem, _multipliers(program, 0, ray))
                return prices.scaled_to_close(threshold), None
            multipliers = _multipliers(program, tableau.per, tableau.reduced_costs())
            if (bound := tableau.value()) <= threshold:
                return Bounded(multipliers, bound, None), None
            point = self._point(tableau)
            present = [row for row, _ in program.rows.values()]
            if self.has_all_rows or not (
                rows := rows_to_add(self.problem, subproblem, point, present)
            ):
                self.open.appendleft(program)
                return Bounded(multipliers, bound, subproblem.allowed), point
            self._add(program, rows)

    def _add(self, program: _Program, rows: Sequence[Row]) -> None:
        whole, relieves = self.problem.rows, self.problem.notion.leaves_out
        for row in rows:
            views, subsidies, constant = whole[row]
            limit, factor = constant.numerator * whole.per, constant.denominator
            entries = {self.paid[agent]: -rate * factor for agent, rate in subsidies}
            if relieves:
                views, (viewer, holder, rate) = views[:1], views[1]
                if isinstance(row, CappedRow):
                    limit, factor = -rate * row.cap * row.size[0], row.size[1]
                for at, task, scale, gains in self.held[holder]:
                    if isinstance(row, CappedRow):
                        entries[at] = -rate * row.exact_charge(task, gains[viewer], scale)
                    elif task != row[2]:
                        entries[at] = -rate * gains[viewer]
            for viewer, holder, rate in views:
                for at, _, _, gains in self.held[holder]:
                    entries[at] = entries.get(at, 0) - rate * factor * gains[viewer]
            program.rows[program.tableau.add_row(entries, limit)] = row, factor * whole.per

    def _point(self, tableau: DualTableau) -> MixedContract:
        mix, subsidies = {}, [ZERO] * self.problem.n
        for at, value in tableau.point().items():
            if at < len(self.columns):
                column, scale, _ = self.columns[at]
                mix[column] = Fraction(value * scale, tableau.per)
            elif at in self.paid:
                subsidies[at - self.paid.start] = Fraction(value, tableau.per)
        return MixedContract(mix, subsidies)


def _multipliers(program: _Program, unit: int, by_slack: Mapping[int, int]) -> Multipliers:
    rows = program.rows.items()
    weights = {row: by_slack[x] * factor for x, (row, factor) in rows if x in by_slack}
    shared = gcd(unit, *weights.values()) or 1
    return Multipliers(unit // shared, {row: weight // shared for row, weight in weights.items()})
