"""`exactefs solve`."""

from contextlib import nullcontext
from typing import Annotated

import typer

from exactefs import solve
from exactefs.cli import console, options, paths, watching
from exactefs.documents.forms import as_json
from exactefs.files.solutions import solution_csv
from exactefs.model.contract import owner_numbers
from exactefs.model.errors import InputError, LimitError
from exactefs.model.solution import Solution
from exactefs.report.describe import describe
from exactefs.solvers.task_by_task import METHODS as POLYNOMIAL


def command(
    instance: options.InstanceArgument,
    fairness: options.FairnessOption = "efs",
    epsilon: options.EpsilonOption = None,
    budget: options.BudgetOption = None,
    weights: options.WeightsOption = None,
    method: Annotated[
        str,
        typer.Option(
            "--method",
            metavar="METHOD",
            help="Exact: auto, branch or enumerate. Polynomial: per-task, approximate or min-wage.",
            autocompletion=options.one_of("auto", "branch", "enumerate", *POLYNOMIAL),
        ),
    ] = "auto",
    no_hints: Annotated[
        bool, typer.Option("--no-hints", help="Use no floating point at all, even as a guide.")
    ] = False,
    time_limit: options.TimeLimitOption = None,
    gap: options.GapOption = None,
    certificate: options.CertificateOption = None,
    allocation: Annotated[
        str | None,
        typer.Option("--allocation", metavar="FILE", help="Fix the owners of some or all tasks."),
    ] = None,
    all: Annotated[bool, typer.Option("--all", help="List every optimal allocation.")] = False,
    least_subsidy: Annotated[
        bool, typer.Option("--least-subsidy", help="Among the optima, pay the least in subsidies.")
    ] = False,
    explained: Annotated[
        bool, typer.Option("--explain", help="Show how the contract looks to each agent.")
    ] = False,
    rounds: Annotated[
        bool, typer.Option("--rounds", help="Show the rounds of --method approximate.")
    ] = False,
    values: options.ForOption = None,
    at: options.AtOption = None,
    drop_unprofitable: options.DropOption = False,
    workers: options.WorkersOption = 1,
    cluster: options.ClusterOption = None,
    json: options.JsonOption = False,
    latex: options.LatexOption = False,
    decimal: options.DecimalOption = False,
    csv: Annotated[
        bool, typer.Option("--csv", help="Print the contract for a spreadsheet.")
    ] = False,
) -> None:
    """Find the fair contract that earns the most, exactly.

    At the time limit, the gap or Ctrl-C, it prints the best contract so far and a
    proved upper bound, and exits 3. If the fixed owners or the condition allow no
    contract, it exits 1.

    With a parameter, in the instance or in --epsilon or --budget, it gives the
    optimum as a formula on each piece of the range.

    Examples:
      exactefs solve examples/example-3.2.json --certificate proof.jsonl
      exactefs solve examples/example-delta.json
      exactefs solve examples/team.csv --fairness props --weights 1,2,3
      exactefs solve examples/team.csv --budget B --for "B >= 0"
    """
    options.require_one_format(json, latex, decimal)
    paths.require_one_stdin(instance, allocation)
    paths.require_output(certificate, instance, allocation)
    paths.require_notion(fairness, epsilon, budget)
    if rounds and method != "approximate":
        raise InputError("--rounds shows the rounds of Algorithm 1. Add --method approximate.")
    if csv and decimal:
        raise InputError("--csv keeps every number whole, so it cannot go with --decimal.")
    if csv and (json or latex or all or explained or rounds):
        raise InputError("--csv holds one contract and nothing else. Use --json for more.")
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
    for flag, asked in (("--explain", explained), ("--rounds", rounds), ("--csv", csv)):
        if asked:
            question.ordinary(flag)
    owners = None
    if allocation is not None:
        from exactefs.files.claims import read_allocation

        owners = read_allocation(allocation, instance=question.whole, notes=console.note)
        with paths.naming(allocation):
            owner_numbers(data, owners)  # a dropped task can have no owner
    if cluster is not None:
        import logging

        logging.disable(logging.ERROR)  # Dask logs tracebacks for a failure that we report
    # A polynomial method has no partial answer, so there Ctrl-C simply ends the command.
    stopping = nullcontext() if method in POLYNOMIAL else watching.ctrl_c_as_stop()
    with (
        stopping as stop,
        watching.search_progress() as progress,
        paths.naming(instance, LimitError),
    ):
        solution = solve(
            data,
            fairness,
            **question.amounts,
            method=method,
            hints=not no_hints,
            time_limit=time_limit,
            gap=gap,
            certificate=certificate,
            allocation=owners,
            all=all,
            least_subsidy=least_subsidy,
            workers=workers,
            cluster=cluster,
            progress=progress,
            stop=stop,
        )
    if not isinstance(solution, Solution):
        console.emit(solution, json=json, latex=latex, decimal=decimal)
        codes = {"optimal": console.OK, "infeasible": console.REJECTED}
        raise typer.Exit(codes.get(solution.status, console.UNDECIDED))
    if csv:
        console.write(solution_csv(solution), utf8=True)
    else:
        extras = _extras(solution, explained, rounds)
        if json:
            added = {key: as_json(extra) for key, extra in extras.items()}
            console.print_json(as_json(solution) | added)
        else:
            blocks = [block for each in (solution, *extras.values()) for block in describe(each)]
            console.print_blocks(blocks, latex=latex, decimal=decimal)
    raise typer.Exit(_exit_code(solution))


def _extras(solution: Solution, explained: bool, rounds: bool) -> dict[str, object]:
    extras: dict[str, object] = {}
    if explained and solution.contract is not None:
        from exactefs import explain

        extras["explanation"] = explain(solution)
    if rounds:
        from exactefs.paper import algorithms

        extras["rounds"] = algorithms.rounds(solution.instance)
    return extras


def _exit_code(solution: Solution) -> int:
    if solution.status == "infeasible":
        return console.REJECTED
    finished = solution.status == "optimal" or solution.method in POLYNOMIAL
    ties_listed = solution.ties is None or solution.ties_complete
    complete = finished and ties_listed and solution.least_subsidy is not False
    return console.OK if complete else console.UNDECIDED
