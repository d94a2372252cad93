"""The arguments and options that several commands share."""

from collections.abc import Callable
from typing import Annotated, Any

import typer

from exactefs.model.errors import InputError
from exactefs.model.fairness import NOTIONS

ANY_NOTION = f'{", ".join(NOTIONS)}, or a condition such as "view(i,i) + s(i) >= 1/20".'


def one_of(*words: str) -> Callable[[], list[str]]:
    """What the shell offers to complete an option's value."""
    return lambda: list(words)


def fairness_option(text: str) -> Any:
    notions = one_of(*NOTIONS)
    return typer.Option("--fairness", metavar="NOTION", help=text, autocompletion=notions)


InstanceArgument = Annotated[
    str,
    typer.Argument(
        metavar="INSTANCE", help="A JSON, CSV, xlsx or LaTeX file; - for standard input."
    ),
]
ForOption = Annotated[
    str | None,
    typer.Option(
        "--for", metavar="RANGE", help='Give or narrow a parameter\'s range: "0 < t <= 1".'
    ),
]
AtOption = Annotated[
    str | None, typer.Option("--at", metavar="NUMBER", help="Give the parameter this one value.")
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print JSON, with every number whole.")]
LatexOption = Annotated[bool, typer.Option("--latex", help="Print booktabs tables.")]
DecimalOption = Annotated[
    bool, typer.Option("--decimal", help="Show rounded decimals in place of fractions.")
]
FairnessOption = Annotated[str, fairness_option(ANY_NOTION)]
WeightsOption = Annotated[
    str | None,
    typer.Option(
        "--weights",
        metavar="WEIGHTS",
        help="Entitlements: 1,2,3 or Ann=2,Bo=1, or a column's heading.",
    ),
]
EpsilonOption = Annotated[
    str | None,
    typer.Option(
        "--epsilon", metavar="NUMBER", help="The envy that eps-ef and eps-efs allow, such as 1/50."
    ),
]
BudgetOption = Annotated[
    str | None,
    typer.Option("--budget", metavar="NUMBER", help="The most that subsidies may total."),
]
EPSILON = "1/50"  # for the eps-ef row of a comparison
TableEpsilonOption = Annotated[
    str, typer.Option("--epsilon", metavar="NUMBER", help="The envy that eps-ef allows.")
]
TimeLimitOption = Annotated[
    float | None,
    typer.Option("--time-limit", metavar="SECONDS", help="Stop then, with what is known so far."),
]
GapOption = Annotated[
    str | None,
    typer.Option("--gap", metavar="PART", help="Stop once proved within this of the optimum: 1%."),
]
CertificateOption = Annotated[
    str | None,
    typer.Option("--certificate", metavar="OUT", help="Write the proof here; .gz compresses it."),
]
DropOption = Annotated[
    bool,
    typer.Option("--drop-unprofitable", help="Leave out tasks that lose money with every agent."),
]
WorkersOption = Annotated[
    int, typer.Option("--workers", metavar="N", help="How many local processes to use.")
]
ClusterOption = Annotated[
    str | None, typer.Option("--cluster", metavar="ADDRESS", help="Use this Dask scheduler.")
]


def require_one_format(json: bool, latex: bool, decimal: bool = False) -> None:
    if json and decimal:
        raise InputError("--json keeps every number whole, so it cannot go with --decimal.")
    if json and latex:
        raise InputError("choose --json or --latex, not both.")
