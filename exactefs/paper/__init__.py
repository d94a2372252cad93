"""The paper's algorithms and constructions, the audit of its results, and `prove`.

May use the solvers, the prover, files and the checkers; prints nothing.
"""

from exactefs.api.prove import prove
from exactefs.model.findings.paper import Audit, Correction, Finding, Round, Rounds
from exactefs.model.proofs import Proof
from exactefs.paper.algorithms import approximate, min_wage, per_task, rounds
from exactefs.paper.auditing.running import audit
from exactefs.paper.extremes import crowd, example, lower_bound, sharp
from exactefs.paper.families import generate
from exactefs.paper.partition import partition_gadget, read_partition, two_agents
from exactefs.paper.reduction import reduce_to_ef, to_ef_contract, to_efs_contract

__all__ = [
    "Audit",
    "Correction",
    "Finding",
    "Proof",
    "Round",
    "Rounds",
    "approximate",
    "audit",
    "crowd",
    "example",
    "generate",
    "lower_bound",
    "min_wage",
    "partition_gadget",
    "per_task",
    "prove",
    "read_partition",
    "reduce_to_ef",
    "rounds",
    "sharp",
    "to_ef_contract",
    "to_efs_contract",
    "two_agents",
]
