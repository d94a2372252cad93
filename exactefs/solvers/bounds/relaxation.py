"""A subproblem's linear program, in which a task may mix columns, solved in exact arithmetic."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from exactefs.lp.simplex import Exact, Infeasible, LinearProgram, Optimal, maximise
from exactefs.solvers.bounds.multipliers import Bounded, Prices, as_ray, from_fractions
from exactefs.solvers.problem import ZERO, Column, EnvyRow, SolverProblem
from exactefs.solvers.tree.subproblems import Subproblem, usable_rows

FEW_ROWS = 12  # up to here, starting with every row and column beats adding them as needed
FEW_PAIRS = 12


class Basis(NamedTuple):
    columns: Sequence[Column] = ()
    paid: Sequence[int] = ()  # agents whose subsidy is basic
    tight: Sequence[EnvyRow] = ()
    spent: bool = False  # is the budget's row tight?


class MixedContract(NamedTuple):
    mix: Mapping[Column, Fraction]
    subsidies: Sequence[Fraction]


class Relaxed(NamedTuple):
    bounded: Bounded
    point: MixedContract | None  # the optimum, unless the bound closes the subproblem
    basis: Basis


class Entries:
    """Columns of the program. Row k mixes task k; row m + r says that envy row r is at most ε.

    A budget's row is the last.
    """

    def __init__(self, problem: SolverProblem, rows: Sequence[EnvyRow]) -> None:
        self.problem, self.budget_row = problem, problem.m + len(rows)
        self.viewing: list[list[int]] = [[] for _ in range(problem.n)]
        self.viewed: list[list[tuple[int, int, int | None]]] = [[] for _ in range(problem.n)]
        for at, (viewer, holder, left_out) in enumerate(rows, problem.m):
            self.viewing[viewer].append(at)
            self.viewed[holder].append((at, viewer, left_out))

    def scaled(self, column: Column) -> tuple[int, dict[int, int]]:
        """The revenue and the entries, times the factor that shows in the task's own row."""
        task, owner, _ = column
        lines, share = self.problem.tasks[task], self.problem.share(column)
        gains = lines.gains(share)
        entries = {at: gains[i] for at, i, out in self.viewed[owner] if out != task and gains[i]}
        if gains[owner]:
            entries.update(dict.fromkeys(self.viewing[owner], -gains[owner]))
        entries[task] = lines.scale * share.denominator
        return lines.welfare[owner] * share.denominator - gains[owner], entries

    def subsidy(self, agent: int) -> tuple[int, dict[int, int]]:
        entries = dict.fromkeys(self.viewing[agent], -1)
        if self.problem.budget is not None:
            entries[self.budget_row] = 1
        return -1, entries | {at: 1 for at, _, _ in self.viewed[agent]}


def relax(
    problem: SolverProblem,
    subproblem: Subproblem,
    threshold: Fraction,
    basis: Basis,
    poll: Callable[[], None],
) -> Relaxed:
    """Solve the subproblem's program, adding rows and columns as they turn out to matter."""
    usable = usable_rows(problem, subproblem)
    known = set(usable)
    rows = usable if len(usable) <= FEW_ROWS else [row for row in basis.tight if row in known]
    columns = _first_columns(problem, subproblem, basis)
    while True:
        poll()
        result, point, basis = _solve(problem, columns, rows, basis, poll)
        if isinstance(result, Infeasible):
            ray = as_ray(dict(zip(rows, result.weights[problem.m :], strict=False)))
            prices = Prices(problem, subproblem, ray)
            if prices.total(threshold) < 0:
                return Relaxed(prices.scaled_to_close(threshold), None, basis)
        else:
            duals = dict(zip(rows, result.duals[problem.m :], strict=False))
            prices = Prices(problem, subproblem, from_fractions(duals))
            bounded = prices.bounded(threshold)
            if bounded.allowed is None:
                return Relaxed(bounded, None, basis)
            if bounded.bound == result.value:  # no column is missing
                assert point is not None
                if not (missed := _missed_rows(problem, point, known.difference(rows))):
                    return Relaxed(bounded, point, basis)
                rows = rows + missed
                continue
        present = set(columns)
        best = (max(values, key=values.__getitem__) for values in prices.values)
        columns += [column for column in best if column not in present]


def _first_columns(problem: SolverProblem, subproblem: Subproblem, basis: Basis) -> list[Column]:
    columns = [
        (k, j, place) for k, j, place in basis.columns if subproblem.allowed[k * problem.n + j]
    ]
    few = subproblem.allowed.count(1) <= FEW_PAIRS and problem.n**2 <= FEW_ROWS + problem.n
    covered = {task for task, _, _ in columns}
    for k, lines in enumerate(problem.tasks):
        shares, places = lines.kinks
        # By wage: at the lowest, nobody gains, so the first columns are fair if they are allowed.
        owners = [j for j in places if subproblem.allowed[k * problem.n + j]]
        if few:
            columns += [(k, j, at) for j in owners for at in range(places[j], len(shares))]
        elif k not in covered:
            columns.append((k, owners[0], places[owners[0]]))
    return list(dict.fromkeys(columns))


def _solve(
    problem: SolverProblem,
    columns: list[Column],
    rows: list[EnvyRow],
    basis: Basis,
    poll: Callable[[], None],
) -> tuple[Optimal | Infeasible, MixedContract | None, Basis]:
    entries, m = Entries(problem, rows), problem.m
    payable = range(problem.n if problem.notion.subsidies else 0)
    built = [*map(entries.scaled, columns), *map(entries.subsidy, payable)]
    limits: list[Exact] = [1] * m + [problem.epsilon] * len(rows)
    if problem.budget is not None:
        limits.append(problem.budget)
    program = LinearProgram([cost for cost, _ in built], [column for _, column in built], limits, m)

    width, tight = len(columns), set(basis.tight)
    position = {column: at for at, column in enumerate(columns)}
    start = {position[column]: column[0] for column in basis.columns if column in position}
    covered = set(start.values())
    for at, (task, _, _) in enumerate(columns):
        if task not in covered:
            start[at] = task
            covered.add(task)
    slacks = [len(built) + at for at, row in enumerate(rows, m) if row not in tight]
    if not basis.spent:
        slacks.append(len(built) + entries.budget_row)
    result = maximise(program, [*start, *(width + agent for agent in basis.paid), *slacks], poll)
    assert isinstance(result, Optimal | Infeasible), "revenue is bounded by OPT"

    basic = set(result.basis)
    found = Basis(
        [column for at, column in enumerate(columns) if at in basic],
        [agent for agent in payable if width + agent in basic],
        [row for at, row in enumerate(rows, m) if len(built) + at not in basic],
        problem.budget is not None and len(built) + entries.budget_row not in basic,
    )
    if isinstance(result, Infeasible):
        return result, None, found
    mix = {
        columns[at]: x * built[at][1][columns[at][0]]
        for at, x in result.point.items()
        if at < width
    }
    subsidies = [result.point.get(width + agent, ZERO) for agent in range(problem.n)]
    return result, MixedContract(mix, subsidies), found


def _missed_rows(
    problem: SolverProblem, point: MixedContract, candidates: Iterable[EnvyRow]
) -> list[EnvyRow]:
    """Each viewer's most violated row."""
    rows = sorted(candidates)
    if not rows:
        return []
    entries = Entries(problem, rows)
    envy = {
        at: point.subsidies[holder] - point.subsidies[viewer] - problem.epsilon
        for at, (viewer, holder, _) in enumerate(rows, problem.m)
    }
    for column, weight in point.mix.items():
        scaled = entries.scaled(column)[1]
        rate = weight / scaled.pop(column[0])
        for at, entry in scaled.items():
            envy[at] += rate * entry
    worst = [max(own, key=envy.__getitem__) for own in entries.viewing if own]
    return [rows[at - problem.m] for at in worst if envy[at] > 0]
