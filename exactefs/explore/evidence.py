"""The folder in which a search leaves its instance, and the proof of each value."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import filterfalse
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TypeVar

from exactefs.api.solve import solve
from exactefs.explore.optima import Optima
from exactefs.explore.quantities import EFS, METHODS, OPT, OPTIMA, PREFERENCES, Quantity
from exactefs.files.instances import write_instance
from exactefs.files.solutions import write_solution
from exactefs.model.contract import from_indexed
from exactefs.model.errors import InputError
from exactefs.model.fairness import Fairness
from exactefs.model.findings.searches import ConjectureProof, EvidenceError, Refutation, WorstCase
from exactefs.model.instance import Instance
from exactefs.model.numbers import exact_text
from exactefs.model.solution import Solution
from exactefs.system.output import StrPath, unwritable

Found = TypeVar("Found", bound=Refutation | WorstCase | ConjectureProof)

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
        raise unwritable(folder, error.strerror) from None
    for name in names:
        if name == INSTANCE or name.endswith((".certificate.jsonl", ".solution.json")):
            raise InputError(
                f"{folder}: it already holds {name}, and nothing was overwritten. "
                "Name another folder, or remove the earlier results."
            )
    return folder


def with_evidence(result: Found, folder: Path | None, quantities: Iterable[Quantity]) -> Found:
    """Write all of the evidence or none of it, so that the folder can be named again."""
    if folder is None or result.instance is None:
        return result
    files: list[Path] = []
    made = list(filterfalse(os.path.lexists, (folder, *folder.parents)))
    try:
        free_folder(folder)  # again, since the search may have taken a long time
        folder.mkdir(parents=True, exist_ok=True)
        for path, write in _documents(folder, result.instance, quantities):
            write(path)
            files.append(path)
    except BaseException as error:
        for remove in (*(path.unlink for path in files), *(path.rmdir for path in made)):
            with suppress(OSError):
                remove()
        if isinstance(error, OSError | InputError):
            cause = unwritable(folder, error.strerror) if isinstance(error, OSError) else error
            raise EvidenceError(f"{cause} No evidence was kept.", result) from None
        raise
    return replace(result, files=tuple(files))


def _documents(
    folder: Path, instance: Instance, quantities: Iterable[Quantity]
) -> Iterator[tuple[Path, Callable[[Path], object]]]:
    """A certificate for each optimum, and the contract behind each other quantity."""
    yield folder / INSTANCE, partial(write_instance, instance)
    parts = (part for named in quantities for part in _PARTS.get(named.name, [named]))
    for at, quantity in enumerate(dict.fromkeys(parts)):
        if quantity.name in OPTIMA:
            path = folder / f"{_stem(quantity, at)}.certificate.jsonl"
            yield path, partial(_certify, instance, quantity.notion)
        elif quantity.name in METHODS or quantity.name in PREFERENCES:
            path = folder / f"{quantity.name}.solution.json"
            yield path, partial(write_solution, _witness(instance, quantity.name))


def _certify(instance: Instance, notion: Fairness, path: Path) -> None:
    solve(instance, notion.name, epsilon=notion.epsilon, budget=notion.budget, certificate=path)


def _witness(instance: Instance, name: str) -> Solution:
    if name in METHODS:
        return solve(instance, method=METHODS[name])
    if name == "subsidy":
        return solve(instance, least_subsidy=True)
    terms = Optima(instance).preferred(PREFERENCES[name])
    return replace(solve(instance), contract=from_indexed(instance, terms))


def _stem(quantity: Quantity, number: int) -> str:
    if quantity.amount is None:
        return quantity.name
    stem = f"{quantity.name}-{exact_text(quantity.amount).replace('/', '_')}"
    return stem if len(stem) <= LONGEST_NAME else f"{quantity.name}-number-{number + 1}"
