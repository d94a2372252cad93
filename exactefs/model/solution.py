"""What a solver returns, and what it reports on the way."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal

from exactefs.model.contract import Contract
from exactefs.model.instance import Instance
from exactefs.model.result import Result


@dataclass(frozen=True, repr=False, kw_only=True)
class Solution(Result):
    """A checked contract, and a proved upper bound on what any fair contract earns.

    The status is `optimal` when revenue and bound meet, and otherwise `feasible`. With fixed
    owners it may also be `infeasible`, or `undecided` if time ran out before any contract was
    found; then there is no contract and no revenue.
    """

    status: Literal["optimal", "feasible", "infeasible", "undecided"]
    revenue: Fraction | None
    bound: Fraction | None  # None when infeasible
    contract: Contract | None
    fairness: str
    epsilon: Fraction | None
    opt: Fraction  # the best revenue with no fairness condition
    method: str
    instance: Instance = field(repr=False)
    nodes: int = field(default=0, compare=False)
    guarantee: Fraction | None = None  # the part of OPT that a polynomial method always earns
    fixed: Mapping[str, str] | None = None  # the owners that the user chose
    reason: str | None = None  # why no contract exists
    ties: tuple[Contract, ...] | None = None  # with all=True, one for each optimal allocation
    ties_complete: bool = False


@dataclass(frozen=True, repr=False, kw_only=True)
class Progress(Result):
    """The state of a search that is still running."""

    revenue: Fraction | None
    bound: Fraction
    nodes: int
    seconds: float
    allocations: int | None = None  # how many `enumerate` faces; `nodes` counts those done
