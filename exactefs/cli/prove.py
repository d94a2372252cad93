"""`exactefs prove`."""

import sys
from functools import partial
from typing import Annotated

import typer

from exactefs.cli.console import emit, note, print_blocks
from exactefs.cli.options import (
    CertificateOption,
    DecimalOption,
    JsonOption,
    LatexOption,
    require_one_format,
)
from exactefs.cli.paths import require_output
from exactefs.cli.theorems import EXIT, with_theorem_flags


@with_theorem_flags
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
    define: Annotated[
        list[str] | None,
        typer.Option("--define", metavar="EQUATION", help="As in W_i = 2^i. May be repeated."),
    ] = None,
    certificate: CertificateOption = None,
    time_limit: Annotated[
        float | None,
        typer.Option("--time-limit", metavar="SECONDS", help="By default 8, or 120 with --agents."),
    ] = None,
    steps: Annotated[bool, typer.Option("--steps", help="Show the steps of the proof.")] = False,
    trace: Annotated[
        bool, typer.Option("--trace", help="Show what was tried, and why it gave up.")
    ] = False,
    json: JsonOption = False,
    latex: LatexOption = False,
    decimal: DecimalOption = False,
) -> None:
    """Prove or refute a step of algebra, or a conjecture for a size.

    Write with + - * / ^, comparisons, and, or, not, implies, abs, min, max, sqrt,
    exp, log, floor, ceil, factorial, binomial, sum and product, or paste LaTeX.
    Sequences, for all, chains, limits, O and derivatives are known too. Names are
    real numbers unless declared. Put -- before a statement that starts with a minus
    sign. The exit code is 0 if it is proved, 1 if exact values refute it, and 3 if
    it is unknown.

    With --agents or --instance it is a conjecture, as in refute, and is decided for
    every instance of those sizes. It must be linear in opt, subsidy and the optima.

    Example:
      exactefs prove "(1+1/n)^n <= exp(1)" --assume "n >= 1"
      exactefs prove "sum(2k-1, k, 1, n) = n^2" --assume "n >= 0" --integer n
      exactefs prove "W_{i+1} = 2 W_i" --define "W_i = 2^i"
      exactefs prove "2*ef1 >= opt" --agents 2 --tasks 1..3
    """
    from exactefs.api.prove import prove
    from exactefs.report.proofs import proof_blocks

    require_one_format(json, latex, decimal)
    require_output(certificate)
    proof = prove(
        statement,
        assume=assume or (),
        integer=integer or (),
        define=define or (),
        certificate=certificate,
        time_limit=time_limit,
        trace=partial(print, file=sys.stderr) if trace else None,
    )
    if json:
        emit(proof, json=True)
    else:
        blocks = proof_blocks(proof, steps=steps, typed=not latex)
        print_blocks(blocks, latex=latex, decimal=decimal)
    if certificate is not None and proof.status != "proved":
        note(f"{certificate}: not written, as there is no proof.")
    raise typer.Exit(EXIT[proof.status])
