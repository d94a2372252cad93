"""Writing solutions, in forms that can be read back as a claim or as an allocation."""

from typing import TYPE_CHECKING

from exactefs.documents.forms import as_json, jsonable
from exactefs.files.text.csv_text import csv_text, delimiter_for, safe_cell
from exactefs.files.text.json_text import dumps
from exactefs.model.errors import InputError
from exactefs.model.numbers import exact_text
from exactefs.model.solution import Solution
from exactefs.system.output import StrPath, write_text

if TYPE_CHECKING:
    from exactefs.model.parametric.results import PiecewiseSolution

DERIVED = ("total_subsidy", "welfare", "gap")
# Keys of a saved solution that claim nothing. The command line adds the last two.
REMARKS = (
    *("status", "bound", "opt", "method", "nodes", "guarantee", "fixed", "reason"),
    *("ties", "ties_complete", "least_subsidy", *DERIVED, "explanation", "rounds"),
)


def solution_csv(solution: Solution, delimiter: str = ",") -> str:
    """A row for each task, then one for each agent without a task.

    A subsidy is on its agent's first row only, so that the column adds up. What holds for the
    whole solution is on the first row.
    """
    rows = []
    if solution.contract:
        unlisted = dict(solution.contract.subsidies)
        for task, agent in solution.contract.allocation.items():
            share, subsidy = solution.contract.shares[task], jsonable(unlisted.pop(agent, None))
            rows.append([safe_cell(task), safe_cell(agent), exact_text(share), subsidy or ""])
        rows += [["", safe_cell(agent), "", exact_text(paid)] for agent, paid in unlisted.items()]
    summary = {
        "revenue": jsonable(solution.revenue) or "",
        "bound": jsonable(solution.bound) or "",
        "status": solution.status,
        "fairness": safe_cell(solution.fairness),
        **({} if solution.epsilon is None else {"epsilon": exact_text(solution.epsilon)}),
        **({} if solution.budget is None else {"budget": exact_text(solution.budget)}),
    }
    if solution.weights is not None:  # by name, since the rows are in the order of the tasks
        named = (f"{agent}={exact_text(weight)}" for agent, weight in solution.weights.items())
        summary["weights"] = safe_cell(",".join(named))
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
    if delimiter is None:
        # These follow from the rest, and older readers refuse a key that they do not know.
        document = as_json(solution)
        write_text(path, dumps({key: document[key] for key in document if key not in DERIVED}))
    elif isinstance(solution, Solution):
        write_text(path, solution_csv(solution, delimiter))
    else:
        raise InputError(f"{path}: a piecewise solution is no table. Name a .json file.")
