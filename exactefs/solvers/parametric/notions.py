"""`compare` on a range: every notion's formula, and the limits of their ratios."""

from collections.abc import Iterable
from typing import Any

from exactefs.model.comparisons import amounts_for, compared
from exactefs.model.parametric.instance import (
    ParametricInstance,
    parametric_problem,
    profitable_throughout,
    values_of,
)
from exactefs.model.parametric.results import PiecewiseComparison, RatioLimits, optimum_of
from exactefs.model.result import ByName
from exactefs.solvers.parametric.covering import solve_range
from exactefs.solvers.parametric.limits import open_ends, ratio_limit, revenue_beside
from exactefs.system.clock import Clock


def compare_range(
    instance: ParametricInstance,
    *,
    epsilon: Any,
    budget: Any = None,
    weights: Any = None,
    fairness: str | Iterable[str] = (),
    solved: Any = (),
    time_limit: float | None = None,
    drop_unprofitable: bool = False,
    **options: Any,
) -> PiecewiseComparison:
    clock, instance = Clock(time_limit), profitable_throughout(instance, drop_unprofitable)
    names = compared(fairness)
    amounts = {name: amounts_for(name, epsilon, budget) for name in names}
    problems = {x: parametric_problem(instance, x, *amounts[x], weights) for x in names}
    found = {
        one.fairness: one
        for one in solved
        if one.instance == instance and not one.fixed
        if parametric_problem(instance, one.fairness, one.epsilon, one.budget, one.weights)
        == problems.get(one.fairness)
    }

    def slowness(name: str) -> tuple[bool, bool, str]:
        notion = problems[name].notion
        return notion.leaves_out == "some", notion.condition is not None, name

    # The quick notions go first, and leave the time that they do not use to the others.
    order = sorted(set(names) - set(found), key=slowness)
    for done, name in enumerate(order):
        left = clock.remaining()
        seconds = None if left is None else left / (len(order) - done)
        found[name] = solve_range(
            instance,
            name,
            epsilon=amounts[name][0],
            budget=amounts[name][1],
            weights=weights,
            time_limit=seconds,
            **options,
        )

    limits = []
    for at, end in open_ends(values_of(instance)):
        beside = {x: revenue_beside([*map(optimum_of, found[x].pieces)], end) for x in names}
        known = {name: formula for name, formula in beside.items() if formula is not None}
        ratios = {
            name: ByName({other: ratio_limit(top, known[other], end) for other in known})
            for name, top in known.items()
        }
        limits.append(RatioLimits(at=at, ratios=ByName(ratios)))
    solutions = ByName({name: found[name] for name in names})
    return PiecewiseComparison(solutions=solutions, limits=tuple(limits), instance=instance)
