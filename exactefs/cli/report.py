"""`exactefs report`."""

import sys
from pathlib import Path
from shutil import copyfileobj
from tempfile import TemporaryDirectory
from time import monotonic
from typing import Annotated, Any

import typer

from exactefs import compare, solve
from exactefs.cli import console, options, paths, watching
from exactefs.model.comparisons import amounts_for
from exactefs.model.errors import InputError
from exactefs.model.fairness import notion_name
from exactefs.report.comparisons import is_complete
from exactefs.report.page import CERTIFICATE_NAME, LARGEST_ATTACHMENT, PageProof, as_page
from exactefs.report.pictures import NO_MATPLOTLIB, can_draw
from exactefs.system.output import whole_file, write_text

COMPARISON_SECONDS = 15  # without --time-limit; the page should not wait on a notion nobody chose


def command(
    instance: options.InstanceArgument,
    out: Annotated[
        str | None,
        typer.Option("--out", metavar="OUT", help="The page; by default standard output."),
    ] = None,
    fairness: options.FairnessOption = "efs",
    epsilon: options.TableEpsilonOption = options.EPSILON,
    budget: options.BudgetOption = None,
    weights: options.WeightsOption = None,
    time_limit: options.TimeLimitOption = None,
    certificate: options.CertificateOption = None,
    values: options.ForOption = None,
    at: options.AtOption = None,
    drop_unprofitable: options.DropOption = False,
    decimal: options.DecimalOption = False,
) -> None:
    """Write one self-contained HTML page for a co-author.

    It holds the contract, the comparison, the pictures, each agent's view, the
    instance and the certificate. The contract gets up to half of the time limit,
    and the comparison the rest. With no limit, the contract is solved to the
    end, and the comparison gets 15 seconds.

    Example:
      exactefs report examples/example-3.2.json --out report.html
    """
    if out is None and sys.stdout and sys.stdout.isatty():
        raise InputError("a web page is not for a terminal. Add --out report.html.")
    paths.require_output(out, instance)
    paths.require_output(certificate, instance)
    if out and certificate and Path(out).resolve() == Path(certificate).resolve():
        raise InputError(f"{out}: the page and the certificate need a file each.")
    fairness = notion_name(fairness)
    paths.require_notion("eps-ef", epsilon, None)  # the comparison would refuse these too late
    paths.require_notion("efs", None, budget)
    question = paths.load_question(
        instance,
        values,
        at,
        epsilon=epsilon,
        budget=budget,
        weights=weights,
        drop_unprofitable=drop_unprofitable,
    )
    data: Any = question.instance  # of either kind, and the solution is of the same one
    if not can_draw():
        console.note(f"The page will have no pictures: {NO_MATPLOTLIB}")
    tolerance, most = amounts_for(fairness, question.epsilon, question.budget)
    start = monotonic()
    with TemporaryDirectory() as folder:
        name = CERTIFICATE_NAME if certificate is None else Path(certificate).name
        proof = Path(folder, name)
        with watching.ctrl_c_as_stop() as stop, watching.search_progress() as progress:
            solution = solve(
                data,
                fairness,
                epsilon=tolerance,
                budget=most,
                weights=question.weights,
                time_limit=None if time_limit is None else time_limit / 2,
                certificate=proof,
                progress=progress,
                stop=stop,
            )
            left = (
                COMPARISON_SECONDS
                if time_limit is None
                else max(start + time_limit - monotonic(), 0)
            )
            table = compare(
                data,
                **question.amounts,
                fairness=fairness,
                solved=[solution],
                time_limit=left,
                progress=progress,
                stop=stop,
            )
        attached = _keep(proof, certificate)
    source = None if instance == "-" else Path(instance).name
    flags = ["--drop-unprofitable"] * (data.tasks != question.whole.tasks)
    flags += [x for flag, text in (("--for", values), ("--at", at)) if text for x in (flag, text)]
    page = as_page(solution, table, PageProof(source, flags, name, attached), decimal)
    if out is None:
        console.write(page, utf8=True)
    else:
        write_text(out, page)
    finished = solution.status in ("optimal", "infeasible") and is_complete(table)
    if not finished:
        console.note(
            "A search stopped early, so the page shows proved intervals. See --time-limit."
        )
    raise typer.Exit(console.OK if finished else console.UNDECIDED)


def _keep(proof: Path, certificate: str | None) -> bytes | None:
    """Copy the proof to where the user wants it, and return it if the page can hold it."""
    if certificate is not None:
        with proof.open("rb") as source, whole_file(certificate) as target:
            copyfileobj(source, target)
    if proof.stat().st_size <= LARGEST_ATTACHMENT:
        return proof.read_bytes()
    if certificate is None:
        console.note("The certificate is too large for the page. Keep it with --certificate.")
    return None
