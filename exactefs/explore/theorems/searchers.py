"""The search that runs beside the engine at one size: over all instances, or over a family."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from fractions import Fraction
from math import exp
from random import Random
from typing import NamedTuple

from exactefs.explore.conjectures.climbing import STEPS, Planner, climb
from exactefs.explore.conjectures.drafts import Draft, Space, rounded, to_draft
from exactefs.explore.conjectures.sampling import known_families
from exactefs.explore.conjectures.simplifying import simpler_numbers
from exactefs.explore.conjectures.targets import Target, Trial
from exactefs.model.instance import Instance, unchecked
from exactefs.model.result import ByName
from exactefs.system.clock import Clock, Stopped
from proofs_check.algebra.evaluation import Undefined, bits, evaluate, holds
from proofs_check.algebra.syntax import Expression
from proofs_check.theorem.statement import Family

Values = Mapping[str, Fraction]  # of a family's parameters
DIGITS = 8


class Find(NamedTuple):
    trial: Trial
    parameters: Values = ByName({})

    @property
    def refutes(self) -> bool:
        return self.trial.kind == "counterexample"


class InstanceSearcher:
    """The search of `refute`, one leg at a time."""

    def __init__(self, target: Target, space: Space, starts: list[Draft], clock: Clock) -> None:
        self.target, self.clock = target, clock
        self.planner = Planner(space, "theorem", None, list(known_families(space)), starts)

    @property
    def best(self) -> Find | None:
        return Find(best) if (best := self.planner.record.best) else None

    def adopt(self, instance: Instance, _: Values) -> None:
        self.planner.adopt(self.target.judge(to_draft(instance), self.clock.expired))

    def climb(self) -> None:
        if leg := self.planner.next_leg():
            self.planner.learn(
                climb(self.target, self.planner.space, leg, None, self.clock.expired)
            )


class FamilySearcher:
    """Climbs on the parameters, from the values that the engine has suspected."""

    def __init__(self, target: Target, space: Space, family: Family, clock: Clock) -> None:
        self.target, self.space, self.family, self.clock = target, space, family, clock
        self.random = Random(0)
        self.suspects: list[Find] = []
        self.best: Find | None = None

    def adopt(self, _: Instance, values: Values) -> None:
        if found := self.judge(values):
            self.suspects.append(found)
            self._note(found)

    def climb(self) -> None:
        if self.best is None or not self.best.parameters:
            return
        current = self.random.choice((self.best, self.random.choice(self.suspects)))
        for _ in range(STEPS):
            found = self.judge(self._near(current.parameters))
            if found and found.trial.rank(shun_ties=True) >= current.trial.rank(shun_ties=True):
                current = found
        self._note(current)

    def shrunk(self, found: Find) -> tuple[Find, bool]:
        """A counterexample with plainer values, and whether there was time to try them all."""
        try:
            while plainer := next(self._plainer(found.parameters), None):
                found = plainer
        except Stopped:
            return found, False
        return found, True

    def _plainer(self, values: Values) -> Iterator[Find]:
        """One value at a time; or all the long ones by one factor, which keeps their ratios."""
        for name, old in values.items():
            for size in sorted(simpler_numbers(abs(old)), key=bits) if old else ():
                new = size if old > 0 else -size
                scaled = {x: at if bits(at) < 4 else at * new / old for x, at in values.items()}
                for changed in ({**values, name: new}, scaled):
                    is_plainer = sum(map(bits, changed.values())) < sum(map(bits, values.values()))
                    if is_plainer and (found := self.judge(changed)) and found.refutes:
                        yield found

    def judge(self, values: Values) -> Find | None:
        """None if the values are out of range, or give no instance that the restrictions allow."""

        def look_up(node: Expression, _: object) -> Fraction:
            return values[node.name]

        def row(entries: list[Expression]) -> tuple[Fraction, ...]:
            return tuple(evaluate(entry, look_up) for entry in entries)

        self.clock.poll()
        reward, probability, cost, ranges = self.family
        with suppress(Undefined):
            if ranges is None or holds(ranges, look_up):
                instance = unchecked(row(reward), (*map(row, probability),), (*map(row, cost),))
                draft = to_draft(instance)
                if (
                    min(instance.reward) >= 0
                    and self.space.stretched_to(draft).admit(draft) == draft
                ):
                    return Find(self.target.at(values).judge(draft, self.clock.expired), values)
        return None

    def _near(self, values: Values) -> Values:
        """Some values scaled by one factor; or all moved on the line to another suspect's."""
        random = self.random
        if random.random() < 0.3:
            other = random.choice(self.suspects).parameters
            step = rounded(Fraction(10 ** -random.uniform(0, 4)), 1) * random.choice((1, -1))
            return {x: rounded(at + (other[x] - at) * step, DIGITS) for x, at in values.items()}
        factor = Fraction(exp(random.gauss(0, 10 ** random.uniform(-3, 0.5))))
        chosen = random.sample(list(values), random.randint(1, len(values)))
        return {**values, **{name: rounded(values[name] * factor, DIGITS) for name in chosen}}

    def _note(self, found: Find) -> None:
        if self.best is None or found.trial.rank(True) > self.best.trial.rank(True):
            self.best = found
