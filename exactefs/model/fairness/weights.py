"""The agents' weights, from a list, a mapping by name, or text such as `Ann=2,Bo=1`."""

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from exactefs.model.arrays import Axis, Listed, listed, to_names
from exactefs.model.errors import InputError, quoted
from exactefs.model.numbers import short_text, to_fraction

_NAMED = re.compile(r"([^=]*+)=([^,=]*+)(?:,|$)")  # a name may hold a comma


def to_weights(given: Any, agents: Sequence[str]) -> tuple[Fraction, ...]:
    """A positive number for each agent, in their order. With no agents, in the order given."""
    entries = _from_text(given) if isinstance(given, str) else listed(given, "weights")
    if isinstance(entries, list) and len(entries) != (len(agents) or max(len(entries), 1)):
        wanted = f"{len(agents)}, one" if agents else "one"
        raise InputError(f"weights: found {len(entries)}, expected {wanted} for each agent.")
    axis = Axis.of("agent", agents or None, [entries])
    weights = []
    for agent, entry in zip(axis.names, axis.in_order(entries, "weights"), strict=True):
        place = f"weights, {quoted(agent)}" if agents or isinstance(entries, dict) else "weights"
        weights.append(weight := to_fraction(entry, place))
        if weight <= 0:
            raise InputError(f"{place}: a weight must be positive, found {short_text(weight)}.")
    return tuple(weights)


def _from_text(text: str) -> Listed:
    if "=" not in text:
        return list(text.split(","))
    pairs, at = [], 0
    while at < len(text):
        if (pair := _NAMED.match(text, at)) is None:
            raise InputError(
                f"weights: expected NAME=NUMBER at {quoted(text[at:])}. "
                "Write them all by name, as in Ann=2,Bo=1, or all in order, as in 2,1."
            )
        pairs.append(pair)
        at = pair.end()
    names = to_names([pair[1].strip() for pair in pairs], "weights")
    return {name: pair[2] for name, pair in zip(names, pairs, strict=True)}
