"""Reading and writing instances."""

from typing import Any

from exactefs.files.source import Notes, opened
from exactefs.files.text.csv_text import csv_text, delimiter_for, safe_cell
from exactefs.files.text.json_text import (
    dumps,
    format_name,
    parse_object,
    require_format,
    require_keys,
)
from exactefs.model.errors import InputError
from exactefs.model.instance import Instance
from exactefs.model.numbers import exact_text
from exactefs.system.output import StrPath, write_text

_REQUIRED = ("reward", "probability", "cost")
_KEYS = ("format", "note", "agents", "tasks", *_REQUIRED)


def read_instance(path: StrPath, *, notes: Notes | None = None) -> Instance:
    """Read an instance from JSON, CSV, TSV or xlsx; `-` is standard input.

    `notes` is called with each remark on how the file was read, such as `notes=print`.
    """
    with opened(path, notes) as source:
        if source.kind == "json":
            return _from_json(parse_object(source.content))
        from exactefs.files.tables.instance_tables import instance_from_tables

        return instance_from_tables(source)


def _from_json(document: dict[str, Any]) -> Instance:
    require_format(document, "instance")
    if "probability" not in document and ("revenue" in document or "allocation" in document):
        raise InputError("this is a claim or a solution, where an instance is expected.")
    require_keys(document, _KEYS)
    for key in _REQUIRED:
        if key not in document:
            raise InputError(f"the key '{key}' is missing.")
    given = {key: value for key, value in document.items() if value is not None or key in _REQUIRED}
    given.pop("format", None)
    return Instance(**given)


def instance_json(instance: Instance) -> dict[str, Any]:
    return {
        "format": format_name("instance"),
        **({"note": instance.note} if instance.note else {}),
        "agents": list(instance.agents),
        "tasks": list(instance.tasks),
        "reward": [exact_text(reward) for reward in instance.reward],
        "probability": [[exact_text(entry) for entry in row] for row in instance.probability],
        "cost": [[exact_text(entry) for entry in row] for row in instance.cost],
    }


def write_instance(instance: Instance, path: StrPath) -> None:
    """Write an instance as a long table if `path` ends in .csv or .tsv, and otherwise as JSON."""
    delimiter = delimiter_for(path)
    if delimiter is None:
        write_text(path, dumps(instance_json(instance)))
        return
    rows = [
        [safe_cell(agent), safe_cell(task), *map(exact_text, numbers)]
        for agent, probabilities, costs in zip(
            instance.agents, instance.probability, instance.cost, strict=True
        )
        for task, *numbers in zip(
            instance.tasks, probabilities, costs, instance.reward, strict=True
        )
    ]
    write_text(
        path, csv_text([["agent", "task", "probability", "cost", "reward"], *rows], delimiter)
    )
