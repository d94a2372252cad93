"""What `refute`, `worst` and `sweep` share."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from inspect import Signature, signature
from typing import TYPE_CHECKING, Annotated, Any, TypeVar

import typer

from exactefs.cli import console, options
from exactefs.cli.paths import load_instance
from exactefs.cli.watching import ctrl_c_as_stop, progress_line
from exactefs.model.errors import InputError
from exactefs.model.numbers import decimal_text

if TYPE_CHECKING:
    from exactefs.model.findings.searches import SearchResult, Tally

Found = TypeVar("Found", bound="SearchResult")


def _option(flag: str, text: str, metavar: str | None = None) -> Any:
    return typer.Option(flag, metavar=metavar, help=text)


def _search_flags(
    agents: Annotated[
        str | None, _option("--agents", "How many agents: 3, or 2..4. By default 2..3.", "RANGE")
    ] = None,
    tasks: Annotated[
        str | None, _option("--tasks", "How many tasks. By default 1..2.", "RANGE")
    ] = None,
    where: Annotated[
        str | None, _option("--where", "Only instances that meet this.", "CONDITION")
    ] = None,
    identical_agents: Annotated[
        bool, _option("--identical-agents", "Make all agents alike.")
    ] = False,
    zero_costs: Annotated[bool, _option("--zero-costs", "Make every cost 0.")] = False,
    equal_rewards: Annotated[bool, _option("--equal-rewards", "Make every reward 1.")] = False,
    families: Annotated[
        bool, _option("--families/--no-families", "Try the known extreme instances first.")
    ] = True,
    start: Annotated[
        str | None, _option("--start", "Try this instance first, and climb from it.", "FILE")
    ] = None,
    at: options.AtOption = None,
    seed: Annotated[int, _option("--seed", "Another seed gives another search.", "N")] = 0,
    instances: Annotated[
        int | None, _option("--instances", "How many instances to try.", "N")
    ] = None,
    time_limit: options.TimeLimitOption = None,
    out: Annotated[
        str | None, _option("--out", "Write the instance and its proofs here.", "FOLDER")
    ] = None,
    workers: options.WorkersOption = 1,
    cluster: options.ClusterOption = None,
    json: options.JsonOption = False,
    latex: options.LatexOption = False,
    decimal: options.DecimalOption = False,
) -> None:
    """The flags of `refute` and `worst`, in the form that typer reads: a signature."""


def with_search_flags(command: Callable[..., None]) -> Callable[..., None]:
    subject, _ = signature(command).parameters.values()
    vars(command)["__signature__"] = Signature(
        [subject, *signature(_search_flags).parameters.values()]
    )
    return command


def run(
    search: Callable[..., Found], subject: str, json: bool, latex: bool, decimal: bool, **flags: Any
) -> Found:
    options.require_one_format(json, latex, decimal)
    given = {flag: value for flag, value in flags.items() if value is not None}
    if "start" in given:
        given["start"] = load_instance(given["start"], given.pop("at", None))
    elif "at" in given:
        raise InputError("--at fixes the parameter of the instance in --start, and none was given.")
    _note_readings(subject, given.get("where"))
    with watched() as (progress, stop):
        result = search(subject, **given, progress=progress, stop=stop)
    console.emit(result, json=json, latex=latex, decimal=decimal)
    return result


def _note_readings(*texts: str | None) -> None:
    """Say how pasted notation, such as `2n` or LaTeX, was understood."""
    from exactefs.language.readings import notes_on_text, read_as
    from proofs_check.algebra.syntax import ExpressionError, parse

    for text in filter(None, texts):
        with suppress(ExpressionError):  # the search reports it, with its place
            if reading := read_as(text, parse(text)):
                console.note(f"Read as: {reading}")
            for warning in notes_on_text(text):
                console.note(warning)


@contextmanager
def watched() -> Iterator[tuple[Callable[["Tally"], None], Callable[[], bool]]]:
    """Yield the `progress` and `stop` arguments of a search or a sweep."""
    import logging

    # Dask logs a traceback for each broken connection, where the command prints one message.
    logging.disable(logging.ERROR)
    with ctrl_c_as_stop() as stop, progress_line() as show:
        yield (lambda tally: show(_status(tally))), stop


def _status(tally: "Tally") -> str:
    total = "" if tally.total is None else f" of {tally.total:,}"
    best = "" if tally.best is None else f", largest value {decimal_text(tally.best)}"
    return f"{tally.seconds:.0f} s: {tally.stage}, {tally.done:,}{total} instances done{best}"
