"""Does a tree of multipliers prove that no fair contract earns more than a bound?

No linear program and no search; standard library only. docs/formats.md has the argument.
Call a fair contract that earns more than the bound a *better* one. Each node shows that its
part of the allocations holds no better contract, or hands that part on to its children.
"""

from collections.abc import Iterable, Iterator, Sequence, Set
from fractions import Fraction
from io import BufferedReader
from math import gcd
from typing import Any, NamedTuple, Protocol

from proofs_check.contract import ZERO, Ratio, added, breaches, revenue, subsidies_needed, total
from proofs_check.errors import Rejected, require
from proofs_check.fairness import Number, notion_of, rows_of, treats_alike
from proofs_check.reader import Capped, Header, Node, read_header, read_lines, read_node
from proofs_check.tasks import Charge, Task
from proofs_check.work import allowance, bits, common_multiple, metered, product_steps, spend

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


class Weighed(NamedTuple):
    """A node's rows, added up. Every number is times the unit."""

    unit: int
    against: list[list[int]]  # [holder][viewer]: what each unit of a gain costs
    relieved: dict[tuple[int, int], list[int]]  # the same for [task, holder], where it is left out
    charges: dict[tuple[int, int], list[Charge]]  # [task, holder]
    prices: list[int]  # [owner], for each of its tasks, over the node's `per`
    constants: list[Ratio]  # and the most that subsidies add


class Setting(Protocol):
    """A problem whose entries are numbers or formulas. They are only tested for equality."""

    @property
    def reward(self) -> Sequence[object]: ...
    @property
    def probability(self) -> Sequence[Sequence[object]]: ...
    @property
    def cost(self) -> Sequence[Sequence[object]]: ...
    @property
    def fairness(self) -> str: ...
    @property
    def weights(self) -> Sequence[Fraction] | None: ...


class Steps:
    """How a case may be divided, and which rows then hold."""

    def __init__(self, problem: Setting) -> None:
        self.problem, self.agents = problem, range(len(problem.cost))
        self.notion = notion_of(problem.fairness)
        self.rows = rows_of(self.notion, len(self.agents), problem.weights)
        self.kind = list(self.agents)  # agents of one kind are known to be interchangeable

    def usable(self, case: Case, first: int, second: int, which: int | None) -> bool:
        """Does every better contract in this case satisfy the row?"""
        if self.notion.leaves_out is None:
            return (first, second, which) in self.rows
        if first == second or which is None or which >= len(case.allowed):
            return False
        if self.notion.leaves_out == "some":
            return (first, second, which) in case.left_out
        return case.allowed[which] == {second}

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
        spend(5 + len(case.chosen) // 5 + len(case.left_out) + len(case.counted))
        return (
            self.interchangeable(agent, twin)
            and all((agent in owners) == (twin in owners) for owners in case.chosen)
            and all({agent, twin}.isdisjoint((i, j)) for i, j, _ in case.left_out | case.counted)
            and all(x not in (agent, twin) for x, _ in case.at_least | case.fewer_than)
        )

    def interchangeable(self, agent: int, twin: int) -> bool:
        """Have the two the same numbers, and does a swap map the rows onto themselves?"""
        kind, other, problem = self.kind[agent], self.kind[twin], self.problem
        if kind == other:
            return True
        if any(rows[agent] != rows[twin] for rows in (problem.probability, problem.cost)):
            return False
        if problem.weights and problem.weights[agent] != problem.weights[twin]:
            return False
        if not (self.notion.envy or treats_alike(self.rows, agent, twin)):
            return False
        self.kind = [kind if x == other else x for x in self.kind]
        return True

    def are_copies(self, case: Case, task: int, copy: int) -> bool:
        spend(5 + 2 * len(self.agents) + len(case.left_out) + len(case.counted))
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
        self.bound, self.epsilon = header.bound, header.problem.epsilon
        self.tasks = [Task(header.problem, task) for task in range(len(header.tasks))]
        self.opt = total([task.welfare.as_integer_ratio() for task in self.tasks])
        # The most that a better contract pays in subsidies, since its tasks earn at most OPT.
        spend(product_steps(bits(self.opt), bits(self.bound), 2))
        self.spare = max(self.opt - self.bound, ZERO)
        if header.problem.budget is not None:
            self.spare = min(self.spare, header.problem.budget)
        rows = self.rows.values()
        rates = [x for row in rows for x in (*row.views.values(), *row.subsidies.values())]
        self.per = common_multiple(rate.denominator for rate in rates)  # they are integers over it
        self.length = bits(self.per) + max(map(bits, set(rates)), default=0)
        owners = [frozenset(task.line) for task in self.tasks]
        for task, owner in header.fixed.items():
            owners[task] &= {owner}
        self.root = Case(owners, owners)

    def children(self, node: Node, case: Case) -> Iterator[Case]:
        """The cases that remain open below this node."""
        spend(10 + len(self.tasks) // 2 + sum(map(len, case[2:])))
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

    def whole(self, rate: Number) -> int:
        return rate.numerator * (self.per // rate.denominator)

    def scale(self, agent: int) -> int:
        """Under ef1 and efx, the rate of every view of the agent's tasks: 1 over its weight."""
        weights = self.problem.weights
        return self.whole(1 / weights[agent]) if weights else self.per

    def charges(self, case: Case, row: Capped) -> Iterator[tuple[int, Charge]]:
        """A capped row's term for each task that its holder may own."""
        viewer, holder, weight, cap, ladder = row
        notions = ["any"] if ladder else ["some", "any"]
        require(viewer != holder and self.notion.leaves_out in notions, "a capped row is unusable")
        spend(5 + len(self.tasks) + len(case.at_least))
        fewest = max([1, *(tasks for agent, tasks in case.at_least if agent == holder)])
        weight, below, rungs = weight * self.scale(holder), 0, {}
        for task, level in ladder:
            require(below <= level <= cap, "a ladder must rise, from 0 to at most its cap")
            rungs[task], below = Charge(viewer, weight, below, level - below, 1), level
        capped, counted = (Charge(viewer, weight, ceiling, 0, fewest) for ceiling in (cap, None))
        for k, owners in enumerate(case.allowed):
            if holder in owners:
                yield k, rungs.get(k, counted if (viewer, holder, k) in case.counted else capped)

    def most(self, case: Case, agent: int) -> int:
        """The most tasks that the agent owns in this case."""
        return min([len(self.tasks), *(tasks - 1 for x, tasks in case.fewer_than if x == agent)])

    def weigh(self, node: Node, case: Case) -> Weighed:
        """Add up the node's rows, each times its weight."""
        n, unit, relieves = len(self.agents), node.unit * self.per, self.notion.leaves_out
        spend(n * n // 20)
        against = [[0] * n for _ in self.agents]
        paid, constants, left_out = [-unit] * n, list[Ratio](), []
        for first, second, which, weight in node.weights:
            require(self.usable(case, first, second, which), "a multiplier's row is unusable")
            row = self.rows[first, second, None if relieves else which]
            count = 2 + len(row.views) + len(row.subsidies)
            spend(count + product_steps(weight.bit_length() + self.length, self.length, count))
            for (viewer, holder), rate in row.views.items():
                against[holder][viewer] -= weight * self.whole(rate)
            for agent, rate in row.subsidies.items():
                paid[agent] += weight * self.whole(rate)
            for rate, amount in ((row.constant, 1), (row.tolerance, self.epsilon)):
                if rate:
                    spend(product_steps(bits(weight, self.per, rate), bits(amount)))
                    top = weight * self.per * rate.numerator * amount.numerator
                    constants.append((top, rate.denominator * amount.denominator))
            if relieves and which is not None:
                left_out.append((which, first, second, weight))
        constants.append((max(*paid, 0) * self.spare.numerator, self.spare.denominator))
        charges: dict[tuple[int, int], list[Charge]] = {}
        for capped in node.capped:
            for k, charge in self.charges(case, capped):
                charges.setdefault((k, capped.holder), []).append(charge)
            against[capped.viewer][capped.viewer] -= capped.weight * self.scale(capped.viewer)
            constants.append((capped.weight * self.scale(capped.holder) * capped.cap, node.per))
        relieved: dict[tuple[int, int], list[int]] = {}
        for k, viewer, holder, weight in left_out:
            spend(n // 2)
            rates = relieved.setdefault((k, holder), against[holder].copy())
            rates[viewer] -= weight * self.scale(holder)
        prices = [0] * n
        for agent, price in node.quotas:
            spend(len(case.fewer_than))
            prices[agent] += price * self.scale(agent)
            constants.append((price * self.scale(agent) * self.most(case, agent), node.per))
        return Weighed(unit, against, relieved, charges, prices, constants)

    def strike(self, node: Node, case: Case) -> Owners:
        """Keep the owners with whom revenue plus the weighted rows can pass the bound."""
        node = magnified(node, common_multiple(tasks for _, tasks in case.at_least if tasks))
        length = longest(node) + self.length
        spend(product_steps(length, length, len(node.capped) + len(node.quotas)))
        unit, against, relieved, charges, prices, constants = self.weigh(node, case)
        values = []  # [task][owner], times `per` and the task's scale
        for k, (task, owners) in enumerate(zip(self.tasks, case.allowed, strict=True)):
            kink_steps, charge_steps = task.steps(length)
            by_owner = {}
            for j in owners:
                charged = charges.get((k, j), ())
                kinks = len(task.shares) - task.place[j] if charged else 1
                spend(kinks * (kink_steps + len(charged) * charge_steps))
                value = task.value(j, unit, node.per, relieved.get((k, j), against[j]), charged)
                by_owner[j] = value - prices[j] * task.scale
            values.append(by_owner)
        best = [max(by_owner.values()) for by_owner in values]
        # The room between the weighted bound and the claimed one, times `per`.
        spend(product_steps(length, bits(self.bound, self.spare), 2))
        constants.append((-unit * self.bound.numerator, self.bound.denominator))
        parts = [(top * node.per, bottom) for top, bottom in constants]
        for task, top in zip(self.tasks, best, strict=True):
            spend(product_steps(top.bit_length(), task.scale.bit_length(), 3))
            shared = gcd(top, task.scale)
            parts.append((top // shared, task.scale // shared))
        (room, bottom), allowed = added(parts), []
        for task, owners, top, by_owner in zip(self.tasks, case.allowed, best, values, strict=True):
            spend(2 + product_steps(room.bit_length(), task.scale.bit_length() + length, 2))
            floor = top + -room * task.scale // bottom  # rounded down, as values are integers
            kept = [j for j, value in by_owner.items() if value > floor]
            allowed.append(owners if len(kept) == len(owners) else frozenset(kept))
        return allowed


def longest(node: Node) -> int:
    """The bits of a product of the node's numbers, at most. No level is above its cap."""
    weights = [node.unit, *(row[-1] for row in node.weights), *(row.weight for row in node.capped)]
    amounts = [node.per, *(row.cap for row in node.capped), *(price for _, price in node.quotas)]
    return max(weights).bit_length() + max(amounts).bit_length()


def magnified(node: Node, factor: int) -> Node:
    """The same multipliers, with weights that the factor divides."""
    if factor == 1:
        return node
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
    if header.contract is None:
        return
    for breach in breaches(header.problem, header.contract):
        if breach.kind == "condition":
            raise Rejected(f"the contract breaks the row {list(breach.row or ())} of the condition")
        whose = "the" if breach.agent is None else f"agent {breach.agent}'s"
        raise Rejected(f"the contract breaks {whose} {breach.kind} constraint")
    for task, owner in header.fixed.items():
        require(header.contract.owners[task] == owner, "the contract ignores a fixed owner")
    earned = revenue(header.problem, header.contract)
    require(earned == header.revenue, "the contract does not earn the stated revenue")
    require(earned <= header.bound, "the contract earns more than the stated bound")


def check(stream: BufferedReader) -> Proved:
    """Return what the certificate proves, or raise `Rejected` with the step that fails."""
    return check_lines(read_lines(stream))


@metered()
def check_lines(lines: Iterator[Any]) -> Proved:
    place, nodes = "header", 0
    try:
        first = next(lines, None)
        require(first is not None, "the file is empty")
        header = read_header(first)
        check_contract(header)
        rule = Rule(header)
        # The verdict names the fixed owners.
        spend(sum(len(header.tasks[k]) + len(header.agents[j]) for k, j in header.fixed.items()))
        # A node of a few bytes passes over the whole instance, as its solver did.
        one_pass = sum(task.steps(rule.length)[0] * (2 + len(task.line)) for task in rule.tasks)
        allowance().rate += min(one_pass, 4 * allowance().stored) // 4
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
            if rule.notion.leaves_out != "some":
                require(not (node.split or node.leave), "only ef1 may split, or leave out a task")
            if rule.notion.leaves_out != "any":
                require(node.bundle is None, "only efx may divide by the size of a bundle")
            pending.append(rule.children(node, case))
        place = "end"
        require(not any(True for _ in lines), "a line follows the closed tree")
    except Rejected as failure:
        raise Rejected(f"{place}: {failure}") from None
    if header.contract is not None:
        return Proved(header, "optimal" if header.revenue == header.bound else "feasible", nodes)
    nothing_exists = header.bound < -subsidies_needed(header.problem, rule.opt)
    return Proved(header, "infeasible" if nothing_exists else "undecided", nodes)
