"""An author's own statements, from text to the prover's answer."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal

from exactefs.model.errors import InputError, LimitError, unknown
from exactefs.model.result import ByName, Result
from proofs_check.algebra.syntax import (
    MAX_CHARACTERS,
    Expression,
    ExpressionError,
    TooLarge,
    cut_at_commas,
    parse,
)
from proofs_check.symbolic.formulas import names_in
from proofs_check.symbolic.steps import Contradictory, Decision, Step

MAX_ASSUMPTIONS = 100

_DECLARATION = re.compile(r"(\w++)\s++is\s++(?:an\s++)?integer")


@dataclass(frozen=True, repr=False, kw_only=True)
class Proof(Result):
    """The prover's answer. Only `proved` says that the statement is true."""

    status: Literal["proved", "refuted", "unknown"]
    statement: str
    assume: tuple[str, ...]
    integer: tuple[str, ...]
    witness: Mapping[str, Fraction] | None  # values that meet the assumptions and break it
    reason: str | None  # what goes wrong at the witness, or where the prover stopped
    steps: tuple[Step, ...] = field(repr=False)  # each has `text`, and the steps `because`


def prove(
    statement: str, *, assume: str | Iterable[str] = (), integer: str | Iterable[str] = ()
) -> Proof:
    """Decide an identity or inequality. Every name is a real number unless `integer` lists it.

    Assumptions that no values meet are refused. A statement is refuted where it has no value,
    as x/x has none at 0.
    """
    from proofs_check.symbolic.prover import decide

    claim, conditions = _read(statement, "statement"), []
    integers = _listed(integer, "integer")
    for part in _listed(assume, "assume"):
        if declared := _DECLARATION.fullmatch(part):
            integers.append(declared[1])
        else:
            conditions.append(part)
    assumptions = [_read(condition, "assumption") for condition in conditions]
    names = names_in(claim, *assumptions)
    for name in integers:
        if name not in names:
            raise unknown("variable", name, names, "integer")
    try:
        decision = decide(claim, assumptions, integers)
    except Contradictory as error:
        raise InputError(f"the assumptions contradict each other: {error}") from None
    except ExpressionError as error:
        raise as_input_error(error, "statement", statement) from None
    return to_proof(decision, statement, conditions, integers)


def to_proof(
    decision: Decision, statement: str, assume: Iterable[str], integer: Iterable[str]
) -> Proof:
    return Proof(
        status=decision.status,
        statement=statement,
        assume=tuple(assume),
        integer=tuple(dict.fromkeys(integer)),
        witness=None if decision.witness is None else ByName(decision.witness),
        reason=decision.reason or None,
        steps=decision.steps,
    )


def as_input_error(error: ExpressionError, place: str, text: str) -> InputError:
    """The package's own error for a fault in an expression, with a caret under it."""
    kind = LimitError if isinstance(error, TooLarge) else InputError
    return kind(f"{place}: {error.pointing_at(text)}")


def _read(text: str, place: str) -> Expression:
    from proofs_check.symbolic.prover import require_provable

    if not isinstance(text, str):
        raise InputError(f"{place}: expected text, found a {type(text).__name__}.")
    try:
        return require_provable(parse(text))
    except ExpressionError as error:
        raise as_input_error(error, place, text) from None


def _listed(given: str | Iterable[str], place: str) -> list[str]:
    """The texts, each cut at its commas."""
    texts = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    if not all(isinstance(text, str) for text in texts):
        raise InputError(f"{place}: expected text, or a list of texts.")
    if sum(map(len, texts)) > MAX_CHARACTERS:
        raise LimitError(f"{place}: the text is past the limit of {MAX_CHARACTERS:,} characters.")
    parts = [part.strip() for text in texts for part in cut_at_commas(text)]
    if len(parts) > MAX_ASSUMPTIONS:
        raise LimitError(f"{place}: {len(parts):,} entries is past the limit of {MAX_ASSUMPTIONS}.")
    return parts
