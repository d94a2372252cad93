"""The one place that tells an instance of numbers from one with a parameter."""

from typing import TYPE_CHECKING

from exactefs.model.errors import InputError
from exactefs.model.instance import Instance

if TYPE_CHECKING:
    from typing_extensions import TypeIs

    from exactefs.model.parametric.instance import ParametricInstance


def has_parameter(instance: object) -> "TypeIs[ParametricInstance]":
    """Anything but an instance is refused. One of numbers loads no code for formulas."""
    if isinstance(instance, Instance):
        return False
    from exactefs.model.parametric.instance import ParametricInstance

    if isinstance(instance, ParametricInstance):
        return True
    raise InputError(f"expected an Instance, found a {type(instance).__name__}.")


def of_numbers(
    instance: "Instance | ParametricInstance", asker: str, way: str = ".at(value)"
) -> Instance:
    """The instance, for an `asker` that takes no parameter."""
    if has_parameter(instance):
        raise InputError(f"{asker} needs one value of the parameter. Choose it with {way}.")
    return instance
