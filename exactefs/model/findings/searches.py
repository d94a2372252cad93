"""What `refute`, `worst` and `sweep` return, and what they report on the way."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Literal

from exactefs.model.instance import Instance
from exactefs.model.result import Result

Ending = Literal["counterexample", "instances", "time-limit", "stop"]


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

    stage: Literal["searching", "shrinking", "sweeping"]
    done: int  # instances
    total: int | None
    seconds: float
    best: Fraction | None = None  # the largest value so far, in `worst`
