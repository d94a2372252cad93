"""One instance under every notion and every polynomial method."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any, overload

from exactefs.api.kinds import has_parameter
from exactefs.api.solve import to_gap
from exactefs.model.comparisons import Comparison, amounts_for, compared, price_of_fairness
from exactefs.model.contract import to_indexed
from exactefs.model.errors import InputError
from exactefs.model.fairness import NOTIONS, Fairness, to_fairness
from exactefs.model.instance import Instance, profitable
from exactefs.model.numbers import Number, to_fraction
from exactefs.model.result import ByName
from exactefs.model.solution import Progress, Solution
from exactefs.solvers import task_by_task
from exactefs.solvers.driver import Run
from exactefs.solvers.problem import SolverProblem
from exactefs.system.clock import Clock, Stopped
from proofs_check.contract import IndexedContract, breaches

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
    fairness: str | Iterable[str] = ...,
    weights: Any = ...,
    solved: Iterable[Solution] = ...,
    time_limit: float | None = ...,
    gap: Number | None = ...,
    drop_unprofitable: bool = ...,
    progress: Callable[[Progress], None] | None = ...,
    stop: Callable[[], bool] | None = ...,
) -> Comparison: ...
def compare(
    instance: "Instance | ParametricInstance",
    *,
    epsilon: Number = "1/50",
    budget: Number | None = None,
    fairness: str | Iterable[str] = (),
    weights: Any = None,
    solved: Iterable[Solution] = (),
    time_limit: float | None = None,
    gap: Number | None = None,
    drop_unprofitable: bool = False,
    progress: Callable[[Progress], None] | None = None,
    stop: Callable[[], bool] | None = None,
) -> "Comparison | PiecewiseComparison":
    """Solve under each notion, and by each polynomial method.

    `instance` gives the agents and tasks; `drop_unprofitable` leaves out a task that nobody can
    do at a profit. `fairness` adds rows, for further notions or conditions. `epsilon` is the
    tolerance of the rows that take one, and `budget` the most that a row may pay in subsidies; a
    polynomial method that would pay more gets no row. `weights` apply to every notion, and leave
    no row for the polynomial methods, which do not know them.

    `solved` holds solutions of this instance that you already have. One that answers a row's
    question becomes that row, finished or not, and the others give the searches a start.

    `time_limit` is in seconds for the whole table, shared among its rows, and a true `stop()` ends
    them all; an unfinished row has its best contract and a proved bound. So has one that comes
    within `gap` of its optimum, which ends it. Numbers of thousands of digits can leave no time for
    a polynomial method, which then gets no row. `progress` is called about twice a second with a
    `Progress`, which names the notion.

    A `ParametricInstance` gives a `PiecewiseComparison` of the notions alone, and `epsilon` and
    `budget` may then be formulas in the parameter.
    """
    if has_parameter(instance):
        from exactefs.solvers.parametric.covering import refuse_options
        from exactefs.solvers.parametric.notions import compare_range

        refuse_options(gap=gap is not None)
        return compare_range(
            instance, epsilon=epsilon, budget=budget, fairness=fairness, weights=weights,
            solved=solved, time_limit=time_limit,
            drop_unprofitable=drop_unprofitable, progress=progress, stop=stop,
        )  # fmt: skip
    clock, enough = Clock(time_limit, stop), to_gap(gap)
    instance, tolerance = profitable(instance, drop_unprofitable), to_fraction(epsilon, "epsilon")
    notions = {
        name: to_fairness(name, *amounts_for(name, tolerance, budget), weights, instance.agents)
        for name in compared(fairness)
    }
    given = list(solved)
    if any(not isinstance(one, Solution) or one.instance != instance for one in given):
        raise InputError("solved: expected solutions of the instance that is being compared.")
    solutions = {one.fairness: one for one in given if _answers(one, notions.get(one.fairness))}
    efs, asked = SolverProblem(instance, NOTIONS["efs"]), notions["efs"]
    most, min_wage = asked.budget, Run(efs, clock).polynomial("min-wage")
    order = sorted((x for x in notions if x not in solutions), key=lambda x: _place(notions[x]))
    for done, name in enumerate(order):
        problem, remaining = efs.under(notions[name]), clock.remaining()
        # With such numbers, even a search's first step is slow.
        if efs.long and clock.expired() and (problem.notion.envy or not problem.notion.compares):
            solutions[name] = _unsearched(problem, solutions.get("ef", min_wage))
            continue
        part = Clock(None if remaining is None else remaining / (len(order) - done), stop)
        known = _best_fair(problem, [*given, *solutions.values()])
        solutions[name] = Run(problem, part, known=known, progress=progress, gap=enough).automatic()

    methods: dict[str, Solution] = {}
    polynomial = task_by_task.METHODS if asked.plain_efs else ()
    for method in polynomial:
        with suppress(Stopped):  # only long numbers are watched
            run = Run(efs.watched(clock.poll), clock)
            methods[method] = min_wage if method == min_wage.method else run.polynomial(method)
    over = [x for x, row in methods.items() if most is not None and (row.total_subsidy or 0) > most]
    rows = {name: solutions[name] for name in notions}
    rows |= {x: replace(row, budget=most) for x, row in methods.items() if x not in over}
    return Comparison(
        solutions=ByName(rows),
        prices=ByName({name: price_of_fairness(efs.opt, x.revenue) for name, x in rows.items()}),
        opt=efs.opt,
        epsilon=tolerance,
        instance=instance,
        budget=most,
        over_budget=tuple(over),
        out_of_time=tuple(method for method in polynomial if method not in methods),
        weights=asked.weights_by_name(instance.agents),
    )


def _place(notion: Fairness) -> tuple[bool, ...]:
    """No condition first, then strict notions: their contracts give the looser ones a start."""
    forgives = notion.subsidies or notion.epsilon is not None or notion.leaves_out is not None
    return notion.compares, notion.leaves_out == "some", forgives


def _answers(solution: Solution, notion: Fairness | None) -> bool:
    """Is this what a search for the notion's optimum found?"""
    if notion is None:
        return False
    searched = solution.status == "optimal" or solution.method not in task_by_task.METHODS
    same = (solution.epsilon, solution.budget) == (notion.epsilon, notion.budget)
    same &= solution.weights == notion.weights_by_name(solution.instance.agents)
    return searched and same and not solution.fixed


def _best_fair(problem: SolverProblem, solutions: Iterable[Solution]) -> list[IndexedContract]:
    """The best of these contracts that is fair under the problem's notion, if any is."""
    earning = {one.contract: one.revenue or 0 for one in solutions if one.contract is not None}
    for contract in sorted(earning, key=earning.__getitem__, reverse=True):
        if not any(
            breaches(problem.statement(), indexed := to_indexed(problem.instance, contract))
        ):
            return [indexed]
    return []


def _unsearched(problem: SolverProblem, envy_free: Solution) -> Solution:
    """A contract with no envy and no subsidy meets every notion of envy, and OPT bounds all."""
    notion = problem.notion
    return Solution(
        status="optimal" if envy_free.revenue == envy_free.opt else "feasible",
        revenue=envy_free.revenue,
        bound=envy_free.opt,
        contract=envy_free.contract,
        fairness=notion.name,
        epsilon=notion.epsilon,
        budget=notion.budget,
        weights=notion.weights_by_name(problem.instance.agents),
        opt=envy_free.opt,
        method="branch",
        instance=envy_free.instance,
    )
