"""Why no fair contract exists, or none with the owners that the user chose."""

from collections.abc import Callable, Mapping
from contextlib import suppress

from exactefs.model.instance import expected_rewards
from exactefs.model.numbers import short_text
from exactefs.solvers.bounds.relaxation import Basis, relax
from exactefs.solvers.problem import SolverProblem
from exactefs.solvers.tree.subproblems import root_subproblem
from exactefs.system.clock import Stopped


def why_infeasible(
    problem: SolverProblem, fixed: Mapping[int, int], poll: Callable[[], None]
) -> str:
    instance = problem.instance
    for task, owner in fixed.items():
        if owner not in problem.tasks[task].able:
            return (
                f"{instance.agents[owner]} will not work on {instance.tasks[task]} at any share: "
                f"its cost is {short_text(instance.cost[owner][task])}, and its probability times "
                f"the reward is {short_text(expected_rewards(instance)[owner][task])}."
            )
    means = "shares and subsidies" if problem.notion.subsidies else "shares"
    if problem.budget is not None:
        means += f" (within the budget of {short_text(problem.budget)})"
    if len(fixed) < problem.m:
        means = f"{'other ' * bool(fixed)}owners and the {means}"
    notion = problem.notion
    beyond = f" by more than {notion.name} allows" * notion.envy
    with suppress(Stopped):
        root = root_subproblem(problem, fixed)
        bounded = relax(problem, root, problem.below_every_revenue, Basis(), poll).bounded
        if bounded.allowed is None:
            rows = sorted({problem.rows.key(row) for row in bounded.multipliers.weights})
            broken = dict.fromkeys(notion.broken(row, instance.agents) for row in rows)
            return f"Whatever the {means}, {' or '.join(broken)}{beyond}."
    if notion.envy:
        return f"Whatever the {means}, some agent envies another{beyond}."
    return f"Whatever the {means}, {notion.name} fails for some agent."
