"""A claim whose revenue, shares and subsidies may be formulas."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from exactefs.model.arrays import listed
from exactefs.model.contract import to_allocation
from exactefs.model.errors import InputError, quoted
from exactefs.model.parametric.formulas import to_text
from exactefs.model.result import ByName, Result
from proofs_check.algebra.signs import Interval


@dataclass(frozen=True, init=False, repr=False)
class ParametricClaim(Result):
    """A revenue, a contract or both, said to be optimal at every value of a parameter.

    `revenue` is a formula: a text or a sympy expression. `allocation` maps each task to its owner,
    `shares` each task to a formula, and `subsidies` agents to formulas (0 where none is given).
    `fairness` names the notion, `epsilon` is its tolerance, and `budget` the most that subsidies
    may total. Formulas are kept as text.
    """

    revenue: str | None
    allocation: Mapping[str, str] | None
    shares: Mapping[str, str] | None
    subsidies: Mapping[str, str]
    fairness: str | None
    epsilon: str | None
    budget: str | None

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
    ) -> None:
        if (allocation is None) != (shares is None) or (shares is None and subsidies is not None):
            raise InputError("a contract needs both an allocation and shares.")
        if revenue is None and shares is None:
            raise InputError("a claim needs a revenue, a contract (allocation and shares) or both.")
        amounts = {"revenue": revenue, "epsilon": epsilon, "budget": budget}
        self.__dict__.update(
            {key: None if value is None else to_text(value, key) for key, value in amounts.items()},
            allocation=None if allocation is None else to_allocation(allocation),
            shares=None if shares is None else _texts(shares, "shares"),
            subsidies=_texts({} if subsidies is None else subsidies, "subsidies"),
            fairness=fairness,
        )


def _texts(values: Any, place: str) -> ByName[str]:
    entries = listed(values, place) if hasattr(values, "keys") else None
    if not isinstance(entries, dict):
        raise InputError(f"{place}: expected a mapping by name.")
    return ByName({name: to_text(x, f"{place}, {quoted(name)}") for name, x in entries.items()})


@dataclass(frozen=True, repr=False)
class PiecewiseClaim(Result):
    """A saved piecewise solution: a claim for each of some intervals."""

    parts: tuple[tuple[Interval, ParametricClaim], ...]
    fairness: str | None
    epsilon: str | None
    budget: str | None
