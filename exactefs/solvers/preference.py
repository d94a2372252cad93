"""Among all optimal contracts, one with the least total subsidy or the largest welfare.

Branch and bound runs again with its threshold held just below the optimum, so that it keeps
every tie. Where a subproblem's bound comes down to the optimum, a second linear program takes
over: the same columns, the optimum as a floor on revenue, and the preference as its objective.
It closes a whole set of ties at once, so they are never listed.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from exactefs.lp.simplex import LinearProgram, Optimal, maximise
from exactefs.solvers.bounds.exact import ExactBounder, Incumbent, Settlement, as_contract, branches
from exactefs.solvers.bounds.multipliers import Prices
from exactefs.solvers.bounds.relaxation import Entries, MixedContract
from exactefs.solvers.envy import revenue
from exactefs.solvers.problem import ZERO, SolverProblem, total
from exactefs.solvers.tree.nodes import Tree
from exactefs.solvers.tree.search import Search
from exactefs.solvers.tree.subproblems import (
    Subproblem,
    root_subproblem,
    usable_rows,
)
from proofs_check.contract import IndexedContract

# Of the optimum. Any positive margin is exact; a wide one would keep near ties open for nothing.
MARGIN = Fraction(1, 2**40)


class Preference(NamedTuple):
    """A score to maximise: so much for each unit of welfare, and for each unit of subsidy."""

    welfare: int
    subsidy: int

    def score(self, problem: SolverProblem, contract: IndexedContract) -> Fraction:
        owned = zip(problem.tasks, contract.owners, strict=True)
        made = [(task.welfare[owner], task.scale) for task, owner in owned]
        return self.welfare * total(made) + self.subsidy * sum(contract.subsidies)


LEAST_SUBSIDY = Preference(welfare=0, subsidy=-1)
LARGEST_WELFARE = Preference(welfare=1, subsidy=0)


class Preferred(NamedTuple):
    contract: IndexedContract
    proved: bool  # false if the clock ended the search; the contract is optimal all the same


def prefer(
    problem: SolverProblem,
    optimal: IndexedContract,
    preference: Preference,
    fixed: Mapping[int, int],
    hints: bool,
    poll: Callable[[], None],
) -> Preferred:
    """The best by `preference` of the contracts that earn as much as `optimal`, which wins ties."""
    ideal, score = preference.welfare * problem.opt, preference.score(problem, optimal)
    if score == ideal:
        return Preferred(optimal, True)
    assert problem.notion.leaves_out is None, "the second program has no capped rows"
    optimum = revenue(problem, optimal)
    threshold = optimum - (abs(optimum) or problem.opt) * MARGIN
    best = _Favourite(threshold, optimal, optimum=optimum, preference=preference, score=score)
    search = _TieSearch(problem, hints, poll)
    search.start(best, Tree(recording=False), root_subproblem(problem, fixed))
    search.run(lambda: best.score == ideal)
    assert best.contract is not None
    return Preferred(best.contract, best.score == ideal or not search.frontier)


@dataclass(kw_only=True)
class _Favourite(Incumbent):
    """The preferred optimal contract so far. Its threshold never rises, so no tie is cut off."""

    optimum: Fraction
    preference: Preference
    score: Fraction

    def offer(self, problem: SolverProblem, contract: IndexedContract) -> None:
        score = self.preference.score(problem, contract)
        if score > self.score and revenue(problem, contract) == self.optimum:
            self.score, self.contract = score, contract


class _TieSearch(Search):
    @property
    def bounder(self) -> ExactBounder:
        if not isinstance(self._bounder, _TieBounder):
            self._bounder = _TieBounder(super().bounder)
        return self._bounder


class _TieBounder(ExactBounder):
    """Bounds the revenue first, and the preference where the revenue can tell no more."""

    def __init__(self, by_revenue: ExactBounder) -> None:
        super().__init__(by_revenue.problem, by_revenue.poll)
        self.by_revenue, self.guess = by_revenue, by_revenue.guess

    def bound(self, subproblem: Subproblem, incumbent: Incumbent) -> Settlement:
        assert isinstance(incumbent, _Favourite)
        settlement = self.by_revenue.bound(subproblem, incumbent)
        bounded = settlement.bounded
        closed = Settlement(bounded._replace(allowed=None))
        if bounded.bound < incumbent.optimum:
            return closed
        if bounded.allowed is not None and bounded.bound > incumbent.optimum:
            return settlement
        if bounded.allowed is None:
            # The program's optimum is a contract, which says nothing of the other ties.
            prices = Prices(self.problem, subproblem, bounded.multipliers)
            bounded = prices.bounded(incumbent.threshold)
        assert bounded.allowed is not None, "the bound is above the threshold"
        point = self._preferred_mix(subproblem._replace(allowed=bounded.allowed), incumbent)
        if point is None:
            return closed
        if contract := as_contract(self.problem, point):
            incumbent.offer(self.problem, contract)
            return closed
        return Settlement(bounded, branches(point))

    def _preferred_mix(self, subproblem: Subproblem, best: _Favourite) -> MixedContract | None:
        """The best mix of columns that earns the optimum, if it beats the favourite."""
        problem, rows = self.problem, usable_rows(self.problem, subproblem)
        entries = Entries(problem, rows)
        floor, limits = len(entries.limits), [*entries.limits, -best.optimum]

        columns, built, objective = [], [], []
        for task, lines in enumerate(problem.tasks):
            shares, places = lines.kinks
            for owner in subproblem.owners(task, problem.n):
                for place in range(places[owner], len(shares)):
                    columns.append((task, owner, place))
                    built.append(entries.scaled(columns[-1]))
                    welfare = lines.welfare[owner] * shares[place].denominator
                    objective.append(best.preference.welfare * welfare)
        for agent in range(problem.n if problem.notion.subsidies else 0):
            built.append(entries.subsidy(agent))
            objective.append(best.preference.subsidy)
        matrix = [column | {floor: -earned} for earned, column in built]

        # The revenue's own basis already earns the optimum, so few pivots remain.
        basis, width = self.by_revenue.basis, len(columns)
        basic, tight = set(basis.columns), set(basis.tight)
        slack = [at for at, row in enumerate(rows, problem.m) if row not in tight]
        slack += [floor] if basis.spent else [entries.budget_row, floor]
        start = [at for at, column in enumerate(columns) if column in basic]
        start += [width + agent for agent in basis.paid] + [len(matrix) + at for at in slack]
        result = maximise(LinearProgram(objective, matrix, limits, problem.m), start, self.poll)
        if not isinstance(result, Optimal) or result.value <= best.score:
            return None
        mix = {
            columns[at]: x * matrix[at][columns[at][0]]
            for at, x in result.point.items()
            if at < width
        }
        return MixedContract(mix, [result.point.get(width + j, ZERO) for j in range(problem.n)])
