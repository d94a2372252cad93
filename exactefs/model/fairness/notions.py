"""The notions that have a name, and the door through which any notion enters."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import lru_cache
from typing import Any, Literal

from exactefs.model import limits
from exactefs.model.errors import InputError, unknown
from exactefs.model.fairness.rows import Coefficient, LinearRow, RowKey, envy_rows
from exactefs.model.fairness.weights import to_weights
from exactefs.model.numbers import Number, short_text, to_fraction
from exactefs.model.result import ByName


@dataclass(frozen=True)
class Fairness:
    """A condition on views and subsidies. Code asks for these fields, and never tests the name."""

    name: str  # for a user's own condition, its plain text
    condition: str | None  # None where every contract is fair
    # Words for a broken row, with {i} and {j} for its agents. Without them, it is quoted.
    complaint: str | None = field(default=None, compare=False)
    subsidies: bool = False
    epsilon: Fraction | None = None  # None where the notion takes no tolerance
    envy: bool = False  # is there one row for each pair, that of the first's envy for the second?
    leaves_out: Literal["some", "any"] | None = None  # which task of the rival is not counted
    budget: Fraction | None = None  # the most that subsidies may total; None for no limit
    weights: tuple[Fraction, ...] | None = None  # None where all are 1

    @property
    def compares(self) -> bool:
        return self.condition is not None

    @property
    def is_named(self) -> bool:
        return self.name != self.condition

    @property
    def plain_envy(self) -> bool:
        """Envy with no weights: the least subsidies are then heaviest paths in the envy graph."""
        return self.envy and self.weights is None

    @property
    def plain_efs(self) -> bool:
        """The paper's notion, whatever the budget: its lemmas and polynomial methods hold."""
        return self.plain_envy and self.subsidies and self.epsilon is None

    def rows(self, n: int) -> Mapping[RowKey, LinearRow]:
        """What a fair contract for n agents must meet. Under ef1 and efx, these are ef's rows.

        They hold neither epsilon's value nor the budget, so a parameter can stand for either.
        """
        if self.condition is None:
            return {}
        envy = (self.subsidies, self.epsilon is not None) if self.envy else None
        return _rows(self.condition, self.weights or (1,) * n, envy)

    def broken(self, key: RowKey, agents: Sequence[str]) -> str:
        """Words for a row that is not met, such as `Ann envies Bo`."""
        if self.complaint is not None:
            return self.complaint.format(i=agents[key[0]], j=agents[key[1]])
        from exactefs.model.fairness.conditions import failure

        assert self.condition is not None
        return failure(self.condition, key, agents)

    def weights_by_name(self, agents: Sequence[str]) -> Mapping[str, Fraction] | None:
        return ByName(dict(zip(agents, self.weights, strict=True))) if self.weights else None


@lru_cache(maxsize=32)
def _rows(
    condition: str, weights: tuple[Coefficient, ...], envy: tuple[bool, bool] | None
) -> dict[RowKey, LinearRow]:
    if envy is not None:
        return dict(envy_rows([1 if w == 1 else Fraction(1, w) for w in weights], *envy))
    from exactefs.model.fairness.conditions import condition_rows

    return condition_rows(condition, weights)


def _notion(name: str, condition: str, complaint: str | None = None, **options: Any) -> Fairness:
    """A condition allows subsidies if it names `s`, and takes a tolerance if it names `epsilon`."""
    subsidies, epsilon = (re.search(word, condition) for word in (r"\bs\(", r"\bepsilon\b"))
    return Fairness(
        name, condition, complaint, bool(subsidies), Fraction(0) if epsilon else None, **options
    )


_OWN, _OWN_PAID = "view(i,i)/w(i)", "(view(i,i) + s(i))/w(i)"
_SEEN, _SEEN_PAID = "view(i,j)/w(j)", "(view(i,j) + s(j))/w(j)"
_ENVIES, _EARNS_LESS = "{i} envies {j}", "{i} earns less than {j}"
_SHORT = "{i} gets less than its proportional part"

NOTIONS = {
    notion.name: notion
    for notion in (
        _notion("efs", f"{_OWN_PAID} >= {_SEEN_PAID}", _ENVIES, envy=True),
        _notion("ef", f"{_OWN} >= {_SEEN}", _ENVIES, envy=True),
        _notion("eps-ef", f"{_OWN} + epsilon >= {_SEEN}", _ENVIES, envy=True),
        _notion("ef1", f"{_OWN} >= {_SEEN}", _ENVIES, envy=True, leaves_out="some"),
        _notion("efx", f"{_OWN} >= {_SEEN}", _ENVIES, envy=True, leaves_out="any"),
        Fairness("none", None),
        _notion("eps-efs", f"{_OWN_PAID} + epsilon >= {_SEEN_PAID}", _ENVIES, envy=True),
        _notion("prop", f"{_OWN} >= sum(view(i,j), j, 1, n)/W", _SHORT),
        _notion("props", f"{_OWN_PAID} >= sum(view(i,j) + s(j), j, 1, n)/W", _SHORT),
        # Each pair comes in both orders, so these say that the two sides are equal.
        _notion("eq", f"{_OWN} >= view(j,j)/w(j)", _EARNS_LESS),
        _notion("eqs", f"{_OWN_PAID} >= (view(j,j) + s(j))/w(j)", _EARNS_LESS),
    )
}
COMPARED = tuple(NOTIONS)[:6]  # the rows that `compare` has unless it is asked for more

OTHER_SPELLINGS = {"opt": "none"}


def notion_name(spelling: str) -> str:
    """The name in `NOTIONS`, from any of the ways in which papers write it; or a condition's."""
    return _read(spelling).name


def _read(spelling: str) -> Fairness:
    if isinstance(spelling, str):
        name = re.sub("^(epsilon|ε)-", "eps-", spelling.casefold().replace("_", "-"))
        if (name := OTHER_SPELLINGS.get(name, name)) in NOTIONS:
            return NOTIONS[name]
        if re.search(r"[(<>=≤≥\\]", spelling):
            from exactefs.model.fairness.conditions import read_condition

            text = read_condition(spelling)
            return _notion(text, text)
    raise unknown("fairness", spelling, NOTIONS)


def to_fairness(
    name: str,
    epsilon: Number | None = None,
    budget: Number | None = None,
    weights: Any = None,
    agents: Sequence[str] = (),
) -> Fairness:
    """A notion by its name, or a condition from its text, for the agents with these names.

    `weights` is a sequence, a mapping by name, or text such as "1,2,3" or "Ann=2,Bo=1". With no
    `agents`, only what does not depend on them is checked.
    """
    notion = _read(name)
    shown = notion.name if notion.is_named else "this condition"
    if budget is not None:
        if not notion.subsidies:
            raise InputError(
                f"a budget applies to notions such as efs, and {shown} pays no subsidies."
            )
        # A budget is often an earlier result, such as a least subsidy, so it may be as long.
        notion = replace(notion, budget=_amount(budget, "budget", limits.RESULT_DIGITS))
    if notion.epsilon is not None:
        if epsilon is None:
            raise InputError(f"{shown} needs a tolerance, such as --epsilon 1/50.")
        notion = replace(notion, epsilon=_amount(epsilon, "epsilon", limits.INSTANCE_DIGITS))
    elif epsilon is not None:
        raise InputError(
            "epsilon applies to eps-ef, eps-efs and a condition that names it, "
            f"and the fairness is {notion.name}."
        )
    if weights is not None:
        if not notion.is_named and not re.search(r"\bw\(|\bW\b", notion.name):
            raise InputError("weights: the condition does not use them. Write w(i) for i's weight.")
        if set(weights := to_weights(weights, agents)) != {1}:
            notion = replace(notion, weights=weights)
    if agents and not notion.is_named:
        notion.rows(len(agents))  # some refusals depend on the agents
    return notion


def _amount(number: Number, place: str, digits: int) -> Fraction:
    amount = to_fraction(number, place, digits)
    if amount < 0:
        raise InputError(f"{place}: {short_text(amount)} is negative.")
    return amount
