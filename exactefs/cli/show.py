"""`exactefs show`."""

from exactefs.cli.console import emit
from exactefs.cli.options import DecimalOption, InstanceArgument, JsonOption, LatexOption
from exactefs.cli.paths import load_instance


def command(
    instance: InstanceArgument,
    json: JsonOption = False,
    latex: LatexOption = False,
    decimal: DecimalOption = False,
) -> None:
    """Print an instance as it was read.

    Use it to see how a spreadsheet was understood, to turn one into JSON, or to
    put an instance in a paper.

    Example:
      exactefs show examples/example-3.2.json --latex
    """
    emit(load_instance(instance), json=json, latex=latex, decimal=decimal)
