"""`verify` on a range: where a claim is fair, where it is optimal, and where it fails."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from fractions import Fraction
from itertools import count
from typing import Any

from exactefs.model.contract import Claim, Contract, to_indexed
from exactefs.model.errors import quoted
from exactefs.model.fairness import notion_name
from exactefs.model.parametric.claims import ParametricClaim, PiecewiseClaim, ordinary_claim
from exactefs.model.parametric.effort import polling
from exactefs.model.parametric.formulas import Written
from exactefs.model.parametric.instance import (
    ParametricInstance,
    parameter_of,
    parametric_problem,
    profitable_throughout,
    values_of,
)
from exactefs.model.parametric.results import (
    PiecewiseSolution,
    PiecewiseVerification,
    optimum_of,
    piece_texts,
)
from exactefs.model.parametric.roots import plain_ends
from exactefs.model.parametric.spans import Span, plain_value, union, without
from exactefs.model.solution import Solution
from exactefs.model.verdicts import Verdict, Verification
from exactefs.solvers.parametric.covering import solve_range, with_grace
from exactefs.system.clock import Clock, Stopped
from proofs_check.algebra.signs import Interval
from proofs_check.algebra.univariate import Ratio
from proofs_check.parametric.contract import (
    ParametricContract,
    ParametricProblem,
    breached_parts,
    revenue,
)
from proofs_check.parametric.formulas import negative_parts

FAILURES: tuple[Verdict, ...] = ("infeasible", "wrong-revenue", "unattainable", "suboptimal")


def verify_range(
    instance: ParametricInstance,
    claim: Any,
    fairness: str | None,
    verify_at: Callable[..., Verification],
    *,
    epsilon: Any = None,
    budget: Any = None,
    weights: Any = None,
    drop_unprofitable: bool = False,
    time_limit: float | None = None,
    stop: Callable[[], bool] | None = None,
    **options: Any,
) -> PiecewiseVerification:
    """`verify_at` is the ordinary `verify`, which explains the failure at one value."""
    clock, claim = Clock(time_limit, stop), _as_claim(claim)
    instance = profitable_throughout(instance, drop_unprofitable)
    name, values = notion_name(fairness or claim.fairness or "efs"), values_of(instance)
    if claim.fairness is None or notion_name(claim.fairness) == name:
        epsilon = claim.epsilon if epsilon is None else epsilon
        budget = claim.budget if budget is None else budget
        weights = claim.weights if weights is None else weights
    problem = parametric_problem(instance, name, epsilon, budget, weights)
    asked = {"epsilon": epsilon, "budget": budget, "weights": problem.weights}
    given = claim.parts if isinstance(claim, PiecewiseClaim) else [(values, claim)]
    claims = [_Claimed(instance, problem, x, part & values) for part, x in given if part & values]
    best = solve_range(instance, name, **asked, time_limit=clock.remaining(), stop=stop, **options)

    findings: list[tuple[Verdict, Interval]] = []
    with suppress(Stopped), polling(with_grace(clock)):
        findings += ((verdict, plain_ends(x)) for y in claims for verdict, x in y.findings(best))
    where: dict[Verdict, list[Interval]] = {}
    for verdict in (*FAILURES, "optimal", "undecided"):  # the first that applies is the verdict
        taken = [part for parts in where.values() for part in parts]
        found = [values] if verdict == "undecided" else [x for v, x in findings if v == verdict]
        where[verdict] = [plain_ends(x) for part in union(found) for x in without(part, taken)]
    failing = [verdict for verdict in FAILURES if where[verdict]]
    plain = {verdict: plain_value(where[verdict]) for verdict in failing}
    failing.sort(key=lambda verdict: plain[verdict] is None)
    witness, at_witness = plain[failing[0]] if failing else None, None
    if witness is not None and all(x.has_value(witness) for x in claims if witness in x.interval):
        there = ordinary_claim(claim, parameter_of(instance), witness)
        at_witness = verify_at(
            instance.at(witness),
            Claim(there.revenue, there.contract),
            name,
            epsilon=None if epsilon is None else problem.epsilon.at(witness),
            budget=None if problem.budget is None else problem.budget.at(witness),
            weights=problem.weights,
            time_limit=clock.remaining(),
            stop=stop,
        )

    def span(part: Interval) -> Span:
        return Span(part, parameter_of(instance))

    contracts = union(x.interval for x in claims if x.terms is not None)
    fair = [x for part in contracts for x in without(part, where["infeasible"])]
    parts = sorted(((x, v) for v, found in where.items() for x in found), key=lambda x: x[0].start)
    return PiecewiseVerification(
        verdict=failing[0] if failing else "undecided" if where["undecided"] else "optimal",
        parts=tuple((span(part), verdict) for part, verdict in parts),
        fair=tuple(map(span, fair)) if contracts else None,
        optimal=tuple(map(span, where["optimal"])),
        witness=witness,
        at_witness=at_witness,
        claim=claim,
        best=best,
    )


def _as_claim(claim: Any) -> ParametricClaim | PiecewiseClaim:
    if isinstance(claim, ParametricClaim | PiecewiseClaim):
        return claim
    if isinstance(claim, PiecewiseSolution):
        texts = ((piece, *piece_texts(piece)) for piece in claim.pieces if piece.allocation)
        parts = tuple(
            (
                optimum_of(piece).interval,
                ParametricClaim(earned, allocation=piece.allocation, shares=shares, subsidies=paid),
            )
            for piece, earned, shares, paid in texts
        )
        return PiecewiseClaim(parts, claim.fairness, claim.epsilon, claim.budget, claim.weights)
    if isinstance(claim, Contract):
        claim = Claim(contract=claim)
    if not isinstance(claim, Claim | Solution):
        return ParametricClaim(claim)
    notion = {key: getattr(claim, key) for key in ("fairness", "epsilon", "budget", "weights")}
    return ParametricClaim(
        claim.revenue, **(vars(claim.contract) if claim.contract else {}), **notion
    )


class _Claimed:
    """A claim on one interval, read as formulas in the instance's parameter."""

    def __init__(
        self,
        instance: ParametricInstance,
        problem: ParametricProblem,
        claim: ParametricClaim,
        interval: Interval,
    ) -> None:
        def read(text: str, place: str) -> Written:
            return parameter_of(instance).read(text, place, claimed=True)

        def read_all(texts: Mapping[str, str] | None, place: str) -> dict[str, Written]:
            return {name: read(x, f"{place}, {quoted(name)}") for name, x in (texts or {}).items()}

        self.problem, self.interval, self.terms = problem, interval, None
        self.revenue = None if claim.revenue is None else read(claim.revenue, "revenue")
        parts = read_all(claim.shares, "shares"), read_all(claim.subsidies, "subsidies")
        self.amounts = amounts = [x for part in parts for x in part.values()]
        if claim.allocation is not None:
            # Numbers stand for the formulas, so that names are matched as in any other contract.
            formulas, numbers = [Ratio(()), *(x.formula for x in amounts)], count(1)
            numbered = Contract(claim.allocation, *({x: next(numbers) for x in y} for y in parts))
            owners, shares, subsidies = to_indexed(instance, numbered)
            self.terms = ParametricContract(
                owners, [formulas[int(x)] for x in shares], [formulas[int(x)] for x in subsidies]
            )

    def has_value(self, value: Fraction) -> bool:
        return all(x.has_value(value) for x in (*self.amounts, *filter(None, [self.revenue])))

    def findings(self, best: PiecewiseSolution) -> Iterator[tuple[Verdict, Interval]]:
        """Verdicts on parts that may overlap. The gravest counts.

        On each part it comes first, so what has been given holds if the rest is cut off.
        """
        stated = self.revenue.formula if self.revenue else None
        unfair = [part for amount in self.amounts for part in amount.undefined(self.interval)]
        unstated = self.revenue.undefined(self.interval) if self.revenue else []
        earned = stated
        if self.terms is not None:
            unfair += breached_parts(self.problem, self.terms, self.interval)
            earned = revenue(self.problem, self.terms)
        yield from (("infeasible", part) for part in unfair)
        yield from (
            ("unattainable" if self.terms is None else "wrong-revenue", x) for x in unstated
        )
        assert earned is not None
        for part in without(self.interval, unfair + unstated):
            for gap in () if stated is None else (stated - earned, earned - stated):
                yield from (("wrong-revenue", x) for x in negative_parts(gap, part))
            for interval, _, optimum in map(optimum_of, best.pieces):
                if not (both := part & interval):
                    continue
                if optimum is None:  # there is no fair contract, so this is a revenue alone
                    yield "unattainable", both
                else:
                    yield from (("suboptimal", x) for x in negative_parts(earned - optimum, both))
                    yield from (("unattainable", x) for x in negative_parts(optimum - earned, both))
                    yield "optimal", both
