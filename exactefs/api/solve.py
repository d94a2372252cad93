"""The one entry point to every method."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, Any, overload

from exactefs.api.kinds import has_parameter
from exactefs.model.contract import owner_numbers, to_allocation
from exactefs.model.errors import InputError, unknown
from exactefs.model.fairness import Fairness, to_fairness
from exactefs.model.instance import Instance, profitable
from exactefs.model.numbers import Number, to_fraction
from exactefs.model.solution import Progress, Solution
from exactefs.solvers import task_by_task
from exactefs.solvers.driver import Run
from exactefs.solvers.problem import SolverProblem
from exactefs.system.clock import Clock
from exactefs.system.output import StrPath, require_writable

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from exactefs.model.parametric.instance import ParametricInstance
    from exactefs.model.parametric.results import PiecewiseSolution

METHODS = ("auto", "branch", "enumerate", *task_by_task.METHODS)


@overload
def solve(
    instance: Instance,
    fairness: str = "efs",
    *,
    epsilon: Number | None = None,
    budget: Number | None = None,
    weights: Any = None,
    method: str = "auto",
    hints: bool = True,
    time_limit: float | None = None,
    gap: Number | None = None,
    certificate: StrPath | None = None,
    allocation: Mapping[str, str] | None = None,
    all: bool = False,
    least_subsidy: bool = False,
    drop_unprofitable: bool = False,
    workers: int = 1,
    cluster: str | None = None,
    executor: "Executor | None" = None,
    progress: Callable[[Progress], None] | None = None,
    stop: Callable[[], bool] | None = None,
) -> Solution: ...


@overload
def solve(
    instance: "ParametricInstance", fairness: str = ..., **options: Any
) -> "PiecewiseSolution": ...


def solve(  # type: ignore[misc]  # the second signature's options are those of the first
    instance: Any,
    fairness: str = "efs",
    *,
    epsilon: Number | None = None,
    budget: Number | None = None,
    weights: Any = None,
    method: str = "auto",
    hints: bool = True,
    time_limit: float | None = None,
    gap: Number | None = None,
    certificate: StrPath | None = None,
    allocation: Mapping[str, str] | None = None,
    all: bool = False,
    least_subsidy: bool = False,
    drop_unprofitable: bool = False,
    workers: int = 1,
    cluster: str | None = None,
    executor: "Executor | None" = None,
    progress: Callable[[Any], None] | None = None,
    stop: Callable[[], bool] | None = None,
) -> "Solution | PiecewiseSolution":
    """Find the fair contract that earns the most, exactly.

    `instance` gives the agents and tasks; `drop_unprofitable` leaves out a task that nobody can
    do at a profit, which is otherwise refused. `fairness` is a notion's name, such as efs, ef,
    ef1 or props, or a condition such as "view(i,i) + s(i) >= 1/20". `epsilon` is the tolerance of
    eps-ef and eps-efs, and `budget` the most that subsidies may total. `weights` gives each agent
    an entitlement: a list in the agents' order, or a mapping by name.

    `method` is auto, branch or enumerate, which are exact, or per-task, approximate or min-wage,
    which take polynomial time. `hints=False` keeps floats from guiding `branch`; the optimum is
    the same. `certificate` is a file to write the proof to. `allocation` fixes the owners of
    some or all tasks, and `all` lists every optimal allocation. With `least_subsidy`, the
    contract is one that pays the least in subsidies among the optimal ones.

    After `time_limit` seconds, or once `stop()` is true, the result is the best contract so far and
    a proved bound. With a `gap` such as "1%", it also stops once the revenue is proved to be that
    near to the optimum. `progress` is called with a `Progress` about twice a second. The search is
    shared among `workers` processes, the Dask scheduler at the address `cluster`, or the caller's
    own `executor`.

    A `ParametricInstance` gives a `PiecewiseSolution`; `epsilon` and `budget` may then be formulas.
    """
    if has_parameter(instance):
        from exactefs.solvers.parametric.covering import refuse_options, solve_range

        refuse_options(
            method=method not in ("auto", "branch"),
            all=all,
            gap=gap is not None,
            least_subsidy=least_subsidy,
            workers=workers != 1 or executor is not None,
            cluster=cluster,
        )
        return solve_range(
            instance,
            fairness,
            epsilon=epsilon,
            budget=budget,
            weights=weights,
            hints=hints,
            time_limit=time_limit,
            certificate=certificate,
            allocation=allocation,
            drop_unprofitable=drop_unprofitable,
            progress=progress,
            stop=stop,
        )
    clock = Clock(time_limit, stop)
    notion = to_fairness(fairness, epsilon, budget, weights, instance.agents)
    if method not in METHODS:
        raise unknown("method", method, METHODS)
    instance = profitable(instance, drop_unprofitable)
    fixed = {} if allocation is None else owner_numbers(instance, to_allocation(allocation))
    parallel = workers != 1 or cluster is not None or executor is not None
    if parallel and method not in ("auto", "branch"):
        raise InputError(f"{method} runs on one core. Use --method branch for several workers.")
    if method in task_by_task.METHODS:
        if fixed or all:
            raise InputError(f"{method} takes neither --allocation nor --all. Use an exact method.")
        if least_subsidy or gap is not None:
            flag = "--least-subsidy" if least_subsidy else "--gap"
            raise InputError(f"{method} takes no {flag}. Use an exact method.")
        _require_fair(method, notion, len(instance.agents))
    if certificate is not None:
        require_writable(certificate)
    run = Run(SolverProblem(instance, notion), clock, fixed, (), hints, certificate, all, progress)
    run.least_subsidy, run.gap = least_subsidy, to_gap(gap)
    if not parallel:
        return _by_method(run, method)

    from exactefs.system.workers import open_executor

    with open_executor(workers, cluster, executor) as run.workers:
        return _by_method(run, method)


def to_gap(gap: Number | None) -> Fraction | None:
    if gap is None:
        return None
    if not 0 <= (part := to_fraction(gap, "gap")) < 1:
        raise InputError("gap: expected a part of the optimum below 1, such as 1% or 0.01.")
    return part


def _by_method(run: Run, method: str) -> Solution:
    if method == "auto":
        return run.automatic()
    if method in task_by_task.METHODS:
        return run.polynomial(method)
    return run.exact("branch" if method == "branch" else "enumerate")


def _require_fair(method: str, notion: Fairness, agents: int) -> None:
    """Refuse a polynomial method whose contracts need not meet the notion."""
    if method == "min-wage":
        if any(row.constant < 0 or row.tolerance < 0 for row in notion.rows(agents).values()):
            raise InputError("min-wage gives nobody any gain, and the condition may ask for some.")
    elif not notion.plain_efs:
        asked = f"weighted {notion.name}" if notion.weights else notion.name
        raise InputError(f"{method} makes efs contracts only, and the fairness is {asked}.")
    elif notion.budget is not None:
        raise InputError(f"{method} cannot keep to a budget. Use an exact method.")
