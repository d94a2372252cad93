"""What `refute`, `worst`, `sweep` and `prove --agents` return, and what they report on the way."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Literal

from exactefs.model.errors import InputError
from exactefs.model.instance import Instance
from exactefs.model.result import ByName, Result

Ending = Literal["counterexample", "instances", "time-limit", "stop"]
Stage = Literal["searching", "shrinking", "sweeping", "proving", "bounding"]


@dataclass(frozen=True, repr=False, kw_only=True)
class SearchResult(Result):
    """What every search reports."""

    instance: Instance | None
    values: Mapping[str, Fraction]  # of each quantity named, on the instance shown
    where: str | None
    seed: int
    tried: int
    excluded: int  # of those tried, how many did not meet `where`
    undefined: int  # and on how many the statement had no value
    reason: str | None  # why it had none, if no instance could be judged
    ended: Ending
    files: tuple[Path, ...]

    @property
    def judged(self) -> int:
        """How many of the instances tried were not skipped."""
        return self.tried - self.excluded - self.undefined


@dataclass(frozen=True, repr=False, kw_only=True)
class Refutation(SearchResult):
    """A counterexample in `instance`, or None. Finding none proves nothing."""

    conjecture: str
    minimal: bool  # shrinking ran to its end
    closest: Instance | None  # if there is no counterexample; `values` then belongs to this

    @property
    def refuted(self) -> bool:
        return self.instance is not None


@dataclass(frozen=True, repr=False, kw_only=True)
class WorstCase(SearchResult):
    """The largest value found, which bounds the supremum from below only."""

    expression: str
    value: Fraction | None  # None if no instance could be judged
    rounded: bool = False  # the value holds a root or a logarithm, and is given to 15 digits
    # With `prove`: whether there is a bound, the least that was proved, and the checker's words.
    status: Literal["proved", "unbounded", "unknown"] | None = None
    bound: Fraction | None = None
    theorem: str | None = None


@dataclass(frozen=True, repr=False, kw_only=True)
class ConjectureProof(Result):
    """The answer for every instance of some sizes. Only `proved` says that it is true."""

    status: Literal["proved", "refuted", "unknown"]
    statement: str  # the conjecture, as it was read
    where: str | None
    theorem: str | None  # if it is proved: what the checker accepted, in its words
    proved: tuple[tuple[int, int | str], ...]  # each size that is: agents, and tasks or "any"
    empty: tuple[tuple[int, int | str], ...]  # those of them that have no instance to speak of
    reason: str | None  # why it is unknown
    instance: Instance | None = None  # the counterexample
    values: Mapping[str, Fraction] = ByName({})  # of each quantity named, on that instance
    witness: Mapping[str, Fraction] | None = None  # in a family, the parameters that give it
    minimal: bool = False  # shrinking ran to its end
    files: tuple[Path, ...] = ()


@dataclass(frozen=True, repr=False, kw_only=True)
class Sweep(Result):
    """The state of a sweep's file."""

    out: Path
    total: int  # the rows of the whole sweep
    rows: int  # those in the file
    resumed: int  # those that an earlier run had written
    statuses: Mapping[str, int]  # how many rows have each status
    errors: tuple[str, ...]  # why each unreadable instance was refused


@dataclass(frozen=True, repr=False, kw_only=True)
class Tally(Result):
    """The state of a search or a sweep that is still running."""

    stage: Stage
    done: int  # instances; in `prove`, sizes
    total: int | None
    seconds: float
    best: Fraction | None = None  # the largest value so far, in `worst`


class EvidenceError(InputError):
    """The evidence could not be written. `result` is what the search found."""

    def __init__(self, message: str, result: object = None) -> None:
        super().__init__(message)
        self.result = result
