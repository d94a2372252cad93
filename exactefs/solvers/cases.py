"""Sets of allocations, and the two ways in which a proof divides one."""

from collections.abc import Mapping
from itertools import permutations
from typing import NamedTuple

from exactefs.solvers.problem import Problem, Row


class Case(NamedTuple):
    allowed: bytes  # entry `task * n + agent` is 1 while the agent may own the task
    left_out: tuple[Row, ...] = ()  # the ef1 rows chosen by splits above
    twins: tuple[frozenset[int], ...] = ()  # groups that no branch above has told apart

    def owners(self, task: int, n: int) -> list[int]:
        return [agent for agent, may in enumerate(self.allowed[task * n : task * n + n]) if may]


class Branch(NamedTuple):
    """The agent owns the task; or neither it nor its twins do."""

    task: int
    agent: int


class Split(NamedTuple):
    """The viewer leaves out task 0, 1, ... of the holder; or the holder owns nothing."""

    viewer: int
    holder: int


Step = Branch | Split


def root_case(problem: Problem, fixed: Mapping[int, int]) -> Case:
    allowed = bytearray(problem.m * problem.n)
    for k, task in enumerate(problem.tasks):
        for agent in task.able:
            allowed[k * problem.n + agent] = fixed.get(k, agent) == agent
    instance = problem.instance
    groups: dict[object, list[int]] = {}
    for agent in sorted(set(range(problem.n)) - set(fixed.values())):
        numbers = instance.probability[agent] + instance.cost[agent]
        groups.setdefault(tuple([x.as_integer_ratio() for x in numbers]), []).append(agent)
    twins = tuple(frozenset(group) for group in groups.values() if len(group) > 1)
    return Case(bytes(allowed), (), twins)


def is_empty(problem: Problem, case: Case) -> bool:
    n = problem.n
    return any(1 not in case.allowed[at : at + n] for at in range(0, len(case.allowed), n))


def usable_rows(problem: Problem, case: Case) -> list[Row]:
    """The envy rows that every fair contract in the case satisfies."""
    notion, agents = problem.notion, range(problem.n)
    if notion.leaves_out == "some":
        return list(case.left_out)
    if notion.leaves_out == "any":
        settled = [(k, case.owners(k, problem.n)) for k in range(problem.m)]
        return [(i, js[0], k) for k, js in settled if len(js) == 1 for i in agents if i != js[0]]
    return [(i, j, None) for i, j in permutations(agents, 2)] if notion.compares else []


def step_towards(problem: Problem, row: Row) -> Step:
    """The step after which a row that is not yet usable holds, or no longer matters."""
    viewer, holder, left_out = row
    if problem.notion.leaves_out == "some":
        return Split(viewer, holder)
    assert left_out is not None
    return Branch(left_out, holder)


def twins_of(case: Case, agent: int) -> list[int]:
    return sorted(twin for group in case.twins if agent in group for twin in group - {agent})


def children(problem: Problem, case: Case, step: Step) -> list[Case]:
    n = problem.n
    if isinstance(step, Branch):
        rest = bytearray(case.allowed)
        for agent in (step.agent, *twins_of(case, step.agent)):
            rest[step.task * n + agent] = 0
        owned = give(case.allowed, n, *step)
        return [
            Case(owned, case.left_out, _without(case.twins, {step.agent})),
            Case(bytes(rest), case.left_out, case.twins),
        ]
    twins = _without(case.twins, set(step))
    idle = bytearray(case.allowed)
    idle[step.holder :: n] = bytes(problem.m)
    return [
        Case(give(case.allowed, n, task, step.holder), (*case.left_out, (*step, task)), twins)
        for task in range(problem.m)
    ] + [Case(bytes(idle), case.left_out, twins)]


def give(allowed: bytes, n: int, task: int, agent: int) -> bytes:
    """Strike the task's other owners."""
    at = task * n
    only = bytes(agent) + allowed[at + agent : at + agent + 1] + bytes(n - agent - 1)
    return allowed[:at] + only + allowed[at + n :]


def _without(groups: tuple[frozenset[int], ...], agents: set[int]) -> tuple[frozenset[int], ...]:
    return tuple(rest for group in groups if len(rest := group - agents) > 1)
