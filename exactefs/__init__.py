"""Exact optima of envy-free contracts with subsidies, with proofs."""

from exactefs.model.contract import Claim, Contract
from exactefs.model.errors import InexactFloatWarning, InputError, LimitError
from exactefs.model.instance import Instance
from exactefs.model.solution import Solution

__all__ = [
    "Claim",
    "Contract",
    "InexactFloatWarning",
    "InputError",
    "Instance",
    "LimitError",
    "Solution",
]
