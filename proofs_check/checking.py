"""Any kind of proof file: which checker it goes to, and what the user is told."""

import re
import textwrap
from collections.abc import Iterator
from fractions import Fraction
from io import BufferedReader
from itertools import chain, islice
from typing import Any, NamedTuple

from proofs_check.algebra.proofs import Theorem, check_proof, worded
from proofs_check.algebra.syntax import ExpressionError
from proofs_check.certificate import Proved, check_lines
from proofs_check.errors import Rejected
from proofs_check.fairness import NOTIONS, notion_of
from proofs_check.parametric.certificate import ProvedRange, check_range
from proofs_check.parametric.formulas import read_formula
from proofs_check.parametric.reader import FAMILY
from proofs_check.parametric.statement import range_ruling
from proofs_check.reader import DIGITS, NUMBER, read_lines, read_number
from proofs_check.statement import OPTIMAL, REJECTED, Ruling, ruling
from proofs_check.theorem import statement as theorems
from proofs_check.theorem.certificate import ProvedSizes, check_theorem
from proofs_check.work import metered

Accepted = Proved | ProvedRange | Theorem | ProvedSizes
_NAMED_WEIGHT = re.compile(r"([^=]*+)=([^,=]*+)(?:,|$)")  # a name may hold a comma


class Expected(NamedTuple):
    """What the user says that an optimum's proof is about, as it was typed."""

    fairness: str | None = None
    epsilon: str | None = None
    budget: str | None = None
    weights: str | None = None


class BadExpectation(ValueError):
    """What the user expects of the proof cannot be read."""


def check_file(stream: BufferedReader) -> Accepted:
    return check_with_header(stream)[1]


@metered()
def check_with_header(stream: BufferedReader) -> tuple[Any, Accepted]:
    """The first line, which states what a proof is about, and what the proof shows."""
    rest = read_lines(stream)
    try:
        first = list(islice(rest, 1))
    except Rejected as failure:
        raise Rejected(f"header: {failure}") from None
    header = first[0] if first else None
    kind = str(header.get("format")) if isinstance(header, dict) else ""
    lines: Iterator[Any] = chain(first, rest)
    if kind.startswith("exactefs-proof/"):
        return header, check_proof(lines)
    if kind.startswith(theorems.FAMILY):
        return header, check_theorem(lines)
    return header, check_range(lines) if kind.startswith(FAMILY) else check_lines(lines)


def held_against(accepted: Accepted, expected: Expected) -> Ruling:
    """Hold a valid proof against the statement that the user expects, as far as that is given."""
    fairness = expected.fairness and _fairness(expected.fairness)
    if isinstance(accepted, Theorem | ProvedSizes):
        is_step = isinstance(accepted, Theorem)
        words = (
            worded(accepted)
            if isinstance(accepted, Theorem)
            else theorems.worded(accepted.statement)
        )
        if expected == Expected():
            return Ruling(OPTIMAL, "Accepted: proved.", words)
        kind = "a symbolic statement" if is_step else "a theorem about many instances"
        return Ruling(REJECTED, f"Rejected: this proves {kind}, and no optimum.", words)
    _, epsilon, budget, listed = expected
    weights = None if listed is None else _weights(listed, accepted.header.agents)
    if isinstance(accepted, Proved):
        tolerance = None if epsilon is None else _number(epsilon, "epsilon")
        most = None if budget is None else _number(budget, "budget")
        return ruling(accepted, fairness, tolerance, most, weights)
    try:
        return range_ruling(accepted, fairness, epsilon, budget, weights)
    except ExpressionError as error:
        raise BadExpectation(f"--epsilon or --budget: {error}") from None


def wrapped(text: str, width: int) -> str:
    """What was proved is printed whole, so a long number overflows its line rather than break.

    No line is broken just before a verdict's first word, which a quoted name might hold.
    """
    wrapper = textwrap.TextWrapper(width, break_long_words=False, break_on_hyphens=False)
    lines = []
    for line in text.split("\n"):
        wrapper.subsequent_indent = "    " * line.startswith(" ")
        lines.append(re.sub(r"\n *(?=Accepted|Rejected)", " ", wrapper.fill(line)))
    return "\n".join(lines)


def _fairness(text: str) -> str:
    """A notion's name, or a condition in its plain spelling."""
    if text.lower() in NOTIONS:
        return text.lower()
    try:
        return str(notion_of(text).condition)
    except Rejected:
        known = ", ".join(NOTIONS)
        raise BadExpectation(f"--fairness: expected one of {known}, or a condition.") from None


def _weights(text: str, agents: list[str]) -> list[Fraction]:
    """From `1,2` in the order of the proof's agents, or from `Ann=1,Bo=2`."""
    if "=" not in text:
        return [_number(part.strip(), "weights") for part in text.split(",")]
    pairs = _NAMED_WEIGHT.findall(text)
    named = {name.strip(): _number(number.strip(), "weights") for name, number in pairs}
    if len(pairs) != len(agents) or set(named) != set(agents):
        raise BadExpectation("--weights: name each of the proof's agents once.")
    return [named[agent] for agent in agents]


def _number(text: str, flag: str) -> Fraction:
    if NUMBER.fullmatch(text):
        return read_number(text)
    try:
        return read_formula(text, "", digits=DIGITS)[0].at(Fraction(0))
    except ExpressionError:
        raise BadExpectation(f"--{flag}: expected a number, such as 1/50 or 0.02.") from None
