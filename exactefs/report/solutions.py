"""A solution, and the contract in it, as paragraphs and tables."""

from collections import Counter
from collections.abc import Mapping
from fractions import Fraction

from exactefs.model.comparisons import price_of_fairness
from exactefs.model.contract import Contract, to_indexed
from exactefs.model.instance import Instance, expected_rewards
from exactefs.model.numbers import gap_text, short_text
from exactefs.model.solution import Solution
from exactefs.report.instances import size
from exactefs.report.layout.blocks import Block, Cell, Formula, NotionName, Table, Text, counted
from proofs_check.fairness import notion_of

MANY_TASKS = 100  # past this, each agent's row counts its tasks
MOST_WEIGHTS = 12  # that a headline lists


def question(
    fairness: str,
    epsilon: Fraction | str | None,
    budget: Fraction | str | None,
    weights: Mapping[str, Fraction] | None = None,
) -> list[Cell]:
    """What was asked, as in "under efs with a budget of 1/2"."""
    if notion_of(fairness).condition is None:
        return ["under no fairness condition"]
    parts: list[Cell] = ["under ", NotionName(fairness)]
    if weights:
        listed = [*map(short_text, weights.values())]
        listed[MOST_WEIGHTS:] = ["..."] * (len(listed) > MOST_WEIGHTS)
        parts.append(f" with the weights {' : '.join(listed)}")
    for words, amount in ((" with epsilon ", epsilon), (" with a budget of ", budget)):
        if amount is not None:
            parts += [words, Formula(amount) if isinstance(amount, str) else short_text(amount)]
    return parts


def price_cell(opt: Fraction, revenue: Fraction) -> Cell:
    price = price_of_fairness(opt, revenue)
    return "infinite" if price is None else price


def figures(*rows: tuple[str, Cell | None]) -> Table:
    """Named values, one a line. Those that are None are left out."""
    return Table(["", ""], [[name, value] for name, value in rows if value is not None])


def solution_blocks(solution: Solution) -> list[Block]:
    blocks: list[Block] = [Text(headline(solution), strong=True)]
    if solution.contract is not None:
        blocks += contract_tables(solution.instance, solution.contract, solution.fairness)
    if solution.status != "infeasible":
        blocks.append(_figures(solution))
    return [*blocks, *_remarks(solution), *_ties(solution)]


def headline(solution: Solution) -> list[Cell]:
    scope = question(solution.fairness, solution.epsilon, solution.budget, solution.weights)
    if solution.fixed:
        scope.append(f", given {counted(len(solution.fixed), 'fixed owner')}")
    opening = {
        "optimal": "Optimal contract",
        "feasible": "Best contract found",
        "infeasible": "No contract exists",
        "undecided": "No contract found",
    }[solution.status]
    if solution.status == "feasible" and solution.guarantee is not None:
        opening = f"Contract of the {solution.method} method"
    return [f"{opening} ", *scope, f" ({size(solution.instance)})"]


def contract_tables(
    instance: Instance, contract: Contract, fairness: str, title: str = ""
) -> list[Block]:
    indexed, values = to_indexed(instance, contract), expected_rewards(instance)
    gains = [Fraction(0) for _ in instance.agents]
    tasks: list[list[Cell]] = []
    for task, (owner, share) in enumerate(zip(indexed.owners, indexed.shares, strict=True)):
        gains[owner] += share * values[owner][task] - instance.cost[owner][task]
        tasks.append([instance.tasks[task], instance.agents[owner], share])
    header = ["agent", "gain"]
    columns: list[tuple[Cell, ...]] = [instance.agents, tuple(gains)]
    if len(tasks) > MANY_TASKS:
        counts = Counter(indexed.owners)
        header.insert(1, "tasks")
        columns.insert(1, tuple(f"{counts[agent]:,}" for agent in range(len(gains))))
    if notion_of(fairness).pays_subsidies:
        header.append("subsidy")
        columns.append(tuple(indexed.subsidies))
    return [
        Table(["task", "owner", "share"], tasks, title, abridges=True),
        Table(header, list(zip(*columns, strict=True)), abridges=True),
    ]


def bare_contract_blocks(contract: Contract) -> list[Block]:
    """A contract without its instance, which may be incomplete."""
    rows: list[list[Cell]] = [
        [task, contract.allocation.get(task, ""), contract.shares.get(task, "")]
        for task in {**contract.allocation, **contract.shares}
    ]
    subsidies = [Table(["agent", "subsidy"], list(contract.subsidies.items()))]
    return [Table(["task", "owner", "share"], rows), *(subsidies if contract.subsidies else [])]


def _figures(solution: Solution) -> Table:
    revenue, settled = solution.revenue, solution.status == "optimal"
    price = None
    if settled and revenue is not None and not solution.fixed:
        price = price_cell(solution.opt, revenue)
    return figures(
        ("revenue", revenue),
        ("proved bound", None if settled or solution.guarantee is not None else solution.bound),
        ("gap", gap_text(solution.gap) if solution.gap and solution.guarantee is None else None),
        (
            "total subsidy",
            solution.total_subsidy if notion_of(solution.fairness).pays_subsidies else None,
        ),
        ("welfare", solution.welfare),
        ("OPT", solution.opt),
        ("price of fairness", price),
    )


def _remarks(solution: Solution) -> list[Block]:
    if solution.status == "infeasible":
        return [Text([solution.reason or ""])]
    if solution.status == "optimal":
        if solution.least_subsidy is None:
            return []
        if solution.least_subsidy:
            return [Text(["No optimal contract pays less in subsidies."])]
        return [Text(["The search stopped early: another optimum may pay less in subsidies."])]
    if solution.guarantee is not None:
        size_of_team = counted(len(solution.instance.agents), "agent")
        promise: list[Cell] = [f" With {size_of_team}, this method earns at least "]
        promise += [solution.guarantee, " of OPT."]
        return [Text(["It is not proved optimal.", *(promise if solution.guarantee else [])])]
    outcome = (
        "No contract earns more than the proved bound, and there may be none."
        if solution.contract is None
        else "The optimum lies between the revenue and the proved bound."
    )
    return [Text([f"The search stopped after {counted(solution.nodes, 'node')}. {outcome}"])]


def _ties(solution: Solution) -> list[Block]:
    if solution.ties is None or solution.contract is None:
        return []
    if solution.status != "optimal":
        return [Text(["Optimal allocations cannot be listed until the optimum is proved."])]
    others = [tie for tie in solution.ties if tie.allocation != solution.contract.allocation]
    count = len(others) + 1
    if not solution.ties_complete:
        summary = f"The search for ties stopped at {counted(count, 'allocation')}; more may exist."
    elif others:
        summary = f"Exactly {count:,} allocations reach the optimum. The first is above."
    else:
        summary = "No other allocation reaches the optimum."
    blocks: list[Block] = [Text([summary], strong=True)]
    for number, tie in enumerate(others, 2):
        blocks += contract_tables(
            solution.instance, tie, solution.fairness, f"Allocation {number:,}"
        )
    return blocks
