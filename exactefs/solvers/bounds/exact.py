"""Bounding a subproblem in exact arithmetic, and reading a contract from its optimum."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from exactefs.solvers.bounds.multipliers import Bounded
from exactefs.solvers.bounds.relaxation import Basis, MixedContract, relax
from exactefs.solvers.bounds.small import SmallPrograms
from exactefs.solvers.envy import Views, revenue
from exactefs.solvers.problem import ONE, ZERO, SolverProblem
from exactefs.solvers.tree.subproblems import Branch, Division, Subproblem, step_towards
from proofs_check.contract import IndexedContract

SMALL, SMALL_BITS = 100, 1800


@dataclass
class Incumbent:
    """The best fair contract so far, and the revenue that another must beat."""

    threshold: Fraction
    contract: IndexedContract | None = None

    def offer(self, problem: SolverProblem, contract: IndexedContract) -> None:
        if (earned := revenue(problem, contract)) > self.threshold:
            self.threshold, self.contract = earned, contract


class Settlement(NamedTuple):
    """A subproblem's bound, and the steps that would cut off its optimum if it stays open."""

    bounded: Bounded
    steps: Mapping[Division, float] = {}  # for a branch, the part of the task that the agent holds


class ExactBounder:
    """Decides a subproblem with the exact simplex. No float is involved in a bound."""

    # A quick guess at a subproblem's bound as a part of OPT, given the threshold.
    guess: Callable[[Subproblem, Fraction], float] | None = None

    def __init__(self, problem: SolverProblem, poll: Callable[[], None]) -> None:
        self.problem, self.poll = problem, poll
        self.basis = Basis()
        bits = max([task.scale.bit_length() for task in problem.tasks])
        self.is_small = (
            problem.n**2 * problem.m <= SMALL
            and problem.n * problem.m * bits + problem.notion_bits <= SMALL_BITS
        )
        self.small: SmallPrograms | None = None
        # How often hints did not settle a subproblem ("simplex"), and each error that they raised.
        self.fallbacks: Counter[str] = Counter()

    def recall(self, subproblem: Subproblem, threshold: Fraction) -> Bounded | None:
        """Multipliers from elsewhere that strike an owner here. Keeping them takes the grid."""
        return None

    def bound(self, subproblem: Subproblem, incumbent: Incumbent) -> Settlement:
        if self.is_small:
            self.small = self.small or SmallPrograms(self.problem, self.poll)
            bounded, point = self.small.relax(subproblem, incumbent.threshold)
        else:
            bounded, point, self.basis = relax(
                self.problem, subproblem, incumbent.threshold, self.basis, self.poll
            )
        if point is None:
            return Settlement(bounded)
        if steps := branches(point):
            return Settlement(bounded, steps)
        contract = as_contract(self.problem, point)
        assert contract is not None
        # Under ef1 and efx, the program lacks rows, so its optimum may still be unfair.
        if self.problem.notion.leaves_out:
            views = Views(self.problem, contract.owners, contract.shares)
            if breach := views.worst_breach(contract.subsidies):
                step = step_towards(views, subproblem, breach)
                assert step is not None, "the program has every row that holds"
                return Settlement(bounded, {step: 1.0})
        incumbent.offer(self.problem, contract)
        return Settlement(bounded._replace(allowed=None))

    def round_off(self, subproblem: Subproblem, incumbent: Incumbent) -> None:
        """Look for a contract near the optimum just found. That takes floats, so not here."""


def branches(point: MixedContract) -> dict[Division, float]:
    """A branch on the main holder of each task that has several."""
    held: dict[int, dict[int, float]] = {}  # floats, since long fractions are slow to compare
    for (task, owner, _), weight in point.mix.items():
        parts = held.setdefault(task, {})
        parts[owner] = parts.get(owner, 0.0) + float(weight)
    main = {k: max(sorted(parts), key=parts.__getitem__) for k, parts in held.items()}
    return {Branch(k, j): held[k][j] for k, j in sorted(main.items()) if len(held[k]) > 1}


def as_contract(problem: SolverProblem, point: MixedContract) -> IndexedContract | None:
    """The contract that a mix stands for, if each task's weights are on one owner and sum to 1.

    Gains are convex, so the mean share is at least as fair as the mix.
    """
    owners: dict[int, int] = {}
    shares, weights = [ZERO] * problem.m, [ZERO] * problem.m
    for column, weight in problem.watching(point.mix.items()):
        task, owner, _ = column
        top, bottom = weight.as_integer_ratio()
        if top == bottom and task not in owners:  # as most are
            owners[task], shares[task], weights[task] = owner, problem.share(column), ONE
        elif top:
            if top < 0 or owners.setdefault(task, owner) != owner:
                return None
            shares[task] += weight * problem.share(column)
            weights[task] += weight
    if weights != [ONE] * problem.m or min(point.subsidies) < 0:
        return None
    if not problem.affords(point.subsidies):
        return None
    return IndexedContract([owners[task] for task in range(problem.m)], shares, point.subsidies)
