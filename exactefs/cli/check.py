"""`exactefs check`."""

import textwrap
from typing import Annotated

import typer

from exactefs.cli import console, options, paths
from exactefs.model.errors import InputError
from exactefs.report.blocks import printable
from exactefs.report.certificates import differences, proved_json
from exactefs.report.terminal import screen_width
from proofs_check.certificate import Proved, check
from proofs_check.reader import Rejected, Unsupported
from proofs_check.statement import exit_code, headline, statement


def command(
    certificate: Annotated[
        str,
        typer.Argument(metavar="CERTIFICATE", help="A .jsonl or .gz file; - for standard input."),
    ],
    instance: Annotated[
        str | None,
        typer.Option("--instance", metavar="FILE", help="Require a proof about this instance."),
    ] = None,
    drop_unprofitable: options.DropOption = False,
    json: options.JsonOption = False,
) -> None:
    """Check a certificate, without trusting the solver.

    It exits 0 only for a proof that a contract is optimal among all contracts. A
    valid proof of less exits 3, and a rejected file 1. With nothing installed,
    `python -m proofs_check CERTIFICATE` runs the same check.

    Example:
      exactefs solve examples/example-3.2.json --certificate proof.jsonl
      exactefs check proof.jsonl --instance examples/example-3.2.json
    """
    paths.require_one_stdin(certificate, instance)
    if drop_unprofitable and instance is None:
        raise InputError("--drop-unprofitable applies to the file given with --instance.")
    expected = None if instance is None else paths.load_profitable(instance, drop_unprofitable)
    try:
        proved = _check_file(certificate)
        if expected is not None:
            for difference in differences(proved.header, expected):
                raise Rejected(f"the proof is about another instance: {difference}")
    except Rejected as failure:
        if json:
            console.print_json({"accepted": False, "status": "rejected", "reason": str(failure)})
        else:
            _say(f"Rejected: {failure}.")
        raise typer.Exit(console.REJECTED) from None
    if json:
        console.print_json(proved_json(proved))
    else:
        _say(headline(proved))
        _say(statement(proved))
        if instance is not None:
            _say(f"That instance is the one in {paths.file_name(instance)}.")
    raise typer.Exit(exit_code(proved))


def _check_file(path: str) -> Proved:
    with paths.naming(path):
        try:
            with open(0 if path == "-" else path, "rb", closefd=path != "-") as stream:
                return check(stream)
        except Unsupported as failure:
            raise InputError(f"{failure}.") from None
        except OSError as failure:
            raise InputError(f"cannot be read: {failure.strerror}.") from None


def _say(sentence: str) -> None:
    # What was proved is printed whole, so a long number overflows its line rather than break.
    lines = textwrap.wrap(
        printable(sentence), screen_width() - 1, break_long_words=False, break_on_hyphens=False
    )
    console.write("\n".join(lines) + "\n")
