"""What is true of every instance of one size, as clauses. Straight from the definitions.

Each unknown stands for a number that every instance has, and each clause is true of those numbers.
Agents and tasks are numbered from 0.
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
from proofs_check.work import spend


class Share(NamedTuple):
    task: int
    size: Linear  # from 0 to 1
    pays: list[Linear]  # [agent]: the share times that agent's expected reward
    gains: list[Linear]  # [agent]


class Assignment(NamedTuple):
    """One task of a contract."""

    owns: list[int]  # [agent]: a literal
    seen: list[list[Linear]]  # [viewer][holder]: the viewer's gain if the holder owns it, or 0
    kept: Linear  # by the principal
    works: int  # a literal: the owner's pay covers its cost


class Contract(NamedTuple):
    tasks: list[Assignment]
    subsidies: list[Linear]  # [agent]

    @property
    def revenue(self) -> Linear:
        return total(task.kept for task in self.tasks) - total(self.subsidies)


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
        self.attaining: list[Contract] = []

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
        """The tolerance and the budget must never be negative.

        Then paying the least wages is fair, since nobody gains, and earns 0 or more. So a best
        contract exists: those that earn as much are a compact set.
        """
        at, rows = len(self.optima), rows_of(notion, len(self.agents))
        spend(10 * len(rows) * len(self.agents))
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
        at, pays = len(self.shares), optimum.notion.pays_subsidies
        subsidies = [self.unknown(f"s({i},{at})") if pays else ZERO for i in self.agents]
        contract = Contract([self._give_to_anyone(task) for task in self.tasks], subsidies)
        self.imply([], self._fair(optimum, contract))
        self.imply([], self.equal(optimum.revenue, contract.revenue))
        self.imply([], self.equal(optimum.subsidy, total(subsidies)))
        self.attaining.append(contract)

    def give(self, share: Share, owner: int) -> Assignment:
        return Assignment(
            [TRUE if j == owner else FALSE for j in self.agents],
            [[gain if j == owner else ZERO for j in self.agents] for gain in share.gains],
            self.value[share.task][owner] - share.pays[owner],
            self.at_least(share.pays[owner], self.cost[share.task][owner]),
        )

    def offer(self, optimum: Optimum, contract: Contract) -> None:
        """If the contract is fair, it earns no more than the optimum, nor as much for less."""
        fair = list(self._fair(optimum, contract))
        self.imply(fair, [self.at_least(optimum.revenue, contract.revenue)])
        ties = self.at_least(contract.revenue, optimum.revenue)
        self.imply([*fair, ties], [self.at_least(total(contract.subsidies), optimum.subsidy)])

    def _give_to_anyone(self, task: int) -> Assignment:
        """An assignment of the task at a share that its owner works for. Both are unknown."""
        at, share, agents = len(self.shares), self._name_any(task), self.agents
        owner, kept = self.unknown(f"owner({at})"), self.unknown(f"kept({at})")
        reaches = [TRUE, *(self.at_least(owner, constant(j)) for j in agents[1:]), FALSE]
        owns = [self.all_of([here, -beyond]) for here, beyond in pairwise(reaches)]
        seen = [[self.unknown(f"v({i},{j},{at})") for j in agents] for i in agents]
        for j in agents:
            given = self.give(share, j)
            self.imply([owns[j]], [given.works, *self.equal(kept, given.kept)])
            for i in agents:
                self.imply([owns[j]], self.equal(seen[i][j], share.gains[i]))
                self.imply([-owns[j]], self.equal(seen[i][j]))
        return Assignment(owns, seen, kept, TRUE)

    def _fair(self, optimum: Optimum, contract: Contract) -> Iterator[int]:
        """Literals that are all true exactly when the contract meets effort and the notion."""
        tasks, subsidies = contract
        yield from (task.works for task in tasks)
        yield from map(self.at_least, subsidies)
        if (most := optimum.budget if optimum.notion.pays_subsidies else ZERO) is not None:
            yield self.at_least(most, total(subsidies))
        for (i, j, _), row in rows_of(optimum.notion, len(self.agents)).items():
            slack = total(
                [
                    *(task.seen[a][b] * x for (a, b), x in row.views.items() for task in tasks),
                    *(subsidies[a] * x for a, x in row.subsidies.items()),
                    optimum.tolerance * row.tolerance,
                ]
            )
            if optimum.notion.leaves_out is None:
                yield self.at_least(slack)
                continue
            # To leave out a task that j does not own changes nothing.
            without = [self.at_least(slack + task.seen[i][j]) for task in tasks]
            if optimum.notion.leaves_out == "some":
                yield self.any_of(without)
            else:
                yield from (self.any_of([-tasks[k].owns[j], without[k]]) for k in self.tasks)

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
