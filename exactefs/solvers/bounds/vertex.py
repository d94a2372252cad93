"""The exact vertex and duals of a suggested basis. They are only candidates until checked."""

from collections import Counter
from fractions import Fraction
from math import lcm

from flint import fmpz_mat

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
        for column in self.whole:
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
    values = [ZERO] * width
    per = lcm(*[x.denominator for x in right])
    rows = [
        [*row, x.numerator * (per // x.denominator)] for row, x in zip(matrix, right, strict=True)
    ]
    if rows:
        reduced, divisor, rank = fmpz_mat(rows).rref()
        for row in problem.watching(reduced.tolist()[:rank]):
            lead = next(at for at, entry in enumerate(row) if entry)
            if lead == width:
                return None
            values[lead] = Fraction(int(row[width]), int(divisor) * per)
    return values
