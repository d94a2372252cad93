"""What the four kinds of claim share: what they are given, and what they give back."""

import os
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any

from exactefs.files.manuscript.claims_file import ClaimsFile, Entry
from exactefs.files.manuscript.equations import Manuscript, Place
from exactefs.files.source import Notes
from exactefs.manuscript.artifact import Artifact
from exactefs.model.findings.claims import Status
from exactefs.model.numbers import to_fraction

USUAL_SECONDS = 60.0


@dataclass
class Setting:
    """One run over a file of claims."""

    file: ClaimsFile
    artifact: Artifact
    time_limit: float | None
    notes: Notes | None
    stop: Callable[[], bool] | None

    @cached_property
    def manuscript(self) -> Manuscript | None:
        return None if self.file.source is None else Manuscript(self.file.source, self.notes)

    def expanded(self, text: str) -> str:
        return self.manuscript.expanded(text) if self.manuscript else text

    def path(self, name: str) -> str:
        """A claim names its files from the folder of the claims file."""
        return os.path.join(self.file.path.parent, name).removeprefix("./" * (name != "-"))

    def seconds(self, entry: Entry, usual: float = USUAL_SECONDS) -> float:
        if "time_limit" in entry.keys:
            return float(min(to_fraction(entry.keys["time_limit"], "time_limit"), Fraction(10**9)))
        return usual if self.time_limit is None else self.time_limit


@dataclass
class Outcome:
    """It is filled in as a claim is checked, so that a fault midway loses nothing."""

    status: Status = "unknown"
    checked: list[str] = field(default_factory=list)
    reason: str | None = None
    place: Place | None = None  # in the manuscript
    notes: list[str] = field(default_factory=list)
    listed: dict[str, Any] = field(default_factory=lambda: {"proofs": []})  # for the artifact
