"""Which rows given owners and shares break, and the least subsidies that mend them."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import reduce
from itertools import permutations
from math import lcm
from typing import NamedTuple

from exactefs.lp.simplex import LinearProgram, Optimal, maximise
from exactefs.model.fairness import RowKey
from exactefs.solvers.problem import ZERO, SolverProblem
from proofs_check.contract import IndexedContract


class Cycle(NamedTuple):
    """Agents whose envy for the next one sums to `weight` > 0, which no subsidies can change."""

    agents: list[int]
    weight: Fraction


class Views:
    """What each bundle is worth to each agent, as integers over `per`."""

    def __init__(
        self, problem: SolverProblem, owners: Sequence[int], shares: Sequence[Fraction]
    ) -> None:
        self.problem = problem
        scales = [task.scale * b.denominator for task, b in zip(problem.tasks, shares, strict=True)]
        self.per = reduce(lcm, problem.watching(scales))
        self.bundles: list[list[int]] = [[] for _ in range(problem.n)]
        self.gains = []  # [task][viewer]
        for k, (task, scale) in problem.watching(
            enumerate(zip(problem.tasks, scales, strict=True))
        ):
            factor = self.per // scale
            self.gains.append([gain * factor for gain in task.gains(shares[k])])
            self.bundles[owners[k]].append(k)
        self.worth = [  # [viewer][holder]
            [sum([self.gains[k][viewer] for k in bundle]) for bundle in self.bundles]
            for viewer in range(problem.n)
        ]

    def deciding_row(self, viewer: int, holder: int) -> RowKey:
        """The row by which the notion judges this pair."""
        rule, bundle = self.problem.notion.leaves_out, self.bundles[holder]
        if rule is None or not bundle:
            return viewer, holder, None
        pick = max if rule == "some" else min
        return viewer, holder, pick(bundle, key=lambda k: self.gains[k][viewer])

    def _lead(self, row: RowKey) -> int:
        """The part of the row that the views make, over `per` times the rows' own."""
        views, worth = self.problem.rows[row].views, self.worth
        lead = sum([rate * worth[viewer][holder] for viewer, holder, rate in views])
        if self.problem.notion.leaves_out and row[2] is not None:
            lead -= views[1][2] * self.gains[row[2]][row[0]]
        return lead

    def slack(self, row: RowKey, subsidies: Sequence[Fraction]) -> Fraction:
        rows = self.problem.rows
        paid = sum([rate * subsidies[agent] for agent, rate in rows[row].subsidies])
        return (Fraction(self._lead(row), self.per) + paid) / rows.per + rows[row].constant

    def breaches(self, subsidies: Sequence[Fraction]) -> list[RowKey]:
        """The deciding rows that are missed, the worst first."""
        rows, relieves = self.problem.rows, self.problem.notion.leaves_out
        constants = [row.constant for row in rows.whole.values()] if rows.has_constants else []
        finer = lcm(*{amount.denominator for amount in (*subsidies, *constants)})
        paid = [x.numerator * (finer // x.denominator) * self.per for x in subsidies]
        missed = {}
        for key in self.problem.watching(rows.keys):
            row = self.deciding_row(key[0], key[1]) if relieves else key
            _, rates, constant = rows.whole[key]
            slack = self._lead(row) * finer + sum([rate * paid[agent] for agent, rate in rates])
            if constant:
                slack += constant.numerator * (finer // constant.denominator) * self.per * rows.per
            if slack < 0:
                missed[row] = slack
        return sorted(missed, key=missed.__getitem__)

    def worst_breach(self, subsidies: Sequence[Fraction]) -> RowKey | None:
        """None if the contract is fair."""
        return next(iter(self.breaches(subsidies)), None)

    def cheapest_subsidies(self, poll: Callable[[], None]) -> list[Fraction] | None:
        """Under any notion, subsidies of the least total that meet its rows, if there are any."""
        n, rows = self.problem.n, self.problem.rows
        subsidies, limits = [ZERO] * n, list[Fraction]()
        columns: list[dict[int, int]] = [{} for _ in range(n)]
        while missed := self.breaches(subsidies):
            poll()
            for row in {row[0]: row for row in reversed(missed)}.values():  # each agent's worst
                for agent, rate in rows[row].subsidies:
                    columns[agent][len(limits)] = -rate
                limits.append(self.slack(row, [ZERO] * n) * rows.per)
            result = maximise(LinearProgram([-1] * n, columns, limits), poll=poll)
            if not isinstance(result, Optimal):
                return None
            subsidies = [result.point.get(agent, ZERO) for agent in range(n)]
        return subsidies

    def least_subsidies(self) -> list[Fraction] | Cycle:
        """For efs with no weights: each agent's heaviest path of envy, by Bellman and Ford."""
        n = self.problem.n
        envy = [[worth - row[viewer] for worth in row] for viewer, row in enumerate(self.worth)]
        heaviest, following = [0] * n, list(range(n))
        for _ in range(n):
            raised = None
            for viewer, holder in permutations(range(n), 2):
                if (weight := envy[viewer][holder] + heaviest[holder]) > heaviest[viewer]:
                    heaviest[viewer], following[viewer], raised = weight, holder, viewer
            if raised is None:
                return [Fraction(weight, self.per) for weight in heaviest]
        assert raised is not None
        for _ in range(n):
            raised = following[raised]
        cycle = [raised]
        while following[cycle[-1]] != raised:
            cycle.append(following[cycle[-1]])
        first = cycle.index(min(cycle))
        weight = sum(envy[agent][following[agent]] for agent in cycle)
        return Cycle(cycle[first:] + cycle[:first], Fraction(weight, self.per))


def revenue(problem: SolverProblem, contract: IndexedContract) -> Fraction:
    kept = [
        ((b.denominator - b.numerator) * task.value[owner], b.denominator * task.scale)
        for task, owner, b in zip(problem.tasks, contract.owners, contract.shares, strict=True)
    ]
    return problem.total(kept + [(-s.numerator, s.denominator) for s in contract.subsidies])
