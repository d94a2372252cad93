"""What is true of every instance of one size, as clauses. Straight from the definitions.

Each unknown stands for a number that every instance has, and each clause is true of those numbers.
No method can make that false, whatever its arguments. Agents and tasks are numbered from 0.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from proofs_check.errors import require
from proofs_check.fairness import Notion, rows_of, treats_alike
from proofs_check.theorem.logic import (
    FALSE,
    ONE,
    TRUE,
    ZERO,
    Exact,
    Linear,
    Logic,
    constant,
    total,
)


class Share(NamedTuple):
    task: int
    size: Linear  # from 0 to 1
    pays: list[Linear]  # [agent]: the share times that agent's expected reward
    gains: list[Linear]  # [agent]


class Optimum(NamedTuple):
    """The best revenue of a fair contract, and the least subsidy of those that earn it."""

    notion: Notion
    tolerance: Linear
    budget: Linear | None
    revenue: Linear
    subsidy: Linear

    @property
    def adds_up(self) -> bool:
        """Whether fair contracts for single tasks are, together, a fair contract."""
        return self.notion.leaves_out is None and self.budget is None and not self.tolerance.terms


class Axioms(Logic):
    def __init__(self, n: int, m: int) -> None:
        super().__init__()
        self.agents, self.tasks = range(n), range(m)
        self.reward = [self.unknown(f"r({k})") for k in self.tasks]
        # [task][agent]. An agent's value is its expected reward: its probability times the reward.
        self.value = [[self.unknown(f"q({i},{k})") for i in self.agents] for k in self.tasks]
        self.cost = [[self.unknown(f"c({i},{k})") for i in self.agents] for k in self.tasks]
        self.best: list[Linear] = []  # [task]: the largest welfare
        for k, values, costs in zip(self.tasks, self.value, self.cost, strict=True):
            welfares = [value - cost for value, cost in zip(values, costs, strict=True)]
            self.best.append(self.largest(f"best({k})", welfares))
            self.imply([], map(self.at_least, [*values, *costs, self.best[k]]))
            self.imply([], [self.at_least(self.reward[k], value) for value in values])
        self.opt = total(self.best)
        self.shares: list[Share] = []
        self.optima: list[Optimum] = []

    def sort(self) -> None:
        """Renumber tasks by welfare, and then agents by value: only if nothing tells them apart."""
        for row in (self.best, self.value[0]):
            self.imply([], [self.at_least(later, earlier) for earlier, later in pairwise(row)])

    def name_constant(self, task: int, size: Exact) -> Share:
        require(0 <= size <= 1, "a share is not between 0 and 1")
        return self._name(task, constant(size), [value * size for value in self.value[task]])

    def name_root(self, task: int, slopes: Sequence[Exact], level: Linear) -> Share:
        """A share at which the pays, times the slopes, add up to a level that is already known.

        That sum moves from 0 to `end` as the share goes from 0 to 1. If it does not pass the
        level, there is no such share; the name then stands for any share.
        """
        share, end = self._name_any(task), weighted(slopes, self.value[task])
        passes = [self.at_least(level), self.at_least(end, level)]
        self.imply(passes, self.equal(weighted(slopes, share.pays), level))
        return share

    def multiply(self, first: Share, second: Share, slopes: Sequence[Exact], base: Exact) -> None:
        """A difference of shares, times a linear form in the values, is linear in the pays."""
        require(first.task == second.task, "the two shares are of different tasks")
        step = second.size - first.size
        factor = weighted(slopes, self.value[first.task]) + constant(base)
        result = weighted(slopes, second.pays) - weighted(slopes, first.pays) + step * base
        self.signs(step, factor, result)

    def optimum(self, notion: Notion, tolerance: Linear, budget: Linear | None) -> Optimum:
        """The amounts must never be negative. Then paying the least wages is fair, and earns 0 or
        more; so a best contract exists, since those that earn as much are a compact set.
        """
        at, rows = len(self.optima), rows_of(notion, len(self.agents))
        require(
            all(row.constant == 0 <= row.tolerance for row in rows.values())
            and all(treats_alike(rows, 0, agent) for agent in self.agents),
            "a notion must have no constant, and treat all agents alike",
        )
        revenue, subsidy = self.unknown(f"revenue({at})"), self.unknown(f"subsidy({at})")
        self.imply([], map(self.at_least, [revenue, self.opt - revenue, subsidy]))
        self.optima.append(Optimum(notion, tolerance, budget, revenue, subsidy))
        return self.optima[at]

    def attain(self, optimum: Optimum) -> None:
        """Name the parts of a fair contract that has the optimum's revenue and subsidy."""
        at = len(self.shares)
        pays = optimum.notion.pays_subsidies
        subsidies = [self.unknown(f"s({i},{at})") if pays else ZERO for i in self.agents]
        owns, seen, kept = [], [], []
        for k in self.tasks:
            t, share = len(self.shares), self._name_any(k)
            owner = self.unknown(f"owner({t})")
            reaches = [TRUE, *(self.at_least(owner, constant(j)) for j in self.agents[1:]), FALSE]
            owns.append([self.all_of([here, -beyond]) for here, beyond in pairwise(reaches)])
            kept.append(self.unknown(f"kept({t})"))
            seen.append(
                [[self.unknown(f"v({i},{j},{t})") for j in self.agents] for i in self.agents]
            )
            for j in self.agents:
                works = self.at_least(share.pays[j], self.cost[k][j])
                keeps = self.equal(kept[k], self.value[k][j] - share.pays[j])
                self.imply([owns[k][j]], [works, *keeps])
                for i in self.agents:
                    self.imply([owns[k][j]], self.equal(seen[k][i][j], share.gains[i]))
                    self.imply([-owns[k][j]], self.equal(seen[k][i][j]))
        self.imply([], self._fair(optimum, owns, seen, subsidies))
        self.imply([], self.equal(optimum.revenue, total(kept) - total(subsidies)))
        self.imply([], self.equal(optimum.subsidy, total(subsidies)))

    def offer(
        self,
        optimum: Optimum,
        owners: Sequence[int],
        shares: Sequence[Share],
        subsidies: Sequence[Linear],
    ) -> None:
        """If this contract is fair, it earns no more than the optimum, nor as much for less."""
        require([x.task for x in shares] == [*self.tasks], "a share is of another task")
        pays = any(subsidy.terms for subsidy in subsidies)
        require(optimum.notion.pays_subsidies or not pays, "this notion allows no subsidies")
        owns, seen, kept, fair = [], [], [], []
        for k, owner, share in zip(self.tasks, owners, shares, strict=True):
            owns.append([TRUE if j == owner else FALSE for j in self.agents])
            seen.append([[x if j == owner else ZERO for j in self.agents] for x in share.gains])
            kept.append(self.value[k][owner] - share.pays[owner])
            fair.append(self.at_least(share.pays[owner], self.cost[k][owner]))
        fair += self._fair(optimum, owns, seen, subsidies)
        revenue = total(kept) - total(subsidies)
        self.imply(fair, [self.at_least(optimum.revenue, revenue)])
        ties = self.at_least(revenue, optimum.revenue)
        self.imply([*fair, ties], [self.at_least(total(subsidies), optimum.subsidy)])

    def _fair(
        self,
        optimum: Optimum,
        owns: list[list[int]],  # [task][holder]
        seen: list[list[list[Linear]]],  # [task][viewer][holder]: 0 unless the holder owns it
        subsidies: Sequence[Linear],
    ) -> Iterator[int]:
        """Literals that are all true exactly when the contract meets the notion."""
        yield from map(self.at_least, subsidies)
        if optimum.budget is not None:
            yield self.at_least(optimum.budget, total(subsidies))
        for (i, j, _), row in rows_of(optimum.notion, len(self.agents)).items():
            slack = total(
                [
                    *(task[a][b] * factor for (a, b), factor in row.views.items() for task in seen),
                    *(subsidies[a] * factor for a, factor in row.subsidies.items()),
                    optimum.tolerance * row.tolerance,
                ]
            )
            if optimum.notion.leaves_out is None:
                yield self.at_least(slack)
                continue
            without = [self.at_least(slack + task[i][j]) for task in seen]
            if optimum.notion.leaves_out == "some":  # another's task takes nothing away
                yield self.any_of(without)
            else:
                yield from (self.any_of([-owns[k][j], without[k]]) for k in self.tasks)

    def _name_any(self, task: int) -> Share:
        at = len(self.shares)
        size = self.unknown(f"a({at})")
        self.imply([], [self.at_least(size), self.at_least(ONE, size)])
        return self._name(task, size, [self.unknown(f"x({i},{at})") for i in self.agents])

    def _name(self, task: int, size: Linear, pays: list[Linear]) -> Share:
        at, costs = len(self.shares), self.cost[task]
        gains = [self.largest(f"u({i},{at})", [ZERO, pays[i] - costs[i]]) for i in self.agents]
        self.shares.append(Share(task, size, pays, gains))
        return self.shares[at]


def weighted(factors: Sequence[Exact], forms: Sequence[Linear]) -> Linear:
    return total(form * factor for factor, form in zip(factors, forms, strict=True))
