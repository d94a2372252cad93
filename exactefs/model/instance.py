"""The data of a problem: who succeeds at what, at which cost, for which reward."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any

from exactefs.model import limits
from exactefs.model.arrays import Listed, in_order, listed, to_names
from exactefs.model.errors import InputError, quoted
from exactefs.model.numbers import short_text, to_fraction, warn_of_long_floats
from exactefs.model.result import Result

Matrix = tuple[tuple[Fraction, ...], ...]


@dataclass(frozen=True, init=False, repr=False)
class Instance(Result):
    """Rewards by task; probabilities and costs by agent (rows) and task (columns).

    Each may be a list, a mapping by name, a numpy array or a pandas object. Named entries are
    joined by name. Without names, agents are `a1`, `a2`, ... and tasks `t1`, `t2`, ...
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
        rewards = listed(reward, "reward")
        tables = {"probability": listed(probability, "probability"), "cost": listed(cost, "cost")}
        limits.check_size(len(tables["probability"]), len(rewards))
        agent_names = _names(agents, list(tables.values()), "agent")
        rows = {
            quantity: [
                listed(row, f"{quantity} of {quoted(agent)}")
                for agent, row in zip(
                    agent_names, in_order(table, agent_names, "agent", quantity), strict=True
                )
            ]
            for quantity, table in tables.items()
        }
        task_names = _names(tasks, [rewards, rows["probability"][0], rows["cost"][0]], "task")
        if not isinstance(note, str):
            raise InputError("note: expected text.")
        long_floats: list[str] = []
        labels = [f", task {quoted(task)}" for task in task_names]

        def read(row: Listed, quantity: str, place: str) -> tuple[Fraction, ...]:
            cells = zip(in_order(row, task_names, "task", place), labels, strict=True)
            return tuple(
                read_entry(quantity, cell, place + label, long_floats) for cell, label in cells
            )

        values: dict[str, object] = {"reward": read(rewards, "reward", "reward")}
        for quantity, table in rows.items():
            values[quantity] = tuple(
                read(row, quantity, f"{quantity} of {quoted(agent)}")
                for agent, row in zip(agent_names, table, strict=True)
            )
        self.__dict__.update(values, agents=agent_names, tasks=task_names, note=note)
        warn_of_long_floats(long_floats)

    @cached_property
    def _values(self) -> Matrix:
        return tuple(
            tuple(
                probability * reward for probability, reward in zip(row, self.reward, strict=True)
            )
            for row in self.probability
        )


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


def _names(given: object, sources: Sequence[Listed], kind: str) -> tuple[str, ...]:
    if given is None:
        given = next((list(source) for source in sources if isinstance(source, dict)), None)
    if given is None:
        names = tuple(f"{kind[0]}{number + 1}" for number in range(len(sources[0])))
    else:
        names = to_names(given, f"{kind}s")
    if not names:
        raise InputError(f"an instance needs at least one {kind}.")
    return names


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
    raise InputError(
        f"task {', '.join(losing[:10])}{more}: every agent's cost is above its probability "
        f"times the reward, so no contract exists (Assumption 2.1). {advice}"
    )
