"""`prove`, for a conjecture about every instance of some sizes."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from typing import Any

from exactefs.explore.conjectures.drafts import Space
from exactefs.explore.conjectures.equalities import mending
from exactefs.explore.conjectures.hunt import Hunt, part_of
from exactefs.explore.conjectures.targets import describe_subject, to_target
from exactefs.explore.evidence import free_folder, with_evidence
from exactefs.explore.ranges import RangeLike, to_range
from exactefs.explore.theorems.families import NamedFamily, read_family
from exactefs.explore.theorems.questions import to_question
from exactefs.explore.theorems.searchers import FamilySearcher, Find
from exactefs.explore.theorems.sizes import DEFAULT_SECONDS, Attempt, Question, Size
from exactefs.model.errors import InputError
from exactefs.model.findings.searches import ConjectureProof, Tally
from exactefs.model.instance import Instance
from exactefs.model.result import ByName
from exactefs.system.clock import Clock
from exactefs.system.output import StrPath, require_writable
from exactefs.system.workers import Workers, open_executor
from proofs_check.algebra.syntax_text import as_text
from proofs_check.theorem.statement import Statement

SOME_TASKS = range(1, 5)  # where a counterexample is sought, if no rule covers any number
NO_RULE = (
    "For any number of tasks, only a bound on opt by optima that add up over tasks, such as efs "
    "and ef, can be proved, and only with no --where."
)


def prove_conjecture(
    conjecture: str,
    *,
    agents: RangeLike | None = None,
    tasks: RangeLike | None = None,
    where: str | None = None,
    identical_agents: bool = False,
    zero_costs: bool = False,
    equal_rewards: bool = False,
    instance: Any = None,
    parameter: Any = None,
    certificate: StrPath | None = None,
    out: StrPath | None = None,
    time_limit: float | None = None,
    workers: int = 1,
    cluster: str | None = None,
    executor: Executor | None = None,
    progress: Callable[[Tally], None] | None = None,
    stop: Callable[[], bool] | None = None,
    notes: Callable[[str], None] | None = None,
) -> ConjectureProof:
    """The keywords are those of `exactefs.prove`."""

    def report() -> None:
        if progress is not None:
            done, total = len(attempt.proved), len(attempt.question.statement.sizes)
            progress(Tally(stage="proving", done=done, total=total, seconds=clock.elapsed()))

    clock = Clock(DEFAULT_SECONDS if time_limit is None else time_limit, stop, report)
    if instance is None and parameter is not None:
        raise InputError("--for gives the ranges of the parameters in --instance. Name that file.")
    named = None if instance is None else read_family(instance, parameter, notes)
    is_any = tasks == "any" or (tasks is None and named is None)
    space = Space(*_sizes(agents, tasks, named), identical_agents, zero_costs, equal_rewards)
    parameters = named.family.parameters if named else ()
    target = to_target(conjecture, "conjecture", where, refuting=True, parameters=parameters)
    question = to_question(
        target, space if named else mending(space, target), named and named.family
    )
    if is_any and question.by_sums():
        question = replace(question, statement=question.statement._replace(tasks=None))
    evidence = None if out is None else free_folder(out)
    if certificate is not None:
        require_writable(certificate)
    attempt = Attempt(question)
    with open_executor(workers, cluster, executor) as opened:
        attempt.run(opened, part_of(clock))
        result = _summary(attempt, is_any, clock)
        if found := attempt.counterexample:
            found, minimal = _shrunk(found, question, opened, clock)
    if found is None:
        if result.status == "proved" and certificate is not None:
            attempt.write(certificate)
        return result
    shown, values, quantities = target.at(found.parameters).measured(found.trial, clock.expired)
    if named is not None:
        shown = Instance(shown.reward, shown.probability, shown.cost, named.agents, named.tasks)
    witness = ByName(found.parameters) if named else None
    result = replace(result, instance=shown, values=values, witness=witness, minimal=minimal)
    return with_evidence(result, evidence, quantities)


def _sizes(
    agents: RangeLike | None, tasks: RangeLike | None, named: NamedFamily | None
) -> tuple[range, range]:
    if named is None:
        if agents is None:
            raise InputError("say for how many agents, as in --agents 2 or --agents 2..4.")
        some_tasks = SOME_TASKS if tasks is None or tasks == "any" else tasks
        return to_range(agents, "agents"), to_range(some_tasks, "tasks")
    own = to_range(len(named.agents), "agents"), to_range(len(named.tasks), "tasks")
    for what, asked, sizes in zip(("agents", "tasks"), (agents, tasks), own, strict=True):
        if asked is not None and (asked == "any" or to_range(asked, what) != sizes):
            raise InputError(f"{what}: the instance has {sizes[0]}. Leave out --{what}.")
    return own


def _summary(attempt: Attempt, is_any: bool, clock: Clock) -> ConjectureProof:
    statement, where = attempt.question.statement, attempt.question.target.where
    lacks_rule = is_any and statement.tasks is not None
    status: Any = "proved" if attempt.is_proved and not lacks_rule else "unknown"
    if attempt.counterexample:
        status = "refuted"
    empty = [size for size in attempt.proved if attempt.outcomes[size].status == "empty"]
    if empty == statement.sizes:
        raise InputError(
            "there is nothing to prove: no instance of that size meets the restrictions and gives "
            "the conjecture a value."
        )
    reason = " ".join(filter(None, [_why_open(attempt, clock), NO_RULE * lacks_rule]))
    return ConjectureProof(
        status=status,
        statement=as_text(statement.conjecture),
        where=None if where is None else describe_subject(where),
        theorem=attempt.theorem if status == "proved" else None,
        proved=_covered(attempt.proved, statement),
        empty=_covered(empty, statement),
        reason=reason if status == "unknown" else None,
    )


def _covered(sizes: list[Size], statement: Statement) -> tuple[tuple[int, int | str], ...]:
    """The sizes that were asked for and that the proofs at these sizes cover."""
    if not statement.by_sums:
        return tuple(sizes)
    tasks: Sequence[int | str] = statement.tasks or ["any"]
    return tuple((n, m) for n, _ in sizes for m in tasks)


def _why_open(attempt: Attempt, clock: Clock) -> str:
    """Why some size is neither proved nor refuted, if one is not."""
    sizes = attempt.question.statement.sizes
    if any(size not in attempt.outcomes for size in sizes):
        return "It was interrupted." if clock.stopped else "The time limit was reached."
    stuck = [f"{n} x {m}" for n, m in sizes if attempt.outcomes[n, m].status == "stuck"]
    return f"The method ran out of ideas at {', '.join(stuck)}." if stuck else ""


def _shrunk(found: Find, question: Question, workers: Workers, clock: Clock) -> tuple[Find, bool]:
    """A plainer counterexample, and whether shrinking ran to its end."""
    target, space, family = question.target, question.space, question.statement.family
    if family is not None:
        return FamilySearcher(target, space, family, clock).shrunk(found)
    hunt = Hunt(target, space, (), 0, None, clock.remaining(), False, None, clock.expired)
    hunt.adopt(found.trial)
    hunt.simplify(workers)
    assert hunt.shown is not None
    return Find(hunt.shown), not hunt.cut_short
