"""What an accepted certificate proves, in words and as an exit code."""

from proofs_check.certificate import Proved
from proofs_check.digits import write_fraction

OPTIMAL, REJECTED, BAD_INPUT, WEAKER = 0, 1, 2, 3


def exit_code(proved: Proved) -> int:
    """0 only for "optimal among all contracts", so that no script mistakes less for it."""
    return OPTIMAL if proved.status == "optimal" and not proved.header.fixed else WEAKER


def statement(proved: Proved) -> str:
    header = proved.header
    scope = f"{header.problem.fairness} contract"
    if header.problem.fairness == "none":
        scope = "contract (fair or not)"
    if header.problem.fairness == "eps-ef":
        scope += f" with epsilon {write_fraction(header.problem.epsilon)}"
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


def headline(proved: Proved) -> str:
    if exit_code(proved) == OPTIMAL:
        return "Accepted: optimal."
    return "Accepted, but this is weaker than optimal among all contracts."
