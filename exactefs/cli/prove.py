"""`exactefs prove`."""

from typing import Annotated

import typer

from exactefs.cli.console import OK, REJECTED, UNDECIDED, emit
from exactefs.cli.options import JsonOption, LatexOption, require_one_format

EXIT = {"proved": OK, "refuted": REJECTED, "unknown": UNDECIDED}


def command(
    statement: Annotated[
        str, typer.Argument(metavar="STATEMENT", help="An identity or inequality, in quotes.")
    ],
    assume: Annotated[
        list[str] | None,
        typer.Option("--assume", metavar="CONDITION", help="Take this as given. May be repeated."),
    ] = None,
    integer: Annotated[
        list[str] | None,
        typer.Option("--integer", metavar="NAMES", help="The names that are integers, as in n,i."),
    ] = None,
    json: JsonOption = False,
    latex: LatexOption = False,
) -> None:
    """Prove or refute an identity or inequality.

    Write with + - * / ^, comparisons, and, or, not, implies, abs, min, max and
    sqrt. Names are real numbers unless declared. Put -- before a statement that
    starts with a minus sign. The exit code is 0 if it is proved, 1 if exact values
    refute it, and 3 if it is unknown.

    Example:
      exactefs prove "(n+1)^2 > n^2 + 2" --assume "n >= 1"
      exactefs prove "2^n > n" --assume "n >= 0" --integer n
    """
    from exactefs.paper import prove

    require_one_format(json, latex)
    proof = prove(statement, assume=assume or (), integer=integer or ())
    emit(proof, json=json, latex=latex)
    raise typer.Exit(EXIT[proof.status])
