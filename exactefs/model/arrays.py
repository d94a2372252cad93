"""Lists, dicts, numpy arrays and pandas objects, brought to plain lists in a named order."""

from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral
from typing import Any

from exactefs.model.errors import InputError, quoted, unknown

Listed = list[Any] | dict[str, Any]


def to_name(name: object, place: str) -> str:
    if isinstance(name, Integral) and not isinstance(name, bool) and abs(int(name)) < 10**100:
        return str(name)
    if not isinstance(name, str) or not name.strip():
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
        if list(axis) == list(range(len(entries))):  # pandas' default labels name nothing
            return entries
        return dict(zip(to_names(list(axis), place), entries, strict=True))

    if values.ndim == 1:
        return labelled(values.index, list(values.to_numpy()))
    # Column by column, since a row would cast integers and float32 to a common type.
    columns = [values.iloc[:, at].to_numpy() for at in range(values.shape[1])]
    rows = [labelled(values.columns, list(row)) for row in zip(*columns, strict=True)]
    return labelled(values.index, rows)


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
