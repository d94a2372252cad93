"""Is a contract feasible and fair, and what does it earn? Straight from the definitions.

Agents and tasks are numbered from 0. Standard library only.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import permutations
from math import lcm
from typing import NamedTuple

NOTIONS = ("efs", "ef", "eps-ef", "ef1", "efx", "none")
ZERO = Fraction(0)


class Problem(NamedTuple):
    reward: Sequence[Fraction]  # [task]
    probability: Sequence[Sequence[Fraction]]  # [agent][task]
    cost: Sequence[Sequence[Fraction]]  # [agent][task]
    fairness: str
    epsilon: Fraction = ZERO  # read under eps-ef only
    budget: Fraction | None = None  # the most that subsidies may total


class IndexedContract(NamedTuple):
    owners: Sequence[int]  # [task]
    shares: Sequence[Fraction]  # [task]
    subsidies: Sequence[Fraction]  # [agent]


class Breach(NamedTuple):
    kind: str  # share, effort, subsidy, budget or envy
    amount: Fraction  # by how much the constraint is missed
    agent: int | None  # None for the budget
    task: int | None = None
    rival: int | None = None


def revenue(problem: Problem, terms: IndexedContract) -> Fraction:
    kept = (
        (1 - share) * problem.probability[owner][task] * problem.reward[task]
        for task, (owner, share) in enumerate(zip(terms.owners, terms.shares, strict=True))
    )
    return sum(kept, ZERO) - sum(terms.subsidies)


def breaches(problem: Problem, terms: IndexedContract) -> Iterator[Breach]:
    """Yield every constraint that the contract breaks."""
    agents = range(len(problem.cost))
    # gains[viewer][holder]: what each task of the holder would bring the viewer
    gains: list[list[list[Fraction | int]]] = [[[] for _ in agents] for _ in agents]
    for task, (owner, share) in enumerate(zip(terms.owners, terms.shares, strict=True)):
        if not 0 <= share <= 1:
            yield Breach("share", max(-share, share - 1), owner, task)
        pay = share * problem.reward[task]
        for agent in agents:
            earned, cost = pay * problem.probability[agent][task], problem.cost[agent][task]
            if agent == owner and earned < cost:
                yield Breach("effort", cost - earned, owner, task)
            gains[agent][owner].append(earned - cost if earned > cost else 0)
    for agent, subsidy in enumerate(terms.subsidies):
        if subsidy < 0 or (subsidy > 0 and problem.fairness != "efs"):
            yield Breach("subsidy", abs(subsidy), agent)
    if problem.budget is not None and (overspent := sum(terms.subsidies) - problem.budget) > 0:
        yield Breach("budget", overspent, None)
    if problem.fairness == "none":
        return
    # Subsidies can be very long, and integers over one denominator subtract faster.
    per = lcm(*(subsidy.denominator for subsidy in terms.subsidies))
    paid = [subsidy.numerator * (per // subsidy.denominator) for subsidy in terms.subsidies]
    own = [sum(gains[agent][agent]) for agent in agents]
    for agent, rival in permutations(agents, 2):
        seen = gains[agent][rival]
        envy = sum(seen) - forgiven(problem, seen) - own[agent]
        excess = envy.numerator * per + (paid[rival] - paid[agent]) * envy.denominator
        if excess > 0:
            yield Breach("envy", Fraction(excess, per * envy.denominator), agent, rival=rival)


def forgiven(problem: Problem, gains: Sequence[Fraction | int]) -> Fraction | int:
    """How much envy the notion overlooks, given the viewer's gains from the rival's tasks."""
    if problem.fairness == "eps-ef":
        return problem.epsilon
    if problem.fairness == "ef1":
        return max(gains, default=0)
    if problem.fairness == "efx":
        return min(gains, default=0)
    return 0
