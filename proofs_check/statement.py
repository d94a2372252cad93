"""What an accepted certificate proves, in words and as an exit code.

A parametric proof shares these words. Its amounts are formulas, so it says how to write them.
"""

import re
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from proofs_check.certificate import Proved, Setting
from proofs_check.digits import write_fraction
from proofs_check.fairness import FIRST_NOTIONS, NOTIONS, notion_of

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
    weights: Sequence[Fraction] | None = None,
) -> Ruling:
    """Hold a valid proof against the statement that the user expects, as far as that is given.

    The code is 0 only for "optimal among all contracts", so that no script mistakes less for
    it. Contracts under a budget are all contracts only to a user who names that budget.
    """
    problem, words = proved.header.problem, statement(proved)
    if difference := other_statement(problem, fairness, epsilon, budget, weights):
        return Ruling(REJECTED, f"Rejected: {difference}.", words)
    if proved.status == "optimal" and not proved.header.fixed and problem.budget == budget:
        return Ruling(OPTIMAL, "Accepted: optimal.", words)
    return Ruling(WEAKER, "Accepted, but this is weaker than optimal among all contracts.", words)


def other_statement(
    problem: Any,
    fairness: str | None,
    epsilon: object,
    budget: object,
    weights: Sequence[Fraction] | None,
    text: Callable[[Any], str] = write_fraction,
) -> str | None:
    """How the problem differs from the one expected, if it does.

    `fairness` is a name or a plain condition. Given without weights, it expects none.
    """
    if fairness not in (None, problem.fairness):
        return f"the proof is about the fairness {problem.fairness}, not {fairness}"
    ones = [Fraction(1)] * len(problem.cost)
    if (fairness or weights) and list(weights or ones) != list(problem.weights or ones):
        has = f"the weights {_listed(problem.weights)}" if problem.weights else "no weights"
        return f"the proof has {has}, and {_listed(weights) if weights else 'none'} were expected"
    tolerance = problem.epsilon if notion_of(problem.fairness).takes_epsilon else None
    for name, expected, found in (
        ("epsilon", epsilon, tolerance),
        ("budget", budget, problem.budget),
    ):
        if expected is not None and expected != found:
            has = f"no {name}" if found is None else f"the {name} {text(found)}"
            return f"the proof has {has}, and {text(expected)} was expected"
    return None


def statement(proved: Proved) -> str:
    header, contracts = proved.header, scope(proved.header)
    instance = f"On the file's {len(header.agents)} x {len(header.tasks)} instance (agents x tasks)"
    if proved.status == "infeasible":
        return f"{instance}, there is no {contracts}.{definition(header.problem)}"
    finding = f"no {contracts} earns more than {write_fraction(header.bound)}"
    if proved.status == "optimal":
        finding += ", and the file's contract earns exactly that"
    elif header.revenue is not None:
        finding += f", and the file's contract earns {write_fraction(header.revenue)}"
    return f"{instance}, {finding}.{definition(header.problem)}"


def scope(header: Any, text: Callable[[Any], str] = write_fraction) -> str:
    """The contracts that a proof is about, to follow the word `no`."""
    problem, notion = header.problem, notion_of(header.problem.fairness)
    words = f"{_adjective(problem)} contract" if notion.condition else "contract (fair or not)"
    if notion.takes_epsilon:
        words += f" with epsilon {text(problem.epsilon)}"
    if problem.budget is not None:
        words += f" with subsidies of at most {text(problem.budget)} in total"
    if header.fixed:
        owners = (f"{header.tasks[k]!a} to {header.agents[j]!a}" for k, j in header.fixed.items())
        words += f" that gives {', '.join(owners)}"
    return words


def definition(problem: Setting) -> str:
    """Further sentences, with the condition and the weights. The paper's own notions need none."""
    notion, weights, words = notion_of(problem.fairness), problem.weights, ""
    if notion.condition and (weights or problem.fairness not in FIRST_NOTIONS):
        words = f" Here {_adjective(problem)} means {notion.condition}, for all distinct agents"
        if notion.leaves_out:
            words += f", with {notion.leaves_out} one task of j left out"
        words += "." if notion.pays_subsidies else ", with no subsidies."
    if weights:
        return f"{words} The weights are {_listed(weights)}."
    return words + " Every weight is 1." * bool(re.search(r"\bw\(|\bW\b", words))


def _adjective(problem: Setting) -> str:
    return problem.fairness if problem.fairness in NOTIONS else "fair"


def _listed(weights: Sequence[Fraction]) -> str:
    return ", ".join(map(write_fraction, weights))
