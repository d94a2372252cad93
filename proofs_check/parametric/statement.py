"""What an accepted parametric certificate proves, in words and as an exit code."""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial

from proofs_check.parametric.certificate import ProvedRange
from proofs_check.parametric.formulas import formula_text, interval_text, read_formula
from proofs_check.statement import (
    OPTIMAL,
    REJECTED,
    WEAKER,
    Ruling,
    definition,
    other_statement,
    scope,
)


def range_ruling(
    proved: ProvedRange,
    fairness: str | None,
    epsilon: str | None,
    budget: str | None,
    weights: Sequence[Fraction] | None = None,
) -> Ruling:
    """As `ruling`, where the expected epsilon and budget are formulas in the file's parameter."""
    header, name, words = proved.header, proved.header.parameter, range_statement(proved)
    tolerance, most = (None if x is None else read_formula(x, name)[0] for x in (epsilon, budget))
    text = partial(formula_text, name=name)
    if difference := other_statement(header.problem, fairness, tolerance, most, weights, text):
        return Ruling(REJECTED, f"Rejected: {difference}.", words)
    found = [earned is not None for _, earned in proved.optima]
    if proved.uncovered or header.fixed or header.problem.budget != most or not any(found):
        headline = "Accepted, but this is weaker than optimal among all contracts at every value."
        return Ruling(WEAKER, headline, words)
    which = "" if all(found) else " that has a contract"
    return Ruling(OPTIMAL, f"Accepted: optimal for every value of {name}{which}.", words)


def range_statement(proved: ProvedRange) -> str:
    """A sentence, a line for each piece, and what the notion means where that needs saying."""
    header, name = proved.header, proved.header.parameter
    text = partial(formula_text, name=name)
    rows = [(part, "there is none" if x is None else text(x)) for part, x in proved.optima]
    rows += [(part, "not proved") for part in proved.uncovered]
    rows.sort(key=lambda row: row[0].start)
    size = f"{len(header.agents)} x {len(header.tasks)}"
    lines = [
        f"On the file's {size} instance (agents x tasks), the best {scope(header, text)} earns:"
    ]
    lines += [f"  for {interval_text(part, name)}: {words}" for part, words in rows]
    return "\n".join([*lines, definition(header.problem).strip()]).rstrip()
