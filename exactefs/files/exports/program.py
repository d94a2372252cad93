"""The mixed-integer program, in exact numbers.

It follows the definitions, with a variable for each gain, and shares nothing with our solvers: a
second opinion should not inherit their reasoning. Its rows of fairness are the checker's. A share
is kept apart for each possible owner, and is 0 unless that agent owns the task, so that products
with `owns` are linear.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, NamedTuple

from exactefs.model.fairness import Fairness
from exactefs.model.instance import Instance, expected_rewards
from proofs_check.fairness import notion_of, rows_of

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
    constraints += _fairness(offers, fairness)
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


def _fairness(offers: _Offers, fairness: Fairness) -> Iterator[Constraint]:
    agents, viewed = list(offers), set[tuple[str, str]]()
    for (first, second, number), row in rows_of(
        notion_of(fairness.name), len(agents), fairness.weights
    ).items():
        # Each row is written as a shortfall that may not pass its allowance.
        short: dict[str, Coefficient] = {}
        for (viewer, holder), rate in sorted(row.views.items(), key=lambda view: view[1]):
            agent, rival = agents[viewer], agents[holder]
            tasks = offers[agent] if agent == rival else _wanted(offers, agent, rival)
            short |= {f"gain_{agent}_{rival}_{task}": -rate for task in tasks}
            if agent != rival and tasks and (agent, rival) not in viewed:
                viewed.add((agent, rival))
                yield from _view(offers, agent, rival, fairness)
            if agent != rival and tasks and fairness.leaves_out == "any":
                short[f"forgiven_{agent}_{rival}"] = rate
        short |= {f"subsidy_{agents[agent]}": -rate for agent, rate in row.subsidies.items()}
        allowance = row.constant + row.tolerance * (fairness.epsilon or 0)
        pair = f"{agents[first]}_{agents[second]}"
        name = f"envy_{pair}" if number is None else f"fair_{number + 1}_{pair}"
        if allowance < 0 and not short:  # a row needs a variable, and none is below 0
            able = next(agent for agent in agents if "t1" in offers[agent])
            short[f"kept_{able}_t1"] = 1
        if allowance < 0 or any(rate > 0 for rate in short.values()):
            yield Constraint(name, short, "<=", allowance)


def _wanted(offers: _Offers, agent: str, rival: str) -> dict[str, _Ability]:
    """The tasks that the rival may own, and that could bring the agent something."""
    return {
        task: offer
        for task, offer in offers[agent].items()
        if task in offers[rival] and offer.value > offer.cost
    }


def _view(offers: _Offers, agent: str, rival: str, fairness: Fairness) -> Iterator[Constraint]:
    """What the rival's tasks bring the agent, and which of them the notion leaves out."""
    pair, wanted = f"{agent}_{rival}", _wanted(offers, agent, rival)
    for task, (value, cost) in wanted.items():
        gain: dict[str, Coefficient] = {f"gain_{pair}_{task}": 1, f"share_{rival}_{task}": -value}
        gain[f"owns_{rival}_{task}"] = cost
        if fairness.leaves_out == "some":
            gain[f"omits_{pair}_{task}"] = value - cost  # the most that the task can bring
        yield Constraint(f"view_{pair}_{task}", gain, ">=")
    if fairness.leaves_out == "some":
        yield Constraint(
            f"omit_one_{pair}", {f"omits_{pair}_{task}": 1 for task in wanted}, "<=", 1
        )
    if fairness.leaves_out == "any":
        # What is forgiven is at most the gain from each task that the rival owns.
        most = max(value - cost for value, cost in wanted.values())
        for task in offers[rival]:
            least: dict[str, Coefficient] = {f"forgiven_{pair}": 1, f"owns_{rival}_{task}": most}
            if task in wanted:
                least[f"gain_{pair}_{task}"] = -1
            yield Constraint(f"least_{pair}_{task}", least, "<=", most)
