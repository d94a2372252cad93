"""Any kind of proof file: which checker it goes to, and what the user is told."""

import textwrap
from fractions import Fraction
from io import BufferedReader
from itertools import chain, islice

from proofs_check.algebra.proofs import Theorem, check_proof, worded
from proofs_check.algebra.syntax import ExpressionError
from proofs_check.certificate import Proved, check_lines
from proofs_check.contract import NOTIONS
from proofs_check.errors import Rejected
from proofs_check.parametric.certificate import ProvedRange, check_range
from proofs_check.parametric.formulas import read_formula
from proofs_check.parametric.reader import FAMILY
from proofs_check.parametric.statement import range_ruling
from proofs_check.reader import DIGITS, NUMBER, read_lines, read_number
from proofs_check.statement import OPTIMAL, REJECTED, Ruling, ruling

Accepted = Proved | ProvedRange | Theorem


class BadExpectation(ValueError):
    """What the user expects of the proof cannot be read."""


def check_file(stream: BufferedReader) -> Accepted:
    lines = read_lines(stream)
    try:
        first = list(islice(lines, 1))
    except Rejected as failure:
        raise Rejected(f"header: {failure}") from None
    kind = str(first[0].get("format")) if first and isinstance(first[0], dict) else ""
    if kind.startswith("exactefs-proof/"):
        return check_proof(chain(first, lines))
    if kind.startswith(FAMILY):
        return check_range(chain(first, lines))
    return check_lines(chain(first, lines))


def held_against(
    accepted: Accepted, fairness: str | None, epsilon: str | None, budget: str | None
) -> Ruling:
    """Hold a valid proof against the statement that the user expects, as far as that is given."""
    fairness = fairness and fairness.lower()
    if fairness not in (None, *NOTIONS):
        raise BadExpectation(f"--fairness: expected one of {', '.join(NOTIONS)}.")
    if isinstance(accepted, Theorem):
        if (fairness, epsilon, budget) == (None, None, None):
            return Ruling(OPTIMAL, "Accepted: proved.", worded(accepted))
        headline = "Rejected: this proves a symbolic statement, and no optimum."
        return Ruling(REJECTED, headline, worded(accepted))
    if isinstance(accepted, Proved):
        return ruling(accepted, fairness, _number(epsilon, "epsilon"), _number(budget, "budget"))
    try:
        return range_ruling(accepted, fairness, epsilon, budget)
    except ExpressionError as error:
        raise BadExpectation(f"--epsilon or --budget: {error}") from None


def wrapped(text: str, width: int) -> str:
    """What was proved is printed whole, so a long number overflows its line rather than break."""
    wrapper = textwrap.TextWrapper(width, break_long_words=False, break_on_hyphens=False)
    lines = []
    for line in text.split("\n"):
        wrapper.subsequent_indent = "    " * line.startswith(" ")
        lines.append(wrapper.fill(line))
    return "\n".join(lines)


def _number(text: str | None, flag: str) -> Fraction | None:
    if text is None or NUMBER.fullmatch(text):
        return None if text is None else read_number(text)
    try:
        return read_formula(text, "", digits=DIGITS)[0].at(Fraction(0))
    except ExpressionError:
        raise BadExpectation(f"--{flag}: expected a number, such as 1/50 or 0.02.") from None
