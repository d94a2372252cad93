"""Sets of allocations, and the two ways in which a proof divides one."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import permutations
from typing import NamedTuple

from exactefs.solvers.problem import EnvyRow, SolverProblem

Groups = tuple[frozenset[int], ...]


class Subproblem(NamedTuple):
    allowed: bytes  # entry `task * n + agent` is 1 while the agent may own the task
    left_out: tuple[EnvyRow, ...] = ()  # the ef1 rows chosen by splits above
    # Identical agents, and identical tasks, that no step above has told apart.
    twins: Groups = ()
    copies: Groups = ()

    def owners(self, task: int, n: int) -> list[int]:
        return [agent for agent, may in enumerate(self.allowed[task * n : task * n + n]) if may]


class Branch(NamedTuple):
    """The agent owns the task; or neither it nor its twins own the task or any copy of it."""

    task: int
    agent: int


class Split(NamedTuple):
    """The viewer leaves out task 0, 1, ... of the holder; or the holder owns nothing."""

    viewer: int
    holder: int
    likely: int  # the child to try first


Division = Branch | Split


def root_subproblem(problem: SolverProblem, fixed: Mapping[int, int]) -> Subproblem:
    allowed = bytearray(problem.m * problem.n)
    for k, task in enumerate(problem.tasks):
        for agent in task.able:
            allowed[k * problem.n + agent] = fixed.get(k, agent) == agent
    instance = problem.instance
    by_agent = [p + c for p, c in zip(instance.probability, instance.cost, strict=True)]
    by_task = zip(instance.reward, *instance.probability, *instance.cost, strict=True)
    return Subproblem(
        bytes(allowed), (), _groups(by_agent, set(fixed.values())), _groups(by_task, set(fixed))
    )


def _groups(members: Iterable[Sequence[Fraction]], singled_out: set[int]) -> Groups:
    alike: dict[object, list[int]] = {}
    for member, numbers in enumerate(members):
        alike.setdefault(tuple([x.as_integer_ratio() for x in numbers]), []).append(member)
    return _without([frozenset(group) for group in alike.values() if len(group) > 1], singled_out)


def is_empty(problem: SolverProblem, subproblem: Subproblem) -> bool:
    """Has some task no owner left?"""
    nobody, at = bytes(problem.n), 0
    while (found := subproblem.allowed.find(nobody, at)) >= 0:
        if found % problem.n == 0:
            return True
        at = found + -found % problem.n
    return False


def usable_rows(problem: SolverProblem, subproblem: Subproblem) -> list[EnvyRow]:
    """The envy rows that every fair contract in the subproblem satisfies."""
    notion, agents = problem.notion, range(problem.n)
    if notion.leaves_out == "some":
        return list(subproblem.left_out)
    if notion.leaves_out == "any":
        settled = [(k, subproblem.owners(k, problem.n)) for k in range(problem.m)]
        return [(i, js[0], k) for k, js in settled if len(js) == 1 for i in agents if i != js[0]]
    return [(i, j, None) for i, j in permutations(agents, 2)] if notion.compares else []


def step_towards(problem: SolverProblem, row: EnvyRow) -> Division:
    """The step after which a row that is not yet usable holds, or no longer matters."""
    viewer, holder, left_out = row
    assert left_out is not None
    if problem.notion.leaves_out == "some":
        return Split(viewer, holder, left_out)
    return Branch(left_out, holder)


def others_like(groups: Groups, member: int) -> list[int]:
    return sorted(other for group in groups if member in group for other in group - {member})


def children(problem: SolverProblem, subproblem: Subproblem, step: Division) -> list[Subproblem]:
    n = problem.n
    if isinstance(step, Branch):
        rest = bytearray(subproblem.allowed)
        for task in (step.task, *others_like(subproblem.copies, step.task)):
            for agent in (step.agent, *others_like(subproblem.twins, step.agent)):
                rest[task * n + agent] = 0
        twins, copies = (
            _without(subproblem.twins, {step.agent}),
            _without(subproblem.copies, {step.task}),
        )
        owned = Subproblem(give(subproblem.allowed, n, *step), subproblem.left_out, twins, copies)
        return [owned, subproblem._replace(allowed=bytes(rest))]
    twins = _without(subproblem.twins, {step.viewer, step.holder})
    idle = bytearray(subproblem.allowed)
    idle[step.holder :: n] = bytes(problem.m)
    return [
        Subproblem(
            give(subproblem.allowed, n, task, step.holder),
            (*subproblem.left_out, (step.viewer, step.holder, task)),
            twins,
            _without(subproblem.copies, {task}),
        )
        for task in range(problem.m)
    ] + [Subproblem(bytes(idle), subproblem.left_out, twins, subproblem.copies)]


def give(allowed: bytes, n: int, task: int, agent: int) -> bytes:
    """Strike the task's other owners."""
    at = task * n
    only = bytes(agent) + allowed[at + agent : at + agent + 1] + bytes(n - agent - 1)
    return allowed[:at] + only + allowed[at + n :]


def _without(groups: Iterable[frozenset[int]], members: set[int]) -> Groups:
    return tuple([rest for group in groups if len(rest := group - members) > 1])


root_case = root_subproblem  # until preference.py has moved
