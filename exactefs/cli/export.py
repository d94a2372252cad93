"""`exactefs export`."""

from typing import Annotated

import typer

from exactefs.cli import options, paths
from exactefs.cli.console import note, write


def command(
    instance: options.InstanceArgument,
    to: Annotated[
        str, typer.Option("--to", metavar="FORMAT", help="lp, mps, mps-min, smt2 or lean.")
    ],
    fairness: options.FairnessOption = "efs",
    epsilon: options.EpsilonOption = None,
    budget: options.BudgetOption = None,
    weights: options.WeightsOption = None,
    values: options.ForOption = None,
    at: options.AtOption = None,
    drop_unprofitable: options.DropOption = False,
    out: Annotated[
        str | None,
        typer.Option("--out", metavar="FILE", help="Write here, not to standard output."),
    ] = None,
) -> None:
    """Write a model for another solver, or a proof for Lean.

    A model's optimum is the best fair revenue: a second opinion. SMT-LIB is
    exact. LP and MPS are exact where each row scales to integers that a double
    holds, and otherwise say that they were rounded. CBC and GLPK need mps-min in
    place of mps: it minimises the negated revenue. `verify` reads their answers.

    With lean, a small instance is solved, and the file proves its optimum to
    `lean FILE`, so that nothing of ours has to be trusted.

    Example:
      exactefs export examples/team.csv --to lp --out team.lp
      exactefs export examples/example-3.2.json --to lean --out Example.lean
    """
    from exactefs.files.exports.export import export

    paths.require_output(out, instance)
    question = paths.load_question(
        instance,
        values,
        at,
        epsilon=epsilon,
        budget=budget,
        weights=weights,
        drop_unprofitable=drop_unprofitable,
    )
    text = export(
        question.ordinary("export"),
        to=to,
        fairness=fairness,
        epsilon=question.epsilon,
        budget=question.budget,
        weights=question.weights,
        out=out,
        notes=note,
    )
    if out is None:
        write(text, utf8=True)
