"""Writing solutions, in forms that can be read back as a claim or as an allocation."""

from fractions import Fraction
from typing import Any

from exactefs.files.text.csv_text import csv_text, delimiter_for, safe_cell
from exactefs.files.text.json_text import dumps, format_name
from exactefs.model.contract import Contract
from exactefs.model.numbers import exact_text
from exactefs.model.solution import Solution
from exactefs.system.output import StrPath, write_text

# Keys of a saved solution that claim nothing. The command line adds the last two.
REMARKS = (
    *("status", "bound", "opt", "method", "nodes", "guarantee", "fixed", "reason"),
    *("ties", "ties_complete", "explanation", "rounds"),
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
        "status": solution.status,
        "revenue": _text(solution.revenue),
        "bound": _text(solution.bound),
        **(contract_json(solution.contract) if solution.contract else {}),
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
    }
    first, *others = rows or [[""] * 4]
    table = [
        ["task", "agent", "share", "subsidy", *summary],
        [*first, *summary.values()],
        *([*row, *[""] * len(summary)] for row in others),
    ]
    return csv_text(table, delimiter)


def write_solution(solution: Solution, path: StrPath) -> None:
    """Write a solution as a table if `path` ends in .csv or .tsv, and otherwise as JSON."""
    delimiter = delimiter_for(path)
    text = solution_csv(solution, delimiter) if delimiter else dumps(solution_json(solution))
    write_text(path, text)


def _text(number: Fraction | None) -> str | None:
    return None if number is None else exact_text(number)
