"""A constraint that a claimed contract breaks, in words."""

from fractions import Fraction

from exactefs.model.instance import Instance, expected_rewards
from exactefs.model.numbers import decimal_text, short_text
from exactefs.model.verdicts import Violation
from exactefs.solvers.problem import SolverProblem
from proofs_check.contract import Breach, IndexedContract


def violation(problem: SolverProblem, claimed: IndexedContract, breach: Breach) -> Violation:
    instance = problem.instance
    parts = _wording(problem, claimed, breach)
    words = [part if isinstance(part, str) else short_text(part) for part in parts]
    if len(words[1]) > 9:
        words[1] += f" ({decimal_text(breach.amount)})"
    rival = None if breach.rival == breach.agent else breach.rival
    return Violation(
        kind=breach.kind,
        amount=breach.amount,
        agent=None if breach.agent is None else instance.agents[breach.agent],
        task=None if breach.task is None else instance.tasks[breach.task],
        rival=None if rival is None else instance.agents[rival],
        message="".join(words),
        parts=parts,
    )


def _wording(
    problem: SolverProblem, claimed: IndexedContract, breach: Breach
) -> tuple[str | Fraction, ...]:
    """Words and numbers in turn. The first number is the amount of the breach."""
    instance, notion, amount = problem.instance, problem.notion, breach.amount
    if breach.agent is None:
        paid = sum(claimed.subsidies, Fraction(0))
        return (
            *("The subsidies are over the budget by ", amount),
            *(": they total ", paid, ", and the budget is ", paid - amount, "."),
        )
    agent = instance.agents[breach.agent]
    if breach.row is not None and not notion.envy:
        return f"{notion.broken(breach.row, instance.agents)}, by ", amount, "."
    if breach.rival is not None:
        rival = instance.agents[breach.rival]
        own, theirs = (
            _worth(instance, claimed, breach.agent, j) for j in (breach.agent, breach.rival)
        )
        forgives = notion.epsilon is not None or notion.leaves_out
        beyond = f" more than {notion.name} allows" if forgives else ""
        weighing: tuple[str | Fraction, ...] = ()
        if notion.weights:
            beyond = f" per unit of weight{beyond}"
            weights = notion.weights[breach.agent], notion.weights[breach.rival]
            weighing = (" Their weights are ", weights[0], " and ", weights[1], ".")
        return (
            *(f"{agent} envies {rival} by ", amount),
            *(f"{beyond}: its own tasks and subsidy are worth ", own),
            *(f" to it, {rival}'s are worth ", theirs, ".", *weighing),
        )
    if breach.task is not None:
        task = instance.tasks[breach.task]
        if breach.kind == "effort":
            return (
                f"{agent} would not work on {task}: its expected pay is ",
                amount,
                " below its cost.",
            )
        side = "below 0" if claimed.shares[breach.task] < 0 else "above 1"
        return f"The share of {task} is {side} by ", amount, "."
    if claimed.subsidies[breach.agent] < 0:
        return f"{agent}'s subsidy is below 0 by ", amount, "."
    name = notion.name if notion.is_named else "the condition"
    return f"{agent} has a subsidy of ", amount, f", and {name} allows none."


def _worth(instance: Instance, claimed: IndexedContract, viewer: int, holder: int) -> Fraction:
    """Unlike the solvers' views, this holds for shares above 1 too."""
    values, costs = expected_rewards(instance)[viewer], instance.cost[viewer]
    tasks = (task for task, owner in enumerate(claimed.owners) if owner == holder)
    gains = (claimed.shares[task] * values[task] - costs[task] for task in tasks)
    return sum((gain for gain in gains if gain > 0), claimed.subsidies[holder])
