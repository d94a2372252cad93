"""Every notion side by side."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from exactefs.model.comparisons import Comparison, price_of_fairness
from exactefs.model.contract import Contract
from exactefs.model.result import ByName
from exactefs.model.solution import Solution
from exactefs.report.blocks import Block, Cell, Items, Table, jsonable
from exactefs.report.instances import size
from exactefs.report.solutions import price_cell

TASKS_ACROSS = 10  # more tasks than this go down the side of the table of owners


def unfinished(comparison: Comparison) -> list[str]:
    """The notions whose search was stopped. A polynomial method always finishes."""
    rows = comparison.solutions.items()
    return [name for name, row in rows if name == row.fairness and row.status != "optimal"]


def with_row(comparison: Comparison, solution: Solution) -> Comparison:
    """Use a solution found elsewhere for its notion's row, unless only that row is proved."""
    name = solution.fairness
    if solution.status != "optimal" and name not in unfinished(comparison):
        return comparison
    price = price_of_fairness(comparison.opt, solution.revenue)
    return replace(
        comparison,
        solutions=ByName({**comparison.solutions, name: solution}),
        prices=ByName({**comparison.prices, name: price}),
    )


def outcome(solution: Solution) -> tuple[Contract, Fraction, Fraction]:
    """The contract, revenue and bound, which every row has, since no owner is fixed."""
    assert solution.contract and solution.revenue is not None and solution.bound is not None
    return solution.contract, solution.revenue, solution.bound


def _paid(contract: Contract) -> Fraction:
    return sum(contract.subsidies.values(), Fraction(0))


def comparison_blocks(comparison: Comparison) -> list[Block]:
    opt, stopped = comparison.opt, unfinished(comparison)
    rows: list[list[Cell]] = []
    for name, solution in comparison.solutions.items():
        contract, revenue, bound = outcome(solution)
        label = f"{name} found" if name in stopped else name
        rows.append([label, revenue, price_cell(opt, revenue), _paid(contract)])
        if name in stopped:
            rows.append([f"{name} bound", bound, price_cell(opt, bound), ""])
    return [
        Table(
            ["notion", "revenue", "price", "subsidies"],
            rows,
            f"What fairness costs ({size(comparison.instance)})",
        ),
        Items(list(_notes(comparison))),
        _owners(comparison),
    ]


def _owners(comparison: Comparison) -> Table:
    tasks = comparison.instance.tasks
    grid = [["notion", *tasks]] + [
        [name, *(outcome(row)[0].allocation[task] for task in tasks)]
        for name, row in comparison.solutions.items()
    ]
    if len(tasks) > TASKS_ACROSS:
        grid = [list(column) for column in zip(*grid, strict=True)]
        grid[0][0] = "task"
    return Table(grid[0], grid[1:], "Who owns what")


def _notes(comparison: Comparison) -> Iterator[list[Cell]]:
    yield ["The price of fairness is OPT, ", comparison.opt, ", over the revenue."]
    if any(not row.revenue for row in comparison.solutions.values()):
        yield ["As a price, 0/0 shows as 1, and x/0 as infinite."]
    yield ["eps-ef allows envy up to ", comparison.epsilon, "."]
    methods = [name for name, row in comparison.solutions.items() if name != row.fairness]
    yield [f"{', '.join(methods)}: polynomial methods for efs, not optima."]
    if stopped := unfinished(comparison):
        yield [
            f"Not finished: {', '.join(stopped)}. The optimum is proved to lie between the "
            "revenue found and the bound."
        ]


def comparison_json(comparison: Comparison) -> object:
    from exactefs.files.solutions import solution_json

    return {
        "opt": jsonable(comparison.opt),
        "epsilon": jsonable(comparison.epsilon),
        "prices": jsonable(comparison.prices),
        "solutions": {name: solution_json(row) for name, row in comparison.solutions.items()},
    }
