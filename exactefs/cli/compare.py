"""`exactefs compare`."""

import typer

from exactefs import compare
from exactefs.cli import common
from exactefs.report.comparisons import unfinished


def command(
    instance: common.InstanceArgument,
    epsilon: common.TableEpsilonOption = common.EPSILON,
    time_limit: common.TimeLimitOption = None,
    drop_unprofitable: common.DropOption = False,
    json: common.JsonOption = False,
    latex: common.LatexOption = False,
) -> None:
    """Show what each notion of fairness costs, side by side.

    The price of fairness is OPT over the revenue: 0/0 shows as 1, and x/0 as
    infinite. The time limit is for the whole table. An unfinished row shows its
    proved interval, and then the command exits 3.

    Example:
      exactefs compare examples/example-3.2.json
    """
    common.require_one_format(json, latex)
    data = common.load_profitable(instance, drop_unprofitable)
    with common.ctrl_c_as_stop() as stop, common.search_progress() as progress:
        result = compare(data, epsilon=epsilon, time_limit=time_limit, progress=progress, stop=stop)
    common.emit(result, json=json, latex=latex)
    raise typer.Exit(common.UNDECIDED if unfinished(result) else common.OK)
