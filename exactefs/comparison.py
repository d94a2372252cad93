"""One instance under every notion and every polynomial method."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, Any, overload

from exactefs.model.comparisons import Comparison, price_of_fairness
from exactefs.model.contract import to_terms
from exactefs.model.errors import InputError
from exactefs.model.fairness import NOTIONS, Fairness, to_fairness
from exactefs.model.instance import Instance, profitable
from exactefs.model.numbers import Number, to_fraction
from exactefs.model.result import ByName
from exactefs.model.solution import Progress, Solution
from exactefs.solvers import polynomial as single_task
from exactefs.solvers.driver import Run
from exactefs.solvers.problem import SolverProblem
from exactefs.system.clock import Clock
from proofs_check.contract import breaches

if TYPE_CHECKING:
    from exactefs.model.parametric.instance import ParametricInstance
    from exactefs.model.parametric.results import PiecewiseComparison


@overload
def compare(
    instance: "ParametricInstance", *more: Any, **options: Any
) -> "PiecewiseComparison": ...
@overload
def compare(
    instance: Instance,
    *,
    epsilon: Number = ...,
    budget: Number | None = ...,
    solved: Iterable[Solution] = ...,
    time_limit: float | None = ...,
    drop_unprofitable: bool = ...,
    progress: Callable[[Progress], None] | None = ...,
    stop: Callable[[], bool] | None = ...,
) -> Comparison: ...
def compare(
    instance: "Instance | ParametricInstance",
    *,
    epsilon: Number = "1/50",
    budget: Number | None = None,
    solved: Iterable[Solution] = (),
    time_limit: float | None = None,
    drop_unprofitable: bool = False,
    progress: Callable[[Progress], None] | None = None,
    stop: Callable[[], bool] | None = None,
) -> "Comparison | PiecewiseComparison":
    """Solve under each notion, and by each polynomial method.

    `instance` gives the agents and tasks; `drop_unprofitable` leaves out a task that nobody can
    do at a profit. `epsilon` is the tolerance of the eps-ef row. `budget` is the most that the
    efs row may pay in subsidies; a polynomial method that would pay more gets no row.

    `solved` holds solutions of this instance that you already have. One that answers a row's
    question becomes that row, finished or not, and the others give the searches a start.

    `time_limit` is in seconds for the whole table, shared among its rows, and a true `stop()`
    ends them all; an unfinished row has its best contract and a proved bound. `progress` is
    called about twice a second with a `Progress`, which names the notion.

    A `ParametricInstance` gives a `PiecewiseComparison` of the notions alone, and `epsilon` and
    `budget` may then be formulas in the parameter.
    """
    if not isinstance(instance, Instance):
        from exactefs.solvers.parametric.notions import compare_range

        return compare_range(
            instance, epsilon=epsilon, budget=budget, solved=solved, time_limit=time_limit,
            drop_unprofitable=drop_unprofitable, progress=progress, stop=stop,
        )  # fmt: skip
    clock = Clock(time_limit, stop)
    instance, tolerance = profitable(instance, drop_unprofitable), to_fraction(epsilon, "epsilon")
    notions = {
        name: to_fairness(
            name,
            None if notion.epsilon is None else tolerance,
            budget if notion.subsidies else None,
        )
        for name, notion in NOTIONS.items()
    }
    given = list(solved)
    if any(not isinstance(one, Solution) or one.instance != instance for one in given):
        raise InputError("solved: expected solutions of the instance that is being compared.")
    solutions = {one.fairness: one for one in given if _answers(one, notions[one.fairness])}
    found = [to_terms(instance, one.contract) for one in given if one.contract is not None]
    # Strict notions first: their contracts give the looser ones a start.
    order = sorted(notions, key=lambda name: {"none": 0, "ef": 1, "ef1": 3}.get(name, 2))
    order = [name for name in order if name not in solutions]
    efs = SolverProblem(instance, NOTIONS["efs"])
    for done, name in enumerate(order):
        problem, remaining = efs.under(notions[name]), clock.remaining()
        part = Clock(None if remaining is None else remaining / (len(order) - done), stop)
        known = [terms for terms in found if not any(breaches(problem.statement(), terms))]
        solutions[name] = solution = Run(problem, part, known=known, progress=progress).automatic()
        assert solution.contract is not None
        found.append(to_terms(instance, solution.contract))

    rows = {name: solutions[name] for name in NOTIONS}
    most = notions["efs"].budget
    for method in single_task.METHODS:
        row = Run(efs, clock).polynomial(method)
        if most is None or (row.total_subsidy or 0) <= most:
            rows[method] = replace(row, budget=most)
    return Comparison(
        solutions=ByName(rows),
        prices=ByName({name: price_of_fairness(efs.opt, x.revenue) for name, x in rows.items()}),
        opt=efs.opt,
        epsilon=tolerance,
        instance=instance,
        budget=most,
        over_budget=tuple(method for method in single_task.METHODS if method not in rows),
    )


def _answers(solution: Solution, notion: Fairness) -> bool:
    """Is this what a search for the notion's optimum found?"""
    searched = solution.status == "optimal" or solution.method not in single_task.METHODS
    same = (solution.epsilon, solution.budget) == (notion.epsilon, notion.budget)
    return searched and same and not solution.fixed
