"""The exact vertex and duals of a suggested basis. They are only candidates until checked."""

from collections import Counter
from fractions import Fraction
from math import lcm

from flint import fmpq, fmpz_mat

from exactefs.lp.elimination import echelon_form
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
        self.fairness_rows = range(problem.m, problem.m + len(basis.tight))
        self.rows = [*self.mixing_rows, *self.fairness_rows]
        self.budget = [problem.budget] if basis.spent and problem.budget is not None else []
        self.rows += [self.entries.budget_row] * len(self.budget)

    def point(self) -> MixedContract | None:
        used: dict[int, list[tuple[int, int]]] = {row: [] for row in self.fairness_rows}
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
        by_row = zip(self.basis.tight, duals[len(self.mixing_rows) :], strict=False)
        return from_fractions(dict(by_row), self.problem.rows.per)


def _solve(
    problem: SolverProblem, matrix: list[list[int]], right: list[Fraction], width: int
) -> list[Fraction] | None:
    """A solution of a system that a degenerate basis may leave not square, or None."""
    if not matrix:
        return [ZERO] * width
    per = 1 if problem.long else lcm(*[x.denominator for x in right])
    if problem.long:
        reduced = echelon_form(
            [[*row, fmpq(*x.as_integer_ratio())] for row, x in zip(matrix, right, strict=True)],
            problem.watching,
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
