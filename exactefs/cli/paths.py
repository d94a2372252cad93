"""The files that a command reads and writes."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

from exactefs.api.kinds import has_parameter, of_numbers
from exactefs.cli.console import note
from exactefs.model.errors import InputError, quoted
from exactefs.model.fairness import to_fairness
from exactefs.model.instance import Instance, profitable
from exactefs.model.numbers import to_fraction

if TYPE_CHECKING:
    from exactefs.model.parametric.instance import ParametricInstance


class Question(NamedTuple):
    """What a command is asked about, once `--for` and `--at` are applied."""

    instance: "Instance | ParametricInstance"
    whole: "Instance | ParametricInstance"  # before a task is dropped or a value is put in
    value: Fraction | None  # of `--at`
    epsilon: Any  # the option's text, or with `--at` a formula's value
    budget: Any

    def ordinary(self, asker: str) -> Instance:
        return of_numbers(self.instance, asker, "--at")


def load_question(
    path: str,
    values: str | None = None,
    at: str | None = None,
    *,
    epsilon: str | None = None,
    budget: str | None = None,
    drop_unprofitable: bool | None = None,
) -> Question:
    """Read an instance, with the reader's notes on standard error.

    A task that breaks Assumption 2.1 is refused or dropped, unless `drop_unprofitable` is None.
    """
    from exactefs.files.instances import read_unevaluated

    name, _, number = (at or "").rpartition("=")
    value = None if at is None else to_fraction(number, "--at")
    instance = whole = read_unevaluated(path, parameter=values, at=value, notes=note)
    texts = {"--epsilon": epsilon, "--budget": budget}
    amounts: list[object] = [epsilon, budget]
    if values is not None or value is not None or any(map(_has_letters, texts.values())):
        from exactefs.cli import piecewise

        if not has_parameter(whole):
            whole = piecewise.with_parameter(whole, values, value, texts)
        piecewise.require_name(name.strip("= "), whole)
        instance = whole if value is None else whole.at(value)
        if value is not None:
            amounts = [x and piecewise.value_at(x, flag, whole, value) for flag, x in texts.items()]
    if drop_unprofitable is not None:
        instance = _only_profitable(instance, path, drop_unprofitable)
    return Question(instance, whole, value, *amounts)


def load_instance(path: str, at: str | None = None) -> Instance:
    return load_question(path, at=at).ordinary(f"{file_name(path)}: this command")


def require_notion(fairness: str, epsilon: str | None, budget: str | None) -> str:
    """Refuse a wrong flag before a large file is read. Returns the notion's own name."""
    return to_fairness(fairness, *(0 if _has_letters(x) else x for x in (epsilon, budget))).name


def _has_letters(amount: str | None) -> bool:
    """Whether this may be a formula. The e of 1e-3 is none."""
    return bool(amount and re.search(r"[^\W\d]", re.sub(r"[\d.][eE][+-]?\d", "", amount)))


def _only_profitable(
    instance: "Instance | ParametricInstance", path: str, drop: bool
) -> "Instance | ParametricInstance":
    kept: Instance | ParametricInstance
    with naming(path):
        if not has_parameter(instance):
            kept = profitable(instance, drop)
        else:
            from exactefs.model.parametric.instance import profitable_throughout

            kept = profitable_throughout(instance, drop)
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
