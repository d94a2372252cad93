"""What `solve`, `verify`, `compare` and `explain` return, as JSON."""

from typing import Any

from exactefs.documents.forms import always, as_json, where_set
from exactefs.model.comparisons import Comparison, Explanation
from exactefs.model.contract import Contract
from exactefs.model.solution import Solution
from exactefs.model.verdicts import Verification


@as_json.register
def _contract(contract: Contract) -> dict[str, Any]:
    return always(contract, "allocation shares subsidies")


@as_json.register
def _solution(solution: Solution) -> dict[str, Any]:
    document = {
        "format": "exactefs-solution/1",
        **where_set(solution, "fairness epsilon budget weights"),
        **always(solution, "status revenue bound"),
        **(where_set(solution, "gap") if solution.status == "feasible" else {}),
        **(as_json(solution.contract) if solution.contract else {}),
        **where_set(solution, "total_subsidy welfare least_subsidy opt method nodes"),
        **where_set(solution, "guarantee fixed reason"),
    }
    if solution.ties is not None:
        document["ties"] = [as_json(tie) for tie in solution.ties]
        document["ties_complete"] = solution.ties_complete
    return document


@as_json.register
def _verification(result: Verification) -> dict[str, Any]:
    return {
        "verdict": result.verdict,
        "violations": [
            always(violation, "kind amount agent task rival message")
            for violation in result.violations
        ],
        **always(result, "optimum revenue gap rounding fairness epsilon allocation_optimal"),
        **always(result, "least_subsidies envy_cycle envy_cycle_weight"),
        **where_set(result, "budget weights exchanged_revenue"),
        **({"exchanged": as_json(result.exchanged)} if result.exchanged else {}),
        "repair": result.repair and as_json(result.repair),
        "best": result.best and as_json(result.best),
    }


@as_json.register
def _comparison(comparison: Comparison) -> dict[str, Any]:
    return {
        **({} if comparison.budget is None else always(comparison, "budget over_budget")),
        **(always(comparison, "out_of_time") if comparison.out_of_time else {}),
        **where_set(comparison, "weights"),
        **always(comparison, "opt epsilon prices"),
        "solutions": {name: as_json(row) for name, row in comparison.solutions.items()},
    }


@as_json.register
def _explanation(explanation: Explanation) -> dict[str, Any]:
    return {
        agent: always(view, "tasks gain subsidy worth slack tight")
        for agent, view in explanation.agents.items()
    }
