"""`exactefs prove`, once --agents or --instance makes its statement a conjecture."""

from collections.abc import Callable, Mapping
from functools import wraps
from inspect import Parameter, signature
from typing import Annotated, Any

import typer

from exactefs.cli import console, options, searching
from exactefs.cli.paths import require_output
from exactefs.cli.searching import option
from exactefs.model.errors import InputError

EXIT = {"proved": console.OK, "refuted": console.REJECTED, "unknown": console.UNDECIDED}
_SHARED = ("statement", "certificate", "time_limit", "json", "latex", "decimal")


def _theorem_flags(
    agents: Annotated[
        str | None, option("--agents", "Decide it for every instance with so many.", "RANGE")
    ] = None,
    tasks: Annotated[
        str | None, option("--tasks", "And so many tasks: 2, 1..4 or any (the default).", "RANGE")
    ] = None,
    where: searching.WhereOption = None,
    identical_agents: searching.IdenticalOption = False,
    zero_costs: searching.ZeroCostsOption = False,
    equal_rewards: searching.EqualRewardsOption = False,
    instance: Annotated[
        str | None, option("--instance", "Only this family, linear in its parameters.", "FILE")
    ] = None,
    parameter: Annotated[
        list[str] | None, option("--for", "The parameters' ranges. May be repeated.", "RANGE")
    ] = None,
    out: Annotated[
        str | None, option("--out", "Write a counterexample and its proofs here.", "FOLDER")
    ] = None,
    workers: options.WorkersOption = 1,
    cluster: options.ClusterOption = None,
) -> None:
    """The flags that only a conjecture takes, in the form that typer reads: a signature."""


def with_theorem_flags(command: Callable[..., None]) -> Callable[..., None]:
    """The command itself gets only its own flags, and only a statement about numbers."""
    own, added = signature(command), signature(_theorem_flags).parameters

    @wraps(command)
    def either(**given: Any) -> None:
        flags = {name: given.pop(name) for name in added}
        if all(flags[name] is None for name in ("agents", "tasks", "instance")):
            _refuse(flags, added, "goes with --agents or --instance.")
            return command(**given)
        shared = {name: given.pop(name) for name in _SHARED}
        advice = "is for a statement about numbers. To restrict the instances, use --where."
        _refuse(given, own.parameters, advice)
        return _run(**shared, **flags)

    parameters = [*own.parameters.values(), *added.values()]
    vars(either)["__signature__"] = own.replace(parameters=parameters)
    either.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return either


def _refuse(flags: dict[str, Any], declared: Mapping[str, Parameter], why: str) -> None:
    for name, value in flags.items():
        if value and value != declared[name].default:
            raise InputError(f"--{'for' if name == 'parameter' else name.replace('_', '-')} {why}")


def _run(statement: str, json: bool, latex: bool, decimal: bool, **flags: Any) -> None:
    from exactefs.explore.theorems.proving import prove_conjecture

    options.require_one_format(json, latex, decimal)
    require_output(flags["certificate"], flags["instance"])
    flags["parameter"] = flags["parameter"] or None
    searching.note_readings(statement, flags["where"])
    with searching.watched(json, latex, decimal) as (progress, stop):
        proof = prove_conjecture(
            statement, **flags, progress=progress, stop=stop, notes=console.note
        )
    console.emit(proof, json=json, latex=latex, decimal=decimal)
    if flags["certificate"] is not None and proof.status != "proved":
        console.note(f"{flags['certificate']}: not written, as there is no proof.")
    raise typer.Exit(EXIT[proof.status])
