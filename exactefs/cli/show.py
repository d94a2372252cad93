"""`exactefs show`."""

from exactefs.cli import options
from exactefs.cli.console import emit
from exactefs.cli.paths import load_question


def command(
    instance: options.InstanceArgument,
    values: options.ForOption = None,
    at: options.AtOption = None,
    json: options.JsonOption = False,
    latex: options.LatexOption = False,
    decimal: options.DecimalOption = False,
) -> None:
    """Print an instance as it was read.

    Use it to see how a spreadsheet was understood, to turn one into JSON, or to
    put an instance in a paper.

    Example:
      exactefs show examples/example-3.2.json --latex
    """
    emit(load_question(instance, values, at).instance, json=json, latex=latex, decimal=decimal)
