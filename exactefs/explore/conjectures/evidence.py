"""The folder in which a search leaves its instance, and the proof of each value."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from exactefs.explore.quantities import EFS, METHODS, OPT, OPTIMA, Quantity, solution
from exactefs.files.instances import write_instance
from exactefs.files.solutions import write_solution
from exactefs.model.errors import InputError
from exactefs.model.instance import Instance
from exactefs.model.numbers import exact_text
from exactefs.system.output import StrPath

INSTANCE = "instance.json"
LONGEST_NAME = 100


@dataclass(frozen=True)
class EvidenceFolder:
    folder: Path

    def require_free(self) -> None:
        """Refuse a folder that cannot be written, or that holds another instance's evidence."""
        try:
            existing = next(p for p in (self.folder, *self.folder.parents) if os.path.lexists(p))
            if not existing.is_dir():
                raise InputError(f"{existing}: this is a file. Name a folder for the evidence.")
            with TemporaryDirectory(dir=existing) as trial:
                (Path(trial) / self.folder.relative_to(existing).name).mkdir(exist_ok=True)
            names = sorted(path.name for path in existing.iterdir() if existing == self.folder)
        except OSError as error:
            raise self._unwritable(error) from None
        for name in names:
            if name == INSTANCE or name.endswith((".certificate.jsonl", ".solution.json")):
                raise InputError(
                    f"{self.folder}: it already holds {name}, and nothing was overwritten. "
                    "Name another folder, or remove the earlier results."
                )

    def write(self, instance: Instance, quantities: Iterable[Quantity]) -> tuple[Path, ...]:
        """A certificate for each optimum, and the contract of each polynomial method."""
        self.require_free()  # again, since the search may have taken a long time
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise self._unwritable(error) from None
        files = [self.folder / INSTANCE]
        write_instance(instance, files[0])
        parts = ((OPT, EFS) if named.name == "price" else (named,) for named in quantities)
        for at, quantity in enumerate(dict.fromkeys(part for group in parts for part in group)):
            if quantity.name in OPTIMA:
                files.append(self.folder / f"{_stem(quantity, at)}.certificate.jsonl")
                solution(instance, quantity, certificate=files[-1])
            elif quantity.name in METHODS:
                files.append(self.folder / f"{quantity.name}.solution.json")
                write_solution(solution(instance, quantity), files[-1])
        return tuple(files)

    def _unwritable(self, error: OSError) -> InputError:
        return InputError(f"{self.folder}: cannot be written: {error.strerror}.")


def evidence_folder(out: StrPath) -> EvidenceFolder:
    if os.fspath(out) in ("", "-"):
        raise InputError("out: the evidence needs a folder's name.")
    evidence = EvidenceFolder(Path(out))
    evidence.require_free()
    return evidence


def _stem(quantity: Quantity, number: int) -> str:
    if quantity.epsilon is None:
        return quantity.name
    stem = f"{quantity.name}-{exact_text(quantity.epsilon).replace('/', '_')}"
    return stem if len(stem) <= LONGEST_NAME else f"{quantity.name}-number-{number + 1}"
