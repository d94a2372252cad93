"""Does a tree of multipliers prove that no fair contract earns more than a bound?

No linear program and no search; standard library only. docs/formats.md has the argument.
Call a fair contract that earns more than the bound a *better* one. Each node shows that its
part of the allocations holds no better contract, or hands that part on to its children.
"""

from collections.abc import Iterable, Iterator, Set
from fractions import Fraction
from io import BufferedReader
from math import lcm
from typing import Any, NamedTuple

from proofs_check.contract import ZERO, Problem, breaches, revenue
from proofs_check.errors import Rejected, require
from proofs_check.reader import Capped, Header, Node, read_header, read_lines, read_node

Owners = list[frozenset[int]]  # for each task, the agents who may own it


class Proved(NamedTuple):
    header: Header
    status: str  # optimal, feasible, infeasible or undecided, among contracts with the fixed owners
    nodes: int


class Case(NamedTuple):
    """A part of the allocations."""

    chosen: Owners  # what the branches above have left
    allowed: Owners  # what is left of that once strikes are counted too
    # Under ef1, what the steps above have settled about (viewer, holder, task):
    left_out: frozenset[tuple[int, int, int | None]] = frozenset()  # it is the task left out
    counted: frozenset[tuple[int, int, int]] = frozenset()  # it is not
    # Under efx, what they have settled about (agent, number of tasks):
    at_least: frozenset[tuple[int, int]] = frozenset()
    fewer_than: frozenset[tuple[int, int]] = frozenset()


class Charge(NamedTuple):
    """A capped row's term for one task: `weight * (gain - above / divisor + step)`.

    The gain is the viewer's, and `above` is how far it passes the ceiling.
    """

    viewer: int
    weight: int
    ceiling: int | None  # None for no ceiling; it and the step are over the node's `per`
    step: int
    divisor: int = 1  # of the weight too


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
        self.kinks.append((self.one, 0, 0, 0))  # the share 1, at which nobody's gain begins
        self.welfare = max((q - c for q, c in lines.values()), default=ZERO)

    def value(
        self, owner: int, node: Node, envious: int, envied: list[int], charges: list[Charge]
    ) -> int:
        """The maximum, over the shares b that make the owner work, of `per` times

            unit * (1 - b) * q + envious * gain(owner, b) - sum of envied[i] * gain(i, b) - charges.

        Between two kinks this is convex in b, so only kinks are tried. Less the charges it is
        concave, and the charges never fall: once its slope is not positive, no later kink wins.
        """
        q, c = self.line[owner]
        level, slope = node.unit * q - envious * c, (envious - node.unit) * q
        values = []
        for share, agent, q, c in self.kinks:
            if share >= self.wage[owner]:
                charged = sum(self.charged(charge, share, node.per) for charge in charges)
                values.append((level * self.one + slope * share) * node.per - charged)
                if slope <= 0:
                    break
            level += envied[agent] * c
            slope -= envied[agent] * q
        return max(values)

    def charged(self, charge: Charge, share: int, per: int) -> int:
        q, c = self.line.get(charge.viewer, (0, 0))
        gain = max(share * q - c * self.one, 0) * per
        above = 0 if charge.ceiling is None else max(gain - charge.ceiling * self.scale, 0)
        relief = charge.weight // charge.divisor * above
        return charge.weight * (gain + charge.step * self.scale) - relief


class Steps:
    """How a case may be divided, and which rows then hold. Entries are only tested for equality."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.agents = problem, range(len(problem.cost))

    def usable(self, case: Case, viewer: int, holder: int, left_out: int | None) -> bool:
        """Does every better contract in this case satisfy the envy row?"""
        if viewer == holder or self.problem.fairness == "none":
            return False
        if self.problem.fairness == "ef1":
            return left_out is not None and (viewer, holder, left_out) in case.left_out
        if self.problem.fairness == "efx":
            return left_out is not None and case.allowed[left_out] == {holder}
        return left_out is None

    def branch(self, node: Node, case: Case, task: int, agent: int) -> Iterator[Case]:
        """The agent owns the task; or neither it nor its twins own the task or a copy of it.

        A swap takes any other better contract to one of the first kind. Strikes need not be
        symmetric for that, since they only remove what no better contract uses.
        """
        require(all(self.are_twins(case, agent, x) for x in node.twins), "these are not twins")
        require(all(self.are_copies(case, task, x) for x in node.copies), "these are not copies")
        others = frozenset(self.agents) - {agent, *node.twins}
        return iter([narrow(case, [task], {agent}), narrow(case, [task, *node.copies], others)])

    def leave(self, node: Node, case: Case, viewer: int, holder: int, task: int) -> Iterator[Case]:
        """The viewer leaves out this task of the holder; or neither it nor a copy of it."""
        require(all(self.are_copies(case, task, x) for x in node.copies), "these are not copies")
        counted = case.counted | {(viewer, holder, x) for x in (task, *node.copies)}
        return iter([leaving_out(case, viewer, holder, task), case._replace(counted=counted)])

    def bundle(self, case: Case, agent: int, tasks: int) -> Iterator[Case]:
        """The agent owns at least so many tasks; or fewer."""
        yield case._replace(at_least=case.at_least | {(agent, tasks)})
        yield case._replace(fewer_than=case.fewer_than | {(agent, tasks)})

    def are_twins(self, case: Case, agent: int, twin: int) -> bool:
        return (
            all(rows[agent] == rows[twin] for rows in (self.problem.probability, self.problem.cost))
            and all((agent in owners) == (twin in owners) for owners in case.chosen)
            and all({agent, twin}.isdisjoint((i, j)) for i, j, _ in case.left_out | case.counted)
            and all(x not in (agent, twin) for x, _ in case.at_least | case.fewer_than)
        )

    def are_copies(self, case: Case, task: int, copy: int) -> bool:
        rows = [self.problem.reward, *self.problem.probability, *self.problem.cost]
        counting = [{(i, j) for i, j, k in case.counted if k == x} for x in (task, copy)]
        return (
            all(row[task] == row[copy] for row in rows)
            and case.chosen[task] == case.chosen[copy]
            and counting[0] == counting[1]
            and all(left_out not in (task, copy) for _, _, left_out in case.left_out)
        )

    def split(self, case: Case, viewer: int, holder: int) -> Iterator[Case]:
        """Under ef1, the viewer leaves out some task of the holder; or the holder has none."""
        for task in range(len(self.problem.reward)):
            yield leaving_out(case, viewer, holder, task)
        idle = narrow(case, range(len(self.problem.reward)), set(self.agents) - {holder})
        yield idle._replace(left_out=case.left_out | {(viewer, holder, None)})


class Rule(Steps):
    """The rule that every node of one certificate must follow."""

    def __init__(self, header: Header) -> None:
        super().__init__(header.problem)
        self.bound = header.bound
        self.tasks = [Task(header.problem, task) for task in range(len(header.tasks))]
        self.opt = sum((task.welfare for task in self.tasks), ZERO)
        # The most that a better contract pays in subsidies, since its tasks earn at most OPT.
        self.spare = max(self.opt - self.bound, ZERO)
        if self.problem.budget is not None:
            self.spare = min(self.spare, self.problem.budget)
        owners = [frozenset(task.line) for task in self.tasks]
        for task, owner in header.fixed.items():
            owners[task] &= {owner}
        self.root = Case(owners, owners)

    def children(self, node: Node, case: Case) -> Iterator[Case]:
        """The cases that remain open below this node."""
        if all(case.allowed):
            case = case._replace(allowed=self.strike(node, case))
        if node.branch is not None:
            return self.branch(node, case, *node.branch)
        if node.leave is not None:
            return self.leave(node, case, *node.leave)
        if node.bundle is not None:
            return self.bundle(case, *node.bundle)
        if node.split is not None:
            return self.split(case, *node.split)
        require(not all(case.allowed), "this leaf's multipliers do not prove the bound")
        return iter(())

    def extra(self, envious: list[int], envied: list[list[int]], unit: int) -> Fraction:
        """What subsidies or the tolerance can add to the weighted rows, times the unit."""
        if self.problem.fairness == "eps-ef":
            return self.problem.epsilon * sum(envious)
        if self.problem.fairness == "efs":
            rate = max(envious[agent] - sum(envied[agent]) - unit for agent in self.agents)
            return self.spare * max(rate, 0)
        return ZERO

    def charges(self, case: Case, row: Capped) -> list[Charge]:
        """A capped row's term for each task, if the row's holder owns it."""
        viewer, holder, weight, cap, ladder = row
        notions = ["efx"] if ladder else ["ef1", "efx"]
        require(viewer != holder and self.problem.fairness in notions, "a capped row is unusable")
        fewest = max([1, *(tasks for agent, tasks in case.at_least if agent == holder)])
        charges = [
            Charge(viewer, weight, None if (viewer, holder, k) in case.counted else cap, 0, fewest)
            for k in range(len(self.tasks))
        ]
        below = 0
        for task, level in ladder:
            require(below <= level <= cap, "a ladder must rise, from 0 to at most its cap")
            charges[task], below = Charge(viewer, weight, below, level - below), level
        return charges

    def most(self, case: Case, agent: int) -> int:
        """The most tasks that the agent owns in this case."""
        return min([len(self.tasks), *(tasks - 1 for x, tasks in case.fewer_than if x == agent)])

    def strike(self, node: Node, case: Case) -> Owners:
        """Keep the owners with whom revenue plus the weighted envy rows can pass the bound."""
        node = magnified(node, lcm(*(tasks for _, tasks in case.at_least if tasks)))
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
        charged: dict[tuple[int, int], list[Charge]] = {}  # [task, holder]
        for row in node.capped:
            envious[row.viewer] += row.weight
            for k, charge in enumerate(self.charges(case, row)):
                charged.setdefault((k, row.holder), []).append(charge)
        prices = [0 for _ in self.agents]  # [owner], for each of its tasks
        for agent, price in node.quotas:
            prices[agent] += price

        def value(k: int, j: int) -> int:
            rates, charges = envied_for.get((k, j), envied[j]), charged.get((k, j), [])
            task = self.tasks[k]
            return task.value(j, node, envious[j], rates, charges) - prices[j] * task.scale

        values = [{j: value(k, j) for j in owners} for k, owners in enumerate(case.allowed)]
        best = [max(by_owner.values()) for by_owner in values]
        # The room between the weighted bound and the claimed one, as `room / common`.
        start = (self.extra(envious, envied, node.unit) - self.bound * node.unit) * node.per
        start += sum(row.weight * row.cap for row in node.capped)
        start += sum(price * self.most(case, agent) for agent, price in node.quotas)
        room, common = start.numerator, start.denominator
        for task, top in zip(self.tasks, best, strict=True):
            finer = lcm(common, task.scale)
            room, common = room * (finer // common) + top * (finer // task.scale), finer
        return [
            frozenset(j for j in by_owner if (top - by_owner[j]) * common < room * task.scale)
            for task, top, by_owner in zip(self.tasks, best, values, strict=True)
        ]


def magnified(node: Node, factor: int) -> Node:
    """The same multipliers, with weights that the factor divides."""
    return node._replace(
        unit=node.unit * factor,
        weights=[(i, j, k, weight * factor) for i, j, k, weight in node.weights],
        capped=[row._replace(weight=row.weight * factor) for row in node.capped],
        quotas=[(agent, price * factor) for agent, price in node.quotas],
    )


def narrow(case: Case, tasks: Iterable[int], owners: Set[int]) -> Case:
    chosen, allowed = case.chosen.copy(), case.allowed.copy()
    for task in tasks:
        chosen[task] &= owners
        allowed[task] &= owners
    return case._replace(chosen=chosen, allowed=allowed)


def leaving_out(case: Case, viewer: int, holder: int, task: int) -> Case:
    return narrow(case, [task], {holder})._replace(
        left_out=case.left_out | {(viewer, holder, task)}
    )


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
    return check_lines(read_lines(stream))


def check_lines(lines: Iterator[Any]) -> Proved:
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
            node = read_node(line, len(header.agents), len(header.tasks), header.version)
            weights = [weight for *_, weight in node.weights] + [row.weight for row in node.capped]
            weights += [price for _, price in node.quotas]
            require(all(weight >= 0 for weight in weights), "a multiplier is negative")
            require(all(row.cap >= 0 for row in node.capped), "a cap is negative")
            if header.problem.fairness != "ef1":
                require(not (node.split or node.leave), "only ef1 may split, or leave out a task")
            if header.problem.fairness != "efx":
                require(node.bundle is None, "only efx may divide by the size of a bundle")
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
