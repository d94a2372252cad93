"""The file of an instance whose entries may hold any number of parameters."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from exactefs.files.formulas import FormulaReader, parameter_in
from exactefs.files.instances import fields_from_json, read_fields
from exactefs.files.source import Notes, opened
from exactefs.model.parametric.formulas import names_in
from exactefs.system.output import StrPath


class _AnyFormulas(FormulaReader):
    """Takes a cell for a formula if it plainly is one, or has only names that have a range."""

    def __init__(self, stated: Any, wanted: Sequence[str]) -> None:
        super().__init__()
        self.stated, self.names = stated, set(names_in([stated, *wanted]))

    @property
    def is_expected(self) -> bool:
        return True

    def is_alone_in(self, text: str) -> bool:
        names = names_in([text])
        return bool(names) and (self.names.issuperset(names) or bool(re.search(r"[*^]", text)))

    def read(self, text: object, quantity: str, place: str) -> str | None:
        is_formula = isinstance(text, str) and (self.is_alone_in(text) or parameter_in(text))
        return str(text) if is_formula else None


def family_fields(
    given: StrPath | Mapping[str, Any], ranges: Sequence[str], notes: Notes | None
) -> dict[str, Any]:
    """The entries as they are written, the names, and as `parameter` any range that is stated."""
    if isinstance(given, Mapping):
        return fields_from_json(dict(given), notes or (lambda _: None))
    with opened(given, notes) as source:
        fields, formulas = read_fields(source, lambda stated: _AnyFormulas(stated, ranges))
    assert isinstance(formulas, _AnyFormulas)
    return fields | {"parameter": formulas.stated}
