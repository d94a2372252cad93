"""What an accepted certificate proves, in words and as an exit code."""

from fractions import Fraction
from typing import NamedTuple

from proofs_check.certificate import Proved
from proofs_check.contract import Problem
from proofs_check.digits import write_fraction

OPTIMAL, REJECTED, BAD_INPUT, WEAKER = 0, 1, 2, 3


class Ruling(NamedTuple):
    code: int  # OPTIMAL, WEAKER or REJECTED
    headline: str
    statement: str  # what the certificate does prove


def ruling(
    proved: Proved,
    fairness: str | None = None,
    epsilon: Fraction | None = None,
    budget: Fraction | None = None,
) -> Ruling:
    """Hold a valid proof against the statement that the user expects, as far as that is given.

    The code is 0 only for "optimal among all contracts", so that no script mistakes less for
    it. Contracts under a budget are all contracts only to a user who names that budget.
    """
    problem, words = proved.header.problem, statement(proved)
    if difference := other_statement(problem, fairness, epsilon, budget):
        return Ruling(REJECTED, f"Rejected: {difference}.", words)
    if proved.status == "optimal" and not proved.header.fixed and problem.budget == budget:
        return Ruling(OPTIMAL, "Accepted: optimal.", words)
    return Ruling(WEAKER, "Accepted, but this is weaker than optimal among all contracts.", words)


def other_statement(
    problem: Problem, fairness: str | None, epsilon: Fraction | None, budget: Fraction | None
) -> str | None:
    """How the problem differs from the one expected, if it does."""
    if fairness not in (None, problem.fairness):
        return f"the proof is about the fairness {problem.fairness}, not {fairness}"
    tolerance = problem.epsilon if problem.fairness == "eps-ef" else None
    for name, expected, found in (
        ("epsilon", epsilon, tolerance),
        ("budget", budget, problem.budget),
    ):
        if expected is not None and expected != found:
            has = f"no {name}" if found is None else f"the {name} {write_fraction(found)}"
            return f"the proof has {has}, and {write_fraction(expected)} was expected"
    return None


def statement(proved: Proved) -> str:
    header = proved.header
    scope = f"{header.problem.fairness} contract"
    if header.problem.fairness == "none":
        scope = "contract (fair or not)"
    if header.problem.fairness == "eps-ef":
        scope += f" with epsilon {write_fraction(header.problem.epsilon)}"
    if header.problem.budget is not None:
        scope += f" with subsidies of at most {write_fraction(header.problem.budget)} in total"
    if header.fixed:
        owners = (f"{header.tasks[k]!a} to {header.agents[j]!a}" for k, j in header.fixed.items())
        scope += f" that gives {', '.join(owners)}"
    instance = f"On the file's {len(header.agents)} x {len(header.tasks)} instance (agents x tasks)"
    limit = f"no {scope} earns more than {write_fraction(header.bound)}"
    if proved.status == "infeasible":
        return f"{instance}, there is no {scope}."
    if header.revenue is None:
        return f"{instance}, {limit}."
    if proved.status == "optimal":
        return f"{instance}, {limit}, and the file's contract earns exactly that."
    return f"{instance}, {limit}, and the file's contract earns {write_fraction(header.revenue)}."
