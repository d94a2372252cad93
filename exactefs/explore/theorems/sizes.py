"""A conjecture at each of its sizes: a proof that the checker has replayed, or a counterexample."""

import json
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import count, islice
from typing import Any, Literal, NamedTuple

from exactefs.explore.conjectures.climbing import GRACE_SECONDS
from exactefs.explore.conjectures.drafts import Draft, Space, size as size_of
from exactefs.explore.conjectures.targets import Target
from exactefs.explore.engine.certifying import Gap, Line
from exactefs.explore.engine.loop import Engine
from exactefs.explore.theorems.searchers import FamilySearcher, Find, InstanceSearcher
from exactefs.solvers.certificates import write_certificate
from exactefs.system.clock import Clock, Stopped
from exactefs.system.output import StrPath
from exactefs.system.workers import Workers, run_jobs
from proofs_check.algebra.syntax import Expression
from proofs_check.algebra.syntax_text import as_text
from proofs_check.errors import Rejected, Unsupported
from proofs_check.theorem.certificate import check_theorem
from proofs_check.theorem.statement import FORMAT, Statement, read_statement, worded
from proofs_check.theorem.supposing import NoRuleForSums, suppose
from proofs_check.work import METER, setting

Size = tuple[int, int]  # agents, tasks
DEFAULT_SECONDS = 120.0
EFFORT = 2_000_000  # of the engine, for each agent and task, after each leg of the search
FIRST_LOOK = 3  # legs at each size of a range, before any gets all the time that it needs
LEGS_ALONE = 100  # that the search goes on for once the engine has no axiom left to add


@dataclass(frozen=True)
class Question:
    statement: Statement
    target: Target  # the same conjecture, for one instance at a time
    space: Space
    starts: tuple[Draft, ...] = ()  # instances that have come close

    def by_sums(self) -> "Question | None":
        """The question for one task, if the rule for sums carries its answer to any number."""
        if self.statement.family is not None:
            return None
        statement = self.statement._replace(by_sums=True)
        try:
            for size in statement.sizes:
                suppose(statement, *size)
        except NoRuleForSums:
            return None
        return replace(self, statement=statement)

    def searcher(self, size: Size, clock: Clock) -> InstanceSearcher | FamilySearcher:
        agents, tasks = (range(number, number + 1) for number in size)
        space = replace(self.space, agents=agents, tasks=tasks)
        if self.statement.family is not None:
            return FamilySearcher(self.target, space, self.statement.family, clock)
        starts = [draft for draft in self.starts if size_of(draft) == size]
        return InstanceSearcher(self.target, space, starts, clock)


class Outcome(NamedTuple):
    """`empty` is proved, but only as there is no instance of which the conjecture speaks."""

    status: Literal["proved", "empty", "refuted", "stuck", "open"]
    legs: int = 0
    lines: Sequence[Line] = ()
    found: Find | None = None


@dataclass
class Attempt:
    """What is known of a question so far."""

    question: Question
    outcomes: dict[Size, Outcome] = field(default_factory=dict)
    is_total: bool = True  # as the checker has found, at each size so far

    @property
    def proved(self) -> list[Size]:
        return sorted(size for size, outcome in self.outcomes.items() if outcome.lines)

    @property
    def is_proved(self) -> bool:
        return self.proved == self.question.statement.sizes

    @property
    def theorem(self) -> str:
        """What the checker says of the whole certificate."""
        return worded(
            read_statement(header(self.question.statement))._replace(is_total=self.is_total)
        )

    @property
    def counterexample(self) -> Find | None:
        found = (self.outcomes[size].found for size in sorted(self.outcomes, key=_pairs))
        return next(filter(None, found), None)

    def run(self, workers: Workers, clock: Clock, most_legs: int | None = None) -> None:
        """Until all is proved, one size is refuted, or the clock or the legs have run out."""
        asked, tasks = self.question, self.question.space.tasks
        if tasks[-1] > 1 and (summed := asked.by_sums()):
            self.question = summed
            self._visit_twice(workers, clock, most_legs)
            if not self.counterexample or 1 in tasks:
                return
            self.question, self.outcomes = asked, {}  # a counterexample must have more tasks
        self._visit_twice(workers, clock, most_legs)

    def write(self, path: StrPath) -> None:
        lines = [header(self.question.statement)]
        for size in self.proved:
            lines += self.outcomes[size].lines
        first, *rest = (json.dumps(line, separators=(",", ":")).encode() + b"\n" for line in lines)
        write_certificate(path, first, rest)

    def _visit_twice(self, workers: Workers, clock: Clock, most_legs: int | None) -> None:
        with suppress(Stopped):
            if len(self.question.statement.sizes) > 1:
                self._visit(workers, clock, FIRST_LOOK)
            self._visit(workers, clock, most_legs)

    def _visit(self, workers: Workers, clock: Clock, most_legs: int | None) -> None:
        sizes = sorted(self.question.statement.sizes, key=_pairs)
        waiting = deque(size for size in sizes if size not in self.outcomes)

        def next_job() -> tuple[Size, Callable[..., Outcome]] | None:
            if not waiting or self.counterexample:
                return None
            size = waiting.popleft()
            return size, partial(settle, self.question, size, most_legs, clock.remaining())

        with closing(run_jobs(workers, next_job, clock.expired, GRACE_SECONDS)) as finished:
            for size, outcome in finished:
                if outcome.lines:
                    checked = _replay(self.question.statement, size, outcome.lines, clock)
                    self.is_total &= checked.is_total
                if outcome.status != "open":
                    self.outcomes[size] = outcome
                # A short visit waits for the smaller sizes, so that workers change no result.
                if outcome.found and most_legs is None:
                    return


def settle(
    question: Question,
    size: Size,
    most_legs: int | None,
    seconds: float | None,
    stop: Callable[[], bool] | None = None,
) -> Outcome:
    """The search and the engine take turns, and each of the engine's suspects is solved exactly."""
    clock, effort = Clock(seconds, stop), EFFORT * size[0] * size[1]
    searcher, alone = question.searcher(size, clock), 0
    with suppress(Stopped):
        engine = Engine(question.statement, size, clock, certifying=True)
        for legs in islice(count(1), most_legs):
            for _ in _turns(searcher, engine, effort):
                if searcher.best and searcher.best.refutes:
                    return Outcome("refuted", legs, found=searcher.best)
            clock.poll()
            alone += engine.stuck
            if engine.proved:
                try:
                    lines = [{"size": list(size)}, *engine.certificate()]
                except Gap:
                    return Outcome("stuck")
                is_empty = _is_empty(question.statement, searcher, size, clock)
                return Outcome("empty" if is_empty else "proved", legs, lines)
            if alone > LEGS_ALONE:
                return Outcome("stuck")
    return Outcome("open")


def _turns(
    searcher: InstanceSearcher | FamilySearcher, engine: Engine, effort: int
) -> Iterator[None]:
    """Pauses whenever a counterexample may have turned up."""
    searcher.climb()
    yield
    for suspect in engine.run(effort):
        searcher.adopt(*suspect)
        yield


def _is_empty(
    statement: Statement, searcher: InstanceSearcher | FamilySearcher, size: Size, clock: Clock
) -> bool:
    """Whether the opposite of a proved conjecture can be proved too."""
    opposite = Expression("not", (statement.conjecture,))
    engine = Engine(statement._replace(conjecture=opposite, by_sums=False), size, clock)
    suspects = engine.run(20 * EFFORT)
    while not (searcher.best and searcher.best.trial.kind == "scored"):
        if not (suspect := next(suspects, None)):
            break
        searcher.adopt(*suspect)
    return engine.proved


def _replay(statement: Statement, size: Size, lines: Sequence[Line], clock: Clock) -> Statement:
    n, m = size
    part = statement._replace(agents=range(n, n + 1), tasks=range(m, m + 1))
    try:
        with setting(METER, lambda _: clock.poll()):
            return check_theorem([header(part), *lines]).statement
    except (Rejected, Unsupported) as error:
        raise AssertionError(f"A proof failed the check: {error}. Please report this.") from None


def header(statement: Statement) -> Line:
    conjecture, agents, tasks, where, restrictions, family, by_sums, _ = statement
    fields: dict[str, Any] = {
        "format": FORMAT,
        "conjecture": as_text(conjecture),
        "agents": [agents[0], agents[-1]],
        "tasks": "any" if tasks is None else [tasks[0], tasks[-1]],
    }
    if by_sums:
        fields["by"] = "sums"
    if where is not None:
        fields["where"] = as_text(where)
    if restrictions:
        fields["restrictions"] = list(restrictions)
    if family is not None:
        fields["family"] = {
            "reward": list(map(as_text, family.reward)),
            "probability": [list(map(as_text, row)) for row in family.probability],
            "cost": [list(map(as_text, row)) for row in family.cost],
            **({"for": as_text(family.ranges)} if family.ranges else {}),
        }
    return fields


def _pairs(size: Size) -> tuple[int, Size]:
    return size[0] * size[1], size
