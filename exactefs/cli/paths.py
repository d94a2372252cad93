"""The files that a command reads and writes."""

from collections.abc import Iterator
from contextlib import contextmanager

from exactefs.cli.console import note
from exactefs.model.errors import InputError, quoted
from exactefs.model.instance import Instance, profitable


def load_instance(path: str) -> Instance:
    """Read an instance as it is, with the reader's notes on standard error."""
    from exactefs.files.instances import read_instance

    return read_instance(path, notes=note)


def load_profitable(path: str, drop_unprofitable: bool) -> Instance:
    return only_profitable(load_instance(path), path, drop_unprofitable)


def only_profitable(instance: Instance, path: str, drop_unprofitable: bool) -> Instance:
    """Refuse the tasks that break Assumption 2.1, naming the file; or drop them, with a note."""
    with naming(path):
        kept = profitable(instance, drop_unprofitable)
    if kept is not instance:
        remaining = set(kept.tasks)
        dropped = [quoted(task) for task in instance.tasks if task not in remaining]
        more = f" and {len(dropped) - 10:,} more" if len(dropped) > 10 else ""
        note(f"{file_name(path)}: left out as unprofitable: {', '.join(dropped[:10])}{more}.")
    return kept


def file_name(path: str) -> str:
    return "standard input" if path == "-" else path


@contextmanager
def naming(path: str, kind: type[InputError] = InputError) -> Iterator[None]:
    """Put the file's name before an error in what was read from it."""
    try:
        yield
    except kind as error:
        raise type(error)(f"{file_name(path)}: {error}") from None


def require_output(path: str | None, *inputs: str | None) -> None:
    """Refuse, before any work, an output file that cannot be written or is also an input."""
    from exactefs.system.output import require_writable

    if path is None:
        return
    if path == "-":
        raise InputError("-: this output needs a file name, and cannot go to standard output.")
    require_writable(path, ["/dev/stdin" if name == "-" else name for name in inputs if name])


def require_one_stdin(*inputs: str | None) -> None:
    if inputs.count("-") > 1:
        raise InputError("standard input (-) can stand for only one of the files.")
