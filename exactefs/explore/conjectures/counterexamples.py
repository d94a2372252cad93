"""`refute` and `worst`."""

from collections.abc import Callable
from concurrent.futures import Executor

from exactefs.explore.conjectures.drafts import Space, to_instance
from exactefs.explore.conjectures.evidence import free_folder
from exactefs.explore.conjectures.hunt import Hunt
from exactefs.explore.conjectures.targets import Function, to_target
from exactefs.explore.findings import Refutation, SearchResult, Tally, WorstCase
from exactefs.explore.ranges import Span, to_range
from exactefs.model.errors import LimitError
from exactefs.model.numbers import whole_number
from exactefs.system.output import StrPath
from exactefs.system.workers import open_executor, require_portable

DEFAULT_INSTANCES, DEFAULT_SECONDS = 10_000, 30.0
MOST_AGENTS, MOST_TASKS = 30, 100


def refute(
    conjecture: str | Function,
    *,
    agents: Span = "2..3",
    tasks: Span = "1..2",
    where: str | Function | None = None,
    identical_agents: bool = False,
    zero_costs: bool = False,
    equal_rewards: bool = False,
    families: bool = True,
    seed: int = 0,
    instances: int | None = None,
    time_limit: float | None = None,
    out: StrPath | None = None,
    workers: int = 1,
    cluster: str | None = None,
    executor: Executor | None = None,
    progress: Callable[[Tally], None] | None = None,
    stop: Callable[[], bool] | None = None,
) -> Refutation:
    """Search for a small instance on which a conjecture, or a predicate on instances, is false.

    The search ends after `instances` tries or `time_limit` seconds; given neither, after 10,000
    tries or 30 seconds. Unless the clock ends it, one `seed` gives one result, on any workers.
    `out` is a folder for the counterexample and the certificates of its optima.
    """
    target = to_target(conjecture, "conjecture", where, refuting=True)
    space = _space(agents, tasks, identical_agents, zero_costs, equal_rewards)
    hunt = Hunt(target, space, *_limits(seed, instances, time_limit), families, progress, stop)
    found = _run(hunt, out, workers, cluster, executor)
    closest = to_instance(hunt.shown.draft) if hunt.shown and not found.instance else None
    minimal = found.instance is not None and not hunt.cut_short
    return Refutation(**vars(found), conjecture=target.text, minimal=minimal, closest=closest)


def worst(
    expression: str | Function,
    *,
    agents: Span = "2..3",
    tasks: Span = "1..2",
    where: str | Function | None = None,
    identical_agents: bool = False,
    zero_costs: bool = False,
    equal_rewards: bool = False,
    families: bool = True,
    seed: int = 0,
    instances: int | None = None,
    time_limit: float | None = None,
    out: StrPath | None = None,
    workers: int = 1,
    cluster: str | None = None,
    executor: Executor | None = None,
    progress: Callable[[Tally], None] | None = None,
    stop: Callable[[], bool] | None = None,
) -> WorstCase:
    """Search for the instance on which an expression, or a function of an instance, is largest.

    The options are those of `refute`. For plainer numbers, the instance reported may give up
    one part in 10,000 of the largest value seen; `value` is its own, exactly.
    """
    target = to_target(expression, "expression", where, refuting=False)
    space = _space(agents, tasks, identical_agents, zero_costs, equal_rewards)
    hunt = Hunt(target, space, *_limits(seed, instances, time_limit), families, progress, stop)
    found = _run(hunt, out, workers, cluster, executor)
    return WorstCase(
        **vars(found), expression=target.text, value=hunt.shown.score if hunt.shown else None
    )


def _space(agents: Span, tasks: Span, *restrictions: bool) -> Space:
    space = Space(to_range(agents, "agents"), to_range(tasks, "tasks"), *restrictions)
    for what, span, most in (
        ("agents", space.agents, MOST_AGENTS),
        ("tasks", space.tasks, MOST_TASKS),
    ):
        if span[-1] > most:
            raise LimitError(f"{what}: {span[-1]:,} is past a search's limit of {most}.")
    return space


def _limits(
    seed: int, instances: int | None, time_limit: float | None
) -> tuple[int, int | None, float | None]:
    seed = to_range(whole_number(seed, "seed"), "seed", least=0)[0]
    if instances is not None:
        return seed, to_range(whole_number(instances, "instances"), "instances")[0], time_limit
    if time_limit is not None:
        return seed, None, time_limit
    return seed, DEFAULT_INSTANCES, DEFAULT_SECONDS


def _run(
    hunt: Hunt, out: StrPath | None, workers: int, cluster: str | None, executor: Executor | None
) -> SearchResult:
    evidence = None if out is None else free_folder(out)
    with open_executor(workers, cluster, executor) as opened:
        require_portable(hunt.target, opened)
        hunt.run(opened)
    return hunt.findings(evidence)
