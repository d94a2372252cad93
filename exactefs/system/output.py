"""Output files that appear whole or not at all."""

import os
import stat
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from exactefs.model.errors import InputError

StrPath = str | os.PathLike[str]


def require_writable(path: StrPath, inputs: Iterable[StrPath] = ()) -> None:
    """Refuse an output path before any work is done, if it is an input or cannot be written."""
    for source in inputs:
        with suppress(OSError):
            if Path(path).samefile(source):
                raise InputError(f"{path}: this is also an input. Choose another output file.")
    with _failures_named(path):
        if not _is_stream(Path(path)):
            draft, _ = _draft_and_target(Path(path))
            draft.touch(exist_ok=False)
            draft.unlink()


@contextmanager
def whole_file(path: StrPath) -> Iterator[BinaryIO]:
    """Write to a draft beside `path`, which replaces it only when the block ends well."""
    with _failures_named(path):
        if _is_stream(Path(path)):
            with Path(path).open("wb") as stream:
                yield stream
            return
        draft, target = _draft_and_target(Path(path))
        try:
            with draft.open("xb") as stream:
                yield stream
            with suppress(FileNotFoundError):
                draft.chmod(stat.S_IMODE(target.stat().st_mode))
            draft.replace(target)
        except BaseException:
            draft.unlink(missing_ok=True)
            raise


def write_text(path: StrPath, text: str) -> None:
    with whole_file(path) as stream:
        stream.write(text.encode())


def _is_stream(path: Path) -> bool:
    """Pipes and devices are written in place: renaming over one would destroy it."""
    try:
        mode = path.stat().st_mode
    except FileNotFoundError:
        return False
    if stat.S_ISDIR(mode):
        raise InputError(f"{path}: this is a folder. Name a file.")
    if not os.access(path, os.W_OK):
        raise InputError(f"{path}: cannot be written: the file is read-only.")
    return not stat.S_ISREG(mode)


def _draft_and_target(path: Path) -> tuple[Path, Path]:
    target = path.resolve() if path.is_symlink() else path
    return target.with_name(f".{target.name[:50]}.{os.urandom(4).hex()}.part"), target


@contextmanager
def _failures_named(path: StrPath) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        cause = "its folder does not exist" if isinstance(error, FileNotFoundError) else None
        raise InputError(f"{path}: cannot be written: {cause or error.strerror}.") from None
