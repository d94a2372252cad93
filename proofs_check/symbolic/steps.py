"""What the prover answers. Importing this does not load sympy."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal


@dataclass(frozen=True)
class Step:
    """One step of a proof, and the steps that it rests on."""

    text: str
    because: tuple["Step", ...] = field(default=(), hash=False)
    formula: str = ""  # the condition with which the text starts, if it has one


@dataclass(frozen=True)
class Decision:
    status: Literal["proved", "refuted", "unknown"]
    steps: tuple[Step, ...] = ()  # of a proof
    witness: dict[str, Fraction] | None = None  # of a refutation
    reason: str = ""  # what goes wrong at the witness, or where the prover stopped


class Contradictory(ValueError):
    """No values meet the assumptions, so anything would follow from them."""


class Stuck(Exception):
    """An attempt at a proof has failed, which says nothing about the statement."""


class Budget:
    """Work is counted and not timed, so that a statement gets one answer on every machine."""

    def __init__(self, units: int) -> None:
        self.units = units

    def spend(self, units: int) -> None:
        self.units -= units
        if self.units < 0:
            raise Stuck("the search reached its limit")
