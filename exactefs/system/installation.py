"""Which exactefs this process runs. Other versions call this by name, so it must not move."""

import re
from collections.abc import Callable, Iterator
from functools import cache
from hashlib import sha256
from importlib import metadata, resources
from importlib.resources.abc import Traversable
from typing import TypeVar

from exactefs.model.errors import InputError

Returned = TypeVar("Returned")
Installation = tuple[str | None, str]  # the version, unless run from a checkout; a hash of the code


@cache  # a worker keeps the code that it has loaded, whatever is installed later
def installation() -> Installation:
    digest = sha256()
    for package in ("exactefs", "proofs_check"):
        for name, source in _sources(resources.files(package), package):
            digest.update(name.encode() + b"\0" + source.replace(b"\r\n", b"\n") + b"\0")
    try:
        return metadata.version("exactefs"), digest.hexdigest()
    except metadata.PackageNotFoundError:
        return None, digest.hexdigest()


def difference(theirs: Installation | BaseException, ours: Installation) -> str | None:
    """What another process has in place of our exactefs, given its answer to `installation`."""
    if isinstance(theirs, BaseException):
        # Dask passes on only the text of a worker's error. A missing submodule does not match.
        missing = re.search(r"No module named '(\w+)'", str(theirs))
        return f"no {missing[1]}" if missing else "another version of exactefs"
    if theirs[0] and ours[0] and theirs[0] != ours[0]:
        return f"exactefs {theirs[0]}, not {ours[0]}"
    return None if theirs[1] == ours[1] else "a copy of exactefs with other code than this one"


def run_if_same(ours: Installation, job: Callable[[], Returned]) -> Returned:
    """A worker can join a cluster after the others were compared."""
    if found := difference(installation(), ours):
        raise InputError(f"a worker has {found}.")
    return job()


def _sources(folder: Traversable, place: str) -> Iterator[tuple[str, bytes]]:
    for entry in sorted(folder.iterdir(), key=lambda entry: entry.name):
        if not entry.name.removesuffix(".py").isidentifier():
            continue
        if entry.is_dir():
            yield from _sources(entry, f"{place}/{entry.name}")
        elif entry.name.endswith(".py"):
            yield f"{place}/{entry.name}", entry.read_bytes()
