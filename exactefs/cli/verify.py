"""`exactefs verify`."""

import os
import re
from typing import Annotated, Any

import typer

from exactefs import verify
from exactefs.api.kinds import has_parameter
from exactefs.api.verify import claimed_notion, contract_for_owners
from exactefs.cli import console, options, paths, watching
from exactefs.files.claims import Owners, read_claim, read_claim_or_owners
from exactefs.model.contract import Claim, to_indexed
from exactefs.model.verdicts import Verification
from exactefs.report.blocks import printable
from exactefs.report.verifications import after_search, before_search
from exactefs.system.clock import Clock


def command(
    instance: options.InstanceArgument,
    claim: Annotated[
        str,
        typer.Argument(
            metavar="CLAIM",
            help="A file with a revenue or a contract, a solver's .sol, or 39/200 or 9*delta.",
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
    claim is optimal, 1 if it is wrong, and 3 if time ran out first.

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
    claimed = _read(claim, question)
    with paths.naming(claim):
        if isinstance(claimed, Owners):
            claimed = _from_owners(claimed, question, fairness, time_limit)
        if not has_parameter(data):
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
            epsilon=question.epsilon,
            budget=question.budget,
            weights=question.weights,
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
    codes = {"optimal": console.OK, "undecided": console.UNDECIDED}
    raise typer.Exit(codes.get(result.verdict, console.REJECTED))


def _from_owners(
    owners: Owners, question: paths.Question, fairness: str | None, time_limit: float | None
) -> Claim:
    instance = question.ordinary("a file of owners alone")
    stated = Claim(0, None, owners.fairness, owners.epsilon, owners.budget, owners.weights)
    asked = fairness, question.epsilon, question.budget, question.weights
    notion = claimed_notion(stated, instance.agents, *asked)
    with watching.ctrl_c_as_stop() as stop:
        contract = contract_for_owners(instance, owners.allocation, notion, Clock(time_limit, stop))
    if contract is None:
        console.note("Undecided: the search for these owners' best contract was stopped.")
        raise typer.Exit(console.UNDECIDED)
    console.note(
        "The file gives owners alone. Their best fair contract is judged, or if they have none, "
        "the one that pays each its wage."
    )
    return Claim(
        owners.revenue, contract, notion.name, notion.epsilon, notion.budget, notion.weights
    )


def _read(claim: str, question: paths.Question) -> Any:
    """A file if there is one of that name, or else a revenue if it looks like one."""
    whole, is_file = question.whole, claim == "-" or os.path.lexists(claim)
    if not is_file and re.fullmatch(r"[+-]?\.?\d[\d./eE%+-]*", claim):
        return Claim(revenue=claim)
    if not has_parameter(whole):
        return read_claim_or_owners(claim, instance=whole, notes=console.note)
    from exactefs.cli.piecewise import claim_at
    from exactefs.model.parametric.claims import ParametricClaim

    names_a_file = re.search(r"\.[A-Za-z]{2,}$", claim)
    claimed = (
        read_claim(claim, instance=whole, notes=console.note)
        if is_file or names_a_file
        else ParametricClaim(claim)
    )
    if question.value is None or isinstance(claimed, Claim):
        return claimed
    with paths.naming(claim):
        return claim_at(claimed, whole, question.value)
