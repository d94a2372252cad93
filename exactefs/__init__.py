"""Exact optima of envy-free contracts with subsidies, with proofs.

The public names are in `__all__` here, in `exactefs.paper` and in `exactefs.strategies`.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from exactefs.moved import keep_old_paths

keep_old_paths()

# Each name loads on first use, so that a command waits only for what it needs.
_HOMES = {
    "api.compare": ["compare"],
    "api.explain": ["explain"],
    "api.prove": ["prove"],
    "api.solve": ["solve"],
    "api.verify": ["verify"],
    "explore.counterexamples": ["refute", "worst"],
    "model.findings.searches": ["ConjectureProof", "Refutation", "Sweep", "WorstCase"],
    "explore.sweeps.running": ["sweep"],
    "files.claims": ["read_allocation", "read_claim"],
    "files.instances": ["read_instance", "write_instance"],
    "files.exports.export": ["export"],
    "files.solutions": ["write_solution"],
    "manuscript.running": ["audit"],
    "model.comparisons": ["Comparison", "Explanation"],
    "model.contract": ["Claim", "Contract"],
    "model.errors": ["InexactFloatWarning", "InputError", "LimitError"],
    "model.findings.claims": ["BoundVerification", "ClaimsAudit"],
    "model.instance": ["Instance"],
    "model.parametric.claims": ["ParametricClaim"],
    "model.parametric.instance": ["ParametricInstance"],
    "model.parametric.results": [
        "PiecewiseComparison",
        "PiecewiseSolution",
        "PiecewiseVerification",
    ],
    "model.solution": ["Solution"],
    "model.verdicts": ["Verification"],
    "report.pictures": ["plot"],
}

if TYPE_CHECKING:
    from exactefs.api.compare import compare as compare
    from exactefs.api.explain import explain as explain
    from exactefs.api.prove import prove as prove
    from exactefs.api.solve import solve as solve
    from exactefs.api.verify import verify as verify
    from exactefs.explore.counterexamples import refute as refute, worst as worst
    from exactefs.explore.sweeps.running import sweep as sweep
    from exactefs.files.claims import read_allocation as read_allocation, read_claim as read_claim
    from exactefs.files.exports.export import export as export
    from exactefs.files.instances import (
        read_instance as read_instance,
        write_instance as write_instance,
    )
    from exactefs.files.solutions import write_solution as write_solution
    from exactefs.manuscript.running import audit as audit
    from exactefs.model.comparisons import Comparison as Comparison, Explanation as Explanation
    from exactefs.model.contract import Claim as Claim, Contract as Contract
    from exactefs.model.errors import (
        InexactFloatWarning as InexactFloatWarning,
        InputError as InputError,
        LimitError as LimitError,
    )
    from exactefs.model.findings.claims import (
        BoundVerification as BoundVerification,
        ClaimsAudit as ClaimsAudit,
    )
    from exactefs.model.findings.searches import (
        ConjectureProof as ConjectureProof,
        Refutation as Refutation,
        Sweep as Sweep,
        WorstCase as WorstCase,
    )
    from exactefs.model.instance import Instance as Instance
    from exactefs.model.parametric.claims import ParametricClaim as ParametricClaim
    from exactefs.model.parametric.instance import ParametricInstance as ParametricInstance
    from exactefs.model.parametric.results import (
        PiecewiseComparison as PiecewiseComparison,
        PiecewiseSolution as PiecewiseSolution,
        PiecewiseVerification as PiecewiseVerification,
    )
    from exactefs.model.solution import Solution as Solution
    from exactefs.model.verdicts import Verification as Verification
    from exactefs.report.pictures import plot as plot
else:

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names:
                globals()[name] = getattr(import_module(f"exactefs.{home}"), name)
                return globals()[name]
        raise AttributeError(f"module 'exactefs' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})

    __all__ = sorted(name for names in _HOMES.values() for name in names)
