"""The numbers that a conjecture can speak of, each computed on first use."""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from exactefs.model.instance import Instance, first_best
from exactefs.model.numbers import exact_text
from exactefs.model.solution import Solution
from exactefs.solvers.solve import solve
from exactefs.system.clock import Stopped
from exactefs.system.output import StrPath

OPTIMA = {"opt": "none", "efs": "efs", "ef": "ef", "ef1": "ef1", "efx": "efx", "eps_ef": "eps-ef"}
METHODS = {"approximate": "approximate", "per_task": "per-task", "min_wage": "min-wage"}
NAMES = (*OPTIMA, *METHODS, "price", "n", "m")


class Quantity(NamedTuple):
    name: str
    epsilon: Fraction | None = None

    @property
    def label(self) -> str:
        return self.name if self.epsilon is None else f"{self.name}({exact_text(self.epsilon)})"


OPT, EFS = Quantity("opt"), Quantity("efs")


def solution(
    instance: Instance,
    quantity: Quantity,
    stop: Callable[[], bool] | None = None,
    certificate: StrPath | None = None,
) -> Solution:
    """The contract behind an optimum or a method. Raises `Stopped` in place of an unproved one."""
    if quantity.name in METHODS:
        return solve(instance, method=METHODS[quantity.name])
    fairness = OPTIMA[quantity.name]
    found = solve(instance, fairness, epsilon=quantity.epsilon, stop=stop, certificate=certificate)
    if found.status != "optimal":
        raise Stopped
    return found


class Quantities:
    """The exact quantities of one instance."""

    def __init__(self, instance: Instance, stop: Callable[[], bool] | None = None) -> None:
        self.instance, self.stop = instance, stop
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
            case "opt":
                return first_best(self.instance)
            case "price":  # the EFS optimum is 0 only where OPT is
                return self[OPT] / self[EFS] if self[OPT] else Fraction(1)
        revenue = solution(self.instance, quantity, self.stop).revenue
        assert revenue is not None  # with no owner fixed, a contract always exists
        return revenue
