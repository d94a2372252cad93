"""Is a contract feasible and fair, and what does it earn? Straight from the definitions.

Agents and tasks are numbered from 0. Standard library only.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cmp_to_key
from typing import NamedTuple

from proofs_check.fairness import (
    Notion,
    RowName,
    Rows,
    notion_of,
    rows_of,
    subsidy_factor,
)
from proofs_check.work import SHORT, bits, common_multiple, product_steps, spend

ZERO = Fraction(0)
Ratio = tuple[int, int]  # a fraction that is not reduced, since reducing is what takes time


class Problem(NamedTuple):
    reward: Sequence[Fraction]  # [task]
    probability: Sequence[Sequence[Fraction]]  # [agent][task]
    cost: Sequence[Sequence[Fraction]]  # [agent][task]
    fairness: str  # a notion's name, or a condition's text
    epsilon: Fraction = ZERO  # read only where the notion takes it
    budget: Fraction | None = None  # the most that subsidies may total
    weights: Sequence[Fraction] | None = None  # [agent]; None where all are 1

    @property
    def notion(self) -> Notion:
        return notion_of(self.fairness)

    @property
    def rows(self) -> Rows:
        return rows_of(self.notion, len(self.cost), self.weights)


class IndexedContract(NamedTuple):
    owners: Sequence[int]  # [task]
    shares: Sequence[Fraction]  # [task]
    subsidies: Sequence[Fraction]  # [agent]


class Breach(NamedTuple):
    kind: str  # share, effort, subsidy, budget, envy, or condition for any other row
    amount: Fraction  # by how much the constraint, as it is written, is missed
    agent: int | None  # None for the budget
    task: int | None = None
    rival: int | None = None
    inequality: int | None = None  # which of the condition's

    @property
    def row(self) -> RowName | None:
        """The row of the notion that is broken, if one is."""
        if self.agent is None or self.rival is None:
            return None
        return self.agent, self.rival, self.inequality


def revenue(problem: Problem, contract: IndexedContract) -> Fraction:
    parts = [(-subsidy).as_integer_ratio() for subsidy in contract.subsidies]
    for task, (owner, share) in enumerate(zip(contract.owners, contract.shares, strict=True)):
        kept = _times(problem.reward[task], (1 - share).as_integer_ratio())
        parts.append(_times(problem.probability[owner][task], kept))
    return total(parts)


def breaches(problem: Problem, contract: IndexedContract) -> Iterator[Breach]:
    """Yield every constraint that the contract breaks."""
    agents, notion = range(len(problem.cost)), problem.notion
    # gains[viewer][holder]: what each task of the holder would bring the viewer
    gains: list[list[list[Ratio]]] = [[[] for _ in agents] for _ in agents]
    for task, (owner, share) in enumerate(zip(contract.owners, contract.shares, strict=True)):
        if not 0 <= share <= 1:
            yield Breach("share", max(-share, share - 1), owner, task)
        pay = _times(problem.reward[task], share.as_integer_ratio())
        spend(4 * len(agents))
        for agent in agents:
            earned, per = _times(problem.probability[agent][task], pay)
            cost, over = problem.cost[agent][task].as_integer_ratio()
            if (length := cost.bit_length() + over.bit_length()) > SHORT:
                spend(product_steps(length, bits(earned, per), 2))
            gain = earned * over - cost * per
            if agent == owner and gain < 0:
                yield Breach("effort", Fraction(-gain, per * over), owner, task)
            gains[agent][owner].append((gain, per * over) if gain > 0 else (0, 1))
    for agent, subsidy in enumerate(contract.subsidies):
        if subsidy < 0 or (subsidy > 0 and not notion.pays_subsidies):
            yield Breach("subsidy", abs(subsidy), agent)
    subsidies = [subsidy.as_integer_ratio() for subsidy in contract.subsidies]
    if problem.budget is not None:
        overspent = [*subsidies, (-problem.budget).as_integer_ratio()]
        if added(overspent)[0] > 0:
            yield Breach("budget", total(overspent), None)
    views = [
        [_view(gains[i][j], None if i == j else notion.leaves_out) for j in agents] for i in agents
    ]
    # Subsidies can be very long, and add up faster once they have one denominator.
    per = common_multiple(bottom for _, bottom in subsidies)
    paid = [added([subsidy, (0, per)]) for subsidy in subsidies]
    epsilon = problem.epsilon.as_integer_ratio()
    for (agent, rival, number), row in problem.rows.items():
        parts = [_times(a, views[i][j]) for (i, j), a in row.views.items()]
        parts += [_times(b, paid[i]) for i, b in row.subsidies.items()]
        if row.constant or row.tolerance:
            parts += [row.constant.as_integer_ratio(), _times(row.tolerance, epsilon)]
        if added(parts)[0] < 0:
            kind = "envy" if notion.envy else "condition"
            yield Breach(kind, -total(parts), agent, None, rival, number)


def subsidies_needed(problem: Problem, opt: Fraction) -> Fraction:
    """If a fair contract exists, then one with the same owners pays no more than this in all."""
    n, notion = len(problem.cost), problem.notion
    if notion.condition is None or (notion.envy and problem.weights is None):
        return n * opt  # each least subsidy is the weight of a path in the envy graph
    if problem.budget is not None:
        return problem.budget
    return subsidy_factor(problem.rows, n) * (opt + problem.epsilon + 1)


def _view(gains: list[Ratio], leaves_out: str | None) -> Ratio:
    """What a bundle is worth, less its best task under ef1, and less its worst under efx."""
    if gains and leaves_out:
        pick = max if leaves_out == "some" else min
        gains.remove(pick(gains, key=cmp_to_key(_lead)))
    return added(gains) if gains else (0, 1)


def _lead(first: Ratio, second: Ratio) -> int:
    """A number with the sign of their difference."""
    return added([first, _times(-1, second)])[0]


def _times(factor: Fraction | int, ratio: Ratio) -> Ratio:
    top, bottom = factor.as_integer_ratio()
    if (length := top.bit_length() + bottom.bit_length()) > SHORT:
        spend(product_steps(length, bits(*ratio)))
    return top * ratio[0], bottom * ratio[1]


def added(ratios: list[Ratio]) -> Ratio:
    common = common_multiple([bottom for _, bottom in ratios])
    spend(3 + len(ratios))
    if common.bit_length() > SHORT:
        spend(sum(product_steps(bits(common) - bits(x[1]), bits(*x)) for x in ratios))
    return sum(top * (common // bottom) for top, bottom in ratios), common


def total(ratios: list[Ratio]) -> Fraction:
    top, bottom = added(ratios)
    spend(product_steps(bits(top), bits(bottom)))
    return Fraction(top, bottom)
