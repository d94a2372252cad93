"""`compare` on a range: every notion's formula, and the limits of their ratios."""

from typing import Any

from exactefs.model.fairness import NOTIONS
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
    solved: Any = (),
    time_limit: float | None = None,
    drop_unprofitable: bool = False,
    **options: Any,
) -> PiecewiseComparison:
    clock, instance = Clock(time_limit), profitable_throughout(instance, drop_unprofitable)
    amounts: dict[str, dict[str, Any]] = {
        name: {
            "epsilon": None if notion.epsilon is None else epsilon,
            "budget": budget if notion.subsidies else None,
        }
        for name, notion in NOTIONS.items()
    }
    problems = {name: parametric_problem(instance, name, **amounts[name]) for name in NOTIONS}
    found = {
        one.fairness: one
        for one in solved
        if one.instance == instance and not one.fixed
        if parametric_problem(instance, one.fairness, one.epsilon, one.budget)
        == problems[one.fairness]
    }
    # The quick notions go first, and leave the time that they do not use to the others.
    order = sorted(set(NOTIONS) - set(found), key=lambda x: (x == "ef1", x != "none", x))
    for done, name in enumerate(order):
        left = clock.remaining()
        seconds = None if left is None else left / (len(order) - done)
        found[name] = solve_range(instance, name, **amounts[name], time_limit=seconds, **options)

    limits = []
    for at, end in open_ends(values_of(instance)):
        beside = {x: revenue_beside([*map(optimum_of, found[x].pieces)], end) for x in NOTIONS}
        known = {name: formula for name, formula in beside.items() if formula is not None}
        ratios = {
            name: ByName({other: ratio_limit(top, known[other], end) for other in known})
            for name, top in known.items()
        }
        limits.append(RatioLimits(at=at, ratios=ByName(ratios)))
    solutions = ByName({name: found[name] for name in NOTIONS})
    return PiecewiseComparison(solutions=solutions, limits=tuple(limits), instance=instance)
