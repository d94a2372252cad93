"""A claim, held against the exact optimum."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any, overload

from exactefs.api.bounds import as_bound, verify_bound
from exactefs.api.kinds import has_parameter
from exactefs.api.violations import violation
from exactefs.model.arrays import in_order
from exactefs.model.contract import Claim, Contract, from_indexed, owner_numbers, to_indexed
from exactefs.model.errors import InputError
from exactefs.model.fairness import Fairness, notion_name, to_fairness
from exactefs.model.findings.claims import BoundVerification
from exactefs.model.instance import Instance, expected_rewards, profitable
from exactefs.model.numbers import Number
from exactefs.model.result import ByName
from exactefs.model.solution import Progress, Solution
from exactefs.model.verdicts import Verdict, Verification
from exactefs.solvers.driver import Run
from exactefs.solvers.envy import Cycle, Views
from exactefs.solvers.problem import SolverProblem
from exactefs.solvers.repair import repair
from exactefs.system.clock import Clock, Stopped
from exactefs.system.output import StrPath, require_writable
from proofs_check import contract as checker
from proofs_check.contract import IndexedContract

if TYPE_CHECKING:
    from exactefs.model.parametric.instance import ParametricInstance
    from exactefs.model.parametric.results import PiecewiseVerification

ROUNDING = Fraction(1, 10**5)  # of the largest reward, or of 1; it never changes a verdict
SECONDS_IF_PLAINLY_WRONG = 2


@overload
def verify(
    instance: "ParametricInstance", *more: Any, **options: Any
) -> "PiecewiseVerification": ...
@overload
def verify(
    instance: Instance,
    claim: Claim | Contract | Solution | Number,
    fairness: str | None = ...,
    *,
    epsilon: Number | None = ...,
    budget: Number | None = ...,
    weights: Any = ...,
    time_limit: float | None = ...,
    certificate: StrPath | None = ...,
    drop_unprofitable: bool = ...,
    checked: Callable[[Verification], None] | None = ...,
    progress: Callable[[Progress], None] | None = ...,
    stop: Callable[[], bool] | None = ...,
) -> Verification: ...
def verify(
    instance: "Instance | ParametricInstance",
    claim: Any,
    fairness: str | None = None,
    *,
    epsilon: Number | None = None,
    budget: Number | None = None,
    weights: Any = None,
    time_limit: float | None = None,
    certificate: StrPath | None = None,
    drop_unprofitable: bool = False,
    checked: Callable[[Verification], None] | None = None,
    progress: Callable[[Progress], None] | None = None,
    stop: Callable[[], bool] | None = None,
) -> "Verification | PiecewiseVerification | BoundVerification":
    """Decide whether a revenue, a contract or both are optimal, and show why not.

    `claim` is a revenue, a `Contract`, a `Claim` or a `Solution`, for the agents and tasks of
    `instance`; `drop_unprofitable` leaves out a task that nobody can do at a profit. `fairness`,
    `epsilon`, `budget` and `weights` are as in `solve`.
    Each is the claim's own unless it is given, and the notion is otherwise efs.

    `checked` receives all that is known before the search starts, and `progress` a `Progress`
    about twice a second. `certificate` is a file to write the proof of the optimum to. The search
    ends after `time_limit` seconds, or once `stop()` is true. A claim that is wrong by more than
    rounding gets a short search only, unless a time limit or a certificate is asked for.

    A `ParametricInstance` gives a `PiecewiseVerification`, without a call of `checked`. The claim,
    `epsilon` and `budget` may then be formulas in the parameter. A claim such as ">= 1/5" gives a
    `BoundVerification`.
    """
    if bound := as_bound(claim):
        return verify_bound(
            instance, *bound, fairness=fairness or "efs", epsilon=epsilon, budget=budget,
            weights=weights, time_limit=time_limit, certificate=certificate,
            drop_unprofitable=drop_unprofitable, progress=progress, stop=stop,
        )  # fmt: skip
    if has_parameter(instance):
        from exactefs.solvers.parametric.claims import verify_range

        return verify_range(
            instance, claim, fairness, verify, epsilon=epsilon, budget=budget, weights=weights,
            time_limit=time_limit, certificate=certificate, drop_unprofitable=drop_unprofitable,
            progress=progress, stop=stop,
        )  # fmt: skip
    clock = Clock(time_limit, stop)
    claim = _as_claim(claim)
    notion = claimed_notion(claim, instance.agents, fairness, epsilon, budget, weights)
    problem = SolverProblem(profitable(instance, drop_unprofitable), notion)
    contract = None if claim.contract is None else to_indexed(problem.instance, claim.contract)
    if certificate is not None:
        require_writable(certificate)
    result = _before_search(problem.watched(clock.poll), claim, contract)
    if checked is not None:
        checked(result)
    plainly_wrong = result.verdict != "undecided" and not result.rounding
    if plainly_wrong and time_limit is None and certificate is None:
        clock = Clock(SECONDS_IF_PLAINLY_WRONG, stop)

    known = [contract] if contract is not None and not result.violations else []
    same_owners = None
    if contract is not None and not (problem.long and clock.expired()):
        same_owners = Run(problem, clock, dict(enumerate(contract.owners)), known).automatic()
        found = (same_owners.contract, result.exchanged)
        known = [*known, *(to_indexed(problem.instance, each) for each in found if each)]
    best = Run(problem, clock, known=known, certificate=certificate, progress=progress).automatic()
    return _after_search(result, best, same_owners)


def _as_claim(claim: Claim | Contract | Solution | Number) -> Claim:
    if isinstance(claim, Claim):
        return claim
    if isinstance(claim, Contract):
        return Claim(contract=claim)
    if isinstance(claim, Solution):
        notion = claim.fairness, claim.epsilon, claim.budget, claim.weights
        return Claim(claim.revenue, claim.contract, *notion)
    if isinstance(claim, dict):
        raise InputError("claim: expected a number, a Contract, a Claim or a Solution.")
    return Claim(revenue=claim)


def claimed_notion(
    claim: Claim,
    agents: Sequence[str],
    fairness: str | None = None,
    epsilon: Number | None = None,
    budget: Number | None = None,
    weights: Any = None,
) -> Fairness:
    """The notion that is asked for, with the claim's own where nothing is given."""
    name = notion_name(fairness or claim.fairness or "efs")
    if claim.fairness is None or notion_name(claim.fairness) == name:
        epsilon = claim.epsilon if epsilon is None else epsilon
        budget = claim.budget if budget is None else budget
        weights = claim.weights if weights is None else weights
    return to_fairness(name, epsilon, budget, weights, agents)


def contract_for_owners(
    instance: Instance, allocation: Mapping[str, str], notion: Fairness, clock: Clock
) -> Contract:
    """What owners alone stand for: their best fair contract, or with none, each task's wage.

    It raises `Stopped` if the clock ends the search, since a lesser contract would be judged
    unfairly.
    """
    owners = owner_numbers(instance, allocation)
    in_order(dict(allocation), instance.tasks, "task", "allocation")
    best = Run(SolverProblem(instance, notion), clock, owners).automatic()
    if best.status not in ("optimal", "infeasible"):
        raise Stopped
    if best.contract is not None:
        return best.contract
    values = expected_rewards(instance)
    wages = (min(instance.cost[j][k] / (values[j][k] or 1), 1) for k, j in owners.items())
    return Contract(allocation, dict(zip(instance.tasks, wages, strict=True)))


def _is_rounding(instance: Instance, error: Fraction) -> bool:
    return 0 < abs(error) <= ROUNDING * max(Fraction(1), *instance.reward)


def _before_search(
    problem: SolverProblem, claim: Claim, contract: IndexedContract | None
) -> Verification:
    instance = problem.instance
    result = Verification(
        verdict="undecided",
        violations=(),
        revenue=None,
        rounding=False,
        fairness=problem.notion.name,
        epsilon=problem.notion.epsilon,
        budget=problem.budget,
        weights=problem.notion.weights_by_name(instance.agents),
        claim=claim,
        instance=instance,
    )
    if contract is None:
        return result
    breaches = list(checker.breaches(problem.statement(), contract))
    earned = checker.revenue(problem.statement(), contract)
    result = replace(result, revenue=earned)
    if breaches:
        errors = [breach.amount for breach in breaches]
        if claim.revenue is not None and claim.revenue != earned:
            errors.append(claim.revenue - earned)
        result = replace(
            result,
            verdict="infeasible",
            violations=tuple(violation(problem, contract, breach) for breach in breaches),
            rounding=all(_is_rounding(instance, error) for error in errors),
        )
    elif claim.revenue is not None and claim.revenue != earned:
        rounding = _is_rounding(instance, claim.revenue - earned)
        result = replace(result, verdict="wrong-revenue", rounding=rounding)
    with suppress(Stopped):  # only with very long numbers; the verdict needs neither
        speaks_of_envy = problem.notion.plain_envy or not problem.notion.compares
        only_envy = all(breach.kind == "envy" for breach in breaches)
        if speaks_of_envy and only_envy and not any(contract.subsidies):
            result = _with_least_subsidies(result, problem, contract)
        if breaches and problem.notion.plain_efs:
            result = _with_exchange(result, problem, contract)
    return result


def _with_least_subsidies(
    result: Verification, problem: SolverProblem, contract: IndexedContract
) -> Verification:
    agents, cure = (
        problem.instance.agents,
        Views(problem, contract.owners, contract.shares).least_subsidies(),
    )
    if isinstance(cure, Cycle):
        names = tuple(agents[agent] for agent in cure.agents)
        return replace(result, envy_cycle=names, envy_cycle_weight=cure.weight)
    return replace(result, least_subsidies=ByName(dict(zip(agents, cure, strict=True))))


def _with_exchange(
    result: Verification, problem: SolverProblem, contract: IndexedContract
) -> Verification:
    """The repair changes owners exactly where no subsidies fit the claimed ones."""
    shares = [min(max(share, Fraction(0)), Fraction(1)) for share in contract.shares]
    mended, statement = repair(problem, contract.owners, shares), problem.statement()
    if list(mended.owners) == list(contract.owners) or any(checker.breaches(statement, mended)):
        return result
    exchanged = from_indexed(problem.instance, mended)
    return replace(
        result, exchanged=exchanged, exchanged_revenue=checker.revenue(statement, mended)
    )


def _after_search(
    result: Verification, best: Solution, same_owners: Solution | None
) -> Verification:
    claimed = result.claim.revenue if result.revenue is None else result.revenue
    assert claimed is not None
    verdict: Verdict = result.verdict
    rounding, optimum = result.rounding, best.revenue if best.status == "optimal" else None
    if verdict == "undecided":
        if best.revenue is not None and claimed < best.revenue:
            verdict = "suboptimal"
        elif best.bound is None or claimed > best.bound:
            verdict = "unattainable"
        elif optimum is not None:
            verdict = "optimal"
        rounding = optimum is not None and _is_rounding(best.instance, claimed - optimum)
    allocation_optimal = None
    if same_owners is not None:
        if same_owners.bound is None or (
            best.revenue is not None and same_owners.bound < best.revenue
        ):
            allocation_optimal = False
        elif same_owners.revenue == best.bound:
            allocation_optimal = True
    return replace(
        result,
        verdict=verdict,
        rounding=rounding,
        optimum=optimum,
        gap=None if result.violations or best.revenue is None else best.revenue - claimed,
        best=best,
        repair=same_owners,
        allocation_optimal=allocation_optimal,
    )
