"""The best contract with named shares, in a model that the solver has proposed."""

from collections.abc import Callable, Sequence
from math import lcm
from typing import NamedTuple

from exactefs.explore.engine.smt import Point, value_at
from exactefs.lp.simplex import LinearProgram, Optimal, maximise
from proofs_check.fairness import Inequality, rows_of
from proofs_check.theorem.axioms import Axioms, Optimum
from proofs_check.theorem.logic import ZERO, Exact, Linear, total


class Choice(NamedTuple):
    """An owner and a share for one task."""

    owner: int
    share: int
    kept: Exact
    gains: tuple[Exact, ...]


class Offer(NamedTuple):
    owners: list[int]
    shares: list[int]
    subsidies: list[Linear]


def better_offer(
    axioms: Axioms, optimum: Optimum, point: Point, poll: Callable[[], None]
) -> Offer | None:
    """A fair contract that earns more than the model's optimum, or as much for less subsidy."""
    return _Search(axioms, optimum, point, poll).run()


class _Search:
    def __init__(
        self, axioms: Axioms, optimum: Optimum, point: Point, poll: Callable[[], None]
    ) -> None:
        self.axioms, self.optimum, self.poll = axioms, optimum, poll
        # Over one denominator nearly every amount is an integer, which is much quicker.
        per = lcm(*(value.denominator for value in point.values()))
        self.point = {name: value * per for name, value in point.items()}
        self.rows = rows_of(optimum.notion, len(axioms.agents))
        self.tolerance = self._amount(optimum.tolerance)
        self.budget = None if optimum.budget is None else self._amount(optimum.budget)
        self.choices = [self._choices(task) for task in axioms.tasks]
        self.record = self._amount(optimum.revenue), -self._amount(optimum.subsidy)
        self.best: list[Choice] = []

    def run(self) -> Offer | None:
        self._extend([], sum(choices[0].kept for choices in self.choices))
        if not self.best:
            return None
        owners, shares = [x.owner for x in self.best], [x.share for x in self.best]
        return Offer(owners, shares, [self._subsidy(agent) for agent in self.axioms.agents])

    def _amount(self, form: Linear) -> Exact:
        value = value_at(form, self.point)
        return value.numerator if value.denominator == 1 else value

    def _choices(self, task: int) -> list[Choice]:
        """The most kept first. Of shares that pay alike, the first named is the most general."""
        axioms = self.axioms
        found: dict[Choice, Choice] = {}
        values, costs = ([*map(self._amount, row[task])] for row in (axioms.value, axioms.cost))
        for at, share in enumerate(axioms.shares):
            if share.task == task:
                pays, gains = (tuple(map(self._amount, row)) for row in (share.pays, share.gains))
                for owner, pay in enumerate(pays):
                    if pay >= costs[owner]:
                        choice = Choice(owner, at, values[owner] - pay, gains)
                        found.setdefault(choice._replace(share=0), choice)
        return sorted(found.values(), key=lambda choice: -choice.kept)

    def _extend(self, chosen: list[Choice], ceiling: Exact) -> None:
        """`ceiling` is what is kept if each task that is still open gets its first choice."""
        if len(chosen) == len(self.choices):
            paid = self._least_total(chosen, ceiling - self.record[0])
            if paid is not None and (ceiling - paid, -paid) > self.record:
                self.record, self.best = (ceiling - paid, -paid), chosen
            return
        self.poll()
        choices = self.choices[len(chosen)]
        for choice in choices:
            lowered = ceiling - choices[0].kept + choice.kept
            if (lowered, 0) <= self.record:
                return
            self._extend([*chosen, choice], lowered)

    def _slacks(self, chosen: list[Choice]) -> list[Exact]:
        """By how much each row holds before any subsidy."""
        leaves_out, agents = self.optimum.notion.leaves_out, self.axioms.agents
        seen: list[list[list[Exact]]] = [[[] for _ in agents] for _ in agents]
        for choice in chosen:
            for viewer, gain in enumerate(choice.gains):
                seen[viewer][choice.owner].append(gain)
        slacks = []
        for (i, j, _), row in self.rows.items():
            slack = sum(x * sum(seen[a][b]) for (a, b), x in row.views.items())
            if leaves_out is not None:
                slack += (max if leaves_out == "some" else min)(seen[i][j], default=0)
            slacks.append(slack + row.tolerance * self.tolerance)
        return slacks

    def _least_total(self, chosen: list[Choice], room: Exact) -> Exact | None:
        """What subsidies must total, or None if that is plainly more than there is room for."""
        slacks = self._slacks(chosen)
        room = room if self.budget is None else min(room, self.budget)
        if min(slacks, default=0) >= 0:
            return 0
        for row, slack in zip(self.rows.values(), slacks, strict=True):
            if slack + room * max([0, *row.subsidies.values()]) < 0:
                return None
        least = _least_subsidies(list(self.rows.values()), slacks, [1] * len(self.axioms.agents))
        return least.value if least and least.value <= room else None

    def _subsidy(self, agent: int) -> Linear:
        """The agent's least subsidy as a sum of rows: under efs, the heaviest path of envy."""
        if not self.optimum.notion.pays_subsidies:
            return ZERO
        rows, target = list(self.rows.values()), [other == agent for other in self.axioms.agents]
        least = _least_subsidies(rows, self._slacks(self.best), target)
        assert least is not None
        return total(self._slack_form(rows[at]) * -weight for at, weight in least.point.items())

    def _slack_form(self, row: Inequality) -> Linear:
        seen = (
            self.axioms.shares[choice.share].gains[viewer] * factor
            for (viewer, holder), factor in row.views.items()
            for choice in self.best
            if choice.owner == holder
        )
        return total([*seen, self.optimum.tolerance * row.tolerance])


def _least_subsidies(
    rows: Sequence[Inequality], slacks: Sequence[Exact], prices: Sequence[int]
) -> Optimal | None:
    """The least cost of subsidies that meet the rows, by the dual: its point weighs the rows."""
    columns = [row.subsidies for row in rows]
    found = maximise(LinearProgram([-slack for slack in slacks], columns, prices))
    return found if isinstance(found, Optimal) else None
