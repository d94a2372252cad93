"""What `refute`, `worst` and `sweep` share."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated, Any

import typer

from exactefs.cli.watching import ctrl_c_as_stop, progress_line
from exactefs.model.numbers import decimal_text

if TYPE_CHECKING:
    from exactefs.explore.findings import Tally


def _option(flag: str, text: str, metavar: str | None = None) -> Any:
    return typer.Option(flag, metavar=metavar, help=text)


Agents = Annotated[str, _option("--agents", "How many agents: 3, or 2..4.", "RANGE")]
Tasks = Annotated[str, _option("--tasks", "How many tasks.", "RANGE")]
Where = Annotated[str | None, _option("--where", "Only instances that meet this.", "CONDITION")]
IdenticalAgents = Annotated[bool, _option("--identical-agents", "Make all agents alike.")]
ZeroCosts = Annotated[bool, _option("--zero-costs", "Make every cost 0.")]
EqualRewards = Annotated[bool, _option("--equal-rewards", "Make every reward 1.")]
Families = Annotated[
    bool, _option("--families/--no-families", "Try the known extreme instances first.")
]
Seed = Annotated[int, _option("--seed", "Another seed gives another search.", "N")]
Instances = Annotated[int | None, _option("--instances", "How many instances to try.", "N")]
Out = Annotated[str | None, _option("--out", "Write the instance and its proofs here.", "FOLDER")]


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
