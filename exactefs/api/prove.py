"""An author's own statements, from text to the prover's answer."""

import json
from collections.abc import Iterable, Sequence
from contextlib import suppress
from math import inf
from numbers import Real
from typing import TYPE_CHECKING, Any, overload

from exactefs.language.assumptions import separated, sorted_out
from exactefs.language.readings import explained, notes_on_names, notes_on_text
from exactefs.model.carets import pointing
from exactefs.model.errors import InputError, LimitError, unknown
from exactefs.model.proofs import Proof
from exactefs.model.result import ByName
from exactefs.solvers.certificates import write_certificate
from exactefs.system.output import StrPath, require_writable
from proofs_check.algebra.syntax import (
    MAX_CHARACTERS,
    Expression,
    ExpressionError,
    free_names,
    parse,
    walk,
)
from proofs_check.algebra.syntax_text import as_text

if TYPE_CHECKING:
    from exactefs.model.findings.searches import ConjectureProof

DEFAULT_SECONDS = 8
MAX_ASSUMPTIONS = 100


@overload
def prove(
    statement: str,
    *,
    assume: str | Iterable[str] = (),
    integer: str | Iterable[str] = (),
    certificate: StrPath | None = None,
    time_limit: float | None = None,
) -> Proof: ...


@overload
def prove(statement: str, *, agents: Any, **options: Any) -> "ConjectureProof": ...


@overload
def prove(statement: str, *, instance: Any, **options: Any) -> "ConjectureProof": ...


def prove(  # type: ignore[misc]  # the options of the last two signatures include the first's
    statement: str,
    *,
    assume: str | Iterable[str] = (),
    integer: str | Iterable[str] = (),
    certificate: StrPath | None = None,
    time_limit: float | None = None,
    **options: Any,
) -> "Proof | ConjectureProof":
    """Decide an identity or inequality. It is proved only once the kernel has replayed the proof.

    `statement` is a condition, in plain notation or LaTeX. It is refuted where it has no value,
    as x/x has none at 0. `assume` holds the conditions that are given, in one text or several;
    those that no values meet are refused. Every name is a real number unless `integer` lists it.
    If the statement is proved, the proof is written to the path `certificate`, for `check`.
    The search gives up after `time_limit` seconds of processor time, by default 8.

    With `agents` or `instance`, the statement is a conjecture in the language of `refute`, to be
    decided for every instance of those sizes, within 120 seconds by default. `agents` and `tasks`
    are ranges, and `tasks` may be "any". `instance` is a family whose entries are linear in its
    parameters, and `parameter` their ranges. The other `options` are as for `refute`: `where`,
    `identical_agents`, `zero_costs`, `equal_rewards`, `out`, `workers`, `cluster`, `executor`,
    `progress` and `stop`.
    """
    if any(option is not None for option in options.values()):
        from exactefs.explore.theorems.proving import prove_conjecture

        if assume or integer:
            raise InputError("assume and integer are for a statement about numbers. Use where.")
        return prove_conjecture(
            statement, certificate=certificate, time_limit=time_limit, **options
        )
    time_limit = DEFAULT_SECONDS if time_limit is None else time_limit

    from exactefs.prover.decisions import Contradictory, decide

    if not isinstance(statement, str):
        raise InputError(f"statement: expected text, found a {type(statement).__name__}.")
    given = _texts(assume, "assume")
    conditions, declared = sorted_out(_counted([x for t in given for x in separated(t)], "assume"))
    named = [name for text in _texts(integer, "integer") for name in text.split(",")]
    texts = [statement, *conditions]
    trees = _read(texts)
    integers = _integers([*_counted(named, "integer"), *declared], trees)
    if not (isinstance(time_limit, Real) and 0 <= float(time_limit) < inf):
        raise InputError("the time limit must be a number of seconds, 0 or more.")
    if certificate is not None:
        require_writable(certificate)
    claim, *assumptions = map(_for_the_kernel, texts, trees)
    try:
        with pointing("statement", claim):
            decision = decide(claim, assumptions, integers, time_limit=float(time_limit))
    except Contradictory as error:
        notes = " ".join(note for text in given for note in notes_on_text(text))
        raise InputError(
            f"the assumptions contradict each other: {error} {notes}".strip()
        ) from None
    if certificate is not None and decision.status == "proved":
        header, *lines = (json.dumps(line).encode() + b"\n" for line in decision.lines)
        write_certificate(certificate, header, lines)
    found = [note for text in (statement, *given) for note in notes_on_text(text)]
    if decision.status != "proved":
        found += notes_on_names(trees[0], trees[1:], integers, decision.witness or {})
    return Proof(
        status=decision.status,
        statement=statement,
        assume=tuple(conditions),
        integer=integers,
        witness=None if decision.witness is None else ByName(decision.witness),
        reason=decision.reason or None,
        steps=decision.steps,
        read_as=tuple(map(as_text, trees)),
        notes=tuple(dict.fromkeys(found)),
    )


def _read(texts: Sequence[str]) -> list[Expression]:
    """The statement and the assumptions. A variable of one is a variable in all: `a(b + c)`."""
    from exactefs.prover.decisions import require_provable

    variables: list[str] = []
    trees: list[Expression] = []
    for text in texts:
        with suppress(ExpressionError):
            variables += free_names(parse(text))
    for text in texts:
        with pointing("assumption" if trees else "statement", text):
            try:
                trees.append(require_provable(parse(text, variables)))
            except ExpressionError as error:
                raise explained(error, text) from None
    return trees


def _for_the_kernel(text: str, tree: Expression) -> str:
    """The text as it was typed, unless it takes the other texts to read it so."""
    with suppress(ExpressionError):
        if parse(text) == tree:
            return text
    return as_text(tree)


def _integers(texts: Iterable[str], trees: Sequence[Expression]) -> tuple[str, ...]:
    """The variables that are named. The index of a sum may be named too, but needs nothing."""
    variables, names = free_names(*trees), []
    indices = [part.operands[1].name for tree in trees for part in walk(tree) if part.is_ranged]
    for text in map(str.strip, texts):
        with suppress(ExpressionError):
            text = as_text(parse(text))
        if text in variables:
            names.append(text)
        elif text not in indices:
            raise unknown("variable", text, variables, "integer")
    return tuple(dict.fromkeys(names))


def _texts(given: str | Iterable[str], place: str) -> list[str]:
    texts = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    if not all(isinstance(text, str) for text in texts):
        raise InputError(f"{place}: expected text, or a list of texts.")
    if sum(map(len, texts)) > MAX_CHARACTERS:
        raise LimitError(f"{place}: the text is past the limit of {MAX_CHARACTERS:,} characters.")
    return texts


def _counted(parts: list[str], place: str) -> list[str]:
    if len(parts) > MAX_ASSUMPTIONS:
        raise LimitError(f"{place}: {len(parts):,} entries is past the limit of {MAX_ASSUMPTIONS}.")
    return parts
