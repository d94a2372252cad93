"""`refute` and `worst`."""

from collections.abc import Callable
from concurrent.futures import Executor

from exactefs.explore.conjectures.drafts import rounded, to_instance
from exactefs.explore.conjectures.equalities import mending
from exactefs.explore.conjectures.hunt import SEARCHING, Hunt
from exactefs.explore.conjectures.spaces import USUAL_AGENTS, USUAL_TASKS, to_space
from exactefs.explore.conjectures.targets import Function, to_target
from exactefs.explore.evidence import free_folder, with_evidence
from exactefs.explore.ranges import RangeLike, to_range
from exactefs.model.errors import InputError
from exactefs.model.findings.searches import Refutation, Tally, WorstCase
from exactefs.model.instance import Instance
from exactefs.model.numbers import whole_number
from exactefs.system.output import StrPath
from exactefs.system.workers import open_executor, require_portable

DEFAULT_INSTANCES, DEFAULT_SECONDS = 10_000, 30.0
ROUNDED_DIGITS = 15


def refute(
    conjecture: str | Function,
    *,
    agents: RangeLike = USUAL_AGENTS,
    tasks: RangeLike = USUAL_TASKS,
    where: str | Function | None = None,
    identical_agents: bool = False,
    zero_costs: bool = False,
    equal_rewards: bool = False,
    families: bool = True,
    start: Instance | StrPath | None = None,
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
    """Search for a small instance on which a conjecture is false. Finding none proves nothing.

    `conjecture` is a condition such as "2 * efs >= opt", or a predicate on instances. `where`, in
    either form, leaves out the instances that do not meet it. An instance is skipped if either
    divides by zero, or solves an instance with a task that nobody can do.

    `agents` and `tasks` are the sizes to try: 3, "2..4", (2, 4) or a range. `identical_agents`
    makes all agents alike, `zero_costs` every cost 0, and `equal_rewards` every reward 1.
    `families=False` leaves out the known extreme instances. `start` is an instance, or its file,
    to try first and to climb from; a range that you leave at its default stretches to hold it.

    The search ends after `instances` tries, after `time_limit` seconds, or once `stop()` is true;
    given neither limit, after 10,000 tries or 30 seconds. `progress` is called with a `Tally`
    about twice a second. `out` is a folder for the counterexample and the proofs of its values.

    The work is shared among `workers` processes, the Dask scheduler at the address `cluster`, or
    the caller's own `executor`. Unless the clock ends it, one `seed` gives one result on them all.
    """
    target = to_target(conjecture, "conjecture", where, refuting=True)
    space, starts = to_space(agents, tasks, start, identical_agents, zero_costs, equal_rewards)
    limits = _limits(seed, instances, time_limit)
    hunt = Hunt(target, mending(space, target), starts, *limits, families, progress, stop)
    evidence = None if out is None else free_folder(out)
    with open_executor(workers, cluster, executor) as opened:
        require_portable(target, opened)
        hunt.search(opened)
        hunt.simplify(opened)
    found, quantities = hunt.findings()
    closest = to_instance(hunt.shown.draft) if hunt.shown and not found.instance else None
    minimal = found.instance is not None and not hunt.cut_short
    result = Refutation(**vars(found), conjecture=target.text, minimal=minimal, closest=closest)
    return with_evidence(result, evidence, quantities)


def worst(
    expression: str | Function,
    *,
    agents: RangeLike = USUAL_AGENTS,
    tasks: RangeLike = USUAL_TASKS,
    where: str | Function | None = None,
    identical_agents: bool = False,
    zero_costs: bool = False,
    equal_rewards: bool = False,
    families: bool = True,
    start: Instance | StrPath | None = None,
    seed: int = 0,
    instances: int | None = None,
    time_limit: float | None = None,
    out: StrPath | None = None,
    workers: int = 1,
    cluster: str | None = None,
    executor: Executor | None = None,
    progress: Callable[[Tally], None] | None = None,
    stop: Callable[[], bool] | None = None,
    prove: bool = False,
    certificate: StrPath | None = None,
) -> WorstCase:
    """Search for the instance on which an expression is largest. A larger value may exist.

    `expression` is a text such as "opt / efs", or a function from an instance to a number.
    `where`, a condition or a predicate, leaves out the instances that do not meet it. For plainer
    numbers, the instance reported may give up one part in 10,000 of the largest value seen.

    With `prove`, it goes on to prove a plain `bound` that no instance of these sizes passes, and
    writes that proof to the path `certificate`. The time limit is then 120 seconds unless given.

    `agents` and `tasks` are the sizes to try: 3, "2..4", (2, 4) or a range. `identical_agents`
    makes all agents alike, `zero_costs` every cost 0, and `equal_rewards` every reward 1.
    `families=False` leaves out the known extreme instances. `start` is an instance, or its file,
    to try first and to climb from; a range that you leave at its default stretches to hold it.

    The search ends after `instances` tries, after `time_limit` seconds, or once `stop()` is true;
    given neither limit, after 10,000 tries or 30 seconds. `progress` is called with a `Tally`
    about twice a second. `out` is a folder for the instance and the proofs of its values.

    The work is shared among `workers` processes, the Dask scheduler at the address `cluster`, or
    the caller's own `executor`. Unless the clock ends it, one `seed` gives one result on them all.
    """
    target = to_target(expression, "expression", where, refuting=False)
    space, starts = to_space(agents, tasks, start, identical_agents, zero_costs, equal_rewards)
    if prove:
        from exactefs.explore.theorems import bounds, sizes

        bounds.require_provable(target, space, certificate)
        instances = DEFAULT_INSTANCES if instances is None else instances
        time_limit = sizes.DEFAULT_SECONDS if time_limit is None else time_limit
    elif certificate is not None:
        raise InputError("--certificate is for the proof of a bound, so it goes with --prove.")
    limits = _limits(seed, instances, time_limit)
    hunt = Hunt(target, mending(space, target), starts, *limits, families, progress, stop)
    evidence = None if out is None else free_folder(out)
    with open_executor(workers, cluster, executor) as opened:
        require_portable(target, opened)
        hunt.search(opened, bounds.SEARCHING if prove else SEARCHING)
        proof = bounds.prove_bound(hunt, opened, certificate) if prove else {}
        hunt.simplify(opened)
    found, quantities = hunt.findings()
    value, inexact = (hunt.shown.score, hunt.shown.rounded) if hunt.shown else (None, False)
    if value is not None and inexact:
        value = rounded(value, ROUNDED_DIGITS)
    result = WorstCase(**vars(found), expression=target.text, value=value, rounded=inexact, **proof)
    return with_evidence(result, evidence, quantities)


def _limits(
    seed: int, instances: int | None, time_limit: float | None
) -> tuple[int, int | None, float | None]:
    seed = to_range(whole_number(seed, "seed"), "seed", least=0)[0]
    if instances is not None:
        return seed, to_range(whole_number(instances, "instances"), "instances")[0], time_limit
    if time_limit is not None:
        return seed, None, time_limit
    return seed, DEFAULT_INSTANCES, DEFAULT_SECONDS
