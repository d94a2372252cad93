"""`exactefs verify`."""

from typing import Annotated

import typer

from exactefs import verify
from exactefs.api.kinds import has_parameter
from exactefs.api.verify import claimed_notion
from exactefs.cli import console, options, paths, watching
from exactefs.files.questions import read_claimed
from exactefs.model.contract import Claim, to_indexed
from exactefs.model.verdicts import Verification
from exactefs.report.layout.blocks import printable
from exactefs.report.verifications import after_search, before_search
from exactefs.system.clock import Clock, Stopped


def command(
    instance: options.InstanceArgument,
    claim: Annotated[
        str,
        typer.Argument(
            metavar="CLAIM",
            help="A file with a revenue or a contract, a solver's .sol, 9*delta or '>= 1/5'.",
        ),
    ],
    fairness: Annotated[
        str | None,
        options.fairness_option(f"{options.ANY_NOTION} By default the claim's own, or else efs."),
    ] = None,
    epsilon: options.EpsilonOption = None,
    budget: options.BudgetOption = None,
    weights: options.WeightsOption = None,
    time_limit: options.TimeLimitOption = None,
    certificate: options.CertificateOption = None,
    values: options.ForOption = None,
    at: options.AtOption = None,
    drop_unprofitable: options.DropOption = False,
    json: options.JsonOption = False,
    latex: options.LatexOption = False,
    decimal: options.DecimalOption = False,
) -> None:
    """Hold a claimed revenue or contract against the optimum.

    Broken constraints are named at once, before any search. It exits 0 if the
    claim is optimal or the bound true, 1 if it is wrong, and 3 if time ran out first.

    With a parameter, it says where the claim is fair and where it is optimal,
    and gives a value at which it fails.

    Example:
      exactefs verify examples/example-3.2.json examples/example-3.2-claim.json
    """
    options.require_one_format(json, latex, decimal)
    paths.require_one_stdin(instance, claim)
    paths.require_output(certificate, instance, claim)
    question = paths.load_question(
        instance,
        values,
        at,
        epsilon=epsilon,
        budget=budget,
        weights=weights,
        drop_unprofitable=drop_unprofitable,
    )
    data = question.instance
    try:
        with watching.ctrl_c_as_stop() as stop:
            claimed = read_claimed(claim, question, fairness, Clock(time_limit, stop), console.note)
    except Stopped:
        console.note("Undecided: the search for these owners' best contract was stopped.")
        raise typer.Exit(console.UNDECIDED) from None
    with paths.naming(claim):
        if isinstance(claimed, Claim) and not has_parameter(data):
            if claimed.contract is not None:
                to_indexed(data, claimed.contract)  # a dropped task can have no owner
            if (fairness, epsilon, budget, weights) == (None,) * 4:
                claimed_notion(claimed, data.agents)

    def show_early(known: Verification) -> None:
        if json or latex:
            for violation in known.violations:
                console.note(printable(violation.message))
        else:
            console.print_blocks(before_search(known), decimal=decimal)
            console.write("\n")

    with watching.ctrl_c_as_stop() as stop, watching.search_progress() as progress:
        result = verify(
            data,
            claimed,
            fairness,
            **question.amounts,
            time_limit=time_limit,
            certificate=certificate,
            checked=show_early,
            progress=progress,
            stop=stop,
        )
    if json or latex or not isinstance(result, Verification):
        console.emit(result, json=json, latex=latex, decimal=decimal)
    else:
        console.print_blocks(after_search(result), decimal=decimal)
    codes = {"optimal": console.OK, "holds": console.OK, "undecided": console.UNDECIDED}
    raise typer.Exit(codes.get(result.verdict, console.REJECTED))
