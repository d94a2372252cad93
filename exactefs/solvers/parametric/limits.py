"""What formulas tend to at the open ends of a range."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cmp_to_key
from math import inf

from exactefs.model.parametric.results import EndLimit, Extended, Optimum
from proofs_check.algebra.signs import Cut, Interval, Root
from proofs_check.algebra.univariate import Dense, Ratio, derivative
from proofs_check.parametric.contract import ParametricProblem
from proofs_check.parametric.formulas import ONE, ZERO


def open_ends(values: Interval) -> Iterator[tuple[Extended, Cut]]:
    for end, included in zip((values.start, values.end), values.includes, strict=True):
        if not included and not isinstance(end[0], Root):
            yield end[0], end


def _leading(polynomial: Dense, end: Cut) -> tuple[Fraction, int]:
    """Beside the end, the polynomial is about the first times the distance to the second."""
    place, after = end
    if not isinstance(place, Fraction):  # the distance to infinity is 1/|x|
        degree = len(polynomial) - 1
        return Fraction(polynomial[-1] * (-1 if after else 1) ** degree), -degree
    order, scale = 0, 1
    while not (value := Ratio(polynomial).at(place)):
        polynomial, order = derivative(polynomial), order + 1
        scale *= order if after else -order
    return value / scale, order


def _beside(formula: Ratio, end: Cut) -> tuple[Fraction, int]:
    if not formula:
        return Fraction(0), 0
    (top, high), (bottom, low) = _leading(formula.top, end), _leading(formula.bottom, end)
    return top / bottom, high - low


def limit(formula: Ratio, end: Cut) -> Extended:
    size, order = _beside(formula, end)
    return size if order == 0 else Fraction(0) if order > 0 else inf if size > 0 else -inf


def ratio_limit(top: Ratio, bottom: Ratio, end: Cut) -> Extended | None:
    """As for the price of fairness, 0/0 is 1 and x/0 infinite. A loss has no ratio."""
    if min(_beside(top, end)[0], _beside(bottom, end)[0]) < 0:
        return None
    return limit(top / bottom, end) if bottom else inf if top else Fraction(1)


def revenue_beside(optima: Sequence[Optimum], end: Cut) -> Ratio | None:
    return next((x.revenue for x in optima if end in (x.interval.start, x.interval.end)), None)


def end_limits(
    problem: ParametricProblem, values: Interval, optima: Sequence[Optimum]
) -> Iterator[EndLimit]:
    for at, end in open_ends(values):
        if (earned := revenue_beside(optima, end)) is not None:
            price = ratio_limit(_opt_beside(problem, end), earned, end)
            yield EndLimit(at=at, revenue=limit(earned, end), price=price)


def _opt_beside(problem: ParametricProblem, end: Cut) -> Ratio:
    def order(left: Ratio, right: Ratio) -> int:
        return _beside(left - right, end)[0].numerator

    agents, tasks = range(len(problem.cost)), range(len(problem.reward))
    best = (max((problem.gain(i, k, ONE) for i in agents), key=cmp_to_key(order)) for k in tasks)
    return sum(best, ZERO)
