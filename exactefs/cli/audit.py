"""`exactefs audit`."""

from typing import Annotated

import typer

from exactefs.cli import console, options, watching
from exactefs.manuscript.running import audit


def command(
    claims: Annotated[str, typer.Argument(metavar="CLAIMS", help="A TOML file of claims.")],
    out: Annotated[
        str | None,
        typer.Option("--out", metavar="FOLDER", help="Write the proofs and their checker here."),
    ] = None,
    time_limit: Annotated[
        float | None,
        typer.Option("--time-limit", metavar="SECONDS", help="For each claim that sets none."),
    ] = None,
    json: options.JsonOption = False,
    latex: options.LatexOption = False,
) -> None:
    """Check all the claims of a manuscript, from one file.

    A claim is a step of algebra, typed or taken from the LaTeX source by its
    label; an optimum; a theorem for a size; or a counterexample. It exits 0 if
    all hold, 1 if one fails, and otherwise 3.

    Example:
      exactefs audit examples/claims.toml --out artifact
      python -S -m proofs_check artifact
    """
    options.require_one_format(json, latex)
    with watching.ctrl_c_as_stop() as stop, watching.progress_line() as show:
        result = audit(
            claims,
            out=out,
            time_limit=time_limit,
            notes=console.note,
            progress=lambda name: show(f"checking {name}"),
            stop=stop,
        )
    console.emit(result, json=json, latex=latex)
    codes = {"holds": console.OK, "fails": console.REJECTED, "unknown": console.UNDECIDED}
    raise typer.Exit(codes[result.status])
