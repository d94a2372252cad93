"""`--for` and `--at`: an instance, a tolerance, a budget and a claim on a range or at one value.

Only a command that meets a parameter loads this.
"""

from fractions import Fraction

from exactefs.model.contract import Claim, Contract
from exactefs.model.errors import InputError, quoted
from exactefs.model.instance import Instance
from exactefs.model.numbers import exact_text, short_text, to_fraction
from exactefs.model.parametric.claims import ParametricClaim, PiecewiseClaim
from exactefs.model.parametric.formulas import names_in
from exactefs.model.parametric.instance import ParametricInstance, over, parameter_of
from proofs_check.algebra.univariate import Ratio
from proofs_check.parametric.formulas import spelled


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
    parameter = parameter_of(instance)
    written = parameter.read(text, place, claimed=True)
    if not all(Ratio(divisor).at(value) for divisor in written.divisors):
        where = f"{parameter.name} = {short_text(value)}"
        raise InputError(f"{place}: {quoted(text)} divides by zero at {where}.")
    return written.formula.at(value)


def claim_at(
    claim: ParametricClaim | PiecewiseClaim, instance: ParametricInstance, value: Fraction
) -> Claim:
    def number(text: str | None, place: str) -> Fraction | None:
        return None if text is None else value_at(text, place, instance, value)

    notion = claim.fairness, number(claim.epsilon, "epsilon"), number(claim.budget, "budget")
    if isinstance(claim, PiecewiseClaim):
        found = [part for interval, part in claim.parts if value in interval]
        if not found:
            raise InputError(f"no piece with a contract holds the value {short_text(value)}.")
        claim = found[0]
    contract = None
    if claim.allocation is not None:
        shares, subsidies = (
            {name: value_at(x, f"{key}, {quoted(name)}", instance, value) for name, x in texts}
            for key, texts in (
                ("shares", (claim.shares or {}).items()),
                ("subsidies", claim.subsidies.items()),
            )
        )
        contract = Contract(claim.allocation, shares, subsidies)
    return Claim(number(claim.revenue, "revenue"), contract, *notion)
