"""`exactefs check`."""

from typing import Annotated, Any

import typer

from exactefs.cli import console, options, paths
from exactefs.documents.checks import accepted_json
from exactefs.model.errors import InputError
from exactefs.model.fairness import notion_name
from exactefs.model.parametric.formulas import to_text
from exactefs.report.blocks import printable
from exactefs.report.certificates import differences
from exactefs.report.terminal import screen_width
from proofs_check.checking import Accepted, BadExpectation, check_file, held_against, wrapped
from proofs_check.errors import Rejected, Unsupported


def _expecting(flag: str, metavar: str, what: str) -> Any:
    return typer.Option(flag, metavar=metavar, help=f"Require a proof about this {what}.")


def command(
    certificate: Annotated[
        str,
        typer.Argument(metavar="CERTIFICATE", help="A .jsonl or .gz file; - for standard input."),
    ],
    instance: Annotated[str | None, _expecting("--instance", "FILE", "instance")] = None,
    fairness: Annotated[
        str | None, options.fairness_option("Require a proof about this notion.")
    ] = None,
    epsilon: Annotated[str | None, _expecting("--epsilon", "NUMBER", "tolerance")] = None,
    budget: Annotated[str | None, _expecting("--budget", "NUMBER", "budget")] = None,
    values: options.ForOption = None,
    at: options.AtOption = None,
    drop_unprofitable: options.DropOption = False,
    json: options.JsonOption = False,
) -> None:
    """Check a certificate or a symbolic proof, without trusting the solver.

    It exits 0 only for a proof that a contract is optimal among all contracts, or
    of a statement from `prove`. A valid proof of less exits 3, as does one under a
    budget that --budget does not name. A rejected file exits 1. With nothing
    installed, `python -m proofs_check CERTIFICATE` runs the same check.

    Example:
      exactefs solve examples/example-3.2.json --certificate proof.jsonl
      exactefs check proof.jsonl --fairness efs
    """
    paths.require_one_stdin(certificate, instance)
    expected = None
    if instance is not None:
        # Only --at gives the amounts another meaning; otherwise they are the certificate's affair.
        given = {} if at is None else {"epsilon": epsilon, "budget": budget}
        question = paths.load_question(
            instance, values, at, **given, drop_unprofitable=drop_unprofitable
        )
        expected = question.instance
        epsilon, budget = (question.epsilon, question.budget) if given else (epsilon, budget)
    elif drop_unprofitable or values is not None or at is not None:
        flag = "--drop-unprofitable" if drop_unprofitable else "--for" if at is None else "--at"
        raise InputError(f"{flag} applies to the file given with --instance.")
    notion = fairness and notion_name(fairness)
    named = (("epsilon", epsilon), ("budget", budget))
    amounts = [None if x is None else to_text(x, flag) for flag, x in named]
    try:
        accepted = _check_file(certificate)
        for difference in () if expected is None else differences(accepted, expected):
            raise Rejected(f"the proof is about another instance: {difference}")
        code, headline, statement = held_against(accepted, notion, *amounts)
        if code == console.REJECTED:
            raise Rejected(headline.removeprefix("Rejected: ").removesuffix("."))
    except BadExpectation as failure:
        raise InputError(str(failure)) from None
    except Rejected as failure:
        if json:
            console.print_json({"accepted": False, "status": "rejected", "reason": str(failure)})
        else:
            _say(f"Rejected: {failure}.")
        raise typer.Exit(console.REJECTED) from None
    if json:
        console.print_json(accepted_json(accepted, statement))
    else:
        _say(f"{headline}\n{statement}")
        if instance is not None:
            _say(f"That instance is the one in {paths.file_name(instance)}.")
    raise typer.Exit(code)


def _check_file(path: str) -> Accepted:
    with paths.naming(path):
        try:
            with open(0 if path == "-" else path, "rb", closefd=path != "-") as stream:
                return check_file(stream)
        except Unsupported as failure:
            raise InputError(f"{failure}.") from None
        except OSError as failure:
            raise InputError(f"cannot be read: {failure.strerror}.") from None


def _say(text: str) -> None:
    lines = "\n".join(map(printable, text.split("\n")))
    console.write(wrapped(lines, screen_width() - 1) + "\n")
