"""An instance whose entries are linear in some parameters, as the restriction of a theorem."""

import os
import re
from collections.abc import Callable, Mapping
from functools import reduce
from typing import Any, NamedTuple

from exactefs.api.kinds import has_parameter
from exactefs.explore.theorems.questions import refusing
from exactefs.files.families import family_fields
from exactefs.model.errors import InputError
from exactefs.model.instance import joined, read_entry
from exactefs.model.parametric.formulas import to_text
from exactefs.notation.formulas import read_formula
from exactefs.notation.letters import LETTERS
from proofs_check.algebra.syntax import Expression, ExpressionError, free_names, require, walk
from proofs_check.theorem.axioms import Axioms
from proofs_check.theorem.conjecture import NAMES, Meanings, linear
from proofs_check.theorem.statement import Family

_SYMBOL = re.compile(r"[A-Za-z](_\w+|[0-9]*)")


class NamedFamily(NamedTuple):
    family: Family
    agents: tuple[str, ...]
    tasks: tuple[str, ...]


def read_family(given: Any, ranges: Any, notes: Callable[[str], None] | None) -> NamedFamily:
    """From a file, an instance, or a mapping with a file's keys. `ranges` narrow its own."""
    wanted = [ranges] if not isinstance(ranges, list | tuple) else list(ranges)
    if isinstance(given, str | os.PathLike | Mapping):
        fields = family_fields(given, [x for x in wanted if isinstance(x, str)], notes)
    else:
        keys = ["reward", "probability", "cost", "agents", "tasks"]
        fields = {key: getattr(given, key) for key in keys + ["parameter"] * has_parameter(given)}
    places = [("parameter", fields.get("parameter")), *(("--for", text) for text in wanted)]
    conditions = [_ranges(x, place) for place, x in places if x is not None]
    entries = fields["reward"], fields["probability"], fields["cost"]
    read = joined(*entries, fields.get("agents"), fields.get("tasks"), _entry)
    family = Family(
        list(read["reward"]),
        list(map(list, read["probability"])),
        list(map(list, read["cost"])),
        reduce(lambda x, y: Expression("and", (x, y)), conditions) if conditions else None,
    )
    for name in sorted(set(family.parameters) - set(free_names(*conditions))):
        if not (_SYMBOL.fullmatch(name) or name in LETTERS):  # such as NaN or TBD
            raise InputError(
                f"{name} is not a number. If it is a parameter, give its range with --for."
            )
    return NamedFamily(family, read["agents"], read["tasks"])


def _entry(quantity: str, value: object, place: str) -> Expression:
    text = to_text(value, place)
    with refusing(place, text):
        tree, meanings = _read(text, condition=False)
        form = linear(tree, meanings.value(tree, []))
    if form.is_constant:
        read_entry(quantity, form.constant, place)
    return tree


def _ranges(value: object, place: str) -> Expression:
    text = to_text(value, place)
    with refusing(place, text):
        tree, meanings = _read(text, condition=True)
        meanings.truth(tree)
    return tree


def _read(text: str, condition: bool) -> tuple[Expression, Meanings]:
    """A formula in parameters alone, and the means to see whether it is linear in them."""
    tree, meanings = require(read_formula(text), condition=condition), Meanings(Axioms(1, 1))
    for node in walk(tree):
        if node.is_unknown or (node.kind == "name" and node.name in NAMES):
            problem = f"{node.name} has another meaning. Give a parameter a plain name, such as t."
            raise ExpressionError(problem, node.start, node.end)
    meanings.parameters = {name: meanings.axioms.unknown(name) for name in free_names(tree)}
    return tree, meanings
