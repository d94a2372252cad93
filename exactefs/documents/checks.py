"""What a checker accepted, as JSON."""

from exactefs.documents.forms import jsonable
from exactefs.documents.piecewise import interval_json
from proofs_check.algebra.proofs import Theorem
from proofs_check.algebra.syntax_text import as_text
from proofs_check.algebra.univariate import Ratio
from proofs_check.certificate import Proved
from proofs_check.checking import Accepted
from proofs_check.fairness import notion_of
from proofs_check.parametric.formulas import formula_text
from proofs_check.theorem.certificate import ProvedSizes


def accepted_json(accepted: Accepted, statement: str) -> dict[str, object]:
    if isinstance(accepted, Theorem):
        parts = {"proves": accepted.statement, "assume": accepted.assume}
        rest = {**parts, "integer": accepted.integer, "steps": accepted.steps}
        return {"accepted": True, "status": "proved", "statement": statement, **rest}
    if isinstance(accepted, ProvedSizes):
        rest = {"proves": as_text(accepted.statement.conjecture), "steps": accepted.steps}
        return {"accepted": True, "status": "proved", "statement": statement, **rest}
    header, problem = accepted.header, accepted.header.problem
    weights = problem.weights
    if isinstance(accepted, Proved):
        status, text = accepted.status, jsonable
        bound = None if status == "infeasible" else accepted.header.bound
        found = {"revenue": jsonable(accepted.header.revenue), "bound": jsonable(bound)}
    else:
        name, some = accepted.header.parameter, any(x is not None for _, x in accepted.optima)
        status = "undecided" if accepted.uncovered else "optimal" if some else "infeasible"

        def text(value: object) -> object:
            return formula_text(value, name) if isinstance(value, Ratio) else None

        found = {
            "parameter": name,
            "pieces": [interval_json(x, name) | {"revenue": text(y)} for x, y in accepted.optima],
            "uncovered": [interval_json(part, name) for part in accepted.uncovered],
        }
    return {
        "accepted": True,
        "status": status,
        "statement": statement,
        "fairness": problem.fairness,
        "epsilon": text(problem.epsilon) if notion_of(problem.fairness).takes_epsilon else None,
        "budget": text(problem.budget),
        **(
            {"weights": jsonable(dict(zip(header.agents, weights, strict=True)))} if weights else {}
        ),
        **found,
        "fixed": {header.tasks[k]: header.agents[j] for k, j in header.fixed.items()},
        "nodes": accepted.nodes,
    }
