"""`exactefs worst`."""

from typing import Annotated

import typer

from exactefs.cli import console, options, searching


def command(
    expression: Annotated[str, typer.Argument(metavar="EXPRESSION", help='Such as "opt / efs".')],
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
    """Search for the instance that maximises an expression.

    The language and the options are those of refute. To minimise, write 0 - (...).
    The value is exact for the instance shown, but a larger one may exist. Ctrl-C
    ends the search with the best so far.

    Example:
      exactefs worst "opt / efs" --agents 3 --tasks 1
    """
    from exactefs.explore.conjectures.counterexamples import worst

    options.require_one_format(json, latex)
    with searching.watched() as (progress, stop):
        result = worst(
            expression,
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
    raise typer.Exit(console.OK if result.judged else console.UNDECIDED)
