"""One instance's optimal contracts under several notions, each found with the others' help."""

from collections.abc import Callable
from fractions import Fraction
from functools import cached_property

from exactefs.model.contract import to_indexed
from exactefs.model.fairness import NOTIONS, Fairness
from exactefs.model.instance import Instance
from exactefs.model.solution import Solution
from exactefs.solvers import task_by_task
from exactefs.solvers.driver import Run
from exactefs.solvers.envy import Views, revenue
from exactefs.solvers.preference import Preference, prefer
from exactefs.solvers.problem import ZERO, Lines, SolverProblem
from exactefs.system.clock import Clock, Stopped
from proofs_check import contract as checker
from proofs_check.contract import IndexedContract

_LENIENCE = {None: 0, "any": 1, "some": 2}


class Optima:
    """Raises `Stopped` in place of anything unproved. Every task must be profitable.

    With a `gap`, a contract that is proved to be so near the optimum stands for it.
    """

    def __init__(
        self,
        instance: Instance,
        stop: Callable[[], bool] | None = None,
        gap: Fraction | None = None,
    ) -> None:
        self.instance, self.stop, self.gap = instance, stop, gap
        self.widest_gap = ZERO  # of any contract found
        self.found: dict[Fairness, IndexedContract] = {}

    @cached_property
    def problem(self) -> SolverProblem:
        return SolverProblem(self.instance, NOTIONS["none"])

    def revenue(self, notion: Fairness) -> Fraction:
        return revenue(self.problem, self.terms(notion)) if notion.compares else self.problem.opt

    def method_revenue(self, method: str) -> Fraction:
        choose = task_by_task.METHODS[method].choose
        return revenue(self.problem, task_by_task.combine(self.problem, choose))

    def terms(self, notion: Fairness) -> IndexedContract:
        if notion not in self.found:
            problem = self.problem.under(notion)
            self.found[notion] = self._inherited(problem) or self._solved(problem)
        return self.found[notion]

    def preferred(self, preference: Preference) -> IndexedContract:
        """Among the optimal EFS contracts, the best by a second measure."""
        problem, poll = self.problem.under(NOTIONS["efs"]), Clock(None, self.stop).poll
        optimal = self.terms(problem.notion)
        terms, proved = prefer(problem, optimal, preference, {}, problem.repays_hints, poll)
        if not proved:
            raise Stopped
        return terms

    def check(self) -> None:
        """Put every contract before the independent checker. A search does so for what it shows."""
        for notion, terms in self.found.items():
            statement = self.problem.under(notion).statement()
            earned = checker.revenue(statement, terms)
            if any(checker.breaches(statement, terms)) or earned != self.revenue(notion):
                raise AssertionError("A contract failed the independent check. Please report this.")

    def _inherited(self, problem: SolverProblem) -> IndexedContract | None:
        """The optimum under a looser notion, if it happens to meet this one too."""
        if problem.m == 1 and problem.notion == NOTIONS["efs"]:
            return None  # the closed form is quicker
        looser = [terms for notion, terms in self.found.items() if _implies(problem.notion, notion)]
        for terms in looser or [self._first_best()]:
            pays = any(terms.subsidies)
            if pays and not (problem.notion.subsidies and problem.affords(terms.subsidies)):
                continue
            if Views(problem, terms.owners, terms.shares).worst_breach(terms.subsidies) is None:
                return terms
        return None

    def _first_best(self) -> IndexedContract:
        owners, shares = zip(*map(_most_welfare, self.problem.tasks), strict=True)
        return IndexedContract(owners, shares, [ZERO] * self.problem.n)

    def _solved(self, problem: SolverProblem) -> IndexedContract:
        fair = [terms for notion, terms in self.found.items() if _implies(notion, problem.notion)]
        run = Run(problem, Clock(None, self.stop), known=fair, gap=self.gap)
        terms = self._near_enough(run.automatic()) if self.gap else run.optimum()
        if terms is None:
            raise Stopped
        return terms

    def _near_enough(self, found: Solution) -> IndexedContract | None:
        if found.contract is None or found.gap is None or found.gap > (self.gap or 0):
            return None
        self.widest_gap = max(self.widest_gap, found.gap)
        return to_indexed(self.instance, found.contract)


def _most_welfare(task: Lines) -> task_by_task.Offer:
    """Among equal welfares, the largest value has the highest wage, so the least is taken."""
    owner = max(task.able, key=lambda agent: (task.welfare[agent], -task.value[agent]))
    return owner, task.wage(owner)


def _implies(strict: Fairness, loose: Fairness) -> bool:
    """Whether, by their definitions, a contract that meets the first notion meets the second."""
    if not (strict.plain_envy and loose.plain_envy):
        return False
    if strict.subsidies and strict.budget != 0:
        spent, allowed = strict.budget, loose.budget
        if not (loose.subsidies and (allowed is None or (spent is not None and spent <= allowed))):
            return False
    tolerates = (strict.epsilon or 0) <= (loose.epsilon or 0)
    return tolerates and _LENIENCE[strict.leaves_out] <= _LENIENCE[loose.leaves_out]
