"""Why no fair contract has the owners that the user chose."""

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
        means = f"other owners and the {means}"
    beyond = f"by more than {problem.notion.name} allows"
    with suppress(Stopped):
        root = root_subproblem(problem, fixed)
        bounded = relax(problem, root, problem.below_every_revenue, Basis(), poll).bounded
        if bounded.allowed is None:
            pairs = sorted({row[:2] for row in bounded.multipliers.weights})
            envies = (f"{instance.agents[i]} envies {instance.agents[j]}" for i, j in pairs)
            return f"Whatever the {means}, {' or '.join(envies)} {beyond}."
    return f"Whatever the {means}, some agent envies another {beyond}."
