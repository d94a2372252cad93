"""Who envies whom under given owners and shares, and the least subsidies that end it."""

from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from itertools import permutations
from math import lcm
from typing import NamedTuple

from exactefs.solvers.problem import EnvyRow, SolverProblem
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

    def deciding_row(self, viewer: int, holder: int) -> EnvyRow:
        """The row by which the notion judges this pair."""
        rule, bundle = self.problem.notion.leaves_out, self.bundles[holder]
        if rule is None or not bundle:
            return viewer, holder, None
        pick = max if rule == "some" else min
        return viewer, holder, pick(bundle, key=lambda k: self.gains[k][viewer])

    def lead(self, row: EnvyRow) -> int:
        """The viewer's own gains, less those that it counts in the holder's tasks."""
        viewer, holder, left_out = row
        lead = self.worth[viewer][viewer] - self.worth[viewer][holder]
        return lead if left_out is None else lead + self.gains[left_out][viewer]

    def slack(self, row: EnvyRow, subsidies: Sequence[Fraction]) -> Fraction:
        allowance = self.problem.epsilon + subsidies[row[0]] - subsidies[row[1]]
        return Fraction(self.lead(row), self.per) + allowance

    def worst_breach(self, subsidies: Sequence[Fraction]) -> EnvyRow | None:
        """The deciding row that is missed by the most, or None if the contract is fair."""
        if not self.problem.notion.compares:
            return None
        amounts = [self.problem.epsilon, *subsidies]
        finer = lcm(*[amount.denominator for amount in amounts])
        epsilon, *paid = [x.numerator * (finer // x.denominator) * self.per for x in amounts]
        worst, least = None, 0
        for viewer, holder in self.problem.watching(permutations(range(self.problem.n), 2)):
            row = self.deciding_row(viewer, holder)
            slack = self.lead(row) * finer + epsilon + paid[viewer] - paid[holder]
            if slack < least:
                worst, least = row, slack
        return worst

    def least_subsidies(self) -> list[Fraction] | Cycle:
        """The heaviest path from each agent in the envy graph, by Bellman and Ford's method."""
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


def revenue(problem: SolverProblem, terms: IndexedContract) -> Fraction:
    kept = [
        ((b.denominator - b.numerator) * task.value[owner], b.denominator * task.scale)
        for task, owner, b in zip(problem.tasks, terms.owners, terms.shares, strict=True)
    ]
    return problem.total(kept + [(-s.numerator, s.denominator) for s in terms.subsidies])
