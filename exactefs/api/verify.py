"""A claim, held against the exact optimum."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any, overload

from exactefs.api.kinds import has_parameter
from exactefs.model.contract import Claim, Contract, to_indexed
from exactefs.model.errors import InputError
from exactefs.model.fairness import Fairness, to_fairness
from exactefs.model.instance import Instance, expected_rewards, profitable
from exactefs.model.numbers import Number, decimal_text, short_text
from exactefs.model.result import ByName
from exactefs.model.solution import Progress, Solution
from exactefs.model.verdicts import Verdict, Verification, Violation
from exactefs.solvers.driver import Run
from exactefs.solvers.envy import Cycle, Views
from exactefs.solvers.problem import SolverProblem
from exactefs.system.clock import Clock, Stopped
from exactefs.system.output import StrPath, require_writable
from proofs_check import contract as checker
from proofs_check.contract import Breach, IndexedContract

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
    time_limit: float | None = None,
    certificate: StrPath | None = None,
    drop_unprofitable: bool = False,
    checked: Callable[[Verification], None] | None = None,
    progress: Callable[[Progress], None] | None = None,
    stop: Callable[[], bool] | None = None,
) -> "Verification | PiecewiseVerification":
    """Decide whether a revenue, a contract or both are optimal, and show why not.

    `claim` is a revenue, a `Contract`, a `Claim` or a `Solution`, for the agents and tasks of
    `instance`; `drop_unprofitable` leaves out a task that nobody can do at a profit. `fairness`
    is the notion, `epsilon` the tolerance of eps-ef, and `budget` the most that efs may pay in
    subsidies. Each is the claim's own unless it is given, and the notion is otherwise efs.

    `checked` receives all that is known before the search starts, and `progress` a `Progress`
    about twice a second. `certificate` is a file to write the proof of the optimum to. The search
    ends after `time_limit` seconds, or once `stop()` is true. A claim that is wrong by more than
    rounding gets a short search only, unless a time limit or a certificate is asked for.

    A `ParametricInstance` gives a `PiecewiseVerification`, without a call of `checked`. The claim,
    `epsilon` and `budget` may then be formulas in the parameter.
    """
    if has_parameter(instance):
        from exactefs.solvers.parametric.claims import verify_range

        return verify_range(
            instance, claim, fairness, verify, epsilon=epsilon, budget=budget,
            time_limit=time_limit, certificate=certificate, drop_unprofitable=drop_unprofitable,
            progress=progress, stop=stop,
        )  # fmt: skip
    clock = Clock(time_limit, stop)
    claim = _as_claim(claim)
    problem = SolverProblem(
        profitable(instance, drop_unprofitable), _notion(claim, fairness, epsilon, budget)
    )
    terms = None if claim.contract is None else to_indexed(problem.instance, claim.contract)
    if certificate is not None:
        require_writable(certificate)
    result = _before_search(problem.watched(clock.poll), claim, terms)
    if checked is not None:
        checked(result)
    plainly_wrong = result.verdict != "undecided" and not result.rounding
    if plainly_wrong and time_limit is None and certificate is None:
        clock = Clock(SECONDS_IF_PLAINLY_WRONG, stop)

    known = [terms] if terms is not None and not result.violations else []
    repair = None
    if terms is not None and not (problem.long and clock.expired()):
        repair = Run(problem, clock, dict(enumerate(terms.owners)), known).automatic()
        if repair.contract is not None:
            known = [*known, to_indexed(problem.instance, repair.contract)]
    best = Run(problem, clock, known=known, certificate=certificate, progress=progress).automatic()
    return _after_search(result, best, repair)


def _as_claim(claim: Claim | Contract | Solution | Number) -> Claim:
    if isinstance(claim, Claim):
        return claim
    if isinstance(claim, Contract):
        return Claim(contract=claim)
    if isinstance(claim, Solution):
        return Claim(claim.revenue, claim.contract, claim.fairness, claim.epsilon, claim.budget)
    if isinstance(claim, dict):
        raise InputError("claim: expected a number, a Contract, a Claim or a Solution.")
    return Claim(revenue=claim)


def _notion(
    claim: Claim, fairness: str | None, epsilon: Number | None, budget: Number | None
) -> Fairness:
    name = fairness or claim.fairness or "efs"
    if claim.fairness in (name, None):
        epsilon = claim.epsilon if epsilon is None else epsilon
        budget = claim.budget if budget is None else budget
    return to_fairness(name, epsilon, budget)


def _is_rounding(instance: Instance, error: Fraction) -> bool:
    return 0 < abs(error) <= ROUNDING * max(Fraction(1), *instance.reward)


def _before_search(
    problem: SolverProblem, claim: Claim, terms: IndexedContract | None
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
        claim=claim,
        instance=instance,
    )
    if terms is None:
        return result
    breaches = list(checker.breaches(problem.statement(), terms))
    earned = checker.revenue(problem.statement(), terms)
    result = replace(result, revenue=earned)
    if breaches:
        result = replace(
            result,
            verdict="infeasible",
            violations=tuple(_violation(problem, terms, breach) for breach in breaches),
            rounding=all(_is_rounding(instance, breach.amount) for breach in breaches),
        )
    elif claim.revenue is not None and claim.revenue != earned:
        rounding = _is_rounding(instance, claim.revenue - earned)
        result = replace(result, verdict="wrong-revenue", rounding=rounding)
    if any(terms.subsidies) or any(breach.kind != "envy" for breach in breaches):
        return result
    try:
        cure = Views(problem, terms.owners, terms.shares).least_subsidies()
    except Stopped:  # only with very long numbers; the verdict does not need it
        return result
    if isinstance(cure, Cycle):
        names = tuple(instance.agents[agent] for agent in cure.agents)
        return replace(result, envy_cycle=names, envy_cycle_weight=cure.weight)
    return replace(result, least_subsidies=ByName(dict(zip(instance.agents, cure, strict=True))))


def _after_search(result: Verification, best: Solution, repair: Solution | None) -> Verification:
    claimed = result.claim.revenue if result.revenue is None else result.revenue
    assert claimed is not None and best.revenue is not None and best.bound is not None
    verdict: Verdict = result.verdict
    rounding = result.rounding
    if verdict == "undecided":
        if claimed < best.revenue:
            verdict = "suboptimal"
        elif claimed > best.bound:
            verdict = "unattainable"
        elif best.status == "optimal":
            verdict = "optimal"
        rounding = best.status == "optimal" and _is_rounding(best.instance, claimed - best.revenue)
    allocation_optimal = None
    if repair is not None:
        if repair.bound is None or repair.bound < best.revenue:
            allocation_optimal = False
        elif repair.revenue == best.bound:
            allocation_optimal = True
    return replace(
        result,
        verdict=verdict,
        rounding=rounding,
        optimum=best.revenue if best.status == "optimal" else None,
        gap=None if result.violations else best.revenue - claimed,
        best=best,
        repair=repair,
        allocation_optimal=allocation_optimal,
    )


def _violation(problem: SolverProblem, terms: IndexedContract, breach: Breach) -> Violation:
    instance = problem.instance
    parts = _wording(problem, terms, breach)
    words = [part if isinstance(part, str) else short_text(part) for part in parts]
    if len(words[1]) > 9:
        words[1] += f" ({decimal_text(breach.amount)})"
    return Violation(
        kind=breach.kind,
        amount=breach.amount,
        agent=None if breach.agent is None else instance.agents[breach.agent],
        task=None if breach.task is None else instance.tasks[breach.task],
        rival=None if breach.rival is None else instance.agents[breach.rival],
        message="".join(words),
        parts=parts,
    )


def _wording(
    problem: SolverProblem, terms: IndexedContract, breach: Breach
) -> tuple[str | Fraction, ...]:
    """Words and numbers in turn. The first number is the amount of the breach."""
    instance, notion, amount = problem.instance, problem.notion.name, breach.amount
    if breach.agent is None:
        paid = sum(terms.subsidies, Fraction(0))
        return (
            *("The subsidies are over the budget by ", amount),
            *(": they total ", paid, ", and the budget is ", paid - amount, "."),
        )
    agent = instance.agents[breach.agent]
    if breach.rival is not None:
        rival = instance.agents[breach.rival]
        own, theirs = (
            _worth(instance, terms, breach.agent, j) for j in (breach.agent, breach.rival)
        )
        beyond = "" if notion in ("efs", "ef") else f" more than {notion} allows"
        return (
            *(f"{agent} envies {rival} by ", amount),
            *(f"{beyond}: its own tasks and subsidy are worth ", own),
            *(f" to it, {rival}'s are worth ", theirs, "."),
        )
    if breach.task is not None:
        task = instance.tasks[breach.task]
        if breach.kind == "effort":
            return (
                f"{agent} would not work on {task}: its expected pay is ",
                amount,
                " below its cost.",
            )
        side = "below 0" if terms.shares[breach.task] < 0 else "above 1"
        return f"The share of {task} is {side} by ", amount, "."
    if terms.subsidies[breach.agent] < 0:
        return f"{agent}'s subsidy is below 0 by ", amount, "."
    return f"{agent} has a subsidy of ", amount, f", and {notion} allows none."


def _worth(instance: Instance, terms: IndexedContract, viewer: int, holder: int) -> Fraction:
    """Unlike the solvers' views, this holds for shares above 1 too."""
    values, costs = expected_rewards(instance)[viewer], instance.cost[viewer]
    tasks = (task for task, owner in enumerate(terms.owners) if owner == holder)
    gains = (terms.shares[task] * values[task] - costs[task] for task in tasks)
    return sum((gain for gain in gains if gain > 0), terms.subsidies[holder])
