"""The files that a command reads and writes."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from exactefs.api.kinds import has_parameter, of_numbers
from exactefs.cli.console import note
from exactefs.model.errors import InputError, quoted
from exactefs.model.fairness import to_fairness
from exactefs.model.instance import Instance, profitable
from exactefs.model.numbers import short_text, to_fraction

if TYPE_CHECKING:
    from exactefs.model.parametric.instance import ParametricInstance


class Question(NamedTuple):
    """What a command is asked about, once `--for` and `--at` are applied."""

    instance: "Instance | ParametricInstance"
    whole: "Instance | ParametricInstance"  # before a task is dropped or a value is put in
    value: Fraction | None  # of `--at`
    epsilon: Any  # the option's text, or with `--at` a formula's value
    budget: Any
    weights: Any  # the option's text, or the column that it names

    def ordinary(self, asker: str) -> Instance:
        return of_numbers(self.instance, asker, "--at")


def load_question(
    path: str,
    values: str | None = None,
    at: str | None = None,
    *,
    epsilon: str | None = None,
    budget: str | None = None,
    weights: str | None = None,
    drop_unprofitable: bool | None = None,
) -> Question:
    """Read an instance, with the reader's notes on standard error.

    A task that breaks Assumption 2.1 is refused or dropped, unless `drop_unprofitable` is None.
    """
    from exactefs.files.instances import read_weighted

    name, _, number = (part.strip("= ") for part in (at or "").rpartition("="))
    value = None if at is None else to_fraction(number, "--at")
    column = weights if _has_letters(weights) and not re.search("[,=]", weights or "") else None
    read = partial(read_weighted, path, column, at=value, name=name, notes=note)
    texts = {"--epsilon": epsilon, "--budget": budget}
    amounts: list[object] = [epsilon, budget]
    if values is None and value is None and not any(map(_has_letters, texts.values())):
        whole, in_file = read()
        instance = whole
    else:
        from exactefs.cli import piecewise

        may_be_second = value is not None and _is_an_amount(values, name, texts)
        whole, in_file = read(parameter=None if may_be_second else values)
        if may_be_second:
            whole, value, name = _beside_at(whole, str(values), value, name)
        if not has_parameter(whole):
            whole = piecewise.with_parameter(whole, values, value, texts)
        piecewise.require_name(name, whole)
        instance = whole if value is None else whole.at(value)
        if value is not None:
            amounts = [x and piecewise.value_at(x, flag, whole, value) for flag, x in texts.items()]
    if drop_unprofitable is not None:
        instance = _only_profitable(instance, path, drop_unprofitable)
    return Question(instance, whole, value, amounts[0], amounts[1], in_file or weights)


def _is_an_amount(values: str | None, fixed: str, amounts: dict[str, str | None]) -> bool:
    """Whether `--for` is about a name in the tolerance or budget, other than the one `fixed`."""
    from exactefs.model.parametric.formulas import names_in
    from exactefs.model.parametric.instance import to_range

    named = set(names_in([text for text in amounts.values() if text])) - set(names_in([fixed]))
    return values is not None and to_range(values, "--for")[0] in named


def _beside_at(
    whole: "Instance | ParametricInstance", values: str, value: Any, name: str
) -> tuple["Instance | ParametricInstance", Fraction | None, str]:
    """In `--at t=1/9 --budget B --for "B >= 0"`, `--at` is spent on the file, and B stays open."""
    from exactefs.model.parametric.instance import parameter_of, to_range

    open_name, interval = to_range(values)
    if has_parameter(whole) and parameter_of(whole).name != open_name:
        return whole.at(value), None, ""
    if value not in interval:
        raise InputError(f"{open_name} = {short_text(value)} is not in the range {values}.")
    return whole, value, name


def load_instance(path: str, at: str | None = None) -> Instance:
    return load_question(path, at=at).ordinary(f"{file_name(path)}: this command")


def require_notion(fairness: str, epsilon: str | None, budget: str | None) -> str:
    """Refuse a wrong flag before a large file is read. Returns the notion's own name."""
    tolerance, most = (0 if _has_letters(amount) else amount for amount in (epsilon, budget))
    return to_fairness(fairness, tolerance, most).name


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
