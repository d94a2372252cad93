"""Every result as blocks for people and as JSON for programs. Other modules register theirs."""

from functools import singledispatch
from importlib import import_module
from typing import Any

from exactefs.model.comparisons import AgentView, Comparison, Explanation
from exactefs.model.contract import Claim, Contract
from exactefs.model.instance import Instance
from exactefs.model.solution import Solution
from exactefs.model.verdicts import Verification
from exactefs.report import comparisons, explanations, instances, solutions, verifications
from exactefs.report.blocks import Block

_LOADED_ON_USE = {
    "paper": "paper",
    "model.proofs": "paper",
    "explore": "explore",
    "model.parametric": "piecewise",
}


@singledispatch
def describe(result: object) -> list[Block]:
    if handles(describe, result):
        return describe(result)
    raise TypeError(f"a {type(result).__name__} has no tables")


@singledispatch
def as_json(result: object) -> object:
    if handles(as_json, result):
        return as_json(result)
    raise TypeError(f"a {type(result).__name__} has no JSON form")


def handles(form: Any, result: object) -> bool:
    """Whether `describe` or `as_json` knows this result."""
    for package, forms in _LOADED_ON_USE.items():
        if type(result).__module__.startswith(f"exactefs.{package}"):
            import_module(f"exactefs.report.{forms}")
    return form.dispatch(type(result)) is not form.dispatch(object)


describe.register(Instance, instances.instance_blocks)
describe.register(Contract, solutions.bare_contract_blocks)
describe.register(Claim, verifications.claim_blocks)
describe.register(Solution, solutions.solution_blocks)
describe.register(Verification, verifications.verification_blocks)
describe.register(Comparison, comparisons.comparison_blocks)
describe.register(Explanation, explanations.explanation_blocks)
describe.register(AgentView, explanations.view_blocks)

as_json.register(Verification, verifications.verification_json)
as_json.register(Explanation, explanations.explanation_json)
as_json.register(Comparison, comparisons.comparison_json)


@as_json.register
def _(result: Instance) -> object:
    from exactefs.files.instances import instance_json

    return instance_json(result)
