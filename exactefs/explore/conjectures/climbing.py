"""One leg of a local search: the unit of work that a worker gets."""

from collections.abc import Callable
from dataclasses import dataclass
from random import Random

from exactefs.explore.conjectures.drafts import Draft, Space
from exactefs.explore.conjectures.moves import neighbour
from exactefs.explore.conjectures.sampling import sample
from exactefs.explore.conjectures.targets import Target, Trial
from exactefs.system.clock import Clock, Stopped


@dataclass(frozen=True)
class Leg:
    """Try `steps` instances: the `given` ones, then `samples` fresh ones, then neighbours."""

    seed: str
    steps: int
    size: tuple[int, int]
    given: tuple[Draft, ...] = ()
    samples: int = 0
    start: Trial | None = None
    shuns_ties: bool = False


@dataclass
class Record:
    """What some legs have found."""

    tried: int = 0
    excluded: int = 0
    undefined: int = 0
    best: Trial | None = None

    def note(self, trial: Trial) -> None:
        self.add(Record(1, trial.kind == "excluded", trial.kind == "undefined", trial))

    def add(self, other: "Record") -> None:
        self.tried += other.tried
        self.excluded += other.excluded
        self.undefined += other.undefined
        if other.best and (self.best is None or other.best.rank() > self.best.rank()):
            self.best = other.best

    @property
    def refuted(self) -> bool:
        return self.best is not None and self.best.kind == "counterexample"


LegResult = tuple[Record, Trial | None]  # what a leg found, and where it stands at its end


def climb(
    goal: Target,
    space: Space,
    leg: Leg,
    seconds: float | None,
    stop: Callable[[], bool] | None = None,
) -> LegResult:
    """Unless the time runs out, the outcome depends on the first three arguments alone."""
    clock, random = Clock(seconds, stop), Random(leg.seed)
    record, current = Record(), leg.start
    while record.tried < leg.steps and not record.refuted and not clock.expired():
        if record.tried < len(leg.given):
            draft = leg.given[record.tried]
        elif current is None or record.tried < leg.samples:
            draft = sample(random, space, *leg.size)
        else:
            draft = neighbour(random, space, current.draft)
        try:
            trial = goal.judge(draft, clock.expired)
        except Stopped:
            break
        record.note(trial)
        # Taking equal steps too lets a climb drift across a plateau.
        if current is None or trial.rank(leg.shuns_ties) >= current.rank(leg.shuns_ties):
            current = trial
    return record, current
