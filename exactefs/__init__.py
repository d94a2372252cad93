"""Exact optima of envy-free contracts with subsidies, with proofs."""

from importlib import import_module
from typing import TYPE_CHECKING

from exactefs.comparison import compare
from exactefs.explanation import explain
from exactefs.model.comparisons import Comparison, Explanation
from exactefs.model.contract import Claim, Contract
from exactefs.model.errors import InexactFloatWarning, InputError, LimitError
from exactefs.model.instance import Instance
from exactefs.model.solution import Solution
from exactefs.model.verdicts import Verification
from exactefs.solvers.solve import solve
from exactefs.verification import verify

# These load on first use, so that solving a small instance does not wait for them.
_ON_DEMAND = {
    "export": "files.models.export",
    "plot": "report.pictures",
    "read_allocation": "files.claims",
    "write_solution": "files.solutions",
    "read_claim": "files.claims",
    "read_instance": "files.instances",
    "write_instance": "files.instances",
    "refute": "explore.counterexamples",
    "worst": "explore.counterexamples",
    "sweep": "explore.sweeps",
}

if TYPE_CHECKING:
    from exactefs.explore.counterexamples import refute, worst
    from exactefs.explore.sweeps import sweep
    from exactefs.files.claims import read_allocation, read_claim
    from exactefs.files.instances import read_instance, write_instance
    from exactefs.files.models.export import export
    from exactefs.files.solutions import write_solution
    from exactefs.report.pictures import plot
else:

    def __getattr__(name: str) -> object:
        if name not in _ON_DEMAND:
            raise AttributeError(f"module 'exactefs' has no attribute {name!r}")
        return getattr(import_module(f"exactefs.{_ON_DEMAND[name]}"), name)

    def __dir__() -> list[str]:
        return __all__


__all__ = [
    "Claim",
    "Comparison",
    "Contract",
    "Explanation",
    "InexactFloatWarning",
    "InputError",
    "Instance",
    "LimitError",
    "Solution",
    "Verification",
    "compare",
    "explain",
    "export",
    "plot",
    "read_allocation",
    "read_claim",
    "read_instance",
    "refute",
    "solve",
    "sweep",
    "verify",
    "worst",
    "write_instance",
    "write_solution",
]
