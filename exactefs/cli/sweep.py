"""`exactefs sweep`."""

from typing import Annotated

import typer

from exactefs.cli import console, options, searching


def command(
    source: Annotated[
        str,
        typer.Argument(
            metavar="FAMILY|FOLDER",
            help="uniform, tiered, lower-bound, sharp, crowd, partition-yes, partition-no, "
            "or a folder.",
        ),
    ],
    out: Annotated[str, typer.Option("--out", metavar="CSV", help="The file to write or resume.")],
    quantities: Annotated[
        str,
        typer.Option(
            "--quantities", metavar="LIST", help="Expressions, as in refute, with commas."
        ),
    ] = "opt, efs, price",
    agents: Annotated[
        str | None, typer.Option("--agents", metavar="RANGE", help="Such as 2..4.  [default: 3]")
    ] = None,
    tasks: Annotated[
        str | None, typer.Option("--tasks", metavar="RANGE", help="Such as 2..8.  [default: 5]")
    ] = None,
    seeds: Annotated[
        str | None,
        typer.Option("--seeds", metavar="RANGE", help="For each size.  [default: 1..10]"),
    ] = None,
    time_limit: Annotated[
        float | None, typer.Option("--time-limit", metavar="SECONDS", help="For each instance.")
    ] = None,
    gap: options.GapOption = None,
    drop_unprofitable: options.DropOption = False,
    workers: options.WorkersOption = 1,
    cluster: options.ClusterOption = None,
    json: options.JsonOption = False,
) -> None:
    """Tabulate quantities over a family or a folder.

    Each instance gets a row, with an exact and a decimal column for each quantity.
    Rows are saved as they finish, and the same command resumes an unfinished sweep.
    It exits 3 if a row is missing or not exact, and 2 if an instance was refused.

    Example:
      exactefs sweep tiered --agents 2..4 --tasks 3 --out tiered.csv
    """
    from exactefs.explore.sweeps.running import sweep

    with searching.watched() as (progress, stop):
        result = sweep(
            source,
            out=out,
            quantities=quantities,
            agents=agents,
            tasks=tasks,
            seeds=seeds,
            time_limit=time_limit,
            gap=gap,
            drop_unprofitable=drop_unprofitable,
            workers=workers,
            cluster=cluster,
            progress=progress,
            stop=stop,
        )
    console.emit(result, json=json)
    if result.errors:
        raise typer.Exit(console.BAD_INPUT)
    is_complete = result.rows == result.total and {"undecided", "feasible"}.isdisjoint(
        result.statuses
    )
    raise typer.Exit(console.OK if is_complete else console.UNDECIDED)
