"""The folder in which a search leaves its instance, and the proof of each value."""

import os
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from exactefs.api.solve import solve
from exactefs.explore.optima import Optima
from exactefs.explore.quantities import EFS, METHODS, OPT, OPTIMA, PREFERENCES, Quantity
from exactefs.files.instances import write_instance
from exactefs.files.solutions import write_solution
from exactefs.model.contract import from_indexed
from exactefs.model.errors import InputError
from exactefs.model.instance import Instance
from exactefs.model.numbers import exact_text
from exactefs.model.solution import Solution
from exactefs.system.output import StrPath

INSTANCE = "instance.json"
LONGEST_NAME = 100

_PARTS = {"price": [OPT, EFS], **{name: [EFS, Quantity(name)] for name in PREFERENCES}}


def free_folder(out: StrPath) -> Path:
    """Refuse a folder that cannot be written, or that holds another instance's evidence."""
    if os.fspath(out) in ("", "-"):
        raise InputError("out: the evidence needs a folder's name.")
    folder = Path(out)
    try:
        existing = next(p for p in (folder, *folder.parents) if os.path.lexists(p))
        if not existing.is_dir():
            raise InputError(f"{existing}: this is a file. Name a folder for the evidence.")
        with TemporaryDirectory(dir=existing) as trial:
            (Path(trial) / folder.relative_to(existing).name).mkdir(exist_ok=True)
        names = sorted(path.name for path in existing.iterdir() if existing == folder)
    except OSError as error:
        raise _unwritable(folder, error) from None
    for name in names:
        if name == INSTANCE or name.endswith((".certificate.jsonl", ".solution.json")):
            raise InputError(
                f"{folder}: it already holds {name}, and nothing was overwritten. "
                "Name another folder, or remove the earlier results."
            )
    return folder


def write_evidence(
    folder: Path, instance: Instance, quantities: Iterable[Quantity]
) -> tuple[Path, ...]:
    """A certificate for each optimum, and the contract behind each other quantity."""
    free_folder(folder)  # again, since the search may have taken a long time
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise _unwritable(folder, error) from None
    files = [folder / INSTANCE]
    write_instance(instance, files[0])
    parts = (part for named in quantities for part in _PARTS.get(named.name, [named]))
    for at, quantity in enumerate(dict.fromkeys(parts)):
        if quantity.name in OPTIMA:
            files.append(folder / f"{_stem(quantity, at)}.certificate.jsonl")
            notion = quantity.notion
            epsilon, budget = notion.epsilon, notion.budget
            solve(instance, notion.name, epsilon=epsilon, budget=budget, certificate=files[-1])
        elif quantity.name in METHODS or quantity.name in PREFERENCES:
            files.append(folder / f"{quantity.name}.solution.json")
            write_solution(_witness(instance, quantity.name), files[-1])
    return tuple(files)


def _witness(instance: Instance, name: str) -> Solution:
    if name in METHODS:
        return solve(instance, method=METHODS[name])
    if name == "subsidy":
        return solve(instance, least_subsidy=True)
    terms = Optima(instance).preferred(PREFERENCES[name])
    return replace(solve(instance), contract=from_indexed(instance, terms))


def _unwritable(folder: Path, error: OSError) -> InputError:
    return InputError(f"{folder}: cannot be written: {error.strerror}.")


def _stem(quantity: Quantity, number: int) -> str:
    if quantity.amount is None:
        return quantity.name
    stem = f"{quantity.name}-{exact_text(quantity.amount).replace('/', '_')}"
    return stem if len(stem) <= LONGEST_NAME else f"{quantity.name}-number-{number + 1}"
