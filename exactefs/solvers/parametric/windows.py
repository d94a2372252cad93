"""How far around one value some conditions hold."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cmp_to_key
from itertools import pairwise

from exactefs.model.parametric.roots import plain_ends
from proofs_check.algebra.signs import Interval, Root, roots
from proofs_check.algebra.univariate import Ratio
from proofs_check.parametric.contract import ParametricProblem
from proofs_check.parametric.formulas import ONE, ZERO, negative_parts, sign_of

Centre = Fraction | Root


def clear_of(parts: Iterable[Interval], window: Interval, centre: Centre) -> Interval:
    """The largest part of the window that holds the centre and meets none of these."""
    start, end = window.start, window.end
    for part in parts:
        if centre in part:
            raise AssertionError("A lifted proof fails at its own value. Please report this bug.")
        if part.end <= (centre, False):
            start = max(start, part.end)
        else:
            end = min(end, part.start)
    return window if (start, end) == (window.start, window.end) else Interval(start, end)


def holding(conditions: Iterable[tuple[Ratio, bool]], window: Interval, centre: Centre) -> Interval:
    """Where around the centre no formula is negative, nor zero if it is marked as strict."""
    for formula, strict in conditions:
        window = clear_of(negative_parts(formula, window, strict), window, centre)
    return window


def steady(problem: ParametricProblem, window: Interval, centre: Centre) -> Interval:
    """Where the same agents are able as at the centre, with their wages in the same order."""

    def conditions(task: int) -> Iterator[tuple[Ratio, bool]]:
        wages = []
        for agent in range(len(problem.cost)):
            value, welfare = problem.value(agent, task), problem.gain(agent, task, ONE)
            if sign_of(welfare, centre) < 0:
                yield -welfare, True
                continue
            positive = sign_of(value, centre) > 0
            yield from ((welfare, False), (value if positive else -value, positive))
            wages.append(problem.cost[agent][task] / value if positive else ZERO)
        wages.sort(key=cmp_to_key(lambda a, b: sign_of(a - b, centre)))
        yield from ((higher - lower, False) for lower, higher in pairwise(wages))

    every = (x for task in range(len(problem.reward)) for x in conditions(task))
    return plain_ends(holding(every, window, centre))


def find_signs(problem: ParametricProblem, values: Interval) -> None:
    """Search for the roots that reading the instance did, so that the cuts can be noted."""
    chances = [x for row in problem.probability for x in row]
    costs = [x for row in problem.cost for x in row]
    for x in {*problem.reward, *chances, *(ONE - x for x in chances), *costs}:
        roots(x.top, values)
        roots(x.bottom, values)
