"""Every result as blocks for people. Other modules register theirs."""

from functools import singledispatch

from exactefs.documents.forms import handles
from exactefs.model.comparisons import AgentView, Comparison, Explanation
from exactefs.model.contract import Claim, Contract
from exactefs.model.instance import Instance
from exactefs.model.solution import Solution
from exactefs.model.verdicts import Verification
from exactefs.report import comparisons, explanations, instances, solutions, verifications
from exactefs.report.layout.blocks import Block

_MODULES = ("describe", "proofs", "piecewise", "claims", "paper", "explore")


@singledispatch
def describe(result: object) -> list[Block]:
    if has_blocks(result):
        return describe(result)
    raise TypeError(f"a {type(result).__name__} has no tables")


def has_blocks(result: object) -> bool:
    return handles(describe, result, "exactefs.report", _MODULES)


describe.register(Instance, instances.instance_blocks)
describe.register(Contract, solutions.bare_contract_blocks)
describe.register(Claim, verifications.claim_blocks)
describe.register(Solution, solutions.solution_blocks)
describe.register(Verification, verifications.verification_blocks)
describe.register(Comparison, comparisons.comparison_blocks)
describe.register(Explanation, explanations.explanation_blocks)
describe.register(AgentView, explanations.view_blocks)
