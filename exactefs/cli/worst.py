"""`exactefs worst`."""

from typing import Annotated, Any

import typer

from exactefs.cli import console, searching


@searching.with_search_flags
def command(
    expression: Annotated[str, typer.Argument(metavar="EXPRESSION", help='Such as "opt / efs".')],
    **flags: Any,
) -> None:
    """Search for the instance that maximises an expression.

    The language and the options are those of refute. To minimise, write 0 - (...).
    The value is exact for the instance shown, but a larger one may exist. Ctrl-C
    ends the search with the best so far.

    Example:
      exactefs worst "opt / efs" --agents 3 --tasks 1
    """
    from exactefs.explore.conjectures.counterexamples import worst

    result = searching.run(worst, expression, **flags)
    raise typer.Exit(console.OK if result.judged else console.UNDECIDED)
