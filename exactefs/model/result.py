"""What all of the package's frozen values have in common."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import TypeVar

from proofs_check.digits import write_integer

Value = TypeVar("Value")


class Result:
    """Base of dataclasses (declared with `repr=False`) that print safely and show as tables."""

    def __repr__(self) -> str:
        fields = getattr(self, "__dataclass_fields__", {})
        shown = (f"{name}={_show(getattr(self, name))}" for name in fields if fields[name].repr)
        return f"{type(self).__name__}({', '.join(shown)})"

    def _repr_html_(self) -> str | None:
        from exactefs.report.notebook import as_html

        return as_html(self)


class ByName(Mapping[str, Value]):
    """A read-only mapping that hashes and pickles, and equals the dict with the same items."""

    def __init__(self, items: Mapping[str, Value]) -> None:
        self._items = dict(items)

    def __getitem__(self, name: str) -> Value:
        return self._items[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def __hash__(self) -> int:
        return hash(frozenset(self._items.items()))

    def __repr__(self) -> str:
        return "{" + ", ".join(f"{name!r}: {_show(value)}" for name, value in self.items()) + "}"


def _show(value: object) -> str:
    """Like `repr`, which fails on a Fraction of more than 4,300 digits."""
    if isinstance(value, Fraction):
        return f"Fraction({write_integer(value.numerator)}, {write_integer(value.denominator)})"
    if type(value) is tuple:
        return "(" + ", ".join(map(_show, value)) + ("," if len(value) == 1 else "") + ")"
    return repr(value)
