"""`exactefs verify`."""

import os
import re
from typing import Annotated

import typer

from exactefs import verify
from exactefs.cli import console, options, paths, watching
from exactefs.files.claims import read_claim
from exactefs.model.contract import Claim, to_terms
from exactefs.model.fairness import to_fairness
from exactefs.model.instance import Instance
from exactefs.model.verdicts import Verification
from exactefs.report.blocks import printable
from exactefs.report.verifications import after_search, before_search


def command(
    instance: options.InstanceArgument,
    claim: Annotated[
        str,
        typer.Argument(
            metavar="CLAIM",
            help="A file with a revenue, a contract or both; or just a revenue, such as 39/200.",
        ),
    ],
    fairness: Annotated[
        str | None,
        options.fairness_option(
            "efs, ef, eps-ef, ef1, efx or none. By default the claim's own, or else efs."
        ),
    ] = None,
    epsilon: options.EpsilonOption = None,
    budget: options.BudgetOption = None,
    time_limit: options.TimeLimitOption = None,
    certificate: options.CertificateOption = None,
    drop_unprofitable: options.DropOption = False,
    json: options.JsonOption = False,
    latex: options.LatexOption = False,
    decimal: options.DecimalOption = False,
) -> None:
    """Hold a claimed revenue or contract against the optimum.

    Broken constraints are named at once, before any search. It exits 0 if the
    claim is optimal, 1 if it is wrong, and 3 if time ran out first.

    Example:
      exactefs verify examples/example-3.2.json examples/example-3.2-claim.json
    """
    options.require_one_format(json, latex, decimal)
    paths.require_one_stdin(instance, claim)
    paths.require_output(certificate, instance, claim)
    whole = paths.load_instance(instance)
    data = paths.only_profitable(whole, instance, drop_unprofitable)
    claimed = _read(claim, whole)
    with paths.naming(claim):
        if claimed.contract is not None:
            to_terms(data, claimed.contract)  # a dropped task can have no owner
        if fairness is None and epsilon is None and budget is None:
            to_fairness(claimed.fairness or "efs", claimed.epsilon, claimed.budget)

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
            epsilon=epsilon,
            budget=budget,
            time_limit=time_limit,
            certificate=certificate,
            checked=show_early,
            progress=progress,
            stop=stop,
        )
    if json or latex:
        console.emit(result, json=json, latex=latex, decimal=decimal)
    else:
        console.print_blocks(after_search(result), decimal=decimal)
    codes = {"optimal": console.OK, "undecided": console.UNDECIDED}
    raise typer.Exit(codes.get(result.verdict, console.REJECTED))


def _read(claim: str, instance: Instance) -> Claim:
    """A file if there is one of that name, or else a revenue if it looks like a number."""
    if re.fullmatch(r"[+-]?\.?\d[\d./eE%+-]*", claim) and not os.path.lexists(claim):
        return Claim(revenue=claim)
    return read_claim(claim, instance=instance, notes=console.note)
