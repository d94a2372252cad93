"""`exactefs plot`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from exactefs import compare, solve
from exactefs.cli import console, options, paths, watching
from exactefs.model.errors import InputError, unknown
from exactefs.report.comparisons import unfinished
from exactefs.report.pictures import NO_MATPLOTLIB, can_draw, plot
from exactefs.system.output import whole_file

if TYPE_CHECKING:
    from exactefs.report.pictures.canvas import Picture

FORMATS = ("svg", "pdf", "png")
FLAGS = {
    "gains": ("task", "decimal", "drop-unprofitable"),
    "envy": ("fairness", "epsilon", "budget", "decimal", "time-limit", "drop-unprofitable"),
    "revenue": ("epsilon", "budget", "decimal", "time-limit", "drop-unprofitable"),
    "sweep": ("quantity",),
}


def command(
    kind: Annotated[str, typer.Argument(metavar="KIND", help="gains, envy, revenue or sweep.")],
    file: Annotated[
        str, typer.Argument(metavar="FILE", help="An instance, or the CSV file of a sweep.")
    ],
    out: Annotated[str, typer.Option("--out", metavar="OUT", help="An .svg, .pdf or .png file.")],
    task: Annotated[
        str | None,
        typer.Option("--task", metavar="NAME", help="The task of gains; by default the first."),
    ] = None,
    quantity: Annotated[
        str | None,
        typer.Option("--quantity", metavar="NAME", help="The column of sweep; by default price."),
    ] = None,
    fairness: Annotated[
        str | None,
        options.fairness_option("The notion of envy; by default efs."),
    ] = None,
    epsilon: options.EpsilonOption = None,
    budget: options.BudgetOption = None,
    time_limit: options.TimeLimitOption = None,
    drop_unprofitable: options.DropOption = False,
    decimal: options.DecimalOption = False,
) -> None:
    """Draw a picture for a paper, as SVG, PDF or PNG.

    The kinds:
      gains    each agent's gain against one task's share, and the revenue
      envy     who envies whom in an optimal contract, before subsidies
      revenue  the revenue under each notion
      sweep    a sweep's price of fairness against the size

    Example:
      exactefs plot gains examples/example-3.2.json --out gains.pdf
    """
    given = {
        "task": task,
        "quantity": quantity,
        "fairness": fairness,
        "epsilon": epsilon,
        "budget": budget,
        "decimal": decimal or None,
        "time-limit": time_limit,
        "drop-unprofitable": drop_unprofitable or None,
    }
    _refuse_early(kind, [flag for flag, value in given.items() if value is not None], out)
    paths.require_output(out, file)
    finished = True
    if kind == "sweep":
        picture = plot("/dev/stdin" if file == "-" else file, quantity=quantity)
    elif kind == "gains":
        data = paths.load_profitable(file, drop_unprofitable)
        with paths.naming(file):
            picture = plot(data, task=task, decimal=decimal)
    else:
        data = paths.load_profitable(file, drop_unprofitable)
        with watching.ctrl_c_as_stop() as stop, watching.search_progress() as progress:
            limits: dict[str, Any] = {
                "budget": budget,
                "time_limit": time_limit,
                "progress": progress,
                "stop": stop,
            }
            if kind == "envy":
                solution = solve(data, fairness or "efs", epsilon=epsilon, **limits)
                picture, finished = plot(solution, decimal=decimal), solution.status == "optimal"
            else:
                comparison = compare(data, epsilon=epsilon or options.EPSILON, **limits)
                picture, finished = plot(comparison, decimal=decimal), not unfinished(comparison)
    _save(picture, out)
    if not finished:
        console.note("The search stopped early, so the picture shows the best that was found.")
        raise typer.Exit(console.UNDECIDED)


def _refuse_early(kind: str, flags: list[str], out: str) -> None:
    if kind not in FLAGS:
        raise unknown("picture", kind, FLAGS)
    for flag in flags:
        if flag not in FLAGS[kind]:
            raise InputError(f"--{flag} does not apply to the {kind} picture.")
    if _format(out) not in FORMATS:
        raise InputError(f"{out}: the name of a picture ends in .svg, .pdf or .png.")
    if not can_draw():
        raise InputError(NO_MATPLOTLIB)


def _format(path: str) -> str:
    return Path(path).suffix.lower().removeprefix(".")


def _save(picture: "Picture", path: str) -> None:
    from exactefs.report.pictures.canvas import encoded

    data = encoded(picture, _format(path))
    with whole_file(path) as stream:
        stream.write(data)
