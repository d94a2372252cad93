"""`exactefs worst`."""

from typing import Annotated, Any

import typer

from exactefs.cli import console, options, searching
from exactefs.cli.paths import require_output


@searching.with_search_flags
def command(
    expression: Annotated[str, typer.Argument(metavar="EXPRESSION", help='Such as "opt / efs".')],
    prove: Annotated[
        bool, typer.Option("--prove", help="Also prove a plain bound from above.")
    ] = False,
    certificate: options.CertificateOption = None,
    **flags: Any,
) -> None:
    """Search for the instance that maximises an expression.

    The language and the options are those of refute. To minimise, write 0 - (...).
    The value is exact for the instance shown, but a larger one may exist. Ctrl-C
    ends the search with the best so far. With --prove it goes on to prove a constant
    that no instance of these sizes passes, and exits 3 if it finds none.

    Example:
      exactefs worst "opt / efs" --agents 3 --tasks 1 --prove
    """
    from exactefs.explore.counterexamples import worst

    require_output(certificate)
    result = searching.run(worst, expression, prove=prove, certificate=certificate, **flags)
    if certificate is not None and result.bound is None:
        console.note(f"{certificate}: not written, as there is no proof.")
    is_answered = result.bound is not None if prove else result.value is not None
    raise typer.Exit(console.OK if is_answered else console.UNDECIDED)
