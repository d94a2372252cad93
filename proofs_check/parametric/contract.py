"""Where is a contract of formulas feasible and fair, and what does it earn?"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

from proofs_check.algebra.signs import Interval, Root, roots
from proofs_check.algebra.univariate import Ratio, constant
from proofs_check.fairness import Notion, Rows, notion_of, rows_of
from proofs_check.parametric.formulas import ONE, ZERO, negative_parts, poles, sign_of
from proofs_check.work import spend


class ParametricProblem(NamedTuple):
    reward: Sequence[Ratio]  # [task]
    probability: Sequence[Sequence[Ratio]]  # [agent][task]
    cost: Sequence[Sequence[Ratio]]  # [agent][task]
    fairness: str  # a notion's name, or a condition's text
    epsilon: Ratio = ZERO
    budget: Ratio | None = None
    weights: Sequence[Fraction] | None = None  # [agent]; None where all are 1

    @property
    def notion(self) -> Notion:
        return notion_of(self.fairness)

    @property
    def rows(self) -> Rows:
        return rows_of(self.notion, len(self.cost), self.weights)

    def value(self, agent: int, task: int) -> Ratio:
        return self.probability[agent][task] * self.reward[task]

    def gain(self, agent: int, task: int, share: Ratio) -> Ratio:
        """Negative where the agent would not work."""
        return share * self.value(agent, task) - self.cost[agent][task]


class MovingTerms(NamedTuple):  # saved pickles hold this name
    owners: Sequence[int]  # [task]
    shares: Sequence[Ratio]  # [task]
    subsidies: Sequence[Ratio]  # [agent]


ParametricContract = MovingTerms


def revenue(problem: ParametricProblem, terms: ParametricContract) -> Ratio:
    kept = (
        (ONE - share) * problem.value(owner, task)
        for task, (owner, share) in enumerate(zip(terms.owners, terms.shares, strict=True))
    )
    return sum(kept, ZERO) - sum(terms.subsidies, ZERO)


def breached_parts(
    problem: ParametricProblem, terms: ParametricContract, interval: Interval
) -> Iterator[Interval]:
    """Parts of the interval, perhaps overlapping, that hold each value with a broken constraint."""
    found = [pole for x in (*terms.shares, *terms.subsidies) for pole in poles(x, interval)]
    places = [pole.low for pole in found]
    for part in interval.cut_at(places):
        if part.low == part.high and part.low in places:
            yield part
        else:
            for stretch, slack in slacks(problem, terms, part):
                yield from negative_parts(slack, stretch)


def slacks(
    problem: ParametricProblem, terms: ParametricContract, interval: Interval
) -> Iterator[tuple[Interval, Ratio]]:
    """Each constraint, as a formula that must not be negative on a part of the interval."""
    agents = range(len(problem.cost))
    spend(len(agents) ** 2)
    gains: list[list[list[Ratio]]] = [[[] for _ in agents] for _ in agents]  # [viewer][holder]
    for task, (owner, share) in enumerate(zip(terms.owners, terms.shares, strict=True)):
        for agent in agents:
            gains[agent][owner].append(problem.gain(agent, task, share))
        yield from ((interval, x) for x in (share, ONE - share, gains[owner][owner][-1]))
    yield from ((interval, subsidy) for subsidy in terms.subsidies)
    budget = problem.budget if problem.notion.pays_subsidies else ZERO
    if budget is not None:
        yield interval, budget - sum(terms.subsidies, ZERO)
    own, leaves_out = [sum(gains[i][i], ZERO) for i in agents], problem.notion.leaves_out
    for row in problem.rows.values():
        spend(10 * (1 + len(row.views) + len(row.subsidies)))
        parts = [constant(row.constant), constant(row.tolerance) * problem.epsilon]
        parts += [constant(b) * terms.subsidies[i] for i, b in row.subsidies.items()]
        parts += [constant(a) * own[i] for (i, j), a in row.views.items() if i == j]
        seen = [(constant(a), gains[i][j]) for (i, j), a in row.views.items() if i != j]
        # Between these places, no gain changes its sign, nor its rank where that matters.
        kinks = [gain for _, bundle in seen for gain in bundle]
        kinks += [a - b for a, b in combinations(kinks, 2)] if leaves_out else []
        spend(3 * len(kinks))
        linear = sum(parts, ZERO)
        for part in interval.cut_at(x for kink in kinks for x in roots(kink.top, interval)):
            yield part, sum((a * worth(x, leaves_out, part.inner) for a, x in seen), linear)


def worth(gains: Sequence[Ratio], leaves_out: str | None, place: Fraction | Root) -> Ratio:
    """The formula for a view of another's tasks that holds at this place."""
    spend(5 * len(gains))
    seen = [gain if sign_of(gain, place) > 0 else ZERO for gain in gains]
    forgiven = ZERO
    if leaves_out and seen:
        forgiven = seen[0]
        for gain in seen:
            if sign_of(gain - forgiven, place) == (1 if leaves_out == "some" else -1):
                forgiven = gain
    return sum(seen, ZERO) - forgiven
