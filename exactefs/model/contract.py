"""Contracts and claims about them, by name."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from exactefs.model import limits
from exactefs.model.arrays import default_names, in_order, listed, require_known, to_name, to_names
from exactefs.model.errors import InputError, quoted
from exactefs.model.fairness.weights import to_weights
from exactefs.model.instance import Instance, Named
from exactefs.model.numbers import Number, to_fraction, warn_of_long_floats
from exactefs.model.result import ByName, Result
from proofs_check.contract import IndexedContract


@dataclass(frozen=True, init=False, repr=False)
class Contract(Result):
    """Each task's owner and share, and each agent's subsidy (0 where none is given).

    `allocation` maps each task to its owner, `shares` each task to its share, and `subsidies`
    agents to what they are paid; each is a mapping or a pandas Series. A contract need not be
    feasible: that is for `verify` to say.
    """

    allocation: Mapping[str, str]
    shares: Mapping[str, Fraction]
    subsidies: Mapping[str, Fraction]

    def __init__(self, allocation: Any, shares: Any, subsidies: Any = None) -> None:
        long_floats: list[str] = []

        def numbers(values: Any, place: str) -> ByName[Fraction]:
            return ByName(
                {
                    name: to_fraction(
                        value, f"{place}, {quoted(name)}", limits.RESULT_DIGITS, long_floats
                    )
                    for name, value in listed_by_name(values, place).items()
                }
            )

        self.__dict__.update(
            allocation=to_allocation(allocation),
            shares=numbers(shares, "shares"),
            subsidies=numbers({} if subsidies is None else subsidies, "subsidies"),
        )
        warn_of_long_floats(long_floats)


@dataclass(frozen=True, init=False, repr=False)
class Claim(Result):
    """A revenue, a contract or both, said to be optimal, perhaps under a named notion.

    `revenue` is what is said to be earned, and `contract` what is said to earn it. `fairness`
    names the notion, `epsilon` is its tolerance, and `budget` the most that subsidies may total.
    `weights` are the agents', as in `solve`.
    """

    revenue: Fraction | None
    contract: Contract | None
    fairness: str | None
    epsilon: Fraction | None
    budget: Fraction | None = None  # a default, since older pickles lack the field
    weights: Any = None  # a tuple, a mapping by name, or text

    def __init__(
        self,
        revenue: Number | None = None,
        contract: Contract | None = None,
        fairness: str | None = None,
        epsilon: Number | None = None,
        budget: Number | None = None,
        weights: Any = None,
    ) -> None:
        if revenue is None and contract is None:
            raise InputError("a claim needs a revenue, a contract (allocation and shares) or both.")
        if contract is not None and not isinstance(contract, Contract):
            raise InputError(f"contract: expected a Contract, found a {type(contract).__name__}.")
        if revenue is not None:
            revenue = to_fraction(revenue, "revenue", limits.RESULT_DIGITS)
        if epsilon is not None:
            epsilon = to_fraction(epsilon, "epsilon")
        if budget is not None:
            budget = to_fraction(budget, "budget", limits.RESULT_DIGITS)
        if weights is not None:
            exact = to_weights(weights, ())
            if hasattr(weights, "keys"):
                weights = ByName(dict(zip(listed_by_name(weights, "weights"), exact, strict=True)))
            elif not isinstance(weights, str):
                weights = exact
        notion = {"fairness": fairness, "epsilon": epsilon, "budget": budget, "weights": weights}
        self.__dict__.update(notion, revenue=revenue, contract=contract)


def listed_by_name(values: Any, place: str) -> dict[str, Any]:
    entries = listed(values, place) if hasattr(values, "keys") else None
    if not isinstance(entries, dict):
        raise InputError(f"{place}: expected a mapping by name.")
    return entries


def to_allocation(allocation: Any) -> ByName[str]:
    entries = listed_by_name(allocation, "allocation").items()
    return ByName({task: to_name(agent, f"allocation, {quoted(task)}") for task, agent in entries})


def _named(instance: Named, kind: str, labels: Iterable[str], from_zero: bool) -> list[str]:
    """Where pandas' default labels gave an instance no names, they still find its entries."""
    names = instance.agents if kind == "agent" else instance.tasks
    if not from_zero or names != default_names(kind, len(names)):
        return list(labels)
    by_number = {str(number): name for number, name in enumerate(names)}
    return [by_number.get(label, label) for label in labels]


def owner_numbers(
    instance: Named, allocation: Mapping[str, str], from_zero: bool = False
) -> dict[int, int]:
    """Owners of some or all tasks, by position."""
    from_zero = from_zero or "0" in (*allocation, *allocation.values())
    tasks = _named(instance, "task", allocation, from_zero)
    agents = _named(instance, "agent", allocation.values(), from_zero)
    require_known(to_names(tasks, "allocation"), instance.tasks, "task", "allocation")
    require_known(agents, instance.agents, "agent", "allocation")
    number = {agent: at for at, agent in enumerate(instance.agents)}
    owners = dict(zip(tasks, agents, strict=True))
    return {at: number[owners[task]] for at, task in enumerate(instance.tasks) if task in owners}


def to_indexed(instance: Named, contract: Contract) -> IndexedContract:
    """The contract by position. It must cover every task and name nobody else."""
    from_zero = "0" in (*contract.allocation, *contract.allocation.values(), *contract.subsidies)

    def named(kind: str, values: Mapping[str, Any], place: str) -> dict[str, Any]:
        names = to_names(_named(instance, kind, values, from_zero), place)
        return dict(zip(names, values.values(), strict=True))

    owners = owner_numbers(instance, contract.allocation, from_zero)
    in_order(named("task", contract.allocation, "allocation"), instance.tasks, "task", "allocation")
    subsidies = named("agent", contract.subsidies, "subsidies")
    require_known(subsidies, instance.agents, "agent", "subsidies")
    return IndexedContract(
        tuple(owners.values()),
        tuple(in_order(named("task", contract.shares, "shares"), instance.tasks, "task", "shares")),
        tuple(subsidies.get(agent, Fraction(0)) for agent in instance.agents),
    )


def from_indexed(instance: Instance, indexed: IndexedContract) -> Contract:
    """Name the parts of a contract whose numbers are already exact."""
    owners = (instance.agents[owner] for owner in indexed.owners)
    contract = object.__new__(Contract)
    contract.__dict__.update(
        allocation=ByName(dict(zip(instance.tasks, owners, strict=True))),
        shares=ByName(dict(zip(instance.tasks, indexed.shares, strict=True))),
        subsidies=ByName(dict(zip(instance.agents, indexed.subsidies, strict=True))),
    )
    return contract
