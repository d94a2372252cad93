"""A subproblem's linear program, in which a task may mix columns, solved in exact arithmetic."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from exactefs.lp.simplex import Exact, Infeasible, LinearProgram, Optimal, maximise
from exactefs.solvers.bounds.capped import (
    CappedRow,
    Holding,
    Row,
    common_denominator,
    holds,
    missed_rows,
)
from exactefs.solvers.bounds.multipliers import Bounded, Prices, as_ray, from_fractions
from exactefs.solvers.problem import ZERO, Column, SolverProblem
from exactefs.solvers.tree.subproblems import Subproblem, usable_rows

FEW_ROWS = 12  # up to here, starting with every row and column beats adding them as needed
FEW_PAIRS = 12
LEAST_MISS = 100  # in steps; a capped row that is missed by less is no help


class Basis(NamedTuple):
    columns: Sequence[Column] = ()
    paid: Sequence[int] = ()  # agents whose subsidy is basic
    tight: Sequence[Row] = ()
    spent: bool = False  # is the budget's row tight?


class MixedContract(NamedTuple):
    mix: Mapping[Column, Fraction]
    subsidies: Sequence[Fraction]


class Relaxed(NamedTuple):
    bounded: Bounded
    point: MixedContract | None  # the optimum, unless the bound closes the subproblem
    basis: Basis


class Entries:
    """Columns of the program, whose row k mixes task k.

    The notion's rows follow, negated and times their `per`, and then any budget's.
    """

    def __init__(self, problem: SolverProblem, rows: Sequence[Row]) -> None:
        self.problem, self.budget_row = problem, problem.m + len(rows)
        # By holder: a row's place, the viewer, the rate of its gain, and any task left out.
        self.viewed: list[list[tuple[int, int, int, int | None]]] = [[] for _ in range(problem.n)]
        self.capped: dict[int, list[tuple[int, int, CappedRow]]] = {}  # by holder
        self.paid: list[dict[int, int]] = [{} for _ in range(problem.n)]
        self.limits: list[Exact] = [1] * problem.m
        whole, relieves = problem.rows, problem.notion.leaves_out
        for at, row in enumerate(rows, problem.m):
            views, subsidies, constant = whole[row]
            limit = constant * whole.per
            if relieves:
                views, (viewer, holder, rate) = views[:1], views[1]
                if isinstance(row, CappedRow):
                    self.capped.setdefault(holder, []).append((at, -rate, row))
                    limit = -rate * row.limit
                else:
                    self.viewed[holder].append((at, viewer, -rate, row[2]))
            for viewer, holder, rate in views:
                self.viewed[holder].append((at, viewer, -rate, None))
            for agent, rate in subsidies:
                self.paid[agent][at] = -rate
            self.limits.append(limit)
        self.finer = {j: common_denominator(x[2] for x in own) for j, own in self.capped.items()}
        if problem.budget is not None:
            self.limits.append(problem.budget)

    def scaled(self, column: Column) -> tuple[int, dict[int, int]]:
        """The revenue and the entries, times the factor that shows in the task's own row."""
        task, owner, place = column
        lines = self.problem.tasks[task]
        share = lines.kinks[0][place]
        gains, per = lines.gains(share), lines.scale * share.denominator
        entries: dict[int, int] = {}
        for at, viewer, rate, left_out in self.viewed[owner]:
            if gains[viewer] and left_out != task:
                entries[at] = entries.get(at, 0) + rate * gains[viewer]
        entries[task] = per
        earned = lines.welfare[owner] * share.denominator - gains[owner]
        if owner not in self.capped:
            return earned, entries
        finer = self.finer[owner]
        entries = {at: entry * finer for at, entry in entries.items()}
        for at, rate, row in self.capped[owner]:
            charge = row.exact_charge(task, gains[row.viewer], per) * (finer // row.size[1])
            entries[at] = entries.get(at, 0) + rate * charge
        return earned * finer, entries

    def subsidy(self, agent: int) -> tuple[int, dict[int, int]]:
        if self.problem.budget is None:
            return -1, self.paid[agent]
        return -1, self.paid[agent] | {self.budget_row: 1}


def relax(
    problem: SolverProblem,
    subproblem: Subproblem,
    threshold: Fraction,
    basis: Basis,
    poll: Callable[[], None],
) -> Relaxed:
    """Solve the subproblem's program, adding rows and columns as they turn out to matter."""
    usable = usable_rows(problem, subproblem)
    rows: list[Row] = [row for row in basis.tight if holds(problem, subproblem, row)]
    if len(usable) <= FEW_ROWS:
        rows = list(dict.fromkeys([*usable, *rows]))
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
            prices = Prices(problem, subproblem, from_fractions(duals, problem.rows.per))
            bounded = prices.bounded(threshold)
            if bounded.allowed is None:
                return Relaxed(bounded, None, basis)
            if bounded.bound == result.value:  # no column is missing
                assert point is not None
                if not (missed := rows_to_add(problem, subproblem, point, rows)):
                    return Relaxed(bounded, point, basis)
                rows = rows + missed
                continue
        present = set(columns)
        columns += [column for column in prices.best if column not in present]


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
    rows: list[Row],
    basis: Basis,
    poll: Callable[[], None],
) -> tuple[Optimal | Infeasible, MixedContract | None, Basis]:
    entries, m = Entries(problem, rows), problem.m
    payable = range(problem.n if problem.notion.subsidies else 0)
    built = [*map(entries.scaled, problem.watching(columns)), *map(entries.subsidy, payable)]
    program = LinearProgram(
        [cost for cost, _ in built], [column for _, column in built], entries.limits, m
    )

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
        for at, x in problem.watching(result.point.items())
        if at < width
    }
    subsidies = [result.point.get(width + agent, ZERO) for agent in range(problem.n)]
    return result, MixedContract(mix, subsidies), found


def rows_to_add(
    problem: SolverProblem, subproblem: Subproblem, point: MixedContract, present: Iterable[Row]
) -> list[Row]:
    """Of the rows that hold in the subproblem, the most violated for each first agent."""
    rows: list[Row] = [*usable_rows(problem, subproblem)]
    if problem.notion.leaves_out:
        # A cap of 0 ends the search where every task of the holder is counted, at any scale.
        pairs = dict.fromkeys(row[:2] for row in subproblem.counted)
        rows += [CappedRow(i, j, (1, 1), 0, (), subproblem.counted_by(i, j)) for i, j in pairs]
        rows += _capped_rows(problem, subproblem, point)
    known = set(present)
    rows = [row for row in rows if row not in known]
    if not rows:
        return []
    entries = Entries(problem, rows)
    excess = {
        at: [(-entries.limits[at]).as_integer_ratio()]
        for at in range(problem.m, entries.budget_row)
    }
    built = [(entries.scaled(column)[1], column[0], x) for column, x in point.mix.items()]
    built += [(entries.subsidy(j)[1], -1, x) for j, x in enumerate(point.subsidies) if x]
    for scaled, task, weight in problem.watching(built):
        top, bottom = weight.numerator, weight.denominator * scaled.get(task, 1)
        for at, entry in scaled.items():
            if at in excess:
                excess[at].append((top * entry, bottom))
    worst: dict[int, tuple[Fraction, Row]] = {}
    for row, parts in zip(rows, excess.values(), strict=True):
        if (amount := problem.total(parts)) > worst.get(row[0], (0,))[0]:
            worst[row[0]] = amount, row
    return [worst[agent][1] for agent in sorted(worst)]


def _capped_rows(problem: SolverProblem, subproblem: Subproblem, point: MixedContract) -> list[Row]:
    (down, up), zooms = problem.step.as_integer_ratio(), problem.zooms
    mix: list[Holding] = []
    places: dict[tuple[int, int], tuple[int, int]] = {}  # where an agent has a rounded gain
    for (task, owner, place), weight in point.mix.items():
        if part := float(weight):
            lines = problem.tasks[task]
            share = lines.kinks[0][place]
            per = down * lines.scale * share.denominator
            gains = [
                (x * up << zoom) // per for x, zoom in zip(lines.gains(share), zooms, strict=True)
            ]
            mix.append((task, owner, part, gains))
            places.update(dict.fromkeys(enumerate(gains), (task, place)))

    def exact_gain(agent: int, steps: int) -> Fraction | None:
        return problem.gain(agent, *places[agent, steps]) if (agent, steps) in places else None

    rows = missed_rows(problem, subproblem, mix, LEAST_MISS)
    return [row.sharpened(exact_gain) if isinstance(row, CappedRow) else row for row in rows]
