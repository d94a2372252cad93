"""What `audit` returns for a file of claims, and `verify` for a bound."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from exactefs.model.result import Result
from exactefs.model.solution import Solution

if TYPE_CHECKING:
    from exactefs.model.parametric.results import PiecewiseSolution

Status = Literal["holds", "fails", "unknown"]


@dataclass(frozen=True, repr=False, kw_only=True)
class BoundVerification(Result):
    """A bound, such as `>= 1/5 - 5*delta`, held against the optimum."""

    verdict: Literal["holds", "fails", "undecided"]
    claim: str  # in plain notation, such as "optimum >= 1/5 - 5*delta"
    fails_for: tuple[str, ...]  # with a parameter, the parts of its range where it is false
    best: "Solution | PiecewiseSolution"


@dataclass(frozen=True, repr=False, kw_only=True)
class AuditedClaim(Result):
    """One claim. One that cannot be read is `unknown`, and `reason` says why."""

    name: str
    status: Status
    kind: Literal["step", "theorem", "optimum", "counterexample"]
    checked: tuple[str, ...]  # what was put to the test, in words or in plain notation
    reason: str | None  # why it does not hold; for a counterexample, the one that was found
    certified: bool  # whether the independent checker has accepted a proof of it
    file: str  # with `line`, where it fails, or else where it is stated
    line: int | None
    notes: tuple[str, ...] = ()  # on how it was read


@dataclass(frozen=True, repr=False, kw_only=True)
class ClaimsAudit(Result):
    """Every claim of a file, in its order."""

    claims: tuple[AuditedClaim, ...]
    out: Path | None

    def __iter__(self) -> Iterator[AuditedClaim]:
        return iter(self.claims)

    @property
    def status(self) -> Status:
        """`holds` only if every claim does, and `fails` if any does."""
        found = {claim.status for claim in self}
        return "fails" if "fails" in found else "unknown" if "unknown" in found else "holds"
