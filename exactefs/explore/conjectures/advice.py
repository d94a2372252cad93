"""The prover's engine at a search's side: it finds instances that no climb would stumble on."""

from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import compress, islice, product
from math import prod
from typing import TYPE_CHECKING

from exactefs.explore.conjectures.climbing import Planner
from exactefs.explore.conjectures.drafts import Space, to_draft
from exactefs.explore.conjectures.targets import Target
from exactefs.explore.fractions import plainest_between
from exactefs.explore.language import InstanceFormula
from exactefs.system.clock import Clock, Stopped
from proofs_check.algebra.syntax import ExpressionError
from proofs_check.errors import Unsupported
from proofs_check.theorem.logic import constant
from proofs_check.theorem.statement import RESTRICTIONS, Statement
from proofs_check.work import metered

if TYPE_CHECKING:
    from exactefs.explore.engine.loop import Engine

HEAD_START = 4  # legs, in which the search refutes most of what it ever will
EFFORT = 1_000_000  # after each leg
FADING = 100  # legs, after which that shrinks: a long search on many workers must not wait
MOST_PAIRS, MOST_SIZES = 12, 8


def to_statement(target: Target, space: Space) -> Statement | None:
    """What the target would refute, unless it holds a Python function."""
    subject, where = target.subject, target.where
    if not isinstance(subject, InstanceFormula) or callable(where):
        return None
    chosen = space.identical_agents, space.zero_costs, space.equal_rewards
    restrictions = tuple(compress(RESTRICTIONS, chosen))
    condition = where.tree if where else None
    return Statement(subject.tree, space.agents, space.tasks, condition, restrictions)


class Adviser:
    """Takes a turn after each leg, at one small size after another. It only ever suggests."""

    def __init__(self, target: Target, planner: Planner, clock: Clock) -> None:
        self.target, self.planner, self.clock = target, planner, clock
        self.legs = 0
        self.ceiling: Fraction | None = None  # the value that `worst` is trying to pass
        self.fresh: Iterator[Engine] = iter(())
        self.waiting: deque[Engine] = deque()
        if target.refuting:
            self._ask(target)

    def take_turn(self) -> None:
        self.legs += 1
        if self.legs <= HEAD_START:
            return
        best = self.planner.record.best
        if not self.target.refuting and best and best.kind == "scored":
            self._aim_above(best.score)
        with suppress(Stopped):
            self.waiting.extendleft(islice(self.fresh, 1))
            if self.waiting:
                self._listen(self.waiting.popleft())

    def _aim_above(self, value: Fraction) -> None:
        if self.ceiling is None or value > self.ceiling:
            self.ceiling = plainest_between(value + abs(value) / 4, value + abs(value) / 2)
            self._ask(self.target.at_most(self.ceiling))

    def _ask(self, target: Target) -> None:
        if statement := to_statement(target, self.planner.space):
            self.fresh, self.waiting = self._engines(statement), deque()

    def _engines(self, statement: Statement) -> Iterator["Engine"]:
        """One for each small size, as it is needed. Rewards of 1 may make a conjecture linear."""
        from exactefs.explore.engine.loop import Engine

        space, asked = self.planner.space, statement.restrictions
        sizes = sorted(product(space.agents, space.tasks), key=prod)[:MOST_SIZES]
        for size in (size for size in sizes if prod(size) <= MOST_PAIRS):
            for restrictions in (asked, (*asked, "equal-rewards")):
                try:
                    with metered():
                        engine = Engine(
                            statement._replace(restrictions=restrictions), size, self.clock
                        )
                except (ExpressionError, Unsupported):
                    continue
                axioms, top = engine.axioms, constant(space.top_reward)
                axioms.imply([], [axioms.at_least(top, reward) for reward in axioms.reward])
                yield engine
                break

    def _listen(self, engine: "Engine") -> None:
        for suspect in engine.run(EFFORT * FADING // max(self.legs, FADING)):
            if draft := self.planner.space.admit(to_draft(suspect.instance)):
                self.planner.adopt(self.target.judge(draft, self.clock.expired))
            if self.planner.record.refuted:
                return
        if engine.is_open:
            self.waiting.append(engine)
