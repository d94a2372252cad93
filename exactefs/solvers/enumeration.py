"""Proposition 5.3: one linear program for each allocation. The reference for `branch`.

Its rows are the checker's, so that a fault in those of the search cannot hide.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from math import prod

from exactefs.lp.simplex import Infeasible, LinearProgram, Optimal, maximise
from exactefs.model import limits
from exactefs.model.errors import LimitError
from exactefs.model.fairness import RowKey
from exactefs.model.instance import expected_rewards
from exactefs.model.numbers import decimal_text
from exactefs.solvers.bounds.exact import Incumbent
from exactefs.solvers.bounds.multipliers import (
    NO_MULTIPLIERS,
    Multipliers,
    Prices,
    as_ray,
    from_fractions,
)
from exactefs.solvers.problem import ONE, ZERO, SolverProblem
from exactefs.solvers.tree.nodes import Split, Tree, node_line
from exactefs.solvers.tree.subproblems import (
    Branch,
    Subproblem,
    children,
    give,
    is_empty,
    usable_rows,
)
from exactefs.system.clock import Stopped
from proofs_check.contract import IndexedContract, breaches


def allocation_program(
    problem: SolverProblem, owners: Sequence[int], rows: Sequence[RowKey]
) -> LinearProgram:
    """The variables are the shares, then the subsidies, then the rivals' gains.

    The notion's rows come first. The objective is the revenue less a constant.
    """
    n, m = problem.n, problem.m
    value, cost = expected_rewards(problem.instance), problem.instance.cost
    rivals = [(i, k) for k in range(m) for i in range(n) if i != owners[k]]
    gain = {pair: m + n + at for at, pair in enumerate(rivals)}
    constraints: list[tuple[dict[int, Fraction], Fraction]] = []  # each says: sum <= limit

    stated, relieves = problem.statement().rows, problem.notion.leaves_out
    for first, second, which in rows:
        row = stated[first, second, None if relieves else which]
        entries = {m + agent: -Fraction(rate) for agent, rate in row.subsidies.items()}
        limit = row.constant + row.tolerance * problem.epsilon
        for (viewer, holder), rate in row.views.items():
            for k in (k for k in range(m) if owners[k] == holder):
                if viewer == holder:
                    entries[k] = -rate * value[viewer][k]
                    limit -= rate * cost[viewer][k]
                elif not (relieves and k == which):
                    entries[gain[viewer, k]] = -Fraction(rate)
        constraints.append((entries, limit))
    for k, owner in enumerate(owners):
        constraints.append(({k: -value[owner][k]}, -cost[owner][k]))  # effort
        constraints.append(({k: ONE}, ONE))
    for i, k in rivals:
        constraints.append(({k: value[i][k], gain[i, k]: -ONE}, cost[i][k]))
    if problem.budget is not None:
        constraints.append((dict.fromkeys(range(m, m + n), ONE), problem.budget))

    objective = [-value[owners[k]][k] for k in range(m)] + [-ONE] * n + [ZERO] * len(rivals)
    columns: list[dict[int, Fraction]] = [{} for _ in objective]
    for at, (coefficients, _) in enumerate(constraints):
        for variable, coefficient in coefficients.items():
            columns[variable][at] = coefficient
    return LinearProgram(objective, columns, [limit for _, limit in constraints])


class Enumeration:
    """Visits every allocation in order; the programs' duals make the certificate."""

    def __init__(
        self, problem: SolverProblem, root: Subproblem, incumbent: Incumbent, tree: Tree
    ) -> None:
        self.problem, self.incumbent, self.tree = problem, incumbent, tree
        self.allocations = prod(len(root.owners(k, problem.n)) for k in range(problem.m))
        if self.allocations > limits.ALLOCATIONS:
            count = self.allocations
            raise LimitError(
                f"enumerate faces {f'{count:,}' if count < 10**15 else decimal_text(count, 3)} "
                f"allocations, past its limit of {limits.ALLOCATIONS:,}. Use --method branch."
            )
        self.pending = [(tree.reserve(1), Subproblem(root.allowed))]
        self.nodes = 0

    def run(self, poll: Callable[[], None]) -> None:
        try:
            while self.pending:
                poll()
                number, subproblem = self.pending[-1]
                result = self._visit(subproblem, poll)
                self.pending.pop()
                if isinstance(result, Multipliers):
                    self.tree.record(number, node_line(result))
                else:
                    below = self._children(subproblem, result)
                    first = self.tree.reserve(len(below))
                    self.tree.record(number, node_line(step=result), first, len(below))
                    self.pending += reversed(list(enumerate(below, first)))
        except Stopped:
            pass

    def bound(self) -> Fraction:
        return self.problem.opt if self.pending else self.incumbent.threshold

    def finish(self) -> Fraction:
        for number, _ in self.pending:
            self.tree.record(number, node_line())
        return self.bound()

    def _children(self, subproblem: Subproblem, step: Branch | Split) -> list[Subproblem]:
        """A split needs no more than version 1 of the certificate."""
        if isinstance(step, Branch):
            return children(self.problem, subproblem, step)
        n, m, (allowed, left_out, *_) = self.problem.n, self.problem.m, subproblem
        idle = bytearray(allowed)
        idle[step.holder :: n] = bytes(m)
        return [
            *(
                Subproblem(give(allowed, n, k, step.holder), (*left_out, (*step, k)))
                for k in range(m)
            ),
            Subproblem(bytes(idle), left_out),
        ]

    def _visit(
        self, subproblem: Subproblem, poll: Callable[[], None]
    ) -> Multipliers | Branch | Split:
        """Multipliers that close the subproblem, or the step that divides it."""
        problem = self.problem
        if is_empty(problem, subproblem):
            return NO_MULTIPLIERS
        options = [subproblem.owners(task, problem.n) for task in range(problem.m)]
        for task, agents in enumerate(options):
            if len(agents) > 1:
                return Branch(task, agents[0])
        owners, statement = [agent for (agent,) in options], problem.statement()
        relieves = problem.notion.leaves_out
        rows = usable_rows(problem, subproblem) if relieves else list(statement.rows)
        result = maximise(allocation_program(problem, owners, rows), poll=poll)
        self.nodes += not subproblem.left_out
        if isinstance(result, Infeasible):
            ray = as_ray(dict(zip(rows, result.weights, strict=False)))
            return (
                Prices(problem, subproblem, ray)
                .scaled_to_close(self.incumbent.threshold)
                .multipliers
            )
        assert isinstance(result, Optimal), "revenue is bounded by OPT"
        point = [result.point.get(variable, ZERO) for variable in range(problem.m + problem.n)]
        contract = IndexedContract(owners, point[: problem.m], point[problem.m :])
        if relieves and (missed := list(breaches(statement, contract))):
            row = max(missed, key=lambda breach: breach.amount).row
            assert row is not None, "the program has every other constraint"
            return Split(*row[:2])
        self.incumbent.offer(problem, contract)
        return from_fractions(dict(zip(rows, result.duals, strict=False)))
