"""`exactefs refute`."""

from typing import Annotated, Any

import typer

from exactefs.cli import console, searching


@searching.with_search_flags
def command(
    conjecture: Annotated[
        str, typer.Argument(metavar="CONJECTURE", help='Such as "2 * efs >= opt".')
    ],
    **flags: Any,
) -> None:
    """Search for a small counterexample to a conjecture.

    A conjecture compares opt, efs, ef, ef1, efx, eps_ef(1/10), efs_budget(opt/10),
    subsidy, welfare, approximate, per_task, min_wage, price, n, m and the entries
    p(i, k), c(i, k) and r(k). It may use + - * / ^, min, max, abs, sqrt, log, and,
    or, not and implies, and sum, largest or least, as in sum(r(k), k, 1, m). An
    instance on which it divides by zero is skipped.

    Given no limit, the search ends after 10,000 instances or 30 seconds. It exits
    1 with a counterexample, 0 with none (which proves nothing), and 3 if it was
    interrupted or could judge no instance.

    Example:
      exactefs refute "2 * efs >= opt" --agents 2
    """
    from exactefs.explore.counterexamples import refute

    result = searching.run(refute, conjecture, **flags)
    if result.refuted:
        raise typer.Exit(console.REJECTED)
    if (out := flags["out"]) is not None:
        console.note(f"{out}: nothing was written, since there is no counterexample.")
    raise typer.Exit(console.OK if result.judged and result.ended != "stop" else console.UNDECIDED)
