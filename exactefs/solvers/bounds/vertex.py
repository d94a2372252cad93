"""The exact vertex and duals of a suggested basis. They are only candidates until checked."""

from collections import Counter
from fractions import Fraction
from math import lcm
from typing import Any

from flint import fmpq, fmpq_mat, fmpz_mat

from exactefs.solvers.bounds.multipliers import Multipliers, from_fractions
from exactefs.solvers.bounds.relaxation import Basis, Entries, MixedContract
from exactefs.solvers.problem import ONE, ZERO, SolverProblem


class Vertex:
    """Most tasks have one basic column, at weight 1, so the system to solve is small."""

    def __init__(self, problem: SolverProblem, basis: Basis) -> None:
        self.problem, self.basis = problem, basis
        self.entries = Entries(problem, basis.tight)
        counts = Counter(task for task, _, _ in basis.columns)
        self.whole = [column for column in basis.columns if counts[column[0]] == 1]
        self.mixed = [column for column in basis.columns if counts[column[0]] > 1]
        self.unknowns = [
            *map(self.entries.scaled, self.mixed),
            *map(self.entries.subsidy, basis.paid),
        ]
        self.mixing_rows = [task for task in counts if counts[task] > 1]
        self.envy_rows = range(problem.m, problem.m + len(basis.tight))
        self.rows = [*self.mixing_rows, *self.envy_rows]
        self.budget = [problem.budget] if basis.spent and problem.budget is not None else []
        self.rows += [self.entries.budget_row] * len(self.budget)

    def point(self) -> MixedContract | None:
        used: dict[int, list[tuple[int, int]]] = {row: [] for row in self.envy_rows}
        for column in self.problem.watching(self.whole):
            entries = self.entries.scaled(column)[1]
            per = entries.pop(column[0])
            for row, entry in entries.items():
                used[row].append((entry, per))
        room = [self.entries.limits[row] - self.problem.total(parts) for row, parts in used.items()]
        matrix = [[column.get(row, 0) for _, column in self.unknowns] for row in self.rows]
        values = _solve(
            self.problem,
            matrix,
            [ONE] * len(self.mixing_rows) + room + self.budget,
            len(self.unknowns),
        )
        if values is None:
            return None
        mix = dict.fromkeys(self.whole, ONE)
        for column, (_, entries), value in zip(self.mixed, self.unknowns, values, strict=False):
            mix[column] = value * entries[column[0]]
        paid = dict(zip(self.basis.paid, values[len(self.mixed) :], strict=False))
        return MixedContract(mix, [paid.get(agent, ZERO) for agent in range(self.problem.n)])

    def multipliers(self) -> Multipliers | None:
        matrix = [[column.get(row, 0) for row in self.rows] for _, column in self.unknowns]
        duals = _solve(
            self.problem, matrix, [Fraction(cost) for cost, _ in self.unknowns], len(self.rows)
        )
        if duals is None:
            return None
        return from_fractions(
            dict(zip(self.basis.tight, duals[len(self.mixing_rows) :], strict=False))
        )


def _solve(
    problem: SolverProblem, matrix: list[list[int]], right: list[Fraction], width: int
) -> list[Fraction] | None:
    """A solution of a system that a degenerate basis may leave not square, or None."""
    if not matrix:
        return [ZERO] * width
    per = 1 if problem.long else lcm(*[x.denominator for x in right])
    if problem.long:
        reduced = _eliminated(
            problem,
            [[*row, fmpq(*x.as_integer_ratio())] for row, x in zip(matrix, right, strict=True)],
        )
    else:
        reduced = fmpz_mat(
            [
                [*row, x.numerator * (per // x.denominator)]
                for row, x in zip(matrix, right, strict=True)
            ]
        ).rref()[0]
    values, lead = [ZERO] * width, 0
    for row in problem.watching(range(len(matrix))):
        while lead <= width and not reduced[row, lead]:
            lead += 1
        if lead == width:
            return None
        if lead < width:
            value = reduced[row, width] / fmpq(reduced[row, lead] * per)
            values[lead] = Fraction(int(value.p), int(value.q))
    return values


def _eliminated(problem: SolverProblem, entries: list[list[Any]]) -> Any:
    """The reduced row echelon form, a row at a time, since flint's own cannot be stopped."""
    waiting = [fmpq_mat([row]) for row in entries]
    done: list[Any] = []
    for column in range(len(entries[0])):
        if (at := next((at for at, row in enumerate(waiting) if row[0, column]), None)) is not None:
            lead = waiting.pop(at)
            lead /= lead[0, column]
            waiting, done = (
                [row - lead * row[0, column] for row in problem.watching(rows)]
                for rows in (waiting, done)
            )
            done.append(lead)
    return fmpq_mat([row.entries() for row in done + waiting])
