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
    "opt": "none",
    "efs": "efs",
    "ef": "ef",
    "ef1": "ef1",
    "efx": "efx",
    "eps_ef": "eps-ef",
    "efs_budget": "efs",
}
METHODS = {"approximate": "approximate", "per_task": "per-task", "min_wage": "min-wage"}
PREFERENCES = {"subsidy": LEAST_SUBSIDY, "welfare": LARGEST_WELFARE}
NAMES = (*OPTIMA, *METHODS, *PREFERENCES, "price", "n", "m")


class Quantity(NamedTuple):
    name: str
    amount: Fraction | None = None  # the tolerance of eps_ef, or the budget of efs_budget

    @property
    def label(self) -> str:
        return self.name if self.amount is None else f"{self.name}({exact_text(self.amount)})"

    @property
    def notion(self) -> Fairness:
        """For one of the `OPTIMA`."""
        notion = NOTIONS[OPTIMA[self.name]]
        if self.amount is None:
            return notion
        if notion.subsidies:
            return replace(notion, budget=self.amount)
        return replace(notion, epsilon=self.amount)


OPT, EFS = Quantity("opt"), Quantity("efs")


class Quantities:
    """The exact quantities of one instance. Raises `Stopped` in place of an unproved one."""

    def __init__(self, instance: Instance, stop: Callable[[], bool] | None = None) -> None:
        self.instance, self.optima = instance, Optima(instance, stop)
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
