"""Exact optima of envy-free contracts with subsidies, with proofs."""

from importlib import import_module
from typing import TYPE_CHECKING

# Each name loads on first use, so that a command waits only for what it needs.
_HOMES = {
    "comparison": ["compare"],
    "explanation": ["explain"],
    "explore.conjectures.counterexamples": ["refute", "worst"],
    "explore.findings": ["Refutation", "Sweep", "WorstCase"],
    "explore.sweeps.running": ["sweep"],
    "files.claims": ["read_allocation", "read_claim"],
    "files.instances": ["read_instance", "write_instance"],
    "files.exports.export": ["export"],
    "files.solutions": ["write_solution"],
    "model.comparisons": ["Comparison", "Explanation"],
    "model.contract": ["Claim", "Contract"],
    "model.errors": ["InexactFloatWarning", "InputError", "LimitError"],
    "model.instance": ["Instance"],
    "model.solution": ["Solution"],
    "model.verdicts": ["Verification"],
    "report.pictures": ["plot"],
    "solvers.solve": ["solve"],
    "verification": ["verify"],
}

if TYPE_CHECKING:
    from exactefs.comparison import compare
    from exactefs.explanation import explain
    from exactefs.explore.conjectures.counterexamples import refute, worst
    from exactefs.explore.findings import Refutation, Sweep, WorstCase
    from exactefs.explore.sweeps.running import sweep
    from exactefs.files.claims import read_allocation, read_claim
    from exactefs.files.exports.export import export
    from exactefs.files.instances import read_instance, write_instance
    from exactefs.files.solutions import write_solution
    from exactefs.model.comparisons import Comparison, Explanation
    from exactefs.model.contract import Claim, Contract
    from exactefs.model.errors import InexactFloatWarning, InputError, LimitError
    from exactefs.model.instance import Instance
    from exactefs.model.solution import Solution
    from exactefs.model.verdicts import Verification
    from exactefs.report.pictures import plot
    from exactefs.solvers.solve import solve
    from exactefs.verification import verify
else:

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names:
                globals()[name] = getattr(import_module(f"exactefs.{home}"), name)
                return globals()[name]
        raise AttributeError(f"module 'exactefs' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


__all__ = [
    "Claim",
    "Comparison",
    "Contract",
    "Explanation",
    "InexactFloatWarning",
    "InputError",
    "Instance",
    "LimitError",
    "Refutation",
    "Solution",
    "Sweep",
    "Verification",
    "WorstCase",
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
