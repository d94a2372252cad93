"""Many climbs, in an order that does not depend on how many of them run at once.

Legs are numbered. Their outcomes are read strictly in that order, and a leg is planned from those
that lie a fixed window behind it. So workers change when a leg runs, and never what it does.
"""

from collections import deque
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from itertools import islice, product
from random import Random

from exactefs.explore.conjectures.copies import folded, grown
from exactefs.explore.conjectures.drafts import Draft, Space, size
from exactefs.explore.conjectures.moves import neighbour
from exactefs.explore.conjectures.sampling import sample, sample_copies
from exactefs.explore.conjectures.targets import Target, Trial
from exactefs.system.clock import Clock, Stopped
from exactefs.system.workers import Workers, run_jobs

GRACE_SECONDS = 0.5  # for the answers of legs that the time limit has just ended
STEPS = 100
SAMPLES = 40
GROWTHS = 20
PATIENCE = 3  # legs without progress before a climb is given up
LEAST_PROGRESS = Fraction(1, 300)  # of the way that the climb has come
LEAST_GAIN = Fraction(1, 10**5)  # of the score
NARROWEST, WIDEST = 6, 256  # legs under way; a narrow window climbs higher on a small budget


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
    draw: Callable[[Random, Space, int, int], Draft] = sample


@dataclass
class Record:
    """What some legs have found."""

    tried: int = 0
    excluded: int = 0
    undefined: int = 0
    first: Trial | None = None
    best: Trial | None = None

    def note(self, trial: Trial) -> None:
        self.add(Record(1, trial.kind == "excluded", trial.kind == "undefined", trial, trial))

    def add(self, other: "Record") -> None:
        self.tried += other.tried
        self.excluded += other.excluded
        self.undefined += other.undefined
        self.first = self.first or other.first
        if other.best and (self.best is None or other.best.rank() > self.best.rank()):
            self.best = other.best

    @property
    def refuted(self) -> bool:
        return self.best is not None and self.best.kind == "counterexample"


LegResult = tuple[Record, Trial | None]  # what a leg found, and where it stands at its end


def climb(
    target: Target,
    space: Space,
    leg: Leg,
    seconds: float | None,
    stop: Callable[[], bool] | None = None,
) -> LegResult:
    """Unless the time runs out, the outcome depends on the first three arguments alone."""
    clock, random = Clock(seconds, stop), Random(leg.seed)
    record, current, move, gained = Record(), leg.start, None, False
    while record.tried < leg.steps and not record.refuted and not clock.expired():
        if record.tried < len(leg.given):
            draft = leg.given[record.tried]
        elif current is None or record.tried < leg.samples:
            draft = leg.draw(random, space, *leg.size)
        else:
            # A move that has just paid is made again, which crosses a long slope quickly.
            move = move if gained and move is not None else random.getrandbits(64)
            draft = neighbour(Random(move), space, current.draft)
        try:
            trial = target.judge(draft, clock.expired)
        except Stopped:
            break
        record.note(trial)
        gained = current is not None and trial.rank(leg.shuns_ties) > current.rank(leg.shuns_ties)
        if current is None or _is_step(trial, current, leg.shuns_ties):
            current = trial
    return record, current


def _is_step(new: Trial, old: Trial, shuns_ties: bool = False) -> bool:
    """An equal score will do, so that a climb drifts across a plateau.

    But it takes a real gain to break up copies: that slows every later solve, and is hard to undo.
    """
    if (rank := new.rank(shuns_ties)) < (before := old.rank(shuns_ties)):
        return False
    if rank[0] > before[0] or new.score - old.score > LEAST_GAIN * abs(old.score):
        return True
    return sum(size(folded(new.draft)[0])) <= sum(size(folded(old.draft)[0]))


@dataclass(frozen=True)
class Climb:
    leg: Leg
    origin: Fraction | None = None  # its score after the first leg
    idle: int = 0


class Planner:
    """Decides what to try next: go on with a climb, polish the best instance, or start afresh."""

    def __init__(
        self,
        space: Space,
        seed: str,
        budget: int | None,
        given: Sequence[Draft],
        starts: Sequence[Draft] = (),
    ) -> None:
        """`given` drafts are tried once. Every other climb begins at the `starts`, if any."""
        self.space, self.seed, self.budget, self.given = space, seed, budget, tuple(given)
        self.starts = tuple(starts[:SAMPLES])
        self.record = Record()
        self.waiting: deque[Climb] = deque()
        self.under_way: deque[Climb] = deque()
        self.planned = self.started = 0
        self.leader: Trial | None = None  # the best end of a leg
        self.last_grown: Draft = ()

    def next_leg(self) -> Leg | None:
        left = STEPS if self.budget is None else self.budget - self.planned * STEPS
        if left <= 0 or len(self.under_way) >= min(NARROWEST + self.planned // 64, WIDEST):
            return None
        chosen = self.waiting.popleft() if self.waiting else Climb(self._first_leg())
        leg = replace(chosen.leg, seed=f"{self.seed}:{self.planned}", steps=min(left, STEPS))
        self.under_way.append(chosen)
        self.planned += 1
        return leg

    def learn(self, outcome: LegResult) -> None:
        """Take the outcome of the oldest leg under way."""
        (record, end), done = outcome, self.under_way.popleft()
        self.record.add(record)
        if end is None:
            return
        if self.leader is None or _is_step(end, self.leader):
            self.leader = end
        origin = end.score if done.origin is None else done.origin
        idle = 0 if _has_progressed(done.leg.start, end, origin) else done.idle + 1
        if idle < PATIENCE and self.planned > 2 * NARROWEST:
            leg = replace(done.leg, given=(), samples=0, start=end)
            self.waiting.append(Climb(leg, origin, idle))

    def adopt(self, trial: Trial) -> None:
        """Climb from an instance that was found in another way, if none so far is as good."""
        self.record.add(Record(best=trial))
        if self.leader is None or trial.rank(shun_ties=True) > self.leader.rank(shun_ties=True):
            self.leader = trial
            self.waiting.appendleft(Climb(Leg("", STEPS, size(trial.draft), start=trial)))

    def _first_leg(self) -> Leg:
        self.started += 1
        agents, tasks, best = self.space.agents, self.space.tasks, self.leader
        if self.starts and self.started % 2 == 1:
            return Leg("", STEPS, size(self.starts[0]), self.starts)
        if self.given:
            given, self.given = self.given[:SAMPLES], self.given[SAMPLES:]
            return Leg("", STEPS, size(given[0]), given)
        random, reach = Random(f"{self.seed}:size:{self.started}"), self.started
        if best is not None and self.started % 4 == 0:
            return Leg("", STEPS, size(best.draft), self._growths(random, best.draft), start=best)
        shuns_ties = self.started % 2 == 1 or bool(self.starts and random.getrandbits(1))
        if self.started % 3 == 0 and tasks[-1] > 1:
            n, m = (_large(random, sizes[: 2 * reach]) for sizes in (agents, tasks))
            return Leg("", STEPS, (n, m), (), SAMPLES, None, shuns_ties, sample_copies)
        # Small instances are quick, and are what a reader wants: go up through the sizes.
        chosen = random.choice(agents[:reach]), random.choice(tasks[:reach])
        return Leg("", STEPS, chosen, samples=SAMPLES, shuns_ties=shuns_ties)

    def _growths(self, random: Random, draft: Draft) -> tuple[Draft, ...]:
        """Some larger drafts, made by copying, unless this one has been grown before."""
        if draft == self.last_grown:
            return ()
        self.last_grown, (n, m) = draft, size(draft)
        sizes = list(product(range(n, self.space.agents.stop), range(m, self.space.tasks.stop)))[1:]
        larger = [
            admitted
            for chosen in random.sample(sizes, min(len(sizes), GROWTHS))
            for admitted in map(self.space.admit, islice(grown(draft, *chosen), GROWTHS))
            if admitted
        ]
        return tuple(random.sample(larger, min(len(larger), GROWTHS)))


def _large(random: Random, sizes: range) -> int:
    """Copies matter most at the top of a wide range."""
    return max(random.choices(sizes, k=min(len(sizes) - 1, 3) or 1))


def _has_progressed(start: Trial | None, end: Trial, origin: Fraction) -> bool:
    if start is None or start.kind != end.kind:
        return True
    return abs(end.score - start.score) > LEAST_PROGRESS * abs(end.score - origin)


def search(
    target: Target,
    planner: Planner,
    workers: Workers,
    clock: Clock,
    after_each_leg: Callable[[], None] | None = None,
) -> Record:
    """Climb until a counterexample appears, the budget is spent or the clock stops."""
    record, unsent = planner.record, deque(iter(planner.next_leg, None))
    early: dict[int, LegResult] = {}  # by number: legs that finished before an older one

    def next_job() -> tuple[int, Callable[..., LegResult]] | None:
        if not unsent:
            return None
        number = planner.planned - len(unsent)
        return number, partial(climb, target, planner.space, unsent.popleft(), clock.remaining())

    with closing(run_jobs(workers, next_job, clock.expired, GRACE_SECONDS)) as finished:
        for number, outcome in finished:
            early[number] = outcome
            while oldest := early.pop(planner.planned - len(planner.under_way), None):
                planner.learn(oldest)
                if after_each_leg is not None and not record.refuted:
                    after_each_leg()
                if record.refuted:
                    return record
                unsent.extend(iter(planner.next_leg, None))
    for late, _ in early.values():
        record.add(late)
    return record
