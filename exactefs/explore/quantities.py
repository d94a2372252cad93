"""The numbers that a conjecture can speak of, each computed on first use."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from exactefs.explore.optima import Optima
from exactefs.model.fairness import NOTIONS, Fairness
from exactefs.model.instance import Instance
from exactefs.model.numbers import exact_text
from exactefs.solvers.preference import LARGEST_WELFARE, LEAST_SUBSIDY

OPTIMA = {
    name.replace("-", "_") if notion.compares else "opt": notion for name, notion in NOTIONS.items()
}
BUDGETED = "efs_budget"
OPTIMA[BUDGETED] = OPTIMA["efs"]
# What the one argument of a name is, where it takes one.
AMOUNTS = {name: "tolerance" for name, x in OPTIMA.items() if x.epsilon is not None}
AMOUNTS[BUDGETED] = "budget"
METHODS = {"approximate": "approximate", "per_task": "per-task", "min_wage": "min-wage"}
PREFERENCES = {"subsidy": LEAST_SUBSIDY, "welfare": LARGEST_WELFARE}
NAMES = (*OPTIMA, *METHODS, *PREFERENCES, "price", "n", "m")


class Quantity(NamedTuple):
    name: str
    amount: Fraction | None = None  # for one of the `AMOUNTS`

    @property
    def label(self) -> str:
        return self.name if self.amount is None else f"{self.name}({exact_text(self.amount)})"

    @property
    def notion(self) -> Fairness:
        """For one of the `OPTIMA`."""
        notion = OPTIMA[self.name]
        if notion.epsilon is not None:
            return replace(notion, epsilon=self.amount)
        return notion if self.amount is None else replace(notion, budget=self.amount)


OPT, EFS = Quantity("opt"), Quantity("efs")


class Quantities:
    """The exact quantities of one instance. Raises `Stopped` in place of an unproved one."""

    def __init__(
        self,
        instance: Instance,
        stop: Callable[[], bool] | None = None,
        gap: Fraction | None = None,
    ) -> None:
        self.instance, self.optima = instance, Optima(instance, stop, gap)
        self.known: dict[Quantity, Fraction] = {}

    def __getitem__(self, quantity: Quantity) -> Fraction:
        if quantity not in self.known:
            self.known[quantity] = self._compute(quantity)
        return self.known[quantity]

    def _compute(self, quantity: Quantity) -> Fraction:
        match quantity.name:
            case "n":
                return Fraction(len(self.instance.agents))
            case "m":
                return Fraction(len(self.instance.tasks))
            case "price":  # the EFS optimum is 0 only where OPT is
                return self[OPT] / self[EFS] if self[OPT] else Fraction(1)
            case "subsidy":
                return sum(self.optima.preferred(LEAST_SUBSIDY).subsidies, Fraction(0))
            case "welfare":
                terms = self.optima.preferred(LARGEST_WELFARE)
                return LARGEST_WELFARE.score(self.optima.problem, terms)
            case name if name in METHODS:
                return self.optima.method_revenue(METHODS[name])
        return self.optima.revenue(quantity.notion)
