"""One instance under every notion and every polynomial method."""

from collections.abc import Callable

from exactefs.model.comparisons import Comparison, price_of_fairness
from exactefs.model.contract import to_terms
from exactefs.model.fairness import NOTIONS, to_fairness
from exactefs.model.instance import Instance, profitable
from exactefs.model.numbers import Number, to_fraction
from exactefs.model.result import ByName
from exactefs.model.solution import Progress, Solution
from exactefs.solvers import polynomial as single_task
from exactefs.solvers.driver import Run
from exactefs.solvers.problem import SolverProblem
from exactefs.system.clock import Clock
from proofs_check.contract import Terms, breaches


def compare(
    instance: Instance,
    *,
    epsilon: Number = "1/50",
    time_limit: float | None = None,
    drop_unprofitable: bool = False,
    progress: Callable[[Progress], None] | None = None,
    stop: Callable[[], bool] | None = None,
) -> Comparison:
    """Solve under each notion. The time limit is for the whole table, shared among its rows."""
    clock = Clock(time_limit, stop)
    instance, tolerance = profitable(instance, drop_unprofitable), to_fraction(epsilon, "epsilon")
    problems = {
        name: SolverProblem(
            instance, to_fairness(name, None if notion.epsilon is None else tolerance)
        )
        for name, notion in NOTIONS.items()
    }
    solutions: dict[str, Solution] = {}
    found: list[Terms] = []
    # Strict notions first: their contracts give the looser ones a start.
    order = sorted(problems, key=lambda name: {"none": 0, "ef": 1, "ef1": 3}.get(name, 2))
    for done, name in enumerate(order):
        problem, remaining = problems[name], clock.remaining()
        part = Clock(None if remaining is None else remaining / (len(order) - done), stop)
        known = [terms for terms in found if not any(breaches(problem.statement(), terms))]
        solutions[name] = solution = Run(problem, part, known=known, progress=progress).automatic()
        assert solution.contract is not None
        found.append(to_terms(instance, solution.contract))
    rows = {name: solutions[name] for name in NOTIONS}
    for method in single_task.METHODS:
        rows[method] = Run(problems["efs"], clock).polynomial(method)
    opt = problems["efs"].opt
    return Comparison(
        solutions=ByName(rows),
        prices=ByName({name: price_of_fairness(opt, row.revenue) for name, row in rows.items()}),
        opt=opt,
        epsilon=tolerance,
        instance=instance,
    )
