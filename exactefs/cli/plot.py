"""`exactefs plot`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from exactefs import compare, solve
from exactefs.api.kinds import has_parameter
from exactefs.cli import console, options, paths, watching
from exactefs.model.errors import InputError, unknown
from exactefs.report.comparisons import is_complete
from exactefs.report.pictures import NO_MATPLOTLIB, can_draw, plot
from exactefs.system.output import whole_file

if TYPE_CHECKING:
    from exactefs.report.pictures.canvas import Picture

FORMATS = ("svg", "pdf", "png")
_INSTANCE = ("for", "at", "drop-unprofitable")
_SEARCH = (*_INSTANCE, "epsilon", "budget", "weights", "time-limit")
FLAGS = {
    "gains": (*_INSTANCE, "task", "decimal"),
    "envy": (*_SEARCH, "fairness", "decimal"),
    "revenue": (*_SEARCH, "decimal"),
    "pieces": (*_SEARCH, "fairness"),
    "sweep": ("quantity",),
}


def command(
    kind: Annotated[
        str,
        typer.Argument(
            metavar="KIND", help="One of the kinds above.", autocompletion=options.one_of(*FLAGS)
        ),
    ],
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
        options.fairness_option("The notion of envy or pieces; by default efs."),
    ] = None,
    epsilon: options.EpsilonOption = None,
    budget: options.BudgetOption = None,
    weights: options.WeightsOption = None,
    time_limit: options.TimeLimitOption = None,
    values: options.ForOption = None,
    at: options.AtOption = None,
    drop_unprofitable: options.DropOption = False,
    decimal: options.DecimalOption = False,
) -> None:
    """Draw a picture for a paper, as SVG, PDF or PNG.

    The kinds:
      gains    each agent's gain against one task's share, and the revenue
      envy     who envies whom in an optimal contract, before subsidies
      revenue  the revenue under each notion; with a parameter, as curves
      pieces   one notion's optimum against a parameter, with its owners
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
        "weights": weights,
        "for": values,
        "at": at,
        "decimal": decimal or None,
        "time-limit": time_limit,
        "drop-unprofitable": drop_unprofitable or None,
    }
    _refuse_early(kind, [flag for flag, value in given.items() if value is not None], out)
    paths.require_output(out, file)
    if kind == "sweep":
        _save(plot("/dev/stdin" if file == "-" else file, quantity=quantity), out)
        return
    question = paths.load_question(
        file,
        values,
        at,
        epsilon=epsilon,
        budget=budget,
        weights=weights,
        drop_unprofitable=drop_unprofitable,
    )
    if kind == "gains":
        data = question.ordinary("the gains picture")
        with paths.naming(file):
            picture, finished = plot(data, task=task, decimal=decimal), True
    else:
        picture, finished = _searched(kind, question, fairness or "efs", time_limit, decimal)
    _save(picture, out)
    if not finished:
        console.note("The search stopped early, so the picture shows only what is known so far.")
        raise typer.Exit(console.UNDECIDED)


def _searched(
    kind: str, question: paths.Question, fairness: str, time_limit: float | None, decimal: bool
) -> tuple["Picture", bool]:
    """The picture of a search, and whether the search finished."""
    data = question.ordinary("the envy picture") if kind == "envy" else question.instance
    if kind == "pieces" and not has_parameter(data):
        raise InputError(
            'the pieces picture needs a range, such as that of --budget B --for "B >= 0".'
        )
    with watching.ctrl_c_as_stop() as stop, watching.search_progress() as progress:
        asked = question.amounts
        asked |= {"time_limit": time_limit, "progress": progress, "stop": stop}
        if kind == "revenue":
            asked["epsilon"] = options.EPSILON if question.epsilon is None else question.epsilon
            comparison = compare(data, **asked)
            return plot(comparison, decimal=decimal), is_complete(comparison)
        solution = solve(data, fairness, **asked)
        return plot(solution, decimal=decimal), solution.status in ("optimal", "infeasible")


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
