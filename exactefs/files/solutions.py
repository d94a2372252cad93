"""Writing solutions, in forms that can be read back as a claim or as an allocation."""

from fractions import Fraction
from typing import TYPE_CHECKING, Any

from exactefs.files.text.csv_text import csv_text, delimiter_for, safe_cell
from exactefs.files.text.json_text import dumps, format_name
from exactefs.model.contract import Contract
from exactefs.model.errors import InputError
from exactefs.model.numbers import exact_text
from exactefs.model.solution import Solution
from exactefs.system.output import StrPath, write_text

if TYPE_CHECKING:
    from exactefs.model.parametric.results import PiecewiseSolution

TOTALS = ("total_subsidy", "welfare")
# Keys of a saved solution that claim nothing. The command line adds the last two.
REMARKS = (
    *("status", "bound", "opt", "method", "nodes", "guarantee", "fixed", "reason"),
    *("ties", "ties_complete", "least_subsidy", *TOTALS, "explanation", "rounds"),
)


def contract_json(contract: Contract) -> dict[str, Any]:
    return {
        "allocation": dict(contract.allocation),
        "shares": {task: exact_text(share) for task, share in contract.shares.items()},
        "subsidies": {agent: exact_text(paid) for agent, paid in contract.subsidies.items()},
    }


def solution_json(solution: Solution) -> dict[str, Any]:
    """`revenue` and `bound` are always there, if only as null; other keys only where they apply."""
    ties = solution.ties
    document = {
        "format": format_name("solution"),
        "fairness": solution.fairness,
        "epsilon": _text(solution.epsilon),
        "budget": _text(solution.budget),
        "status": solution.status,
        "revenue": _text(solution.revenue),
        "bound": _text(solution.bound),
        **(contract_json(solution.contract) if solution.contract else {}),
        "total_subsidy": _text(solution.total_subsidy),
        "welfare": _text(solution.welfare),
        "least_subsidy": solution.least_subsidy,
        "opt": exact_text(solution.opt),
        "method": solution.method,
        "nodes": solution.nodes,
        "guarantee": _text(solution.guarantee),
        "fixed": None if solution.fixed is None else dict(solution.fixed),
        "reason": solution.reason,
        "ties": None if ties is None else [contract_json(tie) for tie in ties],
        "ties_complete": None if ties is None else solution.ties_complete,
    }
    return {
        key: value
        for key, value in document.items()
        if value is not None or key in ("revenue", "bound")
    }


def solution_csv(solution: Solution, delimiter: str = ",") -> str:
    """A row for each task, then one for each agent without a task.

    A subsidy is on its agent's first row only, so that the column adds up. What holds for the
    whole solution is on the first row.
    """
    rows = []
    if solution.contract:
        unlisted = dict(solution.contract.subsidies)
        for task, agent in solution.contract.allocation.items():
            share, subsidy = solution.contract.shares[task], _text(unlisted.pop(agent, None))
            rows.append([safe_cell(task), safe_cell(agent), exact_text(share), subsidy or ""])
        rows += [["", safe_cell(agent), "", exact_text(paid)] for agent, paid in unlisted.items()]
    summary = {
        "revenue": _text(solution.revenue) or "",
        "bound": _text(solution.bound) or "",
        "status": solution.status,
        "fairness": solution.fairness,
        **({} if solution.epsilon is None else {"epsilon": exact_text(solution.epsilon)}),
        **({} if solution.budget is None else {"budget": exact_text(solution.budget)}),
    }
    first, *others = rows or [[""] * 4]
    table = [
        ["task", "agent", "share", "subsidy", *summary],
        [*first, *summary.values()],
        *([*row, *[""] * len(summary)] for row in others),
    ]
    return csv_text(table, delimiter)


def write_solution(solution: "Solution | PiecewiseSolution", path: StrPath) -> None:
    """Write `solution` as a table if `path` ends in .csv or .tsv, and otherwise as JSON.

    A piecewise solution is always JSON.
    """
    delimiter = delimiter_for(path)
    if not isinstance(solution, Solution):
        from exactefs.files.parametric import piecewise_json

        if delimiter:
            raise InputError(f"{path}: a piecewise solution is no table. Name a .json file.")
        write_text(path, dumps(piecewise_json(solution)))
        return
    if delimiter:
        write_text(path, solution_csv(solution, delimiter))
        return
    # The totals follow from the contract, and version 0.1 refuses a key that it does not know.
    document = solution_json(solution)
    write_text(path, dumps({key: value for key, value in document.items() if key not in TOTALS}))


def _text(number: Fraction | None) -> str | None:
    return None if number is None else exact_text(number)
