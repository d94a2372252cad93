"""A tree for `Rule.lean`, once the optimum is known.

That rule is kept short: it has no strikes, symmetry or capped rows, and only a leaf has
multipliers. So this is a plain search of its own, on the rule's cases and in its order of rows.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from math import lcm
from typing import NamedTuple

from exactefs.lean.costs import KernelCost
from exactefs.lean.notions import WITH_SUBSIDIES
from exactefs.lean.texts import vector
from exactefs.lp.simplex import Exact, Infeasible, LinearProgram, Optimal, maximise
from exactefs.model.fairness import Fairness, LinearRow, to_fairness
from exactefs.model.instance import Instance, expected_rewards
from exactefs.model.numbers import exact_text
from proofs_check.contract import ZERO, IndexedContract, Problem, breaches


class Offer(NamedTuple):
    """A task, an owner, and a share at which some gain has a kink."""

    task: int
    owner: int
    share: Fraction
    kept: Fraction
    gains: Sequence[Fraction]


class Demand(NamedTuple):
    """A row, as `entries · x <= limit`. The variables are the offers, and then the subsidies."""

    entries: Mapping[int, Exact]
    limit: Exact
    terms: int  # how many it has in Lean


class OpenCase(NamedTuple):
    offers: Sequence[int]  # those that are still allowed
    rows: Sequence[Demand]  # the oldest first; Lean counts from the newest
    basis: Sequence[int] = ()  # its parent's: variables, and -1 - r for the slack of row r


def all_offers(instance: Instance) -> Iterator[Offer]:
    values, costs = expected_rewards(instance), instance.cost
    for task in range(len(instance.tasks)):
        lines = [(value[task], cost[task]) for value, cost in zip(values, costs, strict=True)]
        for share in sorted({ZERO, Fraction(1), *(c / q for q, c in lines if c < q)}):
            gains = [max(share * q - c, ZERO) for q, c in lines]
            for owner, (q, c) in enumerate(lines):
                if share * q >= c:
                    yield Offer(task, owner, share, (1 - share) * q, gains)


class PlainSearch:
    """Shows that no fair contract earns more than `bound`; with no bound, that there is none."""

    def __init__(
        self,
        instance: Instance,
        notion: Fairness,
        bound: Fraction | None,
        cost: KernelCost,
        poll: Callable[[], None],
    ) -> None:
        self.notion, self.bound, self.cost, self.poll = notion, bound, cost, poll
        self.n, self.m = len(instance.agents), len(instance.tasks)
        numbers = instance.reward, instance.probability, instance.cost
        self.problem = Problem(*numbers, notion.name, weights=notion.weights)
        self.offers = list(all_offers(instance))
        self.subsidies = range(len(self.offers), len(self.offers) + self.n)
        amounts = (x for offer in self.offers for x in (offer.kept, *offer.gains))
        self.denominator = lcm(*{x.denominator for x in amounts})  # the rule's D
        cost.add_denominator(self.denominator)

    def tree(self) -> str:
        rows = [self.demand(row) for row in self.first_rows()]
        return self.close(OpenCase(range(len(self.offers)), rows[::-1]))

    def first_rows(self) -> Iterator[LinearRow]:
        notion = self.notion
        if not notion.leaves_out:
            if name := WITH_SUBSIDIES.get(notion.name):
                notion = replace(to_fairness(name, notion.epsilon), weights=notion.weights)
            yield from notion.rows(self.n).values()
        if (budget := self.notion.budget if self.notion.subsidies else 0) is not None:
            yield LinearRow((), tuple((agent, -1) for agent in range(self.n)), budget)

    def demand(self, row: LinearRow, left_out: int | None = None) -> Demand:
        entries = {self.subsidies[agent]: -rate for agent, rate in row.subsidies}
        for at, offer in enumerate(self.offers):
            for viewer, holder, rate in row.views:
                if holder == offer.owner and (offer.task != left_out or viewer == holder):
                    entries[at] = entries.get(at, 0) - rate * offer.gains[viewer]
        limit = row.constant + row.tolerance * (self.notion.epsilon or 0)
        return Demand(entries, limit, len(row.views) + len(row.subsidies) + 1)

    def close(self, case: OpenCase) -> str:
        if vacant := set(range(self.m)) - {self.offers[at].task for at in case.offers}:
            return f".vacant {min(vacant)}"
        variables = [*case.offers, *self.subsidies]
        result, basis = self.relax(case, variables)
        if isinstance(result, Infeasible):
            return self.leaf(case, 0, result.weights[self.m :])
        if self.bound is not None and result.value <= self.bound:
            return self.leaf(case, 1, result.duals[self.m :])
        case = case._replace(basis=basis)
        mix = [
            (self.offers[variables[at]], x)
            for at, x in result.point.items()
            if at < len(case.offers)
        ]
        if shared := self.shared_task(mix):
            return self.branch(case, *shared)
        return self.end_envy(case, mix)

    def relax(
        self, case: OpenCase, variables: Sequence[int]
    ) -> tuple[Optimal | Infeasible, list[int]]:
        """The best mix of offers, one in all for each task, and its basis."""
        columns: list[dict[int, Exact]] = [
            {r: row.entries[x] for r, row in enumerate(case.rows, self.m) if x in row.entries}
            for x in variables
        ]
        for column, at in zip(columns, case.offers, strict=False):
            column[self.offers[at].task] = 1
        objective: list[Exact] = [*(self.offers[at].kept for at in case.offers), *[-1] * self.n]
        limits = [*[1] * self.m, *(row.limit for row in case.rows)]
        names = [*variables, *(-1 - r for r in range(len(limits)))]
        start = [at for at, name in enumerate(names) if name in case.basis]
        result = maximise(LinearProgram(objective, columns, limits, self.m), start, self.poll)
        assert isinstance(result, Optimal | Infeasible), "revenue is bounded by OPT"
        return result, [names[at] for at in result.basis]

    def leaf(self, case: OpenCase, goal: int, multipliers: Sequence[Fraction]) -> str:
        unit = lcm(*(x.denominator for x in multipliers))
        used = [(at, x) for at, x in enumerate(reversed(multipliers)) if x]
        terms = self.n + 2 + sum(case.rows[~at].terms for at, _ in used)
        batch = self.cost.add_leaf(len(case.offers), terms)
        weights = ", ".join(f"({at}, {exact_text(x * unit)})" for at, x in used)
        return f".leaf {batch} {exact_text(goal * unit)} [{weights}]"

    def shared_task(self, mix: Sequence[tuple[Offer, Fraction]]) -> tuple[int, int] | None:
        """Of the tasks with several owners, the one with the most at stake, and its main owner."""
        held: dict[tuple[int, int], Fraction] = {}
        for offer, part in mix:
            held[offer.task, offer.owner] = held.get((offer.task, offer.owner), ZERO) + part
        stakes = {
            pair: (part * (1 - part) * self.problem.reward[pair[0]], part)
            for pair, part in held.items()
            if part < 1
        }
        return max(stakes, key=stakes.__getitem__, default=None)

    def end_envy(self, case: OpenCase, mix: Sequence[tuple[Offer, Fraction]]) -> str:
        """The mix is a contract that beats the optimum, so it breaks a row not yet added."""
        assert self.notion.leaves_out, "the optimum was not optimal"
        owners, shares = [0] * self.m, [ZERO] * self.m
        for offer, part in mix:
            owners[offer.task] = offer.owner
            shares[offer.task] += part * offer.share
        contract = IndexedContract(owners, shares, [ZERO] * self.n)
        worst = max(breaches(self.problem, contract), key=lambda breach: breach.amount)
        viewer, holder = worst.agent, worst.rival
        assert viewer is not None and holder is not None
        if self.notion.leaves_out == "some":
            return self.split(case, viewer, holder)
        reward, probability, cost = self.problem[:3]
        least = min(
            (task for task, owner in enumerate(owners) if owner == holder),
            key=lambda k: shares[k] * probability[viewer][k] * reward[k] - cost[viewer][k],
        )
        return self.branch(case, least, holder)

    def branch(self, case: OpenCase, task: int, agent: int) -> str:
        viewers = [i for i in range(self.n) if i != agent and self.notion.leaves_out == "any"]
        owns = self.close(self.give(case, task, agent, viewers))
        other = self.close(self.without(case, lambda x: (x.task, x.owner) == (task, agent)))
        return f".branch {task} {agent}\n  ({owns})\n  ({other})"

    def split(self, case: OpenCase, viewer: int, holder: int) -> str:
        leaving = (self.close(self.give(case, k, holder, [viewer])) for k in range(self.m))
        children = vector(f"\n  {child}" for child in leaving).replace(" \n", "\n")
        idle = self.close(self.without(case, lambda x: x.owner == holder))
        return f".split {viewer} {holder} (Vector.get {children})\n  ({idle})"

    def give(self, case: OpenCase, task: int, agent: int, viewers: Sequence[int]) -> OpenCase:
        """The agent owns the task, and these viewers do not envy it once that is left out."""
        envy = self.notion.rows(self.n)
        rows = [self.demand(envy[viewer, agent, None], task) for viewer in reversed(viewers)]
        slacks = [-1 - self.m - len(case.rows) - r for r in range(len(rows))]
        case = OpenCase(case.offers, [*case.rows, *rows], [*case.basis, *slacks])
        return self.without(case, lambda x: x.task == task and x.owner != agent)

    def without(self, case: OpenCase, banned: Callable[[Offer], bool]) -> OpenCase:
        return case._replace(offers=[at for at in case.offers if not banned(self.offers[at])])
