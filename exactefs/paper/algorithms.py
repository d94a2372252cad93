"""The polynomial methods as plain functions. Each returns a checked EFS contract."""

from exactefs.api.solve import solve
from exactefs.model.fairness import to_fairness
from exactefs.model.findings.paper import Round, Rounds
from exactefs.model.instance import Instance, profitable
from exactefs.model.solution import Solution
from exactefs.solvers import task_by_task
from exactefs.solvers.problem import SolverProblem


def min_wage(instance: Instance, *, drop_unprofitable: bool = False) -> Solution:
    """Proposition 2.2: each task goes to the agent with the least wage, at that wage.

    With `drop_unprofitable`, a task of `instance` that loses money with every agent is left out,
    and not refused.
    """
    return solve(instance, method="min-wage", drop_unprofitable=drop_unprofitable)


def approximate(instance: Instance, *, drop_unprofitable: bool = False) -> Solution:
    """Algorithm 1 on each task. It earns at least OPT/(n+1)^n.

    With `drop_unprofitable`, a task of `instance` that loses money with every agent is left out,
    and not refused.
    """
    return solve(instance, method="approximate", drop_unprofitable=drop_unprofitable)


def per_task(instance: Instance, *, drop_unprofitable: bool = False) -> Solution:
    """The sum of each task's own optimum. It earns at least OPT*(n-1)/(n^n-1).

    With `drop_unprofitable`, a task of `instance` that loses money with every agent is left out,
    and not refused.
    """
    return solve(instance, method="per-task", drop_unprofitable=drop_unprofitable)


def rounds(instance: Instance, *, drop_unprofitable: bool = False) -> Rounds:
    """Every round of Algorithm 1, task by task.

    With `drop_unprofitable`, a task of `instance` that loses money with every agent is left out,
    and not refused.
    """
    instance = profitable(instance, drop_unprofitable)
    lines = SolverProblem(instance, to_fairness("efs")).tasks
    return Rounds(
        tuple(
            Round(
                task=task,
                number=number,
                agent=instance.agents[played.agent],
                target=played.target,
                share=played.share,
                leader=instance.agents[played.leader],
            )
            for task, its_lines in zip(instance.tasks, lines, strict=True)
            for number, played in enumerate(task_by_task.rounds(its_lines), 1)
        )
    )
