"""What `refute`, `worst`, `sweep` and `prove --agents` share."""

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


def option(flag: str, text: str, metavar: str | None = None) -> Any:
    return typer.Option(flag, metavar=metavar, help=text)


WhereOption = Annotated[
    str | None, option("--where", "Only instances that meet this.", "CONDITION")
]
IdenticalOption = Annotated[bool, option("--identical-agents", "Make all agents alike.")]
ZeroCostsOption = Annotated[bool, option("--zero-costs", "Make every cost 0.")]
EqualRewardsOption = Annotated[bool, option("--equal-rewards", "Make every reward 1.")]


def _search_flags(
    agents: Annotated[
        str | None, option("--agents", "How many agents: 3, or 2..4. By default 2..3.", "RANGE")
    ] = None,
    tasks: Annotated[
        str | None, option("--tasks", "How many tasks. By default 1..2.", "RANGE")
    ] = None,
    where: WhereOption = None,
    identical_agents: IdenticalOption = False,
    zero_costs: ZeroCostsOption = False,
    equal_rewards: EqualRewardsOption = False,
    families: Annotated[
        bool, option("--families/--no-families", "Try the known extreme instances first.")
    ] = True,
    start: Annotated[
        str | None, option("--start", "Try this instance first, and climb from it.", "FILE")
    ] = None,
    at: options.AtOption = None,
    seed: Annotated[int, option("--seed", "Another seed gives another search.", "N")] = 0,
    instances: Annotated[
        int | None, option("--instances", "How many instances to try.", "N")
    ] = None,
    time_limit: options.TimeLimitOption = None,
    out: Annotated[
        str | None, option("--out", "Write the instance and its proofs here.", "FOLDER")
    ] = None,
    workers: options.WorkersOption = 1,
    cluster: options.ClusterOption = None,
    json: options.JsonOption = False,
    latex: options.LatexOption = False,
    decimal: options.DecimalOption = False,
) -> None:
    """The flags of `refute` and `worst`, in the form that typer reads: a signature."""


def with_search_flags(command: Callable[..., None]) -> Callable[..., None]:
    *own, _ = signature(command).parameters.values()
    vars(command)["__signature__"] = Signature(
        [*own, *signature(_search_flags).parameters.values()]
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
    note_readings(subject, given.get("where"))
    with watched(json, latex, decimal) as (progress, stop):
        result = search(subject, **given, progress=progress, stop=stop)
    console.emit(result, json=json, latex=latex, decimal=decimal)
    return result


def note_readings(*texts: str | None) -> None:
    """Say how pasted notation, such as `2n` or LaTeX, was understood."""
    from exactefs.language.readings import notes_on_text, read_as
    from exactefs.notation.formulas import read_formula
    from proofs_check.algebra.syntax import ExpressionError

    for text in filter(None, texts):
        with suppress(ExpressionError):  # the search reports it, with its place
            if reading := read_as(text, read_formula(text)):
                console.note(f"Read as: {reading}")
            for warning in notes_on_text(text):
                console.note(warning)


@contextmanager
def watched(
    json: bool = False, latex: bool = False, decimal: bool = False
) -> Iterator[tuple[Callable[["Tally"], None], Callable[[], bool]]]:
    """Yield the `progress` and `stop` arguments of a search or a sweep.

    If what was found cannot be saved, it is printed in this format before the error.
    """
    import logging

    from exactefs.model.findings.searches import EvidenceError

    # Dask logs a traceback for each broken connection, where the command prints one message.
    logging.disable(logging.ERROR)
    try:
        with ctrl_c_as_stop() as stop, progress_line() as show:
            yield (lambda tally: show(_status(tally))), stop
    except EvidenceError as error:
        console.emit(error.result, json=json, latex=latex, decimal=decimal)
        raise


def _status(tally: "Tally") -> str:
    total = "" if tally.total is None else f" of {tally.total:,}"
    best = "" if tally.best is None else f", largest value {decimal_text(tally.best)}"
    unit = "sizes" if tally.stage == "proving" else "instances"
    done = "" if tally.stage == "bounding" else f", {tally.done:,}{total} {unit} done"
    return f"{tally.seconds:.0f} s: {tally.stage}{done}{best}"
