"""What a solver returns, and what it reports on the way."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal

from exactefs.model.contract import Contract, to_indexed
from exactefs.model.instance import Instance
from exactefs.model.result import Result


@dataclass(frozen=True, repr=False, kw_only=True)
class Solution(Result):
    """A checked contract, and a proved upper bound on what any fair contract earns.

    The status is `optimal` when revenue and bound meet, and otherwise `feasible`. With fixed
    owners or a condition of one's own it may also be `infeasible`, or `undecided` if time ran out
    before any contract was found; then there is no contract and no revenue.
    """

    status: Literal["optimal", "feasible", "infeasible", "undecided"]
    revenue: Fraction | None
    bound: Fraction | None  # None when infeasible
    contract: Contract | None
    fairness: str  # a notion's name, or a condition's text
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
    budget: Fraction | None = None  # the most that subsidies were allowed to total
    # With least_subsidy=True: does no optimum pay less? False if time ran out first.
    least_subsidy: bool | None = None
    weights: Mapping[str, Fraction] | None = None  # by agent; None where all are 1

    @property
    def gap(self) -> Fraction | None:
        """1 - revenue/bound: the most that the contract may fall short by, as part of the bound."""
        return relative_gap(self.revenue, self.bound)

    @property
    def total_subsidy(self) -> Fraction | None:
        """What the contract pays in subsidies, or None if there is no contract."""
        return None if self.contract is None else sum(self.contract.subsidies.values(), Fraction(0))

    @property
    def welfare(self) -> Fraction | None:
        """The owners' expected rewards less their costs, or None if there is no contract."""
        if self.contract is None:
            return None
        given, owners = self.instance, to_indexed(self.instance, self.contract).owners
        made = (
            given.probability[j][k] * given.reward[k] - given.cost[j][k]
            for k, j in enumerate(owners)
        )
        return sum(made, Fraction(0))


@dataclass(frozen=True, repr=False, kw_only=True)
class Progress(Result):
    """The state of a search that is still running."""

    revenue: Fraction | None
    bound: Fraction
    nodes: int
    seconds: float
    allocations: int | None = None  # how many `enumerate` faces; `nodes` counts those done
    fairness: str | None = None  # the notion that is being solved

    @property
    def gap(self) -> Fraction | None:
        """1 - revenue/bound, as for a `Solution`."""
        return relative_gap(self.revenue, self.bound)


def relative_gap(revenue: Fraction | None, bound: Fraction | None) -> Fraction | None:
    """The distance over the bound's size, since a condition may force a loss. None if endless."""
    if revenue is None or bound is None:
        return None
    if revenue == bound:
        return Fraction(0)
    return (bound - revenue) / abs(bound) if bound else None
