"""Reading and writing instances."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from exactefs.documents.forms import as_json
from exactefs.files.formulas import FormulaReader
from exactefs.files.source import HOW_TO_WEIGH, Notes, Source, opened
from exactefs.files.text.csv_text import csv_text, delimiter_for, safe_cell
from exactefs.files.text.json_text import (
    dumps,
    note_rounded,
    require_format,
    require_keys,
)
from exactefs.model.arrays import in_order, listed, to_names
from exactefs.model.errors import InputError, quoted
from exactefs.model.instance import Instance, joined
from exactefs.model.numbers import Number, to_fraction
from exactefs.system.output import StrPath, write_text

if TYPE_CHECKING:
    from exactefs.model.parametric.instance import ParametricInstance

_REQUIRED = ("reward", "probability", "cost")
_KEYS = ("format", "note", "parameter", "agents", "tasks", "weights", *_REQUIRED)
_RANGE_LINE = re.compile(rb"^(?:\\noindent )?For ([^\r\n]{1,500}?)\.?[,;\t]*+(?=[\r\n])", re.M)


def read_instance(
    path: StrPath,
    *,
    parameter: str | None = None,
    at: Number | None = None,
    notes: Notes | None = None,
) -> "Instance | ParametricInstance":
    """Read an instance from JSON, a table, a workbook or LaTeX.

    `path` names the file, and `-` is standard input. A file whose entries are formulas gives a
    `ParametricInstance`. `parameter` gives their range, such as "0 < delta <= 1/10", or narrows
    the file's own; `at` fixes the parameter, for an ordinary instance. `notes` is called with
    each remark on how the file was read, such as `notes=print`.
    """
    instance, _ = read_weighted(path, None, parameter=parameter, at=at, notes=notes)
    return instance if at is None or isinstance(instance, Instance) else instance.at(at)


def read_weighted(
    path: StrPath,
    column: str | None,
    *,
    parameter: str | None = None,
    at: Number | None = None,
    name: str = "",
    notes: Notes | None = None,
) -> "tuple[Instance | ParametricInstance, dict[str, Fraction] | None]":
    """Like `read_instance`, and each agent's weight if `column` asks for them.

    Formulas stay formulas, on the range that holds `at` alone. `name` is what the user called the
    parameter in giving `at`. `column` is a heading, or the word "column" for the usual ones and
    for the key in JSON.
    """
    with opened(path, notes) as source:
        fields, formulas = read_fields(
            source,
            lambda stated: FormulaReader(_narrowed(stated, parameter), at, name=name),
            column,
        )
        weights = fields.pop("weights", None)
        instance = _to_instance(fields, formulas)
        if column is not None:
            return instance, _by_name(weights, instance.agents)
        if weights is not None:
            source.note(f"the key 'weights' was set aside. {HOW_TO_WEIGH}")
        return instance, None


def read_fields(
    source: Source, formulas_for: Callable[[Any], FormulaReader], column: str | None = None
) -> tuple[dict[str, Any], FormulaReader]:
    """The entries and names in a file. `formulas_for` is given the range that it states."""
    source, stated = _without_range(source)
    parsed = source.parsed()
    if isinstance(parsed, dict):
        fields = fields_from_json(parsed, source.note)
        stated = fields.pop("parameter", None)
    formulas = formulas_for(stated)
    if not isinstance(parsed, dict):
        from exactefs.files.tables.instance_tables import instance_from_tables

        fields = instance_from_tables(parsed, formulas, source.note, column)
    elif stated is not None:
        formulas.is_used = True
    return fields, formulas


def _to_instance(
    fields: dict[str, Any], formulas: FormulaReader
) -> "Instance | ParametricInstance":
    if not formulas.is_used:
        try:
            return Instance(**fields)
        except InputError:
            _check_formulas(fields, formulas)
            if not formulas.is_used:
                raise
    from exactefs.model.parametric.instance import ParametricInstance

    return ParametricInstance(**fields, parameter=formulas.parameter)


def _by_name(weights: Any, agents: Sequence[str]) -> dict[str, Fraction]:
    if weights is None:
        raise InputError("the key 'weights' is missing.")
    given = in_order(listed(weights, "weights"), agents, "agent", "weights")
    numbers = {
        agent: to_fraction(weight, f"the weight of {quoted(agent)}")
        for agent, weight in zip(agents, given, strict=True)
    }
    for agent, weight in numbers.items():
        if weight <= 0:
            raise InputError(f"the weight of {quoted(agent)} must be above 0.")
    return numbers


def _without_range(source: Source) -> tuple[Source, str | None]:
    """A text may state its range as we write it: on a line such as `For 0 < t <= 1.`"""
    is_text = source.kind in ("delimited", "latex")
    if not (is_text and (line := _RANGE_LINE.search(source.content, 0, 10_000))):
        return source, None
    from exactefs.files.sheets.latex_cells import as_written
    from exactefs.model.parametric.instance import to_range

    stated = as_written(line[1].decode())
    try:
        to_range(stated)
    except InputError:
        return source, None  # some other sentence
    rest = source.content[: line.start()] + source.content[line.end() :]
    return replace(source, content=rest), stated


def _narrowed(stated: Any, wanted: str | None) -> str | None:
    if stated is None:
        return wanted
    from exactefs.model.parametric.instance import narrowed, to_range

    to_range(stated)
    return str(stated) if wanted is None else narrowed(stated, wanted)


def fields_from_json(document: dict[str, Any], note: Notes) -> dict[str, Any]:
    is_parametric = str(document.get("format")).startswith("exactefs-parametric/")
    require_format(document, "parametric" if is_parametric else "instance")
    for key in _REQUIRED:
        for letter in (key[0], key[0].upper()):
            if letter in document:
                if key in document:
                    raise InputError(f"both {letter!r} and {key!r} give the {key}. Keep one.")
                document[key] = document.pop(letter)
    if "probability" not in document and ("revenue" in document or "allocation" in document):
        raise InputError("this is a claim or a solution, where an instance is expected.")
    require_keys(document, _KEYS)
    for key in _REQUIRED:
        if key not in document:
            raise InputError(f"the key '{key}' is missing.")
        document[key] = _unsplit(document[key])
    note_rounded({key: document[key] for key in _REQUIRED}, note)
    for key in _REQUIRED[1:]:
        document[key] = _by_agent(document[key], document["reward"])
    given = {key: value for key, value in document.items() if value is not None or key in _REQUIRED}
    given.pop("format", None)
    return given


def _unsplit(values: Any) -> Any:
    """A frame or a series that pandas saved as its labels and its data, by those labels."""
    if not (isinstance(values, dict) and values.keys() - {"name", "columns"} == {"index", "data"}):
        return values
    index, rows, columns = values["index"], values["data"], values.get("columns")
    if not isinstance(index, list) or not ("name" in values or isinstance(columns, list)):
        return values

    def labelled(labels: Any, entries: Any, place: str) -> dict[str, Any]:
        names = to_names(labels, place)
        return dict(
            zip(names, in_order(listed(entries, place), names, "label", place), strict=True)
        )

    by_row = labelled(index, rows, "index")
    if columns is None:
        return by_row
    return {name: labelled(columns, row, "columns") for name, row in by_row.items()}


def _by_agent(table: Any, rewards: Any) -> Any:
    """pandas saves a frame column by column, so tasks come first. The rewards' names show that."""
    if not (
        isinstance(table, dict) and isinstance(rewards, dict) and table.keys() == rewards.keys()
    ):
        return table
    columns = list(table.values())
    if not columns or not all(
        isinstance(x, dict) and x.keys() == columns[0].keys() for x in columns
    ):
        return table
    if not columns[0].keys().isdisjoint(rewards):
        return table
    return {agent: {task: table[task][agent] for task in table} for agent in columns[0]}


def _check_formulas(fields: dict[str, Any], formulas: FormulaReader) -> None:
    def read(quantity: str, text: object, place: str) -> object:
        return formulas.read(text, quantity, place)

    entries = fields["reward"], fields["probability"], fields["cost"]
    joined(*entries, fields.get("agents"), fields.get("tasks"), read)


def write_instance(instance: "Instance | ParametricInstance", path: StrPath) -> None:
    """Write `instance` as a long table if `path` ends in .csv or .tsv, and otherwise as JSON."""
    document = as_json(instance)
    delimiter = delimiter_for(path)
    if delimiter is None:
        write_text(path, dumps(document))
        return
    title = [[f"For {document['parameter']}."]] if "parameter" in document else []
    rows = [
        [safe_cell(text) for text in (agent, *cells)]
        for agent, probabilities, costs in zip(
            instance.agents, document["probability"], document["cost"], strict=True
        )
        for cells in zip(instance.tasks, probabilities, costs, document["reward"], strict=True)
    ]
    header = ["agent", "task", "probability", "cost", "reward"]
    write_text(path, csv_text([*title, header, *rows], delimiter))
