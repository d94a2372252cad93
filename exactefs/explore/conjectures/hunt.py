"""One search from end to end: climb, and simplify what was found."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction

from exactefs.explore.conjectures import drafts
from exactefs.explore.conjectures.advice import Adviser
from exactefs.explore.conjectures.climbing import Planner, Record, search
from exactefs.explore.conjectures.drafts import Draft, Space, size
from exactefs.explore.conjectures.sampling import known_families
from exactefs.explore.conjectures.shrinking import Shrinker
from exactefs.explore.conjectures.targets import Target, Trial, describe_subject
from exactefs.explore.quantities import Quantity
from exactefs.model.findings.searches import Ending, SearchResult, Stage, Tally
from exactefs.model.result import ByName
from exactefs.system.clock import Clock, Stopped
from exactefs.system.workers import Workers

SEARCHING = 0.9  # the part of a time limit that is not kept for shrinking
SHORT_SEARCH = 1000  # instances spent on a smaller size, or near an instance from elsewhere
TIDYING = 2000  # instances spent on simplifying an instance that is no counterexample
TOLERANCE = Fraction(1, 10_000)  # what such an instance may lose in score, for plainer numbers


class _Enough(Exception):
    """Tidying has gone on for long enough."""


def part_of(clock: Clock, part: float = SEARCHING) -> Clock:
    """A clock for this part of the time that is left."""
    left = clock.remaining()
    return Clock(left and left * part, clock.expired)


@dataclass
class Hunt:
    target: Target
    space: Space
    starts: tuple[Draft, ...]  # the user's own instance, at a size that the space holds
    seed: int
    budget: int | None
    time_limit: float | None
    families: bool
    progress: Callable[[Tally], None] | None
    stop: Callable[[], bool] | None

    def __post_init__(self) -> None:
        self.clock = Clock(self.time_limit, self.stop, self._report)
        self.record = Record()
        self.stage: Stage = "searching"
        self.shown: Trial | None = None
        self.cut_short = False

    def search(self, workers: Workers, part: float = SEARCHING) -> None:
        """Use this part of the time limit at most."""
        given = list(known_families(self.space)) if self.families else []
        planner = Planner(self.space, str(self.seed), self.budget, given, self.starts)
        self.record, clock = planner.record, part_of(self.clock, part)
        search(self.target, planner, workers, clock, Adviser(self.target, planner, clock).take_turn)

    def adopt(self, trial: Trial) -> None:
        """Take in an instance that was found in another way. Its rewards may be past the usual."""
        self.space = self.space.stretched_to(trial.draft)
        self.record.add(Record(best=trial))

    def climb_from(self, draft: Draft, workers: Workers, clock: Clock) -> None:
        """Take in such an instance, and search near it. What is tried there is not counted."""
        with suppress(Stopped):
            self.adopt(self.target.judge(draft, self.clock.expired))
            planner = Planner(self.space, f"{self.seed}:near", SHORT_SEARCH, (), [draft])
            self.record.add(Record(best=search(self.target, planner, workers, clock).best))

    def simplify(self, workers: Workers) -> None:
        best = self.record.best
        if best is None or best.kind in ("undefined", "excluded"):
            return
        if self.target.refuting and best.kind == "scored" and callable(self.target.subject):
            return  # without a margin, no instance is closer than another
        self.shown, self.stage = best, "shrinking"
        try:
            if best.kind == "scored":
                self._tidy(best, self.record.first if self.starts else None)
            if self.shown.kind == "counterexample":
                self._shrink(self.shown, workers)
        except Stopped:
            self.cut_short = True

    def findings(self) -> tuple[SearchResult, list[Quantity]]:
        """The result, and the quantities that have a value in it."""
        record, shown = self.record, self.shown
        instance, values = None, ByName[Fraction]({})
        proved: list[Quantity] = []
        if shown is not None:
            instance, values, proved = self.target.measured(shown, self.clock.expired)
        is_sought = shown and (shown.kind == "counterexample" or not self.target.refuting)
        result = SearchResult(
            instance=instance if is_sought else None,
            values=values,
            where=None if self.target.where is None else describe_subject(self.target.where),
            seed=self.seed,
            tried=record.tried,
            excluded=record.excluded,
            undefined=record.undefined,
            reason=(record.best.reason or None) if record.best else None,
            ended=self._ending(),
            files=(),
        )
        return result, proved

    def _ending(self) -> Ending:
        if self.shown is not None and self.shown.kind == "counterexample":
            return "counterexample"
        if self.record.tried == self.budget and not self.cut_short:
            return "instances"
        return "stop" if self.clock.stopped else "time-limit"

    def _tidy(self, best: Trial, start: Trial | None) -> None:
        """Simplify the best instance. That may stumble on a counterexample, and then it ends."""
        slack = TOLERANCE * (1 if self.target.refuting else abs(best.score))
        floor, left = best.score - slack, TIDYING
        if start is not None and start.kind == "scored":
            floor = max(floor, start.score)  # never worse than what the user came with

        def keeps(draft: Draft) -> bool:
            nonlocal floor, left
            trial, left = self.target.judge(draft, self.clock.expired), left - 1
            if trial.rank() >= replace(best, score=floor).rank():
                self.shown, floor = trial, max(floor, trial.score - slack)
            if trial.kind == "counterexample" or not left:
                raise _Enough
            return self.shown is trial

        with suppress(_Enough):
            Shrinker(best.draft, self.space, keeps, self.clock.poll).shrink()

    def _shrink(self, found: Trial, workers: Workers) -> None:
        def keeps(draft: Draft) -> bool:
            trial = self.target.judge(draft, self.clock.expired)
            if trial.kind == "counterexample":
                self.shown = trial
            return self.shown is trial

        shrinker = Shrinker(found.draft, self.space, keeps, self.clock.poll)
        shrinker.drop()
        while smaller := next(self._smaller_counterexamples(shrinker.draft, workers), None):
            self.shown, shrinker.draft = smaller, smaller.draft
            shrinker.drop()
        shrinker.shrink()

    def _smaller_counterexamples(self, draft: Draft, workers: Workers) -> Iterator[Trial]:
        """A smaller counterexample may exist, although no part of this one is one. Look again."""
        agents, tasks = size(draft)
        for n, m, parts in (
            (agents - 1, tasks, drafts.without_an_agent(draft)),
            (agents, tasks - 1, drafts.without_a_task(draft)),
        ):
            if n in self.space.agents and m in self.space.tasks:
                space = replace(self.space, agents=range(n, n + 1), tasks=range(m, m + 1))
                given = list(filter(None, map(space.admit, parts)))
                planner = Planner(space, f"{self.seed}:{n}x{m}", SHORT_SEARCH, given)
                best = search(self.target, planner, workers, self.clock).best
                if best is not None and best.kind == "counterexample":
                    yield best
                self.clock.poll()

    def _report(self) -> None:
        if self.progress is not None:
            best, done, seconds = self.record.best, self.record.tried, self.clock.elapsed()
            value = (
                best.score if best and best.kind == "scored" and not self.target.refuting else None
            )
            self.progress(
                Tally(stage=self.stage, done=done, total=self.budget, seconds=seconds, best=value)
            )
