"""The mixed-integer program, in exact numbers.

It follows the definitions, with a variable for each gain, and shares nothing with our solvers:
a second opinion should not inherit their reasoning. A share is kept apart for each possible
owner, and is 0 unless that agent owns the task, so that products with `owns` are linear.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import permutations
from typing import Literal, NamedTuple

from exactefs.model.fairness import Fairness
from exactefs.model.instance import Instance, expected_rewards

Coefficient = Fraction | int

LEGEND = (
    "owns_aJ_tK: 1 if agent J owns task K.",
    "share_aJ_tK: the share of task K if agent J owns it, and otherwise 0.",
    "gain_aI_aJ_tK: at least agent I's gain from task K if agent J owns it.",
    "kept_aJ_tK: what the principal keeps of task K if agent J owns it.",
)


class Constraint(NamedTuple):
    name: str
    terms: Mapping[str, Coefficient]
    sense: Literal["<=", "=", ">="]
    bound: Coefficient = 0


@dataclass(frozen=True)
class MixedProgram:
    """A maximisation in which every variable is at least 0."""

    objective: Mapping[str, int]
    constraints: list[Constraint]
    binaries: list[str]


class _Ability(NamedTuple):
    """A task that an agent can do without loss."""

    value: Fraction  # probability times reward
    cost: Fraction


_Offers = Mapping[str, Mapping[str, _Ability]]  # by the labels of agent and task


def build_program(instance: Instance, fairness: Fairness) -> MixedProgram:
    offers = {
        f"a{agent}": {
            f"t{task}": _Ability(value, cost)
            for task, (value, cost) in enumerate(zip(values, costs, strict=True), 1)
            if value >= cost
        }
        for agent, (values, costs) in enumerate(
            zip(expected_rewards(instance), instance.cost, strict=True), 1
        )
    }
    constraints = list(_contract(offers, len(instance.tasks)))
    if fairness.compares:
        for agent, rival in permutations(offers, 2):
            constraints += _no_envy(offers, agent, rival, fairness)
    if fairness.budget is not None:
        paid = {f"subsidy_{agent}": 1 for agent in offers}
        constraints.append(Constraint("budget", paid, "<=", fairness.budget))
    objective = {f"kept_{agent}_{task}": 1 for agent in offers for task in offers[agent]}
    if fairness.subsidies:
        objective |= {f"subsidy_{agent}": -1 for agent in offers}
    names = dict.fromkeys(name for constraint in constraints for name in constraint.terms)
    binaries = [name for name in names if name.startswith(("owns_", "omits_"))]
    return MixedProgram(objective, constraints, binaries)


def _contract(offers: _Offers, tasks: int) -> Iterator[Constraint]:
    for task in (f"t{number + 1}" for number in range(tasks)):
        owners = {f"owns_{agent}_{task}": 1 for agent in offers if task in offers[agent]}
        yield Constraint(f"one_owner_{task}", owners, "=", 1)
    for agent in offers:
        for task, (value, cost) in offers[agent].items():
            pair = f"{agent}_{task}"
            owns, share = f"owns_{pair}", f"share_{pair}"
            yield Constraint(f"cap_{pair}", {share: 1, owns: -1}, "<=")
            # The owner's gain is a variable, and so at least 0: it makes the effort.
            gain: dict[str, Coefficient] = {f"gain_{agent}_{pair}": 1, share: -value, owns: cost}
            yield Constraint(f"effort_{pair}", gain, "=")
            yield Constraint(f"keep_{pair}", {f"kept_{pair}": 1, share: value, owns: -value}, "=")


def _no_envy(offers: _Offers, agent: str, rival: str, fairness: Fairness) -> Iterator[Constraint]:
    pair = f"{agent}_{rival}"
    wanted = {
        task: offer
        for task, offer in offers[agent].items()
        if task in offers[rival] and offer.value > offer.cost
    }
    for task, (value, cost) in wanted.items():
        gain: dict[str, Coefficient] = {f"gain_{pair}_{task}": 1, f"share_{rival}_{task}": -value}
        gain[f"owns_{rival}_{task}"] = cost
        if fairness.leaves_out == "some":
            gain[f"omits_{pair}_{task}"] = value - cost  # the most that the task can bring
        yield Constraint(f"view_{pair}_{task}", gain, ">=")
    envy = {f"gain_{pair}_{task}": 1 for task in wanted}
    envy |= {f"gain_{agent}_{agent}_{task}": -1 for task in offers[agent]}
    if fairness.subsidies:
        envy |= {f"subsidy_{rival}": 1, f"subsidy_{agent}": -1}
    elif not wanted:
        return
    if fairness.leaves_out == "some":
        yield Constraint(
            f"omit_one_{pair}", {f"omits_{pair}_{task}": 1 for task in wanted}, "<=", 1
        )
    if fairness.leaves_out == "any":
        # What is forgiven is at most the gain from each task that the rival owns.
        envy[f"forgiven_{pair}"] = -1
        most = max(value - cost for value, cost in wanted.values())
        for task in offers[rival]:
            least: dict[str, Coefficient] = {f"forgiven_{pair}": 1, f"owns_{rival}_{task}": most}
            if task in wanted:
                least[f"gain_{pair}_{task}"] = -1
            yield Constraint(f"least_{pair}_{task}", least, "<=", most)
    yield Constraint(f"envy_{pair}", envy, "<=", fairness.epsilon or 0)
