"""`--for` and `--at`: an instance, a tolerance, a budget and a claim on a range or at one value.

Only a command that meets a parameter loads this.
"""

from fractions import Fraction

from exactefs.model.contract import Claim
from exactefs.model.errors import InputError, quoted
from exactefs.model.instance import Instance
from exactefs.model.numbers import exact_text, to_fraction
from exactefs.model.parametric.claims import ParametricClaim, PiecewiseClaim, ordinary_claim
from exactefs.model.parametric.formulas import names_in
from exactefs.model.parametric.instance import ParametricInstance, over, parameter_of
from proofs_check.parametric.spellings import spelled


def with_parameter(
    instance: Instance, values: str | None, at: Fraction | None, amounts: dict[str, str | None]
) -> ParametricInstance:
    """An ordinary instance, on the range of a name in `--epsilon` or `--budget`."""
    if values is not None:
        return over(instance, values)
    for flag, text in amounts.items():
        for name in names_in([text]):
            if at is not None:
                return over(instance, f"{name} == {exact_text(at)}")
            raise InputError(
                f"{flag}: {quoted(text)} is not a number. If {name} is a parameter, "
                f'give its range, as in --for "{name} >= 0".'
            )
        if text is not None:
            to_fraction(text, flag)
    raise InputError("--at: the instance has no parameter, and no option has one.")


def require_name(name: str, instance: ParametricInstance) -> None:
    """`--at delta=1/100` may name the parameter."""
    if name and spelled(name) != spelled(own := parameter_of(instance).name):
        raise InputError(f"--at: the parameter is {own}, not {quoted(name)}.")


def value_at(text: str, place: str, instance: ParametricInstance, value: Fraction) -> Fraction:
    return parameter_of(instance).value_of(text, place, value)


def claim_at(
    claim: ParametricClaim | PiecewiseClaim, instance: ParametricInstance, value: Fraction
) -> Claim:
    return ordinary_claim(claim, parameter_of(instance), value)
