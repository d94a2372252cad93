"""Every notion side by side."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import TYPE_CHECKING

from exactefs.model.comparisons import Comparison
from exactefs.model.contract import Contract
from exactefs.model.numbers import gap_text, short_text
from exactefs.model.solution import Solution
from exactefs.report.instances import size
from exactefs.report.layout.blocks import Block, Cell, Items, NotionName, Table
from exactefs.report.layout.decimals import interval
from exactefs.report.solutions import price_cell
from exactefs.solvers.task_by_task import METHODS
from proofs_check.fairness import notion_of

if TYPE_CHECKING:
    from exactefs.model.parametric.results import PiecewiseComparison, PiecewiseSolution

TASKS_ACROSS = 10  # more tasks than this go down the side of the table of owners


def unfinished(comparison: "Comparison | PiecewiseComparison") -> list[str]:
    """The notions whose search was stopped. A polynomial method always finishes."""
    rows: Iterable[tuple[str, Solution | PiecewiseSolution]] = comparison.solutions.items()
    settled = ("optimal", "infeasible")
    return [name for name, row in rows if name == row.fairness and row.status not in settled]


def is_complete(comparison: "Comparison | PiecewiseComparison") -> bool:
    left_out = isinstance(comparison, Comparison) and comparison.out_of_time
    return not (left_out or unfinished(comparison))


def outcome(solution: Solution) -> tuple[Contract, Fraction, Fraction]:
    """The contract, revenue and bound of a row that has a contract."""
    assert solution.contract and solution.revenue is not None and solution.bound is not None
    return solution.contract, solution.revenue, solution.bound


def with_contracts(comparison: Comparison) -> dict[str, Solution]:
    """A user's own condition may leave a row with none."""
    return {name: row for name, row in comparison.solutions.items() if row.contract}


def row_name(name: str) -> Cell:
    return name if name in METHODS else NotionName(name)


def comparison_blocks(comparison: Comparison) -> list[Block]:
    stopped = unfinished(comparison)
    rows = [
        [
            row_name(name),
            *_revenue_and_price(solution, name in stopped),
            solution.total_subsidy or Fraction(0),
            solution.welfare or Fraction(0),
        ]
        for name, solution in with_contracts(comparison).items()
    ]
    return [
        Table(
            ["notion", "revenue", "price", "subsidies", "welfare"],
            rows,
            f"What fairness costs ({size(comparison.instance)})",
        ),
        Items(list(_notes(comparison))),
        _owners(comparison),
    ]


def _revenue_and_price(solution: Solution, stopped: bool) -> list[Cell]:
    _, revenue, bound = outcome(solution)
    if not stopped:
        return [revenue, price_cell(solution.opt, revenue)]

    def between(low: Fraction, high: Fraction) -> str:
        return " to ".join(end.text for end in interval(low, high))

    least = solution.opt / bound
    price = (
        between(least, solution.opt / revenue)
        if revenue
        else f"at least {interval(least, least)[0].text}"
    )
    return [between(revenue, bound), price]


def _owners(comparison: Comparison) -> Table:
    tasks = comparison.instance.tasks
    grid: list[list[Cell]] = [["notion", *tasks]]
    for name, row in with_contracts(comparison).items():
        grid.append([row_name(name), *(outcome(row)[0].allocation[task] for task in tasks)])
    if len(tasks) > TASKS_ACROSS:
        grid = [list(column) for column in zip(*grid, strict=True)]
        grid[0][0] = "task"
    return Table(grid[0], grid[1:], "Who owns what", abridges=True)


def _gap(comparison: Comparison, name: str) -> str:
    gap = comparison.solutions[name].gap
    return "" if gap is None else f" (gap {gap_text(gap)})"


def _notes(comparison: Comparison) -> Iterator[list[Cell]]:
    efs = NotionName("efs")
    yield ["The price of fairness is OPT divided by the revenue. OPT is ", comparison.opt, "."]
    if any(not row.revenue for row in with_contracts(comparison).values()):
        yield ["As a price, 0/0 shows as 1, and x/0 as infinite."]
    methods = [name for name in comparison.solutions if name in METHODS]
    for name, row in comparison.solutions.items():
        if row.contract is None:
            found = "allows no contract" if row.status == "infeasible" else "has no contract yet"
            yield [NotionName(name), f" {found}."]
        if row.epsilon is not None:
            tolerance = " allows envy up to " if notion_of(name).envy else " has epsilon = "
            yield [NotionName(name), tolerance, row.epsilon, "."]
    for name, row in comparison.solutions.items():
        if row.budget is not None and name not in methods:
            yield [NotionName(name), " may pay at most ", row.budget, " in subsidies."]
    if comparison.weights:
        named = (f"{agent} {short_text(weight)}" for agent, weight in comparison.weights.items())
        yield [f"The weights are: {', '.join(named)}."]
    kind = "polynomial methods" if len(methods) > 1 else "a polynomial method"
    if methods:
        yield [f"{', '.join(methods)}: {kind} for ", efs, ", not proved optimal."]
    if comparison.over_budget:
        yield [f"Left out, as over the budget: {', '.join(comparison.over_budget)}."]
    if comparison.out_of_time:
        yield [f"Left out, as time ran out: {', '.join(comparison.out_of_time)}."]
    if stopped := unfinished(comparison):
        yield [
            "Not finished: ",
            *[part for name in stopped for part in (", ", row_name(name), _gap(comparison, name))][
                1:
            ],
            ". The optimum is proved to lie in the interval; the subsidies, welfare and owners are "
            "those of the best contract found.",
        ]
