"""A claim whose revenue, shares and subsidies may be formulas."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from exactefs.model.contract import Claim, Contract, listed_by_name, to_allocation
from exactefs.model.errors import InputError, quoted
from exactefs.model.numbers import short_text
from exactefs.model.parametric.formulas import Parameter, to_text
from exactefs.model.result import ByName, Result
from proofs_check.algebra.signs import Interval


@dataclass(frozen=True, init=False, repr=False)
class ParametricClaim(Result):
    """A revenue, a contract or both, said to be optimal at every value of a parameter.

    `revenue` is a formula: a text or a sympy expression. `allocation` maps each task to its owner,
    `shares` each task to a formula, and `subsidies` agents to formulas (0 where none is given).
    `fairness` names the notion, `epsilon` is its tolerance, and `budget` the most that subsidies
    may total. `weights` are the agents' weights, which are numbers. Formulas are kept as text.
    """

    revenue: str | None
    allocation: Mapping[str, str] | None
    shares: Mapping[str, str] | None
    subsidies: Mapping[str, str]
    fairness: str | None
    epsilon: str | None
    budget: str | None
    weights: Any = None  # as in a `Claim`

    def __init__(
        self,
        revenue: Any = None,
        *,
        allocation: Any = None,
        shares: Any = None,
        subsidies: Any = None,
        fairness: str | None = None,
        epsilon: Any = None,
        budget: Any = None,
        weights: Any = None,
    ) -> None:
        if (allocation is None) != (shares is None) or (shares is None and subsidies is not None):
            raise InputError("a contract needs both an allocation and shares.")
        if revenue is None and shares is None:
            raise InputError("a claim needs a revenue, a contract (allocation and shares) or both.")
        amounts = {"revenue": revenue, "epsilon": epsilon, "budget": budget}
        vars(self).update(
            {key: None if value is None else to_text(value, key) for key, value in amounts.items()},
            allocation=None if allocation is None else to_allocation(allocation),
            shares=None if shares is None else _texts(shares, "shares"),
            subsidies=_texts({} if subsidies is None else subsidies, "subsidies"),
            fairness=fairness,
            weights=Claim(0, weights=weights).weights,
        )


def _texts(values: Any, place: str) -> ByName[str]:
    entries = listed_by_name(values, place)
    return ByName({name: to_text(x, f"{place}, {quoted(name)}") for name, x in entries.items()})


@dataclass(frozen=True, repr=False)
class PiecewiseClaim(Result):
    """A saved piecewise solution: a claim for each of some intervals."""

    parts: tuple[tuple[Interval, ParametricClaim], ...]
    fairness: str | None
    epsilon: str | None
    budget: str | None
    weights: Any = None  # as in a `Claim`


def ordinary_claim(
    claim: ParametricClaim | PiecewiseClaim, parameter: Parameter, value: Fraction
) -> Claim:
    """What the claim says at one value."""

    def number(text: str | None, place: str) -> Fraction | None:
        return None if text is None else parameter.value_of(text, place, value)

    def numbers(texts: Mapping[str, str], key: str) -> dict[str, Fraction]:
        return {x: parameter.value_of(texts[x], f"{key}, {quoted(x)}", value) for x in texts}

    notion = claim.fairness, number(claim.epsilon, "epsilon"), number(claim.budget, "budget")
    if isinstance(claim, PiecewiseClaim):
        found = [part for interval, part in claim.parts if value in interval]
        if not found:
            raise InputError(f"no piece with a contract holds the value {short_text(value)}.")
        claim = found[0]
    contract = None
    if claim.shares is not None:
        shares, subsidies = numbers(claim.shares, "shares"), numbers(claim.subsidies, "subsidies")
        contract = Contract(claim.allocation, shares, subsidies)
    return Claim(number(claim.revenue, "revenue"), contract, *notion)
