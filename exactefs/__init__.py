"""Exact optima of envy-free contracts with subsidies, with proofs."""

from exactefs.comparison import compare
from exactefs.explanation import explain
from exactefs.model.contract import Claim, Contract
from exactefs.model.errors import InexactFloatWarning, InputError, LimitError
from exactefs.model.instance import Instance
from exactefs.model.solution import Solution
from exactefs.solvers.solve import solve
from exactefs.verification import verify

__all__ = [
    "Claim",
    "Contract",
    "InexactFloatWarning",
    "InputError",
    "Instance",
    "LimitError",
    "Solution",
    "compare",
    "explain",
    "solve",
    "verify",
]
