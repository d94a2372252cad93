"""The polynomial methods. Each settles every task on its own; a sum of EFS contracts is EFS."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import NamedTuple

from exactefs.constructions import round_target, sharp_price
from exactefs.solvers.problem import ZERO, Lines, SolverProblem
from proofs_check.contract import IndexedContract

Offer = tuple[int, Fraction]  # the owner and its share


class RoundOffer(NamedTuple):
    """One round of Algorithm 1: `agent` is offered the `share` at which it gains `target`."""

    agent: int
    target: Fraction
    share: Fraction
    leader: int  # who gains most at that share; the round is the last if this is the agent


def min_wage(task: Lines) -> Offer:
    """Proposition 2.2. Among equal wages, the largest value wins, then the first agent."""
    value, cost = task.value, task.cost
    owner = task.able[0]
    for agent in task.able:
        dearer = cost[agent] * (value[owner] or 1) - cost[owner] * (value[agent] or 1)
        if dearer < 0 or (dearer == 0 and value[agent] > value[owner]):
            owner = agent
    return owner, task.wage(owner)


def rounds(task: Lines) -> Iterator[RoundOffer]:
    """Algorithm 1. Ties go to the agent who is being offered the task, then to the first."""
    agent = max(task.able, key=task.welfare.__getitem__)
    gain = Fraction(task.welfare[agent])
    while True:
        target = round_target(gain, len(task.value))
        # With no expected reward the welfare is 0 too, and any share will do.
        share = (task.cost[agent] + target) / (task.value[agent] or 1)
        gains = task.gains(share)
        leader = max([agent, *task.able], key=gains.__getitem__)
        yield RoundOffer(agent, target / task.scale, share, leader)
        if leader == agent:
            return
        agent, gain = leader, Fraction(gains[leader], share.denominator)


def approximate(task: Lines) -> Offer:
    *_, last = rounds(task)
    return last.agent, last.share


def envelope(task: Lines) -> list[Offer]:
    """The agents who gain most as the share rises, each with the share at which it takes over."""
    pieces = [min_wage(task)]
    for agent in sorted(task.able, key=lambda agent: (task.value[agent], task.cost[agent])):
        if task.value[agent] <= task.value[pieces[-1][0]]:
            continue
        while True:
            last, start = pieces[-1]
            crossing = Fraction(
                task.cost[agent] - task.cost[last], task.value[agent] - task.value[last]
            )
            if crossing > start:
                break
            pieces.pop()  # never the first piece: a steeper line has a higher wage
        if crossing <= 1:
            pieces.append((agent, crossing))
    return pieces


def best_offer(task: Lines) -> Offer:
    """The optimum for one task, which is at the left end of a piece of the envelope."""

    def earned(offer: Offer) -> Fraction:
        agent, share = offer
        top, bottom = share.as_integer_ratio()
        gain = top * task.value[agent] - bottom * task.cost[agent]
        return Fraction(task.welfare[agent] * bottom - len(task.value) * gain, bottom)

    return max(envelope(task), key=earned)


def combine(problem: SolverProblem, choose: Callable[[Lines], Offer]) -> IndexedContract:
    """Apply a rule to each task, and pay all but its owner the second-largest gain (Lemma 4.2)."""
    owners, shares = zip(*map(choose, problem.watching(problem.tasks)), strict=True)
    unpaid: list[list[tuple[int, int]]] = [[] for _ in range(problem.n)]
    for task, owner, share in zip(problem.tasks, owners, shares, strict=True):
        gains = task.gains(share)
        gains[owner] = 0
        if second := max(gains):
            unpaid[owner].append((second, task.scale * share.denominator))
    if not any(unpaid):
        return IndexedContract(owners, shares, [ZERO] * problem.n)
    everything = problem.total([part for parts in unpaid for part in parts])
    return IndexedContract(
        owners, shares, [everything - problem.total(parts) for parts in problem.watching(unpaid)]
    )


class Method(NamedTuple):
    choose: Callable[[Lines], Offer]
    guarantee: Callable[[int], Fraction]  # the part of OPT that it earns with n agents


METHODS = {
    "per-task": Method(
        best_offer, lambda n: 1 / sharp_price(Fraction(n)) if n > 1 else Fraction(1)
    ),
    "approximate": Method(approximate, lambda n: Fraction(1, (n + 1) ** n)),
    "min-wage": Method(min_wage, lambda n: Fraction(n == 1)),
}
