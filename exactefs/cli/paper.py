"""`exactefs paper`."""

from typing import Annotated

import typer

from exactefs.cli.console import OK, REJECTED, emit, print_blocks, write
from exactefs.cli.options import DecimalOption, JsonOption, LatexOption, require_one_format
from exactefs.cli.watching import progress_line
from exactefs.model.errors import InputError


def command(
    claims: Annotated[
        list[str] | None,
        typer.Argument(metavar="[ID]...", help="Results to show with their lemmas, such as 4.5."),
    ] = None,
    steps: Annotated[bool, typer.Option("--steps", help="Show the steps of each proof.")] = False,
    lean: Annotated[bool, typer.Option("--lean", help="Print a proof that Lean checks.")] = False,
    json: JsonOption = False,
    latex: LatexOption = False,
    decimal: DecimalOption = False,
) -> None:
    """Check the paper's results, and say how each holds.

    A result has its algebra proved, is certified on instances, or holds with a
    correction. The part of the argument that is left as prose is named too.
    The exit code is 0 if every check comes out as documented, and otherwise 1.

    Example:
      exactefs paper
      exactefs paper prop-4.5
      exactefs paper 4.5 --steps
      exactefs paper sharp-bound --lean > Price.lean
    """
    from exactefs.paper import audit
    from exactefs.paper.auditing.running import lean_proof
    from exactefs.report.describe import describe
    from exactefs.report.paper import finding_blocks, with_numbers

    require_one_format(json, latex, decimal)
    if lean:
        if steps or json or latex or decimal:
            raise InputError("--lean prints a file for Lean, and takes no other option.")
        write(lean_proof(*claims or ()), utf8=True)
        return
    with progress_line() as show:
        result = audit(*claims or (), progress=lambda claim: show(f"checking {claim}"))
    if json:
        emit(result, json=True)
    else:
        in_full = (block for finding in result for block in finding_blocks(finding, steps=steps))
        blocks = list(in_full) if claims or steps else describe(result)
        print_blocks(
            [*map(with_numbers, blocks)] if decimal else blocks, latex=latex, decimal=decimal
        )
    raise typer.Exit(OK if result.passed else REJECTED)
