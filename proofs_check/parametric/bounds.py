"""Where do multipliers that are formulas bound what a part of the allocations can earn?"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import lcm
from typing import NamedTuple

from proofs_check.algebra.signs import Interval, signs
from proofs_check.algebra.univariate import Dense, Ratio, divided, minus, plus, ratio, times
from proofs_check.certificate import Owners
from proofs_check.errors import require
from proofs_check.parametric.contract import ParametricProblem
from proofs_check.parametric.formulas import ONE, ZERO, sign_of
from proofs_check.work import product_steps, spend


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
    weights: Sequence[tuple[int, int, int | None, Dense]]  # a row's name, and its weight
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


class Total(NamedTuple):
    """The sum of a leaf's rows, each in its least whole multiple and times its weight."""

    views: list[list[tuple[int, int | None, Dense]]]  # [holder]: viewer, task left out, coefficient
    subsidies: list[Dense]  # [agent]
    constant: Ratio


def total_of(problem: ParametricProblem, leaf: Leaf) -> Total:
    rows, leaves_out = problem.rows, problem.notion.leaves_out
    views: list[list[tuple[int, int | None, Dense]]] = [[] for _ in problem.cost]
    subsidies: list[Dense] = [() for _ in problem.cost]
    constants, tolerances = [], []
    for first, second, last, weight in leaf.weights:
        row = rows[first, second, None if leaves_out else last]
        numbers = (*row.views.values(), *row.subsidies.values(), row.constant, row.tolerance)
        per = lcm(*(x.denominator for x in numbers))
        spend(len(numbers) * (5 + product_steps(per.bit_length(), per.bit_length(), 4)))
        for (i, j), a in row.views.items():
            views[j].append((i, last if leaves_out and i != j else None, scaled(weight, a * per)))
        for i, b in row.subsidies.items():
            subsidies[i] = plus(subsidies[i], scaled(weight, b * per))
        constants.append(scaled(weight, row.constant * per))
        tolerances.append(scaled(weight, row.tolerance * per))
    tolerated = Ratio(plus(*tolerances)) * problem.epsilon
    return Total(views, subsidies, Ratio(plus(*constants)) + tolerated)


def scaled(polynomial: Dense, whole: Fraction | int) -> Dense:
    return times((int(whole),), polynomial) if whole else ()


def room(problem: ParametricProblem, leaf: Leaf, total: Total, bound: Ratio) -> Ratio:
    """How far the revenue plus the weighted rows stays below the bound, times the unit."""
    spent = Ratio(leaf.spending) * (problem.budget or ZERO)
    return Ratio(leaf.unit) * bound - sum(leaf.ceilings, total.constant + spent)


def conditions(
    problem: ParametricProblem, leaf: Leaf, menu: Sequence[Offer], allowed: Owners, bound: Ratio
) -> Iterator[tuple[Ratio, bool]]:
    """Formulas that must not be negative, or with True must be positive, for the leaf to hold."""
    total = total_of(problem, leaf)
    spare = room(problem, leaf, total, bound)
    yield spare, False
    yield spare + Ratio(leaf.unit), True
    for multiplier in (leaf.unit, leaf.spending, *(weight for *_, weight in leaf.weights)):
        yield Ratio(multiplier), False
    for rate in total.subsidies if problem.notion.pays_subsidies else ():
        # A subsidy must not raise the weighted total.
        yield Ratio(minus(plus(leaf.unit, leaf.spending), rate)), False
    for offer in menu:
        spend(1 + len(total.views[offer.owner]))
        if offer.owner in allowed[offer.task]:
            seen = (
                times(a, offer.gains[i]) for i, k, a in total.views[offer.owner] if k != offer.task
            )
            ceiling, value = leaf.ceilings[offer.task], plus(times(leaf.unit, offer.kept), *seen)
            top = minus(times(ceiling.top, offer.per), times(ceiling.bottom, value))
            yield Ratio(top, times(ceiling.bottom, offer.per)), False
