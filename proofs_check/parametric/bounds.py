"""Where do multipliers that are formulas bound what a part of the allocations can earn?"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from proofs_check.algebra.signs import Interval, signs
from proofs_check.algebra.univariate import Dense, Ratio, divided, minus, plus, ratio, times
from proofs_check.certificate import Owners
from proofs_check.errors import require
from proofs_check.parametric.contract import ParametricProblem
from proofs_check.parametric.formulas import ONE, ZERO, sign_of


class Offer(NamedTuple):
    """A task with an owner, at a share that is 1 or a wage. The amounts are over `per`."""

    task: int
    owner: int
    share: Ratio
    per: Dense
    kept: Dense  # by the principal
    gains: Sequence[Dense]  # [agent]


class Leaf(NamedTuple):
    """Every multiplier and ceiling is over `unit`. A unit of 0 says that nothing here is fair."""

    unit: Dense
    weights: Sequence[tuple[int, int, int | None, Dense]]  # viewer, holder, task left out, weight
    spending: Dense  # the budget's multiplier
    ceilings: Sequence[Ratio]  # [task]: no offer's weighted value is above it


def over_one_bottom(formulas: Sequence[Ratio]) -> tuple[Dense, list[Dense]]:
    per: Dense = (1,)
    for formula in formulas:
        per = times(per, ratio(per, formula.bottom).bottom)
    return per, [times(formula.top, divided(per, formula.bottom)) for formula in formulas]


def signs_of(formula: Ratio, cell: Interval) -> set[int]:
    """The formula must have no pole in the cell."""
    flip = sign_of(Ratio(formula.bottom), cell.inner)
    return {sign * flip for sign in signs(formula.top, cell)}


def offers(problem: ParametricProblem, task: int, cell: Interval) -> Iterator[Offer]:
    """Refuse a cell in which these are not the same formulas throughout."""
    agents, shares = range(len(problem.cost)), [ONE]
    able = []
    for agent in agents:
        welfare = signs_of(problem.gain(agent, task, ONE), cell)
        if welfare != {-1}:
            require(-1 not in welfare, "an agent is able in a part of the cell only")
            value = signs_of(problem.value(agent, task), cell)
            require(len(value) == 1, "an able agent's value is 0 in a part of the cell only")
            able.append(agent)
            shares.append(
                ZERO if 0 in value else problem.cost[agent][task] / problem.value(agent, task)
            )
    require(able, "nobody can do a task")
    for share in dict.fromkeys(shares):
        gains, willing = [ZERO for _ in agents], []
        for agent in able:
            found = signs_of(gain := problem.gain(agent, task, share), cell)
            require(not found >= {-1, 1}, "two wages cross inside the cell")
            # Where a gain only rises to 0, this share is the agent's own wage, which is listed.
            if -1 not in found:
                gains[agent] = gain
                willing.append(agent)
        kept = [(ONE - share) * problem.value(owner, task) for owner in willing]
        per, tops = over_one_bottom(gains + kept)
        for owner, earned in zip(willing, tops[len(gains) :], strict=True):
            yield Offer(task, owner, share, per, earned, tops[: len(gains)])


def weighted_value(leaf: Leaf, offer: Offer) -> Dense:
    """What the offer adds to the revenue plus the weighted envy rows, over its `per`."""
    gained, seen = [times(leaf.unit, offer.kept)], []
    for viewer, holder, left_out, weight in leaf.weights:
        if viewer == offer.owner:
            gained.append(times(weight, offer.gains[viewer]))
        elif holder == offer.owner and left_out != offer.task:
            seen.append(times(weight, offer.gains[viewer]))
    return minus(plus(*gained), plus(*seen))


def room(problem: ParametricProblem, leaf: Leaf, bound: Ratio) -> Ratio:
    """How far the weighted total stays below the bound, times the unit."""
    tolerated = Ratio(plus(*(weight for *_, weight in leaf.weights))) * problem.epsilon
    spent = Ratio(leaf.spending) * (problem.budget or ZERO)
    return Ratio(leaf.unit) * bound - sum(leaf.ceilings, tolerated + spent)


def conditions(
    problem: ParametricProblem, leaf: Leaf, menu: Sequence[Offer], allowed: Owners, bound: Ratio
) -> Iterator[tuple[Ratio, bool]]:
    """Formulas that must not be negative, or with True must be positive, for the leaf to hold."""
    spare = room(problem, leaf, bound)
    yield spare, False
    yield spare + Ratio(leaf.unit), True
    for multiplier in (leaf.unit, leaf.spending, *(weight for *_, weight in leaf.weights)):
        yield Ratio(multiplier), False
    for agent in range(len(problem.cost)) if problem.fairness == "efs" else ():
        # A subsidy must not raise the weighted total.
        envied = plus(*(weight for _, holder, _, weight in leaf.weights if holder == agent))
        envious = plus(*(weight for viewer, _, _, weight in leaf.weights if viewer == agent))
        yield Ratio(minus(plus(leaf.unit, leaf.spending, envied), envious)), False
    for offer in menu:
        if offer.owner in allowed[offer.task]:
            ceiling, value = leaf.ceilings[offer.task], weighted_value(leaf, offer)
            top = minus(times(ceiling.top, offer.per), times(ceiling.bottom, value))
            yield Ratio(top, times(ceiling.bottom, offer.per)), False
