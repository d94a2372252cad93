"""One exact run, from a first contract to a checked solution and its certificate."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Literal

from exactefs.model.contract import Contract, from_indexed
from exactefs.model.result import ByName
from exactefs.model.solution import Progress, Solution
from exactefs.solvers import one_task, task_by_task
from exactefs.solvers.bounds.exact import Incumbent
from exactefs.solvers.certificates import header, write_certificate
from exactefs.solvers.enumeration import Enumeration
from exactefs.solvers.envy import Views, revenue
from exactefs.solvers.infeasibility import why_infeasible
from exactefs.solvers.preference import LEAST_SUBSIDY, Preferred, prefer
from exactefs.solvers.problem import SolverProblem
from exactefs.solvers.tree.nodes import Tree, node_line
from exactefs.solvers.tree.search import Search
from exactefs.solvers.tree.subproblems import Subproblem, root_subproblem
from exactefs.solvers.tree.ties import find_ties
from exactefs.solvers.tree.watching import Watch
from exactefs.system.clock import Clock, Stopped
from exactefs.system.output import StrPath
from proofs_check import contract as checker
from proofs_check.contract import IndexedContract

if TYPE_CHECKING:
    from exactefs.system.workers import Workers

FEW_AGENTS = 3  # up to here, a search for one task is as quick, and its proof is shorter
SECONDS_ALONE = 0.3  # a search that ends sooner would only wait for its workers
# In agents² × tasks, which is the size of the tree's grid:
SLOW_ROOT, LARGEST_GRID = 40_000, 4_000_000
MANY_AGENTS = 10  # with fewer, the root's program has few rows, and is quick at any size


@dataclass
class Run:
    problem: SolverProblem
    clock: Clock
    fixed: Mapping[int, int] = field(default_factory=dict)
    known: Sequence[IndexedContract] = ()  # fair contracts to start from
    hints: bool = True
    certificate: StrPath | None = None
    ties: bool = False
    progress: Callable[[Progress], None] | None = None
    workers: "Workers | None" = None
    least_subsidy: bool = False
    gap: Fraction | None = None  # stop once 1 - revenue/bound is at most this
    # Afterwards: how often hints gave way to the exact simplex, and each error that they raised.
    fallbacks: Counter[str] = field(default_factory=Counter)

    def automatic(self) -> Solution:
        problem = self.problem
        if self._has_closed_form():
            if self.certificate is None:
                return self.polynomial("per-task")
            if problem.n > FEW_AGENTS:
                return self._one_task("branch")
        self.hints &= problem.repays_hints
        return self.exact("branch")

    def optimum(self) -> IndexedContract | None:
        """An optimal contract, unchecked and with no proof; None if stopped or if there is none."""
        problem = self.problem
        if self._has_closed_form():
            return task_by_task.combine(problem, task_by_task.best_offer)
        notion = problem.notion
        forgives = notion.subsidies or problem.epsilon or notion.leaves_out
        if problem.m == 1 and notion.envy and not (forgives or self.fixed):
            # At any higher wage, the agent with the least would gain, and so envy the owner.
            cheapest = task_by_task.combine(problem, task_by_task.min_wage)
            if problem.tasks[0].value[cheapest.owners[0]]:
                return cheapest
        search = Search(problem, self.hints and problem.repays_hints, self.clock.poll)
        best = self._first_incumbent(plain=False)
        search.start(best, Tree(recording=False), root_subproblem(problem, self.fixed))
        search.run()
        return best.contract if search.bound() == best.threshold else None

    def _has_closed_form(self) -> bool:
        problem = self.problem
        plain = problem.m == 1 and problem.notion.plain_efs and problem.budget is None
        return plain and not (self.fixed or self.ties or self.least_subsidy)

    def polynomial(self, method: str) -> Solution:
        problem, (choose, guarantee) = self.problem, task_by_task.METHODS[method]
        if method == "per-task" and problem.m == 1:
            return self._one_task(method, guarantee(problem.n))
        incumbent = Incumbent(problem.below_every_revenue)
        incumbent.offer(problem, task_by_task.combine(problem, choose))
        return self._conclude(method, incumbent, problem.opt, None, 0, guarantee(problem.n))

    def _one_task(self, method: str, guarantee: Fraction | None = None) -> Solution:
        """The best offer is optimal, by Lemma 4.2, and its proof needs no search."""
        problem = self.problem
        contract = task_by_task.combine(problem, task_by_task.best_offer)
        best = Incumbent(revenue(problem, contract), contract)
        with closing(Tree(recording=self.certificate is not None)) as tree:
            if tree.recording and best.threshold < problem.opt:
                one_task.record_proof(problem, best.threshold, tree)
            return self._conclude(method, best, best.threshold, tree, tree.size, guarantee)

    def exact(self, method: Literal["branch", "enumerate"]) -> Solution:
        problem, root = self.problem, root_subproblem(self.problem, self.fixed)
        incumbent = self._first_incumbent(plain=method == "enumerate")
        watch = Watch(self.clock, self.gap, self.progress, problem.notion.name)
        hints, grid = self.hints and method == "branch", problem.n**2 * problem.m
        search = Search(problem, hints and grid <= LARGEST_GRID, watch.poll)
        with closing(Tree(recording=self.certificate is not None)) as tree:
            solver: Search | Enumeration = search
            if method == "enumerate":
                solver = Enumeration(search.problem, root, incumbent, tree)
                watch.follow(solver, solver.allocations)
                solver.run(watch.poll)
            else:
                search.start(incumbent, tree, root)
                if hints and problem.opt and problem.n >= MANY_AGENTS and grid >= SLOW_ROOT:
                    self._first_stage(search, root, watch)
                watch.follow(search)
                self._branch(search, watch)
                self.fallbacks += search.fallbacks
            watch.follow(None)
            bound, least, found = solver.finish(), False, incumbent.contract
            if self.least_subsidy and found is not None and bound == incumbent.threshold:
                incumbent.contract, least = self._cheapest(found, self.fixed, search.hints)
            solution = self._conclude(method, incumbent, bound, tree, solver.nodes)
        if self.least_subsidy and solution.status != "infeasible":
            solution = replace(solution, least_subsidy=least)
        if not self.ties:
            return solution
        if solution.status != "optimal" or incumbent.contract is None:
            return replace(solution, ties=(), ties_complete=solution.status == "infeasible")
        ties, complete = find_ties(search, root, incumbent.contract, incumbent.threshold)
        if self.least_subsidy:
            cheapest = [
                self._cheapest(tie, dict(enumerate(tie.owners)), search.hints) for tie in ties
            ]
            ties = [contract for contract, _ in cheapest]
            complete &= all(proved for _, proved in cheapest)
        contracts = tuple(self._checked(contract, incumbent.threshold) for contract in ties)
        return replace(solution, ties=contracts, ties_complete=complete)

    def _cheapest(
        self, optimal: IndexedContract, fixed: Mapping[int, int], hints: bool
    ) -> Preferred:
        return prefer(self.problem, optimal, LEAST_SUBSIDY, fixed, hints, self.clock.poll)

    def _first_incumbent(self, plain: bool) -> Incumbent:
        problem = self.problem
        has_start = problem.zero_is_fair and not self.fixed  # which earns at least 0
        incumbent = Incumbent(Fraction(-1) if has_start else problem.below_every_revenue)
        watched = problem.watched(self.clock.poll)

        def start_from(contract: IndexedContract, problem: SolverProblem) -> None:
            obeys = all(contract.owners[task] == owner for task, owner in self.fixed.items())
            if obeys and problem.affords(contract.subsidies):
                incumbent.offer(problem, contract)

        for contract in self.known:
            start_from(contract, problem)
        # An efs contract is also one with any tolerance.
        subsidised = problem.notion.plain_envy and problem.notion.subsidies and not plain
        if not subsidised or problem.budget is not None or problem.long:
            # Nobody gains, so it is fair under every named notion, and its numbers stay short.
            owners, shares, _ = cheapest = task_by_task.combine(problem, task_by_task.min_wage)
            if problem.zero_is_fair:
                start_from(cheapest, problem)
            elif not plain:
                with suppress(Stopped):
                    views = Views(watched, owners, shares)
                    if subsidies := views.cheapest_subsidies(self.clock.poll):
                        start_from(IndexedContract(owners, shares, subsidies), problem)
        if subsidised:
            with suppress(Stopped):
                start_from(task_by_task.combine(watched, task_by_task.best_offer), watched)
        return incumbent

    def _first_stage(self, search: Search, root: Subproblem, watch: Watch) -> None:
        from exactefs.solvers.large.stage import FirstStage

        stage = FirstStage(self.problem, root.allowed, search.incumbent, watch.poll)
        watch.follow(stage)
        try:
            stage.run()
        except ArithmeticError as failure:
            self.fallbacks[type(failure).__name__] += 1
        search.bound_root(*stage.proved)

    def _branch(self, search: Search, watch: Watch) -> None:
        if self.workers is not None and self.workers.executor is not None:
            from exactefs.solvers.tree.workers import run_in_parallel

            search.run(lambda: search.nodes > 0 and self.clock.elapsed() > SECONDS_ALONE)
            run_in_parallel(search, self.workers, self.clock, watch.enough)
        search.run()

    def _checked(self, contract: IndexedContract, earned: Fraction) -> Contract:
        statement = self.problem.statement()
        is_fair = not any(checker.breaches(statement, contract))
        if not is_fair or checker.revenue(statement, contract) != earned:
            raise AssertionError("A contract failed the independent check. Please report this bug.")
        return from_indexed(self.problem.instance, contract)

    def _conclude(
        self,
        method: str,
        incumbent: Incumbent,
        bound: Fraction,
        tree: Tree | None,
        nodes: int,
        guarantee: Fraction | None = None,
    ) -> Solution:
        problem, instance, contract = self.problem, self.problem.instance, incumbent.contract
        named = None if contract is None else self._checked(contract, incumbent.threshold)
        if self.certificate is not None:
            # OPT is a bound with no multipliers at all.
            lines: Iterable[bytes] = [node_line()]
            version = 1
            if tree and bound < problem.opt:
                lines, version = tree.preorder(), tree.version
            first = header(problem, self.fixed, incumbent, bound, version)
            write_certificate(self.certificate, first, lines)
        status: Literal["optimal", "feasible", "infeasible", "undecided"]
        if bound == incumbent.threshold:
            status = "infeasible" if contract is None else "optimal"
        else:
            status = "undecided" if contract is None else "feasible"
        fixed = {instance.tasks[k]: instance.agents[j] for k, j in self.fixed.items()}
        impossible = status == "infeasible"
        return Solution(
            status=status,
            revenue=None if contract is None else incumbent.threshold,
            bound=None if impossible else bound,
            contract=named,
            fairness=problem.notion.name,
            epsilon=problem.notion.epsilon,
            budget=problem.budget,
            weights=problem.notion.weights_by_name(instance.agents),
            opt=problem.opt,
            method=method,
            instance=instance,
            nodes=nodes,
            guarantee=guarantee,
            fixed=ByName(fixed) if fixed else None,
            reason=why_infeasible(problem, self.fixed, self.clock.poll) if impossible else None,
        )
