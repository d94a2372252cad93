"""Where is a contract of formulas feasible and fair, and what does it earn?"""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from proofs_check.algebra.signs import Interval, roots
from proofs_check.algebra.univariate import Ratio
from proofs_check.parametric.formulas import ONE, ZERO, negative_parts, poles, sign_of


class ParametricProblem(NamedTuple):
    reward: Sequence[Ratio]  # [task]
    probability: Sequence[Sequence[Ratio]]  # [agent][task]
    cost: Sequence[Sequence[Ratio]]  # [agent][task]
    fairness: str
    epsilon: Ratio = ZERO
    budget: Ratio | None = None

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
    gains: list[list[list[Ratio]]] = [[[] for _ in agents] for _ in agents]  # [viewer][holder]
    for task, (owner, share) in enumerate(zip(terms.owners, terms.shares, strict=True)):
        for agent in agents:
            gains[agent][owner].append(problem.gain(agent, task, share))
        yield from ((interval, x) for x in (share, ONE - share, gains[owner][owner][-1]))
    yield from ((interval, subsidy) for subsidy in terms.subsidies)
    budget = problem.budget if problem.fairness == "efs" else ZERO
    if budget is not None:
        yield interval, budget - sum(terms.subsidies, ZERO)
    for agent in agents if problem.fairness != "none" else ():
        own = sum(gains[agent][agent], ZERO) + terms.subsidies[agent] + problem.epsilon
        for rival in set(agents) - {agent}:
            for part, seen in worth(problem.fairness, gains[agent][rival], interval):
                yield part, own - seen - terms.subsidies[rival]


def worth(
    fairness: str, gains: list[Ratio], interval: Interval
) -> Iterator[tuple[Interval, Ratio]]:
    """What a rival's tasks count for, on each part in which no gain changes its sign or rank."""
    gaps = [a - b for a, b in combinations(gains, 2)] if fairness in ("ef1", "efx") else []
    for part in interval.cut_at(x for kink in gains + gaps for x in roots(kink.top, interval)):
        seen = [gain if sign_of(gain, part.inner) > 0 else ZERO for gain in gains]
        forgiven = ZERO
        if fairness in ("ef1", "efx") and seen:
            forgiven = seen[0]
            for gain in seen:
                if sign_of(gain - forgiven, part.inner) == (1 if fairness == "ef1" else -1):
                    forgiven = gain
        yield part, sum(seen, ZERO) - forgiven
