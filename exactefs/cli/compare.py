"""`exactefs compare`."""

from typing import Annotated

import typer

from exactefs import compare
from exactefs.cli import console, options, paths, watching
from exactefs.report.comparisons import is_complete


def command(
    instance: options.InstanceArgument,
    fairness: Annotated[
        list[str] | None,
        options.fairness_option("Add a row for this notion or condition. May be repeated."),
    ] = None,
    epsilon: options.TableEpsilonOption = options.EPSILON,
    budget: options.BudgetOption = None,
    weights: options.WeightsOption = None,
    time_limit: options.TimeLimitOption = None,
    gap: options.GapOption = None,
    values: options.ForOption = None,
    at: options.AtOption = None,
    drop_unprofitable: options.DropOption = False,
    json: options.JsonOption = False,
    latex: options.LatexOption = False,
    decimal: options.DecimalOption = False,
) -> None:
    """Show what each notion of fairness costs, side by side.

    The price of fairness is OPT divided by the revenue: 0/0 shows as 1, and x/0
    as infinite. The time limit is for the whole table. An unfinished row shows
    its proved interval, and then the command exits 3.

    With a parameter, it gives each notion's formula and the limits of their ratios.

    Example:
      exactefs compare examples/example-3.2.json
    """
    options.require_one_format(json, latex, decimal)
    question = paths.load_question(
        instance,
        values,
        at,
        epsilon=epsilon,
        budget=budget,
        weights=weights,
        drop_unprofitable=drop_unprofitable,
    )
    with watching.ctrl_c_as_stop() as stop, watching.search_progress() as progress:
        result = compare(
            question.instance,
            fairness=fairness or (),
            **question.amounts,
            time_limit=time_limit,
            gap=gap,
            progress=progress,
            stop=stop,
        )
    console.emit(result, json=json, latex=latex, decimal=decimal)
    raise typer.Exit(console.OK if is_complete(result) else console.UNDECIDED)
