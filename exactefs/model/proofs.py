"""A proof as people read it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal, NamedTuple

from exactefs.model.result import Result


@dataclass(frozen=True)
class Step:
    """One step of a proof, and the steps that it rests on."""

    text: str
    because: tuple["Step", ...] = field(default=(), hash=False)
    formula: str = ""  # the condition with which the text starts, if it has one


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
    # The statement and then each assumption, as they were read, in plain notation.
    read_as: tuple[str, ...] = field(default=(), repr=False)
    notes: tuple[str, ...] = ()  # what was probably meant, where that is not what was read
    define: tuple[str, ...] = field(default=(), repr=False)  # those that `read_as` writes out
    as_defined: str = field(default="", repr=False)  # the statement before they were written out
    links: tuple[str, ...] = field(default=(), repr=False)  # of a chain; else the whole statement
    # The first link that is refuted, or else not proved: its number from 1, and its place in
    # `statement`.
    link: int | None = field(default=None, repr=False)
    link_at: int | None = field(default=None, repr=False)


class NumberedStep(NamedTuple):
    step: Step
    because: tuple[int, ...]


def numbered(steps: Sequence[Step]) -> list[NumberedStep]:
    """Each distinct step once, after the steps that it rests on, whose numbers count from 1."""
    numbers: dict[int, int] = {}  # by identity: hashing a step would walk all that it rests on
    distinct: dict[tuple[str, tuple[int, ...]], int] = {}
    listed, waiting = [], list(reversed(steps))
    while waiting:
        step = waiting[-1]
        if unseen := [earlier for earlier in step.because if id(earlier) not in numbers]:
            waiting += reversed(unseen)
            continue
        because = tuple(dict.fromkeys(numbers[id(earlier)] for earlier in step.because))
        if (step.text, because) not in distinct:
            listed.append(NumberedStep(step, because))
            distinct[step.text, because] = len(listed)
        numbers[id(waiting.pop())] = distinct[step.text, because]
    return listed
