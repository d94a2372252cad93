"""Output files that appear whole or not at all."""

import os
import stat
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

from exactefs.model.errors import InputError

StrPath = str | os.PathLike[str]


def require_writable(path: StrPath, inputs: Iterable[StrPath] = ()) -> None:
    """Refuse an output path before any work is done, if it is an input or cannot be written."""
    for source in inputs:
        with suppress(OSError):
            if os.path.samefile(path, source):
                raise InputError(f"{path}: this is also an input. Choose another output file.")
    try:
        if not _is_stream(_mode(path)):
            draft, _ = _draft_and_target(path)
            os.close(os.open(draft, os.O_CREAT | os.O_EXCL))
            os.unlink(draft)
    except OSError as error:
        raise _refusal(path, error) from None


@contextmanager
def whole_file(path: StrPath) -> Iterator[BinaryIO]:
    """Write to a draft beside `path`, which replaces it only when the block ends well."""
    try:
        mode = _mode(path)
        if _is_stream(mode):
            with open(path, "wb") as stream:
                yield stream
            return
        draft, target = _draft_and_target(path)
        try:
            with open(draft, "xb") as stream:
                yield stream
            if mode is not None:
                os.chmod(draft, stat.S_IMODE(mode))
            os.replace(draft, target)
        except BaseException:
            with suppress(FileNotFoundError):
                os.unlink(draft)
            raise
    except BrokenPipeError:
        raise
    except OSError as error:
        raise _refusal(path, error) from None


def write_text(path: StrPath, text: str) -> None:
    with whole_file(path) as stream:
        stream.write(text.encode())


def _mode(path: StrPath) -> int | None:
    """The type and permissions of what is there now, if anything is."""
    try:
        mode = os.stat(os.fspath(path) or os.curdir).st_mode
    except FileNotFoundError:
        return None
    if stat.S_ISDIR(mode):
        raise InputError(f"{path}: this is a folder. Name a file.")
    if not os.access(path, os.W_OK):
        raise unwritable(path, "the file is read-only")
    return mode


def _is_stream(mode: int | None) -> bool:
    """Pipes and devices are written in place: renaming over one would destroy it."""
    return mode is not None and not stat.S_ISREG(mode)


def _draft_and_target(path: StrPath) -> tuple[str, str]:
    target = os.path.realpath(path) if os.path.islink(path) else os.fspath(path)
    folder, name = os.path.split(target)
    return os.path.join(folder, f".{name[:50]}.{os.urandom(4).hex()}.part"), target


def unwritable(path: StrPath, cause: str | None) -> InputError:
    return InputError(f"{path}: cannot be written: {cause}.")


def _refusal(path: StrPath, error: OSError) -> InputError:
    cause = "its folder does not exist" if isinstance(error, FileNotFoundError) else error.strerror
    return unwritable(path, cause)
