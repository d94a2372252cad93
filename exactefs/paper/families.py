"""Seeded random instances, and every family by name."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from math import floor
from random import Random
from typing import TYPE_CHECKING, Any, overload

from exactefs.model import limits
from exactefs.model.errors import InputError, unknown
from exactefs.model.instance import Instance
from exactefs.model.numbers import Number, short_text, whole_number
from exactefs.paper.extremes import crowd, example, lower_bound, sharp
from exactefs.paper.partition import partition_gadget, random_numbers, two_agents
from exactefs.paper.reduction import reduce_to_ef

if TYPE_CHECKING:
    from exactefs.model.parametric.instance import ParametricInstance

# The options that each family takes.
FAMILIES = {
    "example": ("delta",),
    "lower-bound": ("agents",),
    "sharp": ("agents", "t"),
    "crowd": ("agents", "t"),
    "two-agents": ("numbers",),
    "partition": ("numbers",),
    "partition-yes": ("agents", "seed"),
    "partition-no": ("agents", "seed"),
    "reduction": ("instance",),
    "uniform": ("agents", "tasks", "seed"),
    "tiered": ("agents", "tasks", "seed"),
}


@overload
def generate(family: str, *, parameter: None = None, **options: Any) -> Instance: ...


@overload
def generate(family: str, *, parameter: str, **options: Any) -> "ParametricInstance": ...


def generate(  # type: ignore[misc]
    family: str,
    *,
    agents: int | None = None,
    tasks: int | None = None,
    seed: int | None = None,
    delta: Number | None = None,
    t: Number | None = None,
    numbers: Sequence[Number] | None = None,
    instance: Instance | None = None,
    parameter: str | None = None,
) -> "Instance | ParametricInstance":
    """An instance of a named family. An option that the family does not take is refused.

    `family` is example, lower-bound, sharp, crowd, two-agents, partition, partition-yes,
    partition-no, reduction, uniform or tiered. `agents` is 3 unless given; a gadget with n agents
    has n - 1 triples. `tasks` (5) and `seed` (0) shape a random instance. `delta` is as in
    `example`, `t` as in `sharp` and `crowd`, and `numbers` as in `partition_gadget` and
    `two_agents`. `instance` is the one that `reduction` reduces.

    `parameter` leaves the delta or t of example, sharp or crowd open, and the result is then a
    `ParametricInstance`. It is a name such as "t", for the whole range, or a range within that.
    """
    if not isinstance(family, str) or family not in FAMILIES:
        raise unknown("family", family, FAMILIES)
    given = {"agents": agents, "tasks": tasks, "seed": seed, "delta": delta, "t": t}
    for option, value in {**given, "numbers": numbers, "instance": instance}.items():
        if value is not None and option not in FAMILIES[family]:
            taken = ", ".join(f"--{name}" for name in FAMILIES[family])
            raise InputError(f"the family {family} takes no --{option}. It takes {taken}.")
    agents, tasks, seed = 3 if agents is None else agents, 5 if tasks is None else tasks, seed or 0
    if parameter is not None:
        if not {"delta", "t"} & set(FAMILIES[family]):
            raise InputError(f"the family {family} has no parameter to leave open.")
        if delta is not None or t is not None:
            raise InputError("give the parameter a value or leave it open with --for, not both.")
        from exactefs.paper.open_families import open_family

        return open_family(family, agents, parameter)
    match family:
        case "example":
            return example() if delta is None else example(delta)
        case "lower-bound":
            return lower_bound(agents)
        case "sharp":
            return sharp(agents, t)
        case "crowd":
            return crowd(agents, t)
        case "partition" | "two-agents":
            if numbers is None:
                raise InputError(f"the family {family} needs --numbers, such as 4,4,4,4,4,6.")
            return partition_gadget(numbers) if family == "partition" else two_agents(numbers)
        case "partition-yes" | "partition-no":
            solvable = family == "partition-yes"
            triples = whole_number(agents, "agents", 2 if solvable else 3) - 1
            return partition_gadget(random_numbers(triples, seed, solvable))
        case "reduction":
            if instance is None:
                raise InputError("the family reduction needs --instance, the one to reduce.")
            return reduce_to_ef(instance)
    return random_instance(family, agents, tasks, seed)


def _hundredths(random: Random, low: int, high: int) -> Fraction:
    return Fraction(random.randint(low, high), 100)


def _uniform(random: Random, rank: Fraction) -> tuple[Fraction, Fraction]:
    """Unrelated agents."""
    probability = _hundredths(random, 5, 100)
    return probability, _hundredths(random, 5, 90) * probability


def _tiered(random: Random, rank: Fraction) -> tuple[Fraction, Fraction]:
    """Abler agents cost more, so the cheap ones envy them."""
    probability = Fraction(min(max(round(95 * rank) + random.randint(-8, 8), 1), 100), 100)
    return probability, _hundredths(random, 30, 50) * probability**2


# Each gives a probability and a cost for a reward of 1, to agent i of n at the rank i/n.
_DRAWS: dict[str, Callable[[Random, Fraction], tuple[Fraction, Fraction]]] = {
    "uniform": _uniform,
    "tiered": _tiered,
}


def random_instance(family: str, agents: int, tasks: int, seed: int = 0) -> Instance:
    """A made-up `uniform` or `tiered` instance. The same arguments give the same instance."""
    if not isinstance(family, str) or family not in _DRAWS:
        raise unknown("random family", family, _DRAWS)
    n, m = whole_number(agents, "agents", 1), whole_number(tasks, "tasks", 1)
    limits.check_size(n, m)
    seed = whole_number(seed, "seed", 0)
    random = Random(seed)
    rewards = [_hundredths(random, 50, 100) for _ in range(m)]
    rows = [[_DRAWS[family](random, Fraction(i + 1, n)) for _ in rewards] for i in range(n)]
    costs = [
        [
            Fraction(floor(1000 * cost * reward), 1000)
            for (_, cost), reward in zip(row, rewards, strict=True)
        ]
        for row in rows
    ]
    note = f"Made up: the {family} family with seed {short_text(seed)}."
    return Instance(
        rewards, [[probability for probability, _ in row] for row in rows], costs, note=note
    )
