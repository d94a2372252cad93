"""Sets of allocations, and the ways in which a proof divides one."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from exactefs.model.fairness import RowKey
from exactefs.solvers.envy import Views
from exactefs.solvers.problem import SolverProblem

Groups = tuple[frozenset[int], ...]


class Subproblem(NamedTuple):
    allowed: bytes  # entry `task * n + agent` is 1 while the agent may own the task
    left_out: tuple[RowKey, ...] = ()  # the ef1 rows chosen by steps above
    # Identical agents whom the rows treat alike, and identical tasks, that
    # no step above has told apart.
    twins: Groups = ()
    copies: Groups = ()
    counted: tuple[tuple[int, int, int], ...] = ()  # the ef1 rows ruled out by steps above
    bundles: tuple[tuple[int, int, int], ...] = ()  # efx: an agent, its fewest tasks and its most

    def owners(self, task: int, n: int) -> list[int]:
        return [agent for agent, may in enumerate(self.allowed[task * n : task * n + n]) if may]

    def counted_by(self, viewer: int, holder: int) -> frozenset[int]:
        """The holder's tasks that the viewer does not leave out."""
        return frozenset([k for i, j, k in self.counted if i == viewer and j == holder])

    def bundle(self, agent: int, m: int) -> tuple[int, int]:
        """The fewest and the most tasks that the agent may own."""
        return next((x[1:] for x in reversed(self.bundles) if x[0] == agent), (0, m))


class Branch(NamedTuple):
    """The agent owns the task; or neither it nor its twins own the task or any copy of it."""

    task: int
    agent: int


class Leave(NamedTuple):
    """Under ef1, the viewer leaves out this task of the holder; or neither it nor a copy of it."""

    viewer: int
    holder: int
    task: int


class Bundle(NamedTuple):
    """Under efx, the agent owns at least so many tasks; or fewer."""

    agent: int
    tasks: int


Division = Branch | Leave | Bundle


def root_subproblem(problem: SolverProblem, fixed: Mapping[int, int]) -> Subproblem:
    allowed = bytearray(problem.m * problem.n)
    for k, task in enumerate(problem.tasks):
        for agent in task.able:
            allowed[k * problem.n + agent] = fixed.get(k, agent) == agent
    instance = problem.instance
    by_agent = [p + c for p, c in zip(instance.probability, instance.cost, strict=True)]
    by_task = zip(instance.reward, *instance.probability, *instance.cost, strict=True)
    twins = [part for group in _groups(by_agent) for part in problem.rows.alike(sorted(group))]
    return Subproblem(
        bytes(allowed),
        twins=_without(twins, set(fixed.values())),
        copies=_without(_groups(by_task), set(fixed)),
    )


def _groups(members: Iterable[Sequence[Fraction]]) -> list[frozenset[int]]:
    alike: dict[object, list[int]] = {}
    for member, numbers in enumerate(members):
        alike.setdefault(tuple([x.as_integer_ratio() for x in numbers]), []).append(member)
    return [frozenset(group) for group in alike.values() if len(group) > 1]


def contains(outer: Subproblem, inner: Subproblem) -> bool:
    """Is the second subproblem a part of the first, by further steps or strikes?"""
    return (
        not int.from_bytes(inner.allowed) & ~int.from_bytes(outer.allowed)
        and inner.left_out[: len(outer.left_out)] == outer.left_out
        and inner.counted[: len(outer.counted)] == outer.counted
        and inner.bundles[: len(outer.bundles)] == outer.bundles
    )


def is_empty(problem: SolverProblem, subproblem: Subproblem) -> bool:
    """Has some task no owner left?"""
    nobody, at = bytes(problem.n), 0
    while (found := subproblem.allowed.find(nobody, at)) >= 0:
        if found % problem.n == 0:
            return True
        at = found + -found % problem.n
    return False


def usable_rows(problem: SolverProblem, subproblem: Subproblem) -> list[RowKey]:
    """The uncapped rows that every fair contract in the subproblem satisfies."""
    notion, agents = problem.notion, range(problem.n)
    if notion.leaves_out == "some":
        return list(subproblem.left_out)
    if notion.leaves_out == "any":
        settled = [(k, subproblem.owners(k, problem.n)) for k in range(problem.m)]
        return [(i, js[0], k) for k, js in settled if len(js) == 1 for i in agents if i != js[0]]
    return problem.rows.keys


def divides(problem: SolverProblem, subproblem: Subproblem, step: Division) -> bool:
    """Does the step settle something that is still open?"""
    if isinstance(step, Branch):
        owners = subproblem.allowed[step.task * problem.n : (step.task + 1) * problem.n]
        return bool(owners[step.agent]) and owners.count(1) > 1
    if isinstance(step, Bundle):
        fewest, most = subproblem.bundle(step.agent, problem.m)
        return problem.notion.leaves_out == "any" and fewest < step.tasks <= most
    settled = step in subproblem.counted or any(row[:2] == step[:2] for row in subproblem.left_out)
    return problem.notion.leaves_out == "some" and step.viewer != step.holder and not settled


def step_towards(views: Views, subproblem: Subproblem, breach: RowKey) -> Division | None:
    """The step after which a row forbids this envy, unless one does already."""
    viewer, holder, left_out = breach
    if left_out is None or not views.problem.notion.leaves_out:
        return None
    steps: list[Division] = [Branch(left_out, holder)]
    if views.problem.notion.leaves_out == "some":
        bundle = sorted(views.bundles[holder], key=lambda task: -views.gains[task][viewer])
        steps = [Leave(viewer, holder, task) for task in bundle]
    return next((step for step in steps if divides(views.problem, subproblem, step)), None)


def others_like(groups: Groups, member: int) -> list[int]:
    for group in groups:
        if member in group:
            return sorted(group - {member})
    return []


def children(problem: SolverProblem, subproblem: Subproblem, step: Division) -> list[Subproblem]:
    allowed, left_out, twins, copies, counted, bundles = subproblem
    if isinstance(step, Bundle):
        (fewest, most), twins = (
            subproblem.bundle(step.agent, problem.m),
            _without(twins, {step.agent}),
        )
        return [
            subproblem._replace(twins=twins, bundles=(*bundles, (step.agent, *ends)))
            for ends in ((step.tasks, most), (fewest, step.tasks - 1))
        ]
    n, tasks = problem.n, [step.task, *others_like(copies, step.task)]
    told_apart = _without(copies, {step.task})
    if isinstance(step, Leave):
        twins, given = (
            _without(twins, {step.viewer, step.holder}),
            give(allowed, n, step.task, step.holder),
        )
        ruled_out = tuple([(step.viewer, step.holder, task) for task in tasks])
        return [
            Subproblem(
                given,
                (*left_out, (step.viewer, step.holder, step.task)),
                twins,
                told_apart,
                counted,
            ),
            Subproblem(allowed, left_out, twins, copies, counted + ruled_out),
        ]
    rest = bytearray(allowed)
    for agent in (step.agent, *others_like(twins, step.agent)):
        for task in tasks:
            rest[task * n + agent] = 0
    return [
        Subproblem(
            give(allowed, n, *step),
            left_out,
            _without(twins, {step.agent}),
            told_apart,
            counted,
            bundles,
        ),
        Subproblem(bytes(rest), left_out, twins, copies, counted, bundles),
    ]


def give(allowed: bytes, n: int, task: int, agent: int) -> bytes:
    """Strike the task's other owners."""
    at = task * n
    only = bytes(agent) + allowed[at + agent : at + agent + 1] + bytes(n - agent - 1)
    return allowed[:at] + only + allowed[at + n :]


def _without(groups: Iterable[frozenset[int]], members: set[int]) -> Groups:
    return tuple([rest for group in groups if len(rest := group - members) > 1])
