"""`exactefs export`."""

from typing import Annotated

import typer

from exactefs.cli.console import note, write
from exactefs.cli.options import (
    BudgetOption,
    DropOption,
    EpsilonOption,
    FairnessOption,
    InstanceArgument,
)
from exactefs.cli.paths import load_profitable, require_output


def command(
    instance: InstanceArgument,
    to: Annotated[str, typer.Option("--to", metavar="FORMAT", help="lp, mps, mps-min or smt2.")],
    fairness: FairnessOption = "efs",
    epsilon: EpsilonOption = None,
    budget: BudgetOption = None,
    drop_unprofitable: DropOption = False,
    out: Annotated[
        str | None,
        typer.Option("--out", metavar="FILE", help="Write here, not to standard output."),
    ] = None,
) -> None:
    """Write a model for another solver.

    Its optimum is the best fair revenue, so it gives a second opinion. SMT-LIB is
    exact. LP and MPS are exact where each row scales to integers that a double
    holds, and otherwise say that they were rounded. CBC and GLPK need mps-min in
    place of mps: it minimises the negated revenue. `verify` reads their answers.

    Example:
      exactefs export examples/team.csv --to lp --out team.lp
    """
    from exactefs.files.exports.export import export

    require_output(out, instance)
    loaded = load_profitable(instance, drop_unprofitable)
    text = export(
        loaded, to=to, fairness=fairness, epsilon=epsilon, budget=budget, out=out, notes=note
    )
    if out is None:
        write(text, utf8=True)
