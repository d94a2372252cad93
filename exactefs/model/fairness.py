"""The fairness notions, as the solvers see them. The checkers define them again, on their own."""

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Literal

from exactefs.model import limits
from exactefs.model.errors import InputError, unknown
from exactefs.model.numbers import Number, short_text, to_fraction


@dataclass(frozen=True)
class Fairness:
    """For each pair: own gains + own subsidy + epsilon >= rival's tasks + rival's subsidy."""

    name: str
    compares: bool = True
    subsidies: bool = False
    epsilon: Fraction | None = None  # None where the notion takes no tolerance
    leaves_out: Literal["some", "any"] | None = None  # which task of the rival is not counted
    budget: Fraction | None = None  # the most that subsidies may total; None for no limit


NOTIONS = {
    notion.name: notion
    for notion in (
        Fairness("efs", subsidies=True),
        Fairness("ef"),
        Fairness("eps-ef", epsilon=Fraction(0)),
        Fairness("ef1", leaves_out="some"),
        Fairness("efx", leaves_out="any"),
        Fairness("none", compares=False),
    )
}

OTHER_SPELLINGS = {"epsilon-ef": "eps-ef", "ε-ef": "eps-ef", "opt": "none"}


def notion_name(spelling: str) -> str:
    """The name in `NOTIONS`, from any of the ways in which papers write it."""
    if isinstance(spelling, str):
        name = spelling.casefold().replace("_", "-")
        if (name := OTHER_SPELLINGS.get(name, name)) in NOTIONS:
            return name
    raise unknown("fairness", spelling, NOTIONS)


def to_fairness(name: str, epsilon: Number | None = None, budget: Number | None = None) -> Fairness:
    notion = NOTIONS[notion_name(name)]
    name = notion.name
    if budget is not None:
        if not notion.subsidies:
            raise InputError(f"a budget applies to efs only, and {name} pays no subsidies.")
        # A budget is often an earlier result, such as a least subsidy, so it may be as long.
        notion = replace(notion, budget=_amount(budget, "budget", limits.RESULT_DIGITS))
    if notion.epsilon is None:
        if epsilon is not None:
            raise InputError(f"epsilon applies to eps-ef only, and the fairness is {name}.")
        return notion
    if epsilon is None:
        raise InputError(f"{name} needs a tolerance, such as --epsilon 1/50.")
    return replace(notion, epsilon=_amount(epsilon, "epsilon", limits.INSTANCE_DIGITS))


def _amount(number: Number, place: str, digits: int) -> Fraction:
    amount = to_fraction(number, place, digits)
    if amount < 0:
        raise InputError(f"{place}: {short_text(amount)} is negative.")
    return amount
