"""The proofs of an audit: gathered in a scratch folder, checked there, and then published."""

import json
import shutil
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import proofs_check
from exactefs.model.errors import InputError
from exactefs.system.output import StrPath, unwritable, write_text
from proofs_check.manuscript.folder import FORMAT, LIST, check_claim
from proofs_check.manuscript.steps import Claimed
from proofs_check.reader import read_lines


class Artifact:
    def __init__(self, folder: Path) -> None:
        self.folder, self.count = folder, 0
        self.entries: list[dict[str, Any]] = []
        self.steps: dict[str, Claimed] = {}  # those that the checker has accepted, by file
        (folder / "proofs").mkdir()

    def new_file(self) -> tuple[str, Path]:
        """A name in the list, and the path to write that proof to."""
        self.count += 1
        name = f"proofs/{self.count:03}.jsonl.gz"
        return name, self.folder / name

    def about(self, name: str) -> dict[str, Any]:
        """A proof's item in the list: its first line says what it must be about."""
        with (self.folder / name).open("rb") as stream:
            return {"file": name, "header": next(read_lines(stream))}

    def add(self, entry: dict[str, Any]) -> None:
        """List a claim once the checker accepts its proofs. Raises what the checker raises."""
        check_claim(self.folder, entry, self.steps)
        self.entries.append(entry)

    def files(self) -> list[str]:
        return [proof["file"] for entry in self.entries for proof in entry["proofs"]]

    def listing(self) -> str:
        lines = [{"format": FORMAT, "claims": len(self.entries)}, *self.entries]
        return "".join(json.dumps(line) + "\n" for line in lines)

    def publish(self, out: Path) -> None:
        """The list comes first, so that a folder cut short by a full disk can be written again."""
        try:
            (out / "proofs").mkdir(parents=True, exist_ok=True)
            write_text(out / LIST, self.listing())
            for earlier in (out / "proofs").glob("[0-9]*.jsonl.gz"):
                earlier.unlink()
            for name in self.files():
                shutil.copyfile(self.folder / name, out / name)
            checker, caches = Path(proofs_check.__file__).parent, shutil.ignore_patterns("__pyc*")
            if checker.resolve() != (copy := out / "proofs_check").resolve():
                shutil.copytree(checker, copy, ignore=caches, dirs_exist_ok=True)
        except OSError as error:
            raise unwritable(out, error.strerror or "a file was not copied") from None


def free_folder(out: StrPath) -> Path:
    """Refuse, before any work, a folder that cannot be written or that is not an audit's own."""
    folder = Path(out)
    try:
        existing = next(path for path in (folder, *folder.parents) if path.exists())
        if str(out) in ("", "-") or not existing.is_dir():
            raise InputError(f"{out}: this is no folder. Name one for the proofs.")
        TemporaryDirectory(dir=existing).cleanup()
        others = [path for path in existing.iterdir() if not _is_empty_folder(path)]
        if existing == folder and others and not (folder / LIST).exists():
            raise InputError(f"{out}: it holds other files. Name a new folder, or an audit's own.")
    except OSError as error:
        raise unwritable(folder, error.strerror) from None
    return folder


def _is_empty_folder(path: Path) -> bool:
    return path.name == "proofs" and path.is_dir() and not any(path.iterdir())
