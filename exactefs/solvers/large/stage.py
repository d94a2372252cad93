"""The outline: lower the bound, settle on owners, find their shares, and do it all again."""

from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from itertools import cycle

import numpy as np

from exactefs.solvers.bounds.exact import Incumbent
from exactefs.solvers.bounds.multipliers import NO_MULTIPLIERS
from exactefs.solvers.large.arrays import Floats, ProblemArrays
from exactefs.solvers.large.bound import ExactRule, ProvedBound
from exactefs.solvers.large.moves import LocalSearch
from exactefs.solvers.large.owners import Rounded, keeping, main_holders, settle
from exactefs.solvers.large.rounding import exact_contract, short_shares
from exactefs.solvers.large.shares import MARGIN, Draft, best_shares
from exactefs.solvers.large.smoothing import SoftBound
from exactefs.solvers.problem import ZERO, SolverProblem, as_float
from exactefs.solvers.repair import repair
from exactefs.system.clock import Stopped
from proofs_check.contract import IndexedContract, breaches

ROUGH = 0.04  # the temperature at which a first contract is made, with no care for fairness
# In each first pass: the temperature to cool to, the rounds to settle in, and the sweeps.
PASSES = ((0.015, 10, 12), (0.002, 20, 36))
COOLING, COLDEST = 0.85, 0.0004  # temperatures are money, whose unit is OPT per task
MOST_ROUNDS = 60  # of cooling, before some contract is tried anyway
# In each later pass, by turns: the part of the tasks that is settled afresh, and the sweeps.
LATER_PASSES = ((0.2, 24), (0, 60), (0.4, 24), (0, 60))
ROUNDS_TO_COOL, ROUNDS_TO_RESETTLE = 4, 5
SWEEPS_BETWEEN_OFFERS = 6
WORTH_PROVING, PROGRESS = 0.05, 0.01  # parts of the gap
PATIENCE = 5
SLOW_NODES = 250_000  # from this agents² × tasks, the tree takes about a second for each node
NARROW = 0.005  # of OPT: a gap that a tree of quick nodes may well close
LIKELY = 0.01  # a row with this multiplier is in the program for the shares from the start


class FirstStage:
    """Improves `incumbent` and `proved` as it goes, so it may be stopped at any time."""

    def __init__(
        self, problem: SolverProblem, allowed: bytes, incumbent: Incumbent, poll: Callable[[], None]
    ) -> None:
        self.problem, self.allowed, self.incumbent, self.poll = problem, allowed, incumbent, poll
        self.proved = ProvedBound(NO_MULTIPLIERS, problem.opt)
        self.draft: Draft | None = None  # the best contract that was made here
        self.unproved: tuple[float, Floats] | None = None  # a better estimate, and its multipliers
        self.nodes, self.random = 0, np.random.default_rng(0)

    def bound(self) -> Fraction:
        return max(self.proved.bound, self.incumbent.threshold)

    def run(self) -> None:
        """Go on until progress dries up, or `poll` stops it.

        Numbers that floats cannot hold raise an `ArithmeticError`. What was proved then stands.
        """
        with suppress(Stopped), np.errstate(all="raise", under="ignore"):
            self.arrays = ProblemArrays(self.problem, self.allowed)
            self._offer_first_best()
            self.rule = ExactRule(self.arrays, self._poll)
            self.soft = SoftBound(self.arrays, self._poll)
            self.moves = LocalSearch(self.arrays, self.random, self._poll)
            self._first_passes()
            self._later_passes()
        self._prove()

    def _poll(self) -> None:
        if self.proved.bound <= self.incumbent.threshold:
            raise Stopped
        self.poll()

    def _offer_first_best(self) -> None:
        """Where fairness costs nothing, the best agents at their wages end the search."""
        arrays, problem = self.arrays, self.problem
        owners = np.where(arrays.allowed, arrays.welfare, -1).argmax(axis=1)
        views = arrays.views(owners, arrays.wage[np.arange(problem.m), owners])
        is_near = (arrays.rows.slack(views, np.zeros(problem.n)) > -MARGIN).all()
        if is_near or problem.notion.leaves_out:
            wages = [task.wage(j) for task, j in zip(problem.tasks, owners.tolist(), strict=True)]
            contract = IndexedContract(owners.tolist(), wages, [ZERO] * problem.n)
            if not any(breaches(problem.statement(), contract)):
                self._keep(contract)

    def _first_passes(self) -> None:
        self._cool(ROUGH, MOST_ROUNDS)
        self.soft.improve()
        self._offer_repaired(main_holders(self.soft))
        for temperature, rounds, sweeps in PASSES:
            self._cool(temperature, MOST_ROUNDS)
            self._prove()
            self._search(settle(self.soft, rounds), sweeps)

    def _later_passes(self) -> None:
        """Each lowers the bound a little, and searches again from near the best contract."""
        idle, mark = 0, self._gap()
        for part, sweeps in cycle(LATER_PASSES):
            if idle >= self._patience():
                return
            self._cool(0, ROUNDS_TO_COOL)
            self._prove()
            self._search(self._restart(part), sweeps)
            idle += 1
            if self._gap() < (1 - PROGRESS) * mark:
                idle, mark = 0, self._gap()

    def _restart(self, part: float) -> Rounded:
        """The best contract so far, with about this part of its tasks settled afresh."""
        soft, best = self.soft, self.draft
        if best and not part:
            return Rounded(best.owners, best.shares, soft.multipliers)
        soft.improve()
        bonus = keeping(soft, best.owners, part, self.random) if best else None
        return settle(soft, ROUNDS_TO_RESETTLE, bonus)

    def _patience(self) -> int:
        """How many passes in a row may make no progress, before the tree is the better hope."""
        problem, gap = self.problem, self._gap() / self.problem.m  # as a part of OPT
        if self.allowed.count(1) == problem.m:  # no task has a choice of owners
            return 0
        if problem.n**2 * problem.m > SLOW_NODES:
            return PATIENCE if gap < NARROW / 10 else 8 * PATIENCE
        return 0 if gap < NARROW or problem.notion.leaves_out else PATIENCE

    def _cool(self, temperature: float, most_rounds: int) -> None:
        """The temperature falls only while the short list of offers proves reliable."""
        soft = self.soft
        for _ in range(most_rounds):
            if soft.temperature <= temperature:
                break
            soft.improve()
            if soft.renew():
                soft.temperature = max(soft.temperature * COOLING, COLDEST)
            proved = self._in_money(self.proved.bound)
            if soft.estimate < (self.unproved[0] if self.unproved else proved):
                self.unproved = soft.estimate, soft.multipliers
                if proved - soft.estimate > WORTH_PROVING * self._gap():
                    self._prove()

    def _prove(self) -> None:
        # Under ef1 and efx the rows are ef's, which a fair contract need not meet.
        if self.unproved and not self.problem.notion.leaves_out:
            found = self.rule.prove(self.unproved[1])
            self.proved = min(self.proved, found, key=lambda each: each.bound)
        self.unproved = None

    def _search(self, start: Rounded, sweeps: int) -> None:
        """Try these owners, and those that the local search passes through."""
        self._offer(start)
        found = self.moves.sweeps(self.soft, start, sweeps)
        for done, rounded in enumerate(found, 1):
            if done % SWEEPS_BETWEEN_OFFERS == 0 and done > sweeps // 3:
                self._offer(rounded)

    def _offer(self, rounded: Rounded) -> None:
        """Give the owners their best shares, and make that contract exact if it is the best yet."""
        likely = np.flatnonzero(rounded.multipliers > LIKELY)
        draft = best_shares(self.arrays, rounded.owners, rounded.shares, likely, self._poll)
        if draft and self.draft and draft.revenue <= self.draft.revenue + MARGIN:
            return
        if draft and (contract := exact_contract(self.arrays, draft)):
            self.draft = draft
            self._keep(contract)
        elif self.draft is None:
            self._offer_repaired(rounded)

    def _offer_repaired(self, rounded: Rounded) -> None:
        if self.problem.notion.plain_efs:
            shares = short_shares(self.arrays, rounded.owners, rounded.shares)
            self._keep(repair(self.problem.watched(self.poll), rounded.owners.tolist(), shares))

    def _keep(self, fair: IndexedContract) -> None:
        """A fair contract must still have any fixed owners, and keep to any budget."""
        obeys = self.arrays.allowed[np.arange(self.problem.m), fair.owners].all()
        if obeys and self.problem.affords(fair.subsidies):
            self.incumbent.offer(self.problem, fair)

    def _gap(self) -> float:
        return self._in_money(self.bound() - self.incumbent.threshold)

    def _in_money(self, amount: Fraction) -> float:
        return as_float(amount, self.arrays.money)
