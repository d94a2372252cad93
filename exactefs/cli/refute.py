"""`exactefs refute`."""

from typing import Annotated

import typer

from exactefs.cli import console, options, searching


def command(
    conjecture: Annotated[
        str, typer.Argument(metavar="CONJECTURE", help='Such as "2 * efs >= opt".')
    ],
    agents: searching.Agents = "2..3",
    tasks: searching.Tasks = "1..2",
    where: searching.Where = None,
    identical_agents: searching.IdenticalAgents = False,
    zero_costs: searching.ZeroCosts = False,
    equal_rewards: searching.EqualRewards = False,
    families: searching.Families = True,
    seed: searching.Seed = 0,
    instances: searching.Instances = None,
    time_limit: options.TimeLimitOption = None,
    out: searching.Out = None,
    workers: options.WorkersOption = 1,
    cluster: options.ClusterOption = None,
    json: options.JsonOption = False,
    latex: options.LatexOption = False,
) -> None:
    """Search for a small counterexample to a conjecture.

    A conjecture compares opt, efs, ef, ef1, efx, eps_ef(1/10), approximate,
    per_task, min_wage, price, n and m, with + - * / ^, min, max, abs, and, or,
    not and implies. An instance on which it divides by zero is skipped.

    Given no limit, the search ends after 10,000 instances or 30 seconds. It exits
    1 with a counterexample, 0 with none (which proves nothing), and 3 if it was
    interrupted or could judge no instance.

    Example:
      exactefs refute "2 * efs >= opt" --agents 2
    """
    from exactefs.explore.conjectures.counterexamples import refute

    options.require_one_format(json, latex)
    with searching.watched() as (progress, stop):
        result = refute(
            conjecture,
            agents=agents,
            tasks=tasks,
            where=where,
            identical_agents=identical_agents,
            zero_costs=zero_costs,
            equal_rewards=equal_rewards,
            families=families,
            seed=seed,
            instances=instances,
            time_limit=time_limit,
            out=out,
            workers=workers,
            cluster=cluster,
            progress=progress,
            stop=stop,
        )
    console.emit(result, json=json, latex=latex)
    if result.refuted:
        raise typer.Exit(console.REJECTED)
    if out is not None:
        console.note(f"{out}: nothing was written, since there is no counterexample.")
    raise typer.Exit(console.OK if result.judged and result.ended != "stop" else console.UNDECIDED)
