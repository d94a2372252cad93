"""What a search is after, and how it scores an instance."""

from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Literal

from exactefs.explore.conjectures.drafts import ONE, ZERO, Draft, to_instance
from exactefs.explore.language import NO_VALUE, InstanceFormula, read_formula
from exactefs.explore.margins import Judgement
from exactefs.explore.quantities import OPT, Quantities, Quantity
from exactefs.language.reals import Real, approximate
from exactefs.model import limits
from exactefs.model.errors import InputError
from exactefs.model.fairness import Fairness
from exactefs.model.instance import Instance, UnprofitableError
from exactefs.model.numbers import to_fraction
from exactefs.model.result import ByName
from exactefs.system.clock import Stopped
from proofs_check.algebra.evaluation import Undefined
from proofs_check.algebra.syntax import Expression
from proofs_check.contract import IndexedContract

Function = Callable[[Instance], object]
Subject = InstanceFormula | Function
Kind = Literal["undefined", "excluded", "scored", "counterexample"]

_TIERS = {"undefined": 0, "excluded": 1, "scored": 3, "counterexample": 4}
_TIE_TIER = 2
_NEAR_TIE = -Fraction(1, 10**12)


@dataclass(frozen=True)
class Trial:
    draft: Draft
    kind: Kind
    score: Fraction = ZERO  # higher is better, within a kind
    known: Mapping[Quantity, Fraction] = field(default_factory=dict)
    contracts: Mapping[Fairness, IndexedContract] = field(default_factory=dict)
    reason: str = ""  # why it is undefined
    rounded: bool = False  # the score stands for a value that is no fraction

    def quantities(self, stop: Callable[[], bool]) -> Quantities:
        """As judging left them, so that nothing is solved again."""
        quantities = Quantities(to_instance(self.draft), stop)
        quantities.known.update(self.known)
        quantities.optima.found.update(self.contracts)
        return quantities

    def rank(self, shun_ties: bool = False) -> tuple[int, Fraction]:
        """Where fairness is free, most quantities tie. That plateau would trap every climb.

        So would its edge, which a climb can near for ever, with ever longer numbers.
        """
        tied = shun_ties and self.kind == "scored" and _NEAR_TIE < self.score <= 0
        return _TIE_TIER if tied else _TIERS[self.kind], self.score


@dataclass(frozen=True)
class Target:
    """To falsify `subject`, or to maximise it, among the instances that meet `where`."""

    subject: Subject
    refuting: bool
    where: Subject | None = None

    @property
    def text(self) -> str:
        return describe_subject(self.subject)

    def at_most(self, bound: Fraction) -> "Target":
        """The conjecture that the expression never passes the bound."""
        if not isinstance(self.subject, InstanceFormula):
            return self
        tree = Expression("<=", (self.subject.tree, Expression("number", value=bound)))
        return Target(replace(self.subject, tree=tree), True, self.where)

    def at(self, parameters: Mapping[str, Fraction]) -> "Target":
        """With these values for a family's parameters."""

        def fixed(part: Subject) -> Subject:
            return part if callable(part) else replace(part, parameters=parameters)

        return Target(fixed(self.subject), self.refuting, self.where and fixed(self.where))

    def named(self, quantities: Quantities) -> dict[str, Quantity]:
        """Each quantity that the formulas name, and each budget that a range has run through."""
        formulas = [x for x in (self.subject, self.where) if isinstance(x, InstanceFormula)]
        named = dict(pair for formula in formulas for pair in formula.named(quantities))
        varying = (x for x in quantities.known if x.amount is not None and x not in named.values())
        return named | {quantity.label: quantity for quantity in varying}

    def measured(
        self, trial: Trial, stop: Callable[[], bool]
    ) -> tuple[Instance, ByName[Fraction], list[Quantity]]:
        """The trial's instance, the checked value of each quantity named, and those quantities."""
        quantities, values, proved = trial.quantities(stop), {}, []
        for label, quantity in self.named(quantities).items():
            with suppress(Stopped):  # only where the verdict did not depend on it
                values[label] = quantities[quantity]
                proved.append(quantity)
        quantities.optima.check()
        return quantities.instance, ByName(values), proved

    def judge(self, draft: Draft, stop: Callable[[], bool] | None = None) -> Trial:
        """Raises `Stopped` if `stop` cuts a solver short: an unproved value is never scored."""
        quantities = Quantities(to_instance(draft), stop)
        try:
            kind, value = self._score(quantities)
            score = approximate(value)
        except NO_VALUE as error:
            return Trial(draft, "undefined", reason=str(error))
        known, contracts = quantities.known, quantities.optima.found
        return Trial(draft, kind, score, known, contracts, rounded=score is not value)

    def _score(self, quantities: Quantities) -> tuple[Kind, Real]:
        if self.where is not None and not (verdict := _verdict(self.where, quantities)).holds:
            return "excluded", -verdict.distance
        if not self.refuting:
            return "scored", _value(self.subject, quantities)
        verdict = _verdict(self.subject, quantities)
        if not verdict.holds:
            return "counterexample", ZERO
        if isinstance(self.subject, InstanceFormula):
            return "scored", -verdict.distance
        # A function has no margin, so head for the instances in which fairness is dear.
        opt = quantities[OPT]
        return "scored", -quantities[Quantity("per_task")] / opt if opt else -ONE


def to_target(
    subject: str | Function,
    place: str,
    where: str | Function | None,
    refuting: bool,
    parameters: Collection[str] = (),
) -> Target:
    def read(given: str | Function, place: str, condition: bool) -> Subject:
        if callable(given):
            return given
        return read_formula(given, place, condition=condition, parameters=parameters)

    sought = read(subject, place, refuting)
    return Target(sought, refuting, None if where is None else read(where, "where", True))


def describe_subject(subject: Subject) -> str:
    if isinstance(subject, InstanceFormula):
        return subject.label
    return getattr(subject, "__name__", type(subject).__name__)


def _verdict(subject: Subject, quantities: Quantities) -> Judgement:
    if isinstance(subject, InstanceFormula):
        return subject.verdict(quantities)
    return Judgement(bool(_call(subject, quantities.instance)), ONE)


def _value(subject: Subject, quantities: Quantities) -> Real:
    if isinstance(subject, InstanceFormula):
        return subject.value(quantities)
    answer = _call(subject, quantities.instance)
    return to_fraction(answer, describe_subject(subject), limits.RESULT_DIGITS)


def _call(function: Function, instance: Instance) -> object:
    try:
        answer = function(instance)
    except ZeroDivisionError:
        raise Undefined("division by zero.") from None
    except UnprofitableError:
        raise Undefined("the function met a task that nobody can do at a profit.") from None
    if answer is None:
        raise InputError(f"{describe_subject(function)} returned None. Is a `return` missing?")
    return answer
