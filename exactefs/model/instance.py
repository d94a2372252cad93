"""The data of a problem: who succeeds at what, at which cost, for which reward."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, Protocol

from exactefs.model import limits
from exactefs.model.arrays import Axis, Listed, default_names, listed, require_known, to_names
from exactefs.model.errors import InputError, quoted
from exactefs.model.numbers import short_text, to_fraction, warn_of_long_floats
from exactefs.model.result import Result

if TYPE_CHECKING:
    from exactefs.model.parametric.instance import ParametricInstance

Matrix = tuple[tuple[Fraction, ...], ...]


class Named(Protocol):
    """An instance of either kind, where only its names matter."""

    @property
    def agents(self) -> tuple[str, ...]: ...

    @property
    def tasks(self) -> tuple[str, ...]: ...


class UnprofitableError(InputError):
    """A task that loses money with every agent, so that no contract exists."""


@dataclass(frozen=True, init=False, repr=False)
class Instance(Result):
    """Rewards by task; probabilities and costs by agent (rows) and task (columns).

    Each may be a list, a mapping by name, a numpy array or a pandas object. Named entries are
    joined by name, and pandas objects by label.

    `reward` has an entry for each task, and `probability` and `cost` a row for each agent.
    `agents` and `tasks` give the names and their order; without any names, agents are `a1`,
    `a2`, ... and tasks `t1`, `t2`, ... `note` is free text that is saved with the instance.
    """

    reward: tuple[Fraction, ...]
    probability: Matrix
    cost: Matrix
    agents: tuple[str, ...]
    tasks: tuple[str, ...]
    note: str = field(compare=False)

    def __init__(
        self,
        reward: Any,
        probability: Any,
        cost: Any,
        agents: Iterable[str] | None = None,
        tasks: Iterable[str] | None = None,
        note: str = "",
    ) -> None:
        if not isinstance(note, str):
            raise InputError("note: expected text.")
        long_floats: list[str] = []

        def read(quantity: str, value: object, place: str) -> Fraction:
            return read_entry(quantity, value, place, long_floats)

        self.__dict__.update(joined(reward, probability, cost, agents, tasks, read), note=note)
        warn_of_long_floats(long_floats)

    def select(
        self, *, agents: Iterable[str] | None = None, tasks: Iterable[str] | None = None
    ) -> "Instance":
        """The instance with only some of its agents or tasks.

        `agents` and `tasks` are the names to keep, in their new order; None keeps them all.
        """

        def positions(given: Iterable[str] | None, names: Sequence[str], kind: str) -> list[int]:
            kept = names if given is None else to_names(given, f"{kind}s")
            require_known(kept, names, kind, f"{kind}s")
            position = {name: at for at, name in enumerate(names)}
            return [position[name] for name in kept]

        return restricted(
            self, positions(agents, self.agents, "agent"), positions(tasks, self.tasks, "task")
        )

    def over(self, parameter: Any) -> "ParametricInstance":
        """The same instance for each value of a `parameter`, such as "0 <= B <= 1".

        Then the tolerance or the budget that it is solved with may be a formula.
        """
        from exactefs.model.parametric.instance import over

        return over(self, parameter)

    @cached_property
    def _values(self) -> Matrix:
        return tuple(
            tuple(
                probability * reward for probability, reward in zip(row, self.reward, strict=True)
            )
            for row in self.probability
        )


def joined(
    reward: Any,
    probability: Any,
    cost: Any,
    agents: Iterable[str] | None,
    tasks: Iterable[str] | None,
    read: Callable[[str, Any, str], object],
) -> dict[str, Any]:
    """The fields of an instance, each entry passed through `read(quantity, value, place)`."""
    rewards = listed(reward, "reward")
    tables = {"probability": listed(probability, "probability"), "cost": listed(cost, "cost")}
    limits.check_size(len(tables["probability"]), len(rewards))
    down = Axis.of("agent", agents, list(tables.values()))
    rows = {
        quantity: [
            listed(row, f"{quantity} of {quoted(agent)}")
            for agent, row in zip(down.names, down.in_order(table, quantity), strict=True)
        ]
        for quantity, table in tables.items()
    }
    across = Axis.of("task", tasks, [rewards, *rows["probability"], *rows["cost"]])
    labels = [f", task {quoted(task)}" for task in across.names]

    def read_row(row: Listed, quantity: str, place: str) -> tuple[object, ...]:
        cells = zip(across.in_order(row, place), labels, strict=True)
        return tuple(read(quantity, cell, place + label) for cell, label in cells)

    fields: dict[str, Any] = {"reward": read_row(rewards, "reward", "reward")}
    for quantity, table in rows.items():
        fields[quantity] = tuple(
            read_row(row, quantity, f"{quantity} of {quoted(agent)}")
            for agent, row in zip(down.names, table, strict=True)
        )
    return fields | {"agents": down.names, "tasks": across.names}


def read_entry(
    quantity: str, value: object, place: str, long_floats: list[str] | None = None
) -> Fraction:
    """Read one reward, probability or cost, and refuse it if it is out of range."""
    number = to_fraction(value, place, long_floats=long_floats)
    if number.numerator < 0:
        raise InputError(f"{place}: {_as_given(value, number)} is negative.")
    if quantity == "probability" and number.numerator > number.denominator:
        given = _as_given(value, number)
        plain = number <= 100 and "%" not in given and "/" not in given
        advice = f" If it is a percentage, write {given}%." if plain else ""
        raise InputError(f"{place}: {given} is above 1.{advice}")
    return number


def _as_given(value: object, number: Fraction) -> str:
    text = str(value).strip() if isinstance(value, str | float) else ""
    return text if 0 < len(text) <= 40 else short_text(number)


def unchecked(reward: tuple[Fraction, ...], probability: Matrix, cost: Matrix) -> Instance:
    """An instance with default names, made quickly from numbers that are known to be valid."""
    instance = object.__new__(Instance)
    instance.__dict__.update(
        reward=reward,
        probability=probability,
        cost=cost,
        agents=default_names("agent", len(probability)),
        tasks=default_names("task", len(reward)),
        note="",
    )
    return instance


def expected_rewards(instance: Instance) -> Matrix:
    """Probability times reward, by agent and task: the paper's `p·r`."""
    return instance._values


def welfare_by_task(instance: Instance) -> list[Fraction]:
    """Each task's largest expected reward less cost."""
    rows = list(zip(expected_rewards(instance), instance.cost, strict=True))
    return [
        max(values[task] - costs[task] for values, costs in rows)
        for task in range(len(instance.tasks))
    ]


def first_best(instance: Instance) -> Fraction:
    """OPT: the best revenue with no fairness condition."""
    return sum(welfare_by_task(instance), Fraction(0))


def restricted(instance: Instance, agents: Sequence[int], tasks: Sequence[int]) -> Instance:
    """The instance with only these agents and tasks, in this order."""
    return Instance(
        [instance.reward[task] for task in tasks],
        [[instance.probability[agent][task] for task in tasks] for agent in agents],
        [[instance.cost[agent][task] for task in tasks] for agent in agents],
        [instance.agents[agent] for agent in agents],
        [instance.tasks[task] for task in tasks],
        instance.note,
    )


def profitable(instance: Instance, drop_unprofitable: bool = False) -> Instance:
    """Enforce Assumption 2.1: refuse, or drop, the tasks that lose money with every agent."""
    if not isinstance(instance, Instance):
        raise InputError(f"expected an Instance, found a {type(instance).__name__}.")
    rows = list(zip(instance.probability, instance.cost, strict=True))
    pays = [
        any(probabilities[task] * reward >= costs[task] for probabilities, costs in rows)
        for task, reward in enumerate(instance.reward)
    ]
    if all(pays):
        return instance
    kept = [task for task, ok in enumerate(pays) if ok]
    if drop_unprofitable and kept:
        return restricted(instance, range(len(instance.agents)), kept)
    losing = [quoted(name) for name, ok in zip(instance.tasks, pays, strict=True) if not ok]
    more = f" and {len(losing) - 10:,} more" if len(losing) > 10 else ""
    advice = "Leave such tasks out with --drop-unprofitable." if kept else "No task is left."
    raise UnprofitableError(
        f"task {', '.join(losing[:10])}{more}: every agent's cost is above its probability "
        f"times the reward, so no contract exists (Assumption 2.1). {advice}"
    )
