"""What `compare` and `explain` return."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TypeVar

from exactefs.model.fairness import COMPARED, notion_name
from exactefs.model.instance import Instance
from exactefs.model.result import Result
from exactefs.model.solution import Solution
from proofs_check.fairness import notion_of

Amount = TypeVar("Amount")


def compared(further: str | Iterable[str]) -> list[str]:
    """The names of a comparison's notions: the usual ones, and then those that were asked for."""
    asked = [further] if isinstance(further, str) else further
    return list(dict.fromkeys([*COMPARED, *map(notion_name, asked)]))


def amounts_for(name: str, epsilon: Amount, budget: Amount) -> tuple[Amount | None, Amount | None]:
    """Of a comparison's tolerance and budget, those that this notion takes."""
    notion = notion_of(name)
    return epsilon if notion.takes_epsilon else None, budget if notion.pays_subsidies else None


def price_of_fairness(opt: Fraction, revenue: Fraction | None) -> Fraction | None:
    """OPT over the revenue; 0/0 is 1, and x/0 is None."""
    if revenue:
        return opt / revenue
    return None if opt else Fraction(1)


@dataclass(frozen=True, repr=False, kw_only=True)
class Comparison(Result):
    """One instance under every notion, then under every polynomial method."""

    solutions: Mapping[str, Solution]  # by notion or method
    prices: Mapping[str, Fraction | None]  # of fairness; None if infinite, or with no contract
    opt: Fraction
    epsilon: Fraction
    instance: Instance = field(repr=False)
    budget: Fraction | None = None  # the most that any row pays in subsidies
    over_budget: tuple[str, ...] = ()  # the methods that would pay more, and so have no row
    out_of_time: tuple[str, ...] = ()  # those that have none because time ran out
    weights: Mapping[str, Fraction] | None = None


@dataclass(frozen=True, repr=False, kw_only=True)
class AgentView(Result):
    """How a contract looks to one agent."""

    agent: str
    tasks: tuple[str, ...]
    gain: Fraction  # from its own tasks
    subsidy: Fraction
    worth: Mapping[str, Fraction]  # of each agent's tasks and subsidy, its own included
    # Against each rival, under the notion; empty under `none`. A condition on the agent alone,
    # such as proportionality, stands under its own name.
    slack: Mapping[str, Fraction]
    tight: tuple[str, ...]  # the rivals with no slack, who force its subsidy at these shares


@dataclass(frozen=True, repr=False, kw_only=True)
class Explanation(Result):
    """How a contract looks to each agent."""

    agents: Mapping[str, AgentView]
    fairness: str
    epsilon: Fraction | None
    weights: Mapping[str, Fraction] | None = None
