"""`exactefs check`."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer

from exactefs.api.certificates import differences
from exactefs.cli import console, options, paths
from exactefs.documents.checks import accepted_json
from exactefs.model.errors import InputError
from exactefs.model.fairness import notion_name
from exactefs.model.fairness.weights import to_weights
from exactefs.model.instance import Instance
from exactefs.model.numbers import exact_text
from exactefs.model.parametric.formulas import to_text
from exactefs.model.parametric.instance import ParametricInstance
from exactefs.report.layout.blocks import printable
from exactefs.report.layout.terminal import screen_width
from proofs_check.__main__ import unmetered as lifted, worst_code
from proofs_check.checking import (
    BadExpectation,
    Expected,
    check_file,
    held_against,
    wrapped,
)
from proofs_check.errors import Rejected, Unsupported
from proofs_check.manuscript.folder import check_folder
from proofs_check.work import metered


def _expecting(flag: str, metavar: str, what: str) -> Any:
    return typer.Option(flag, metavar=metavar, help=f"Require a proof about this {what}.")


def command(
    certificates: Annotated[
        list[str],
        typer.Argument(
            metavar="CERTIFICATE...",
            help=".jsonl or .gz files, or an audit's folder; - for standard input.",
        ),
    ],
    instance: Annotated[str | None, _expecting("--instance", "FILE", "instance")] = None,
    fairness: Annotated[
        str | None, options.fairness_option("Require a proof about this notion.")
    ] = None,
    epsilon: Annotated[str | None, _expecting("--epsilon", "NUMBER", "tolerance")] = None,
    budget: Annotated[str | None, _expecting("--budget", "NUMBER", "budget")] = None,
    weights: Annotated[str | None, _expecting("--weights", "WEIGHTS", "weighting")] = None,
    values: options.ForOption = None,
    at: options.AtOption = None,
    drop_unprofitable: options.DropOption = False,
    unmetered: Annotated[
        bool,
        typer.Option("--unmetered", help="Set no limit on the work, for a file that you trust."),
    ] = False,
    json: options.JsonOption = False,
) -> None:
    """Check certificates and proofs of any kind, without trusting the solver.

    It exits 0 only for a proof that a contract is optimal among all contracts, or
    of a statement from `prove`. A valid proof of less exits 3, as does one under a
    budget that --budget does not name. A rejected file exits 1. With nothing
    installed, `python -m proofs_check CERTIFICATE` runs the same check.
    With several files, the exit code is that of the worst.

    Example:
      exactefs solve examples/example-3.2.json --certificate proof.jsonl
      exactefs check proof.jsonl --fairness efs
    """
    paths.require_one_stdin(*certificates, instance)
    expected = None
    if instance is not None:
        # Only --at gives the amounts another meaning; otherwise they are the certificate's affair.
        given: dict[str, Any] = {} if at is None else {"epsilon": epsilon, "budget": budget}
        question = paths.load_question(
            instance, values, at, **given, weights=weights, drop_unprofitable=drop_unprofitable
        )
        expected = question.instance
        if weights is not None:  # by name, since the file may list the agents in another order
            listed = zip(
                expected.agents, to_weights(question.weights, expected.agents), strict=True
            )
            weights = ",".join(f"{agent}={exact_text(weight)}" for agent, weight in listed)
        epsilon, budget = (question.epsilon, question.budget) if given else (epsilon, budget)
    elif drop_unprofitable or values is not None or at is not None:
        flag = "--drop-unprofitable" if drop_unprofitable else "--for" if at is None else "--at"
        raise InputError(f"{flag} applies to the file given with --instance.")
    notion = fairness and notion_name(fairness)
    named = (("epsilon", epsilon), ("budget", budget))
    amounts = [None if x is None else to_text(x, flag) for flag, x in named]
    asked, codes, documents = Expected(notion, amounts[0], amounts[1], weights), [], []
    for path in certificates:
        try:
            with _reading(path), lifted(unmetered):
                code, words, document = _judge(path, asked, expected)
        except Rejected as failure:
            code, words = console.REJECTED, f"Rejected: {failure}."
            document = {"accepted": False, "status": "rejected", "reason": str(failure)}
        except InputError as error:
            if len(certificates) == 1:
                raise
            code, words = console.BAD_INPUT, str(error)
            document = {"accepted": False, "status": "unreadable", "reason": words}
        if instance is not None and document["accepted"]:
            words += f"\nThat instance is the one in {paths.file_name(instance)}."
        codes.append(code)
        documents.append({"file": path, **document} if len(certificates) > 1 else document)
        if not json:
            _say(f"{path!a}:\n{words}" if len(certificates) > 1 else words)
    if json:
        console.print_json(documents if len(certificates) > 1 else documents[0])
    raise typer.Exit(worst_code(codes))


def _judge(
    path: str, asked: Expected, instance: Instance | ParametricInstance | None
) -> tuple[int, str, dict[str, object]]:
    """The exit code, the words and the JSON of an accepted file or folder."""
    document: dict[str, object]
    if path != "-" and os.path.isdir(path):
        if asked != Expected() or instance is not None:
            raise InputError(
                "a folder lists what its proofs are about, so it takes no such option."
            )
        code, headline, statement = check_folder(Path(path))
        status = "proved" if code == console.OK else "partial"
        document = {"accepted": True, "status": status, "statement": statement}
    else:
        with open(0 if path == "-" else path, "rb", closefd=path != "-") as stream, metered():
            accepted = check_file(stream)
            code, headline, statement = held_against(accepted, asked)
        for difference in () if instance is None else differences(accepted, instance):
            raise Rejected(f"the proof is about another instance: {difference}")
        document = accepted_json(accepted, statement)
    if code == console.REJECTED:
        raise Rejected(headline.removeprefix("Rejected: ").removesuffix("."))
    return code, f"{headline}\n{statement}", document


@contextmanager
def _reading(path: str) -> Iterator[None]:
    try:
        with paths.naming(path):
            try:
                yield
            except Unsupported as failure:
                raise InputError(f"{failure}.") from None
            except OSError as failure:
                raise InputError(f"cannot be read: {failure.strerror}.") from None
    except BadExpectation as failure:
        raise InputError(str(failure)) from None


def _say(text: str) -> None:
    lines = "\n".join(map(printable, text.split("\n")))
    console.write(wrapped(lines, screen_width() - 1) + "\n")
