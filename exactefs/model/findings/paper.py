"""What the audit of the paper returns, and the rounds of its Algorithm 1."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal

from exactefs.model.contract import Contract
from exactefs.model.instance import Instance
from exactefs.model.proofs import Proof
from exactefs.model.result import Result


@dataclass(frozen=True, repr=False, kw_only=True)
class Correction(Result):
    """A change that the printed text needs, and the instance that shows why."""

    text: str
    witness: str
    instance: Instance = field(repr=False)
    contract: Contract = field(repr=False)


@dataclass(frozen=True, repr=False, kw_only=True)
class Finding(Result):
    """How one result was established, and how much of it was not checked."""

    id: str
    status: Literal["proved", "certified", "corrected", "failed"]
    claim: str
    instances: str | None  # what was certified, and on which instances
    unchecked: str | None  # the part of the argument that remains prose
    corrections: tuple[Correction, ...]
    failures: tuple[str, ...]
    definitions: tuple[str, ...] = field(repr=False)
    proofs: tuple[tuple[str, Proof], ...] = field(repr=False)  # each under its heading
    theorems: tuple[str, ...] = ()  # what is proved whole, with no prose


@dataclass(frozen=True, repr=False)
class Audit(Result):
    findings: tuple[Finding, ...]

    def __iter__(self) -> Iterator[Finding]:
        return iter(self.findings)

    @property
    def passed(self) -> bool:
        """Whether every check came out as documented."""
        return not any(finding.failures for finding in self)


@dataclass(frozen=True, repr=False, kw_only=True)
class Round(Result):
    """`agent` is offered the `share` at which it gains `target`, and `leader` gains most there.

    A task's last round is the one in which the leader is the agent.
    """

    task: str
    number: int
    agent: str
    target: Fraction
    share: Fraction
    leader: str


@dataclass(frozen=True, repr=False)
class Rounds(Result):
    rounds: tuple[Round, ...]

    def __iter__(self) -> Iterator[Round]:
        return iter(self.rounds)
