"""One step of an author's, from text to the prover's answer."""

import json
import re
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from math import inf
from numbers import Real

from exactefs.language.claims.reading import Link, Reading, read_step
from exactefs.language.readings import notes_on_names, notes_on_text
from exactefs.model.carets import pointing
from exactefs.model.errors import InputError, LimitError
from exactefs.model.proofs import Proof
from exactefs.model.result import ByName
from exactefs.prover.decisions import Contradictory, Decision, decide, require_provable
from exactefs.solvers.certificates import write_certificate
from exactefs.system.output import StrPath, require_writable
from proofs_check.algebra.syntax import COMPARISONS, MAX_CHARACTERS, cut_at_commas, parse

Trace = Callable[[str], object]
# Of the time limit, what is left at least for finding the link that fails, or for testing a doubt.
AFTERWARDS = 0.15


def prove_step(
    statement: str,
    assume: str | Iterable[str],
    integer: str | Iterable[str],
    define: str | Iterable[str],
    certificate: StrPath | None,
    time_limit: float,
    trace: Trace | None,
) -> Proof:
    if not isinstance(statement, str):
        raise InputError(f"statement: expected text, found a {type(statement).__name__}.")
    given = _texts(assume, "assume")
    named = [name for text in _texts(integer, "integer") for name in cut_at_commas(text)]
    reading = read_step(statement, given, named, _texts(define, "define"))
    if not (isinstance(time_limit, Real) and 0 <= float(time_limit) < inf):
        raise InputError("the time limit must be a number of seconds, 0 or more.")
    if certificate is not None:
        require_writable(certificate)
    notes = [
        *reading.notes,
        *(note for text in (statement, *given) for note in notes_on_text(text)),
    ]
    try:
        decision, link = _Search(reading, float(time_limit), trace).run()
    except Contradictory as error:
        message = f"the assumptions contradict each other: {error} {' '.join(notes)}"
        raise InputError(message.strip()) from None
    if certificate is not None and decision.status == "proved":
        header, *lines = (json.dumps(line).encode() + b"\n" for line in decision.lines)
        write_certificate(certificate, header, lines)
    values = decision.witness or {}
    if decision.status != "proved":
        assumptions = list(map(parse, reading.assume))
        notes += notes_on_names(parse(reading.statement), assumptions, reading.integer, values)
    witness = ByName({reading.spellings.get(name, name): value for name, value in values.items()})
    return Proof(
        status=decision.status,
        statement=statement,
        assume=reading.typed,
        integer=reading.integer,
        witness=None if decision.witness is None else witness,
        reason=decision.reason or None,
        steps=decision.steps,
        read_as=(reading.statement, *reading.assume),
        notes=tuple(dict.fromkeys(notes)),
        define=reading.define,
        as_defined=reading.as_defined,
        links=tuple(part.as_defined for part in reading.links),
        link=None if link is None else link + 1,
        link_at=None if link is None else reading.links[link].start,
    )


class _Search:
    """The whole statement first. If that is not proved, its links in turn."""

    def __init__(self, reading: Reading, seconds: float, trace: Trace | None) -> None:
        self.reading, self.seconds, self.trace = reading, seconds, trace
        self.ends = time.thread_time() + seconds

    def run(self) -> tuple[Decision, int | None]:
        """The answer, and the first link that is refuted, or else the first that is not proved."""
        reading = self.reading
        for at, text in enumerate((reading.statement, *reading.assume)):
            with pointing("assumption" if at else "statement", text):
                require_provable(parse(text))
        whole = self.decide(reading.statement, self.seconds)
        if whole.status == "proved":
            return whole, None
        if len(reading.links) == 1:
            return _in_short(self.beyond_doubt(whole, reading.statement), reading.links[0]), 0
        self.ends = max(self.ends, time.thread_time() + AFTERWARDS * self.seconds)
        unproved = []
        for at, link in enumerate(reading.links):
            if self.trace:
                self.trace(f"link {at + 1}: {link.as_defined}")
            decision = self.decide(link.text, self.left() / min(len(reading.links) - at, 2))
            if decision.status == "refuted":
                return _in_short(self.beyond_doubt(decision, link.text), link), at
            unproved += [at] * (decision.status != "proved")
        if whole.status == "refuted":
            return self.beyond_doubt(whole, reading.statement), None
        return whole, min(unproved, default=None)

    def left(self) -> float:
        return max(self.ends - time.thread_time(), 0)

    def decide(self, statement: str, seconds: float, also: Sequence[str] = ()) -> Decision:
        assume, integer = [*self.reading.assume, *also], self.reading.integer
        with pointing("statement", statement):
            return decide(statement, assume, integer, time_limit=seconds, trace=self.trace)

    def beyond_doubt(self, decision: Decision, statement: str) -> Decision:
        """A refutation stands only if it survives what the author may have left unsaid."""
        for condition, words in self.reading.doubts.items():
            if decision.status != "refuted":
                break
            try:
                seconds = max(self.left(), AFTERWARDS * self.seconds / len(self.reading.doubts))
                decision = self.decide(statement, seconds, [condition])
            except Contradictory:
                decision = replace(decision, status="unknown")
            if decision.status != "refuted":
                reason = f"It is false as it was read, but perhaps not if {words}. If so, say so."
                return Decision("unknown", reason=reason)
        return decision


def _in_short(decision: Decision, link: Link) -> Decision:
    """A refutation quotes a comparison with its defined names, not with their formulas."""
    if link.text == link.as_defined or parse(link.text).kind not in COMPARISONS:
        return decision
    quoted = re.compile(r"(There(?:, with .+?,)? ).+(?= reads )")
    return replace(decision, reason=quoted.sub(lambda m: m[1] + link.as_defined, decision.reason))


def _texts(given: str | Iterable[str], place: str) -> list[str]:
    texts = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    if not all(isinstance(text, str) for text in texts):
        raise InputError(f"{place}: expected text, or a list of texts.")
    if sum(map(len, texts)) > MAX_CHARACTERS:
        raise LimitError(f"{place}: the text is past the limit of {MAX_CHARACTERS:,} characters.")
    return texts
