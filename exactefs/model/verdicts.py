"""What `verify` returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal

from exactefs.model.contract import Claim, Contract
from exactefs.model.instance import Instance
from exactefs.model.result import Result
from exactefs.model.solution import Solution

Verdict = Literal[
    "optimal", "suboptimal", "infeasible", "wrong-revenue", "unattainable", "undecided"
]


@dataclass(frozen=True, repr=False, kw_only=True)
class Violation(Result):
    """A broken constraint, and the exact amount by which it is missed."""

    kind: str  # share, effort, subsidy, budget, envy, or condition for any other notion's row
    amount: Fraction
    agent: str | None  # None for the budget, which all share
    task: str | None
    rival: str | None
    message: str
    # The message as words and exact numbers, for a report to set in its own way.
    parts: tuple[str | Fraction, ...] = field(default=(), repr=False, compare=False)

    def __str__(self) -> str:
        return self.message


@dataclass(frozen=True, repr=False, kw_only=True)
class Verification(Result):
    """A claim, held against the exact optimum."""

    verdict: Verdict
    violations: tuple[Violation, ...]
    optimum: Fraction | None = None  # None until it is proved
    revenue: Fraction | None  # what the claimed contract earns
    gap: Fraction | None = None  # the best revenue found, less the claim's
    rounding: bool  # the claim is wrong by no more than a floating-point solver's tolerance
    fairness: str
    epsilon: Fraction | None
    claim: Claim
    instance: Instance = field(repr=False)
    best: Solution | None = None  # None before the search
    repair: Solution | None = None  # the best contract for the claim's own allocation
    allocation_optimal: bool | None = None
    # For a contract without subsidies that leaves envy, one of these two:
    least_subsidies: Mapping[str, Fraction] | None = None
    envy_cycle: tuple[str, ...] | None = None  # each looks at the next, and the last at the first
    envy_cycle_weight: Fraction | None = None
    budget: Fraction | None = None  # the most that subsidies were allowed to total
    weights: Mapping[str, Fraction] | None = None
    # Where no subsidies fit the claim's owners and shares: an EFS contract made from it by
    # handing its bundles to other agents, and what that earns.
    exchanged: Contract | None = None
    exchanged_revenue: Fraction | None = None
