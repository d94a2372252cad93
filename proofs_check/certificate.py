"""Does a tree of multipliers prove that no fair contract earns more than a bound?

No linear program and no search; standard library only. docs/formats.md has the argument.
Call a fair contract that earns more than the bound a *better* one. Each node shows that its
part of the allocations holds no better contract, or hands that part on to its children.
"""

from collections.abc import Iterable, Iterator, Set
from fractions import Fraction
from io import BufferedReader
from math import lcm
from typing import NamedTuple

from proofs_check.contract import ZERO, Problem, breaches, revenue
from proofs_check.reader import Header, Node, Rejected, read_header, read_lines, read_node, require

Owners = list[frozenset[int]]  # for each task, the agents who may own it


class Proved(NamedTuple):
    header: Header
    status: str  # optimal, feasible, infeasible or undecided, among contracts with the fixed owners
    nodes: int


class Case(NamedTuple):
    """A part of the allocations."""

    chosen: Owners  # what the branches above have left
    allowed: Owners  # what is left of that once strikes are counted too
    left_out: frozenset[tuple[int, int, int | None]]  # ef1 splits above: viewer, holder, task


class Task:
    """One task's numbers as integers. Share `b` is held as `b * one`, money as `x * scale`."""

    def __init__(self, problem: Problem, task: int) -> None:
        lines = {
            agent: (row[task] * problem.reward[task], problem.cost[agent][task])
            for agent, row in enumerate(problem.probability)
        }
        # The others can neither own this task nor gain from it at any share.
        lines = {agent: (q, c) for agent, (q, c) in lines.items() if q >= c}
        common = lcm(*(number.denominator for line in lines.values() for number in line))
        self.line = {
            agent: (
                q.numerator * (common // q.denominator),
                c.numerator * (common // c.denominator),
            )
            for agent, (q, c) in lines.items()
        }
        self.one = lcm(*(q for q, _ in self.line.values() if q))
        self.scale = common * self.one
        self.wage = {agent: c * self.one // q if q else 0 for agent, (q, c) in self.line.items()}
        self.kinks = sorted((self.wage[agent], agent, q, c) for agent, (q, c) in self.line.items())
        self.welfare = max((q - c for q, c in lines.values()), default=ZERO)

    def value(self, owner: int, unit: int, envious: int, envied: list[int]) -> int:
        """The maximum, over the shares b that make the owner work, of

            unit * (1 - b) * q  +  envious * gain(owner, b)  -  sum of envied[i] * gain(i, b).

        This is concave in b: the owner's gain is linear there, and the others' are convex. So
        walk up from the owner's wage, kink by kink, for as long as the slope is positive.
        """
        q, c = self.line[owner]
        share = self.wage[owner]
        level, slope = unit * q - envious * c, (envious - unit) * q
        for wage, agent, q, c in self.kinks:
            if wage > share:
                if slope <= 0:
                    break
                share = wage
            if weight := envied[agent]:
                level += weight * c
                slope -= weight * q
        return level * self.one + slope * (self.one if slope > 0 else share)


class Rule:
    """The rule that every node of one certificate must follow."""

    def __init__(self, header: Header) -> None:
        self.problem, self.bound = header.problem, header.bound
        self.agents = range(len(header.agents))
        self.tasks = [Task(header.problem, task) for task in range(len(header.tasks))]
        self.opt = sum((task.welfare for task in self.tasks), ZERO)
        # The most that a better contract pays in subsidies, since its tasks earn at most OPT.
        self.spare = max(self.opt - self.bound, ZERO)
        if self.problem.budget is not None:
            self.spare = min(self.spare, self.problem.budget)
        owners = [frozenset(task.line) for task in self.tasks]
        for task, owner in header.fixed.items():
            owners[task] &= {owner}
        self.root = Case(owners, owners, frozenset())

    def children(self, node: Node, case: Case) -> Iterator[Case]:
        """The cases that remain open below this node."""
        if all(case.allowed):
            case = case._replace(allowed=self.strike(node, case))
        if node.branch is not None:
            return self.branch(node, case, *node.branch)
        if node.split is not None:
            return self.split(case, *node.split)
        require(not all(case.allowed), "this leaf's multipliers do not prove the bound")
        return iter(())

    def usable(self, case: Case, viewer: int, holder: int, left_out: int | None) -> bool:
        """Does every better contract in this case satisfy the envy row?"""
        if viewer == holder or self.problem.fairness == "none":
            return False
        if self.problem.fairness == "ef1":
            return left_out is not None and (viewer, holder, left_out) in case.left_out
        if self.problem.fairness == "efx":
            return left_out is not None and case.allowed[left_out] == {holder}
        return left_out is None

    def extra(self, envious: list[int], envied: list[list[int]], unit: int) -> Fraction:
        """What subsidies or the tolerance can add to the weighted rows, times the unit."""
        if self.problem.fairness == "eps-ef":
            return self.problem.epsilon * sum(envious)
        if self.problem.fairness == "efs":
            rate = max(envious[agent] - sum(envied[agent]) - unit for agent in self.agents)
            return self.spare * max(rate, 0)
        return ZERO

    def strike(self, node: Node, case: Case) -> Owners:
        """Keep the owners with whom revenue plus the weighted envy rows can pass the bound."""
        envious = [0 for _ in self.agents]  # [viewer]
        envied = [[0] * len(self.agents) for _ in self.agents]  # [holder][viewer]
        for viewer, holder, left_out, weight in node.weights:
            require(self.usable(case, viewer, holder, left_out), "a multiplier's row is unusable")
            envious[viewer] += weight
            envied[holder][viewer] += weight
        envied_for: dict[tuple[int, int], list[int]] = {}  # [task, holder], where it differs
        for viewer, holder, left_out, weight in node.weights:
            if left_out is not None:
                envied_for.setdefault((left_out, holder), envied[holder].copy())[viewer] -= weight

        values = [
            {j: task.value(j, node.unit, envious[j], envied_for.get((k, j), envied[j])) for j in js}
            for k, (task, js) in enumerate(zip(self.tasks, case.allowed, strict=True))
        ]
        best = [max(by_owner.values()) for by_owner in values]
        # The room between the weighted bound and the claimed one, as `room / per`.
        start = self.extra(envious, envied, node.unit) - self.bound * node.unit
        room, per = start.numerator, start.denominator
        for task, top in zip(self.tasks, best, strict=True):
            common = lcm(per, task.scale)
            room, per = room * (common // per) + top * (common // task.scale), common
        return [
            frozenset(j for j in by_owner if (top - by_owner[j]) * per < room * task.scale)
            for task, top, by_owner in zip(self.tasks, best, values, strict=True)
        ]

    def branch(self, node: Node, case: Case, task: int, agent: int) -> Iterator[Case]:
        """The agent owns the task; or neither it nor its twins own the task or a copy of it.

        A swap takes any other better contract to one of the first kind. Strikes need not be
        symmetric for that, since they only remove what no better contract uses.
        """
        require(all(self.are_twins(case, agent, x) for x in node.twins), "these are not twins")
        require(all(self.are_copies(case, task, x) for x in node.copies), "these are not copies")
        others = frozenset(self.agents) - {agent, *node.twins}
        return iter([narrow(case, [task], {agent}), narrow(case, [task, *node.copies], others)])

    def are_twins(self, case: Case, agent: int, twin: int) -> bool:
        return (
            all(rows[agent] == rows[twin] for rows in (self.problem.probability, self.problem.cost))
            and all((agent in owners) == (twin in owners) for owners in case.chosen)
            and all({agent, twin}.isdisjoint((i, j)) for i, j, _ in case.left_out)
        )

    def are_copies(self, case: Case, task: int, copy: int) -> bool:
        rows = [self.problem.reward, *self.problem.probability, *self.problem.cost]
        return (
            all(row[task] == row[copy] for row in rows)
            and case.chosen[task] == case.chosen[copy]
            and all(left_out not in (task, copy) for _, _, left_out in case.left_out)
        )

    def split(self, case: Case, viewer: int, holder: int) -> Iterator[Case]:
        """Under ef1, the viewer leaves out some task of the holder; or the holder has none."""
        for task in range(len(self.tasks)):
            child = narrow(case, [task], {holder})
            yield child._replace(left_out=case.left_out | {(viewer, holder, task)})
        idle = narrow(case, range(len(self.tasks)), set(self.agents) - {holder})
        yield idle._replace(left_out=case.left_out | {(viewer, holder, None)})


def narrow(case: Case, tasks: Iterable[int], owners: Set[int]) -> Case:
    chosen, allowed = case.chosen.copy(), case.allowed.copy()
    for task in tasks:
        chosen[task] &= owners
        allowed[task] &= owners
    return Case(chosen, allowed, case.left_out)


def check_contract(header: Header) -> None:
    if header.terms is None:
        return
    for breach in breaches(header.problem, header.terms):
        whose = "the" if breach.agent is None else f"agent {breach.agent}'s"
        raise Rejected(f"the contract breaks {whose} {breach.kind} constraint")
    for task, owner in header.fixed.items():
        require(header.terms.owners[task] == owner, "the contract ignores a fixed owner")
    earned = revenue(header.problem, header.terms)
    require(earned == header.revenue, "the contract does not earn the stated revenue")
    require(earned <= header.bound, "the contract earns more than the stated bound")


def check(stream: BufferedReader) -> Proved:
    """Return what the certificate proves, or raise `Rejected` with the step that fails."""
    lines = read_lines(stream)
    place, nodes = "header", 0
    try:
        first = next(lines, None)
        require(first is not None, "the file is empty")
        header = read_header(first)
        check_contract(header)
        rule = Rule(header)
        pending: list[Iterator[Case]] = [iter([rule.root])]
        while pending:
            case = next(pending[-1], None)
            if case is None:
                pending.pop()
                continue
            nodes += 1
            place = f"node {nodes}"
            line = next(lines, None)
            require(line is not None, "the file ends before the tree is closed")
            node = read_node(line, len(header.agents), len(header.tasks))
            require(all(weight >= 0 for *_, weight in node.weights), "a multiplier is negative")
            require(node.split is None or header.problem.fairness == "ef1", "only ef1 may split")
            pending.append(rule.children(node, case))
        place = "end"
        require(not any(True for _ in lines), "a line follows the closed tree")
    except Rejected as failure:
        raise Rejected(f"{place}: {failure}") from None
    if header.terms is not None:
        return Proved(header, "optimal" if header.revenue == header.bound else "feasible", nodes)
    # If any fair contract exists, so does one in which no agent's subsidy is above OPT.
    nothing_exists = header.bound < -len(header.agents) * rule.opt
    return Proved(header, "infeasible" if nothing_exists else "undecided", nodes)
