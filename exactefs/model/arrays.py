"""Lists, dicts, numpy arrays and pandas objects, brought to plain lists in a named order."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from numbers import Integral
from typing import Any

from exactefs.model.errors import InputError, quoted, unknown

Listed = list[Any] | dict[str, Any]


class _Labelled(dict[str, Any]):
    """Entries under pandas' labels, whose order is as likely to come from a sort as from a plan."""


class _Numbered(dict[str, Any]):
    """Entries under pandas' default labels 0, 1, ..., which identify them but name nothing."""


def to_name(name: object, place: str) -> str:
    if isinstance(name, Integral) and not isinstance(name, bool) and abs(int(name)) < 10**100:
        return str(name)
    if name is None:
        raise InputError(f"{place}: the name is missing.")
    if not isinstance(name, str):
        kind = "true or false" if isinstance(name, bool) else f"a {type(name).__name__}"
        raise InputError(f"{place}: a name must be text, found {kind}.")
    if not name.strip():
        raise InputError(f"{place}: a name must be text and not empty, found {quoted(name)}.")
    if not name.isascii() and any("\ud800" <= letter <= "\udfff" for letter in name):
        raise InputError(f"{place}: the name {quoted(name)} is not valid Unicode.")
    return str(name)


def to_names(names: object, place: str) -> tuple[str, ...]:
    if isinstance(names, str | bytes | set | frozenset) or not isinstance(names, Iterable):
        raise InputError(f"{place}: expected a list of names.")
    seen: dict[str, None] = {}
    for given in names:
        name = to_name(given, place)
        if name in seen:
            raise InputError(f"{place}: the name {quoted(name)} appears twice.")
        seen[name] = None
    return tuple(seen)


def listed(values: Any, place: str) -> Listed:
    """One level of a container: a dict where its entries carry names, or else a list."""
    if isinstance(values, list | tuple):
        return list(values)
    if isinstance(values, _Labelled | _Numbered):  # a frame's row
        return values
    if isinstance(values, Mapping):
        return dict(zip(to_names(list(values), place), values.values(), strict=True))
    if hasattr(values, "iloc"):
        return _from_pandas(values, place)
    if getattr(values, "ndim", 0) > 0:
        return list(values.A if hasattr(values, "A1") else values)  # numpy.matrix rows stay 2-D
    if isinstance(values, Sequence) and not isinstance(values, str | bytes):
        return list(values)
    raise InputError(f"{place}: expected a list, or a mapping by name.")


def _from_pandas(values: Any, place: str) -> Listed:
    def labelled(axis: Any, entries: list[Any]) -> Listed:
        if list(axis) == list(range(len(entries))):
            return _Numbered(zip(_numbers(len(entries)), entries, strict=True))
        return _Labelled(zip(to_names(list(axis), place), entries, strict=True))

    if values.ndim == 1:
        return labelled(values.index, list(values.to_numpy()))
    # Column by column, since a row would cast integers and float32 to a common type.
    columns = [values.iloc[:, at].to_numpy() for at in range(values.shape[1])]
    rows = [labelled(values.columns, list(row)) for row in zip(*columns, strict=True)]
    return labelled(values.index, rows)


def _numbers(count: int) -> tuple[str, ...]:
    return tuple(map(str, range(count)))


@lru_cache(maxsize=64)
def default_names(kind: str, count: int) -> tuple[str, ...]:
    return tuple(f"{kind[0]}{number + 1}" for number in range(count))


@dataclass(frozen=True)
class Axis:
    """The agents or the tasks of several containers, which are joined along them."""

    kind: str
    names: tuple[str, ...]
    is_numbered: bool  # whether the labels 0, 1, ... stand for the names, in their order

    @staticmethod
    def of(kind: str, given: object, sources: Sequence[Listed]) -> "Axis":
        """The names are the `given` ones, or else those of the first source that has any."""
        defaults = next((source for source in sources if type(source) is _Numbered), None)
        named = [
            source
            for source in sources
            if isinstance(source, dict) and (defaults is None or source.keys() != defaults.keys())
        ]
        if given is not None:
            names = to_names(given, f"{kind}s")
        elif named:
            names = tuple(named[0])
            _check_order(kind, names, sources)
            if defaults is not None and all(name.lstrip("-").isdigit() for name in names):
                raise InputError(
                    f"the {kind}s are labelled {', '.join(names[:6])} in one input and "
                    f"{', '.join(list(defaults)[:6])} in another, so they cannot be joined. "
                    "Label both alike, or pass arrays to join them by position."
                )
        else:
            names = default_names(kind, len(sources[0]))
        if not names:
            raise InputError(f"an instance needs at least one {kind}.")
        return Axis(kind, names, defaults is not None and set(names) != defaults.keys())

    def in_order(self, values: Listed, place: str) -> list[Any]:
        if self.is_numbered and isinstance(values, dict):
            numbers = _numbers(len(values))
            if values.keys() == set(numbers):
                values = [values[number] for number in numbers]
        return in_order(values, self.names, self.kind, place)


def _check_order(kind: str, names: tuple[str, ...], sources: Sequence[Listed]) -> None:
    orders = {tuple(source) for source in sources if type(source) is _Labelled}
    by_position = any(isinstance(source, list | _Numbered) for source in sources)
    if by_position and len(orders) > 1 and all(set(order) == set(names) for order in orders):
        warnings.warn(
            f"the labelled inputs list the {kind}s in different orders, and one without labels is "
            f"read in the order {', '.join(map(quoted, names[:6]))}. Label it, or pass {kind}s=.",
            stacklevel=5,
        )


def in_order(values: Listed, names: Sequence[str], kind: str, place: str) -> list[Any]:
    """One entry for each of `names`, which are of a `kind`: agent or task."""
    if isinstance(values, list):
        if len(values) != len(names):
            found = "1 entry" if len(values) == 1 else f"{len(values)} entries"
            raise InputError(
                f"{place}: found {found}, expected {len(names)}, one for each {kind}. "
                "Rows are agents and columns are tasks."
            )
        return values
    require_known(values, names, kind, place)
    for name in names:
        if name not in values:
            raise InputError(f"{place}: nothing is given for {kind} {quoted(name)}.")
    return [values[name] for name in names]


def require_known(given: Iterable[str], names: Sequence[str], kind: str, place: str) -> None:
    known = set(names)
    for name in given:
        if name not in known:
            raise unknown(kind, name, names, place)
