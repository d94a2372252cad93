"""`exactefs paper`."""

from typing import Annotated

import typer

from exactefs.cli.console import OK, REJECTED, emit, print_blocks
from exactefs.cli.options import JsonOption, LatexOption, require_one_format
from exactefs.cli.watching import progress_line


def command(
    claims: Annotated[
        list[str] | None,
        typer.Argument(metavar="[ID]...", help="Results to show step by step, such as prop-4.5."),
    ] = None,
    json: JsonOption = False,
    latex: LatexOption = False,
) -> None:
    """Check the paper's results, and say how each holds.

    A result is proved symbolically, certified on instances, or holds with a
    correction. Its row also names the part of the argument that is left as prose.
    The exit code is 0 if every check comes out as documented, and otherwise 1.

    Example:
      exactefs paper
      exactefs paper prop-4.5
    """
    from exactefs.paper import audit
    from exactefs.report.describe import describe

    require_one_format(json, latex)
    with progress_line() as show:
        result = audit(*claims or (), progress=lambda claim: show(f"checking {claim}"))
    if claims and not json:
        print_blocks([block for finding in result for block in describe(finding)], latex=latex)
    else:
        emit(result, json=json, latex=latex)
    raise typer.Exit(OK if result.passed else REJECTED)
