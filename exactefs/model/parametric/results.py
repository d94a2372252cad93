"""What `solve`, `verify` and `compare` return for an instance with a parameter."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Literal, NamedTuple, TypeVar

from exactefs.model.contract import from_indexed
from exactefs.model.errors import InputError
from exactefs.model.instance import first_best
from exactefs.model.numbers import Number, short_text
from exactefs.model.parametric.claims import ParametricClaim, PiecewiseClaim
from exactefs.model.parametric.instance import (
    ParametricInstance,
    parameter_of,
    parametric_problem,
    value_in,
)
from exactefs.model.parametric.spans import Span, interval_of
from exactefs.model.result import ByName, Result
from exactefs.model.solution import Solution
from exactefs.model.verdicts import Verdict, Verification
from proofs_check.algebra.signs import Interval
from proofs_check.algebra.univariate import Ratio
from proofs_check.contract import IndexedContract
from proofs_check.parametric.contract import ParametricContract
from proofs_check.parametric.formulas import formula_text

Shown = TypeVar("Shown")
Extended = Fraction | float  # the only floats are -inf and inf


class Optimum(NamedTuple):
    """A piece by position. Both parts are None where there is no fair contract."""

    interval: Interval
    terms: ParametricContract | None
    revenue: Ratio | None


@dataclass(frozen=True, repr=False)
class Piece:
    """One contract that is optimal on all of its `span`.

    `revenue` is a sympy expression, `allocation` maps tasks to owners, and `shares` and
    `subsidies` map tasks and agents to sympy expressions. Where no contract meets the condition
    and has the fixed owners, the revenue is None and the mappings are empty.
    """

    _optimum: Optimum
    _instance: ParametricInstance

    @property
    def span(self) -> Span:
        return Span(self._optimum.interval, parameter_of(self._instance))

    @property
    def allocation(self) -> Mapping[str, str]:
        instance, terms = self._instance, self._optimum.terms
        owners = [instance.agents[owner] for owner in terms.owners] if terms else []
        return ByName(dict(zip(instance.tasks, owners, strict=False)))

    @property
    def revenue(self) -> Any:
        return _formulas(self, parameter_of(self._instance).expression)[0]

    @property
    def shares(self) -> Mapping[str, Any]:
        return _formulas(self, parameter_of(self._instance).expression)[1]

    @property
    def subsidies(self) -> Mapping[str, Any]:
        return _formulas(self, parameter_of(self._instance).expression)[2]

    def __repr__(self) -> str:
        return f"Piece({str(self.span)!r}, revenue={piece_texts(self)[0]!r})"


def optimum_of(piece: Piece) -> Optimum:
    return piece._optimum


def piece_texts(piece: Piece) -> tuple[str | None, ByName[str], ByName[str]]:
    """The revenue, the shares and the subsidies, in the parser's language."""
    return _formulas(piece, lambda x: formula_text(x, parameter_of(piece._instance).name))


def _formulas(
    piece: Piece, show: Callable[[Ratio], Shown]
) -> tuple[Shown | None, ByName[Shown], ByName[Shown]]:
    instance, (_, terms, revenue) = piece._instance, piece._optimum
    if terms is None or revenue is None:
        return None, ByName({}), ByName({})
    shares = dict(zip(instance.tasks, map(show, terms.shares), strict=True))
    subsidies = dict(zip(instance.agents, map(show, terms.subsidies), strict=True))
    return show(revenue), ByName(shares), ByName(subsidies)


@dataclass(frozen=True, repr=False, kw_only=True)
class EndLimit(Result):
    """What the optimum tends to at an open end of the range. Each is a Fraction, or infinite."""

    at: Extended
    revenue: Extended
    price: Extended | None  # OPT over the revenue; None where the revenue is negative


@dataclass(frozen=True, repr=False, kw_only=True)
class PiecewiseSolution(Result):
    """The optimum for every value of the parameter, as `pieces` from left to right.

    The status is `optimal` once the whole range is proved, and `undecided` if a time limit left
    the spans in `uncovered`. It is `infeasible` if no value has a fair contract.
    """

    status: Literal["optimal", "infeasible", "undecided"]
    pieces: tuple[Piece, ...]
    uncovered: tuple[Span, ...]
    limits: tuple[EndLimit, ...]
    fairness: str
    epsilon: str | None
    budget: str | None
    fixed: Mapping[str, str] | None
    instance: ParametricInstance = field(repr=False)
    weights: Mapping[str, Fraction] | None = None  # None where all are 1

    @property
    def symbol(self) -> Any:
        """The parameter, as it stands in the sympy expressions."""
        return parameter_of(self.instance).symbol

    def at(self, value: Number) -> Solution:
        """The ordinary solution where the parameter has this `value`."""
        number = value_in(self.instance, value)
        piece = next((x for x in self.pieces if number in interval_of(x.span)), None)
        if piece is None:
            name = parameter_of(self.instance).name
            raise InputError(
                f"{name} = {short_text(number)} was not covered before the search ended."
            )
        problem = parametric_problem(self.instance, self.fairness, self.epsilon, self.budget)
        instance, (_, terms, revenue) = self.instance.at(number), optimum_of(piece)
        earned, contract = None if revenue is None else revenue.at(number), None
        if terms is not None:
            amounts = ([x.at(number) for x in part] for part in (terms.shares, terms.subsidies))
            contract = from_indexed(instance, IndexedContract(terms.owners, *amounts))
        return Solution(
            status="infeasible" if terms is None else "optimal",
            revenue=earned,
            bound=earned,
            contract=contract,
            fairness=self.fairness,
            epsilon=None if self.epsilon is None else problem.epsilon.at(number),
            budget=None if problem.budget is None else problem.budget.at(number),
            opt=first_best(instance),
            method="branch",
            instance=instance,
            fixed=self.fixed,
            weights=self.weights,
        )


@dataclass(frozen=True, repr=False, kw_only=True)
class Coverage(Result):
    """The state of a search over a range that is still running."""

    covered: Fraction  # the part of the range that is proved, from 0 to 1
    cells: int
    seconds: float
    fairness: str


@dataclass(frozen=True, repr=False, kw_only=True)
class PiecewiseVerification(Result):
    """A claim, held against the optimum at every value of the parameter."""

    verdict: Verdict  # optimal only if it is everywhere; otherwise as at the witness
    parts: tuple[tuple[Span, Verdict], ...]  # the whole range, from left to right
    fair: tuple[Span, ...] | None  # None if the claim has no contract
    optimal: tuple[Span, ...]
    witness: Fraction | None  # a value at which the claim fails, unless none is rational
    at_witness: Verification | None  # None too if the claim divides by zero there
    claim: ParametricClaim | PiecewiseClaim
    best: PiecewiseSolution


@dataclass(frozen=True, repr=False, kw_only=True)
class RatioLimits(Result):
    """At an open end of the range, what each notion's optimum over each other's tends to."""

    at: Extended
    ratios: Mapping[str, Mapping[str, Extended | None]]  # ratios["efs"]["ef"] is efs / ef


@dataclass(frozen=True, repr=False, kw_only=True)
class PiecewiseComparison(Result):
    """Each notion's optimum as a formula. That of `none` is OPT."""

    solutions: Mapping[str, PiecewiseSolution]
    limits: tuple[RatioLimits, ...]
    instance: ParametricInstance = field(repr=False)
