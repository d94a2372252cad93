"""What an accepted parametric certificate proves, in words and as an exit code."""

from collections.abc import Sequence
from fractions import Fraction

from proofs_check.algebra.univariate import Ratio
from proofs_check.parametric.certificate import ProvedRange
from proofs_check.parametric.formulas import formula_text, interval_text, read_formula
from proofs_check.statement import OPTIMAL, REJECTED, WEAKER, Ruling


def range_ruling(
    proved: ProvedRange,
    fairness: str | None,
    epsilon: str | None,
    budget: str | None,
    weights: Sequence[Fraction] | None = None,
) -> Ruling:
    """As `ruling`, where the expected epsilon and budget are formulas in the file's parameter."""
    header, problem, words = proved.header, proved.header.problem, range_statement(proved)
    if fairness not in (None, problem.fairness):
        headline = f"Rejected: the proof is about the fairness {problem.fairness}, not {fairness}."
        return Ruling(REJECTED, headline, words)
    if (fairness or weights) and tuple(weights or ()) != tuple(problem.weights or ()):
        return Ruling(REJECTED, "Rejected: the proof has other weights.", words)
    tolerance = problem.epsilon if problem.notion.takes_epsilon else None
    for name, text, found in (("epsilon", epsilon, tolerance), ("budget", budget, problem.budget)):
        if text is not None and read_formula(text, header.parameter)[0] != found:
            has = f"no {name}" if found is None else f"the {name} {_text(proved, found)}"
            return Ruling(REJECTED, f"Rejected: the proof has {has}, not {text!a}.", words)
    if proved.uncovered or header.fixed or (problem.budget is not None and budget is None):
        headline = "Accepted, but this is weaker than optimal among all contracts at every value."
        return Ruling(WEAKER, headline, words)
    return Ruling(OPTIMAL, f"Accepted: optimal for every value of {header.parameter}.", words)


def range_statement(proved: ProvedRange) -> str:
    """A sentence, and then a line for each piece."""
    header, problem, name = proved.header, proved.header.problem, proved.header.parameter
    scope = (
        "contract (fair or not)"
        if problem.notion.condition is None
        else f"{problem.fairness} contract"
    )
    if problem.notion.takes_epsilon:
        scope += f" with epsilon {_text(proved, problem.epsilon)}"
    if problem.budget is not None:
        scope += f" with subsidies of at most {_text(proved, problem.budget)} in total"
    if header.fixed:
        owners = (f"{header.tasks[k]!a} to {header.agents[j]!a}" for k, j in header.fixed.items())
        scope += f" that gives {', '.join(owners)}"
    rows = [(part, "there is none" if x is None else _text(proved, x)) for part, x in proved.optima]
    rows += [(part, "not proved") for part in proved.uncovered]
    rows.sort(key=lambda row: row[0].start)  # the walk has parted these ends already
    size = f"{len(header.agents)} x {len(header.tasks)}"
    return "\n".join(
        [f"On the file's {size} instance (agents x tasks), the best {scope} earns:"]
        + [f"  for {interval_text(part, name)}: {words}" for part, words in rows]
    )


def _text(proved: ProvedRange, formula: Ratio) -> str:
    return formula_text(formula, proved.header.parameter)
