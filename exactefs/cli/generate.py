"""`exactefs generate`."""

from typing import Annotated, Any

import typer

from exactefs.cli.console import write
from exactefs.cli.options import AtOption
from exactefs.cli.paths import load_instance, require_output
from exactefs.documents.forms import as_json
from exactefs.model.errors import InputError


def _option(flag: str, metavar: str, text: str) -> Any:
    return typer.Option(flag, metavar=metavar, help=text)


def command(
    family: Annotated[str, typer.Argument(metavar="FAMILY", help="One of the families above.")],
    agents: Annotated[int | None, _option("--agents", "N", "3 unless given.")] = None,
    tasks: Annotated[int | None, _option("--tasks", "M", "5 unless given.")] = None,
    seed: Annotated[int | None, _option("--seed", "N", "0 unless given.")] = None,
    delta: Annotated[str | None, _option("--delta", "NUMBER", "1/1000 unless given.")] = None,
    t: Annotated[str | None, _option("--t", "NUMBER", "The smaller, the sharper.")] = None,
    parameter: Annotated[
        str | None, _option("--for", "RANGE", "Leave delta or t open: a name, or a range.")
    ] = None,
    numbers: Annotated[str | None, _option("--numbers", "LIST", "Such as 4,4,4,4,4,6.")] = None,
    instance: Annotated[str | None, _option("--instance", "FILE", "The one to reduce.")] = None,
    at: AtOption = None,
    out: Annotated[
        str | None, _option("--out", "FILE", "Write JSON, CSV or TSV here, and print nothing.")
    ] = None,
) -> None:
    """Print an instance of a named family, as JSON.

    Families:
      example        Example 3.2 (--delta)
      lower-bound    Proposition 4.5 (--agents)
      sharp          price of fairness near (n^n-1)/(n-1) (--agents, --t)
      crowd          EF1 costs a factor near n (--agents, --t)
      two-agents     two agents are NP-hard (--numbers)
      partition      Theorem 5.2's gadget (--numbers)
      partition-yes  a gadget with a partition (--agents, --seed)
      partition-no   a gadget without one (--agents, --seed)
      reduction      Proposition 5.1, from EFS to EF (--instance)
      uniform        random, unrelated agents (--agents, --tasks, --seed)
      tiered         random, abler agents cost more (the same options)

    Example:
      exactefs generate lower-bound --agents 6 | exactefs solve -
      exactefs generate example --for delta | exactefs solve -
    """
    from exactefs.files.instances import write_instance
    from exactefs.files.text.json_text import dumps
    from exactefs.paper import generate

    require_output(out, instance)
    if at is not None and instance is None:
        raise InputError("--at applies to --instance. A family's own value is --delta or --t.")
    options: dict[str, Any] = {"delta": delta, "t": t, "parameter": parameter}
    own = "delta" if family == "example" else "t"
    if parameter is None and (options[own] or "").isidentifier():  # as in --delta delta
        options["parameter"] = options.pop(own)
    made = generate(
        family,
        agents=agents,
        tasks=tasks,
        seed=seed,
        numbers=None if numbers is None else numbers.replace(",", " ").split(),
        instance=None if instance is None else load_instance(instance, at),
        **options,
    )
    if out is None:
        write(dumps(as_json(made)), utf8=True)
    else:
        write_instance(made, out)
