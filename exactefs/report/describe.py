"""Every result as blocks for people and as JSON for programs. Other modules register theirs."""

from functools import singledispatch

from exactefs.model.instance import Instance
from exactefs.report.blocks import Block
from exactefs.report.instances import instance_blocks


@singledispatch
def describe(result: object) -> list[Block]:
    raise TypeError(f"a {type(result).__name__} has no tables")


@singledispatch
def as_json(result: object) -> object:
    raise TypeError(f"a {type(result).__name__} has no JSON form")


describe.register(Instance, instance_blocks)


@as_json.register
def _(result: Instance) -> object:
    from exactefs.files.instances import instance_json

    return instance_json(result)
