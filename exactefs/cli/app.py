"""The `exactefs` command. Each subcommand is the function `command` of the module of its name."""

import inspect
import io
import os
import sys
from collections.abc import Callable, Sequence
from functools import wraps
from importlib import import_module
from typing import Annotated

import typer

from exactefs.cli.console import (
    BAD_INPUT,
    CLOSED_PIPE,
    OK,
    note,
    standard_error,
    write,
)
from exactefs.cli.failures import INTERRUPTED, report_failure
from exactefs.model.errors import InputError

COMMANDS = (
    *("solve", "verify", "check", "compare"),
    *("audit", "paper", "prove", "refute", "worst", "sweep"),
    *("generate", "show", "export", "plot", "report"),
)


def app_for(arguments: Sequence[str]) -> typer.Typer:
    """Loading only the command that was asked for keeps the start quick."""
    return build_app([name for name in arguments[:1] if name in COMMANDS] or COMMANDS)


def run(app: typer.Typer) -> int:
    """Run the command line, and return its exit code."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="exactefs")
    except SystemExit as ended:
        if not ended.code or isinstance(ended, _CommandExit):
            return int(ended.code or OK)
        # typer exits 1 for some troubles of its own, and that would read as "refuted".
        return CLOSED_PIPE if isinstance(ended.__context__, BrokenPipeError) else BAD_INPUT
    return OK


def build_app(names: Sequence[str] = COMMANDS) -> typer.Typer:
    app = typer.Typer(
        add_completion=len(names) > 1,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback(help=_help(_top))(_top)
    for name in names:
        command = import_module(f"exactefs.cli.{name}").command
        text = _help(command)
        app.command(name, help=text, short_help=text.partition("\n")[0])(_ending_cleanly(command))
    return app


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        write(f"exactefs {version('exactefs')}\n")
        raise typer.Exit


def _top(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Exact optima of envy-free contracts with subsidies, with proofs.

    Exit codes:
       0  solved, accepted or proved
       1  rejected, refuted or infeasible
       2  bad input or usage, or a system error such as too little memory
       3  undecided within the limit
      70  a bug in exactefs; EXACTEFS_TRACEBACK=1 shows where

    Example:
      exactefs solve examples/example-3.2.json
    """


def _help(command: Callable[..., None]) -> str:
    """The docstring, with its examples and indented lists kept as they are typed."""
    paragraphs = (inspect.getdoc(command) or "").replace("\b\n", "").split("\n\n")
    return "\n\n".join(
        f"\b\n{text}" if text.startswith(("Example", " ")) or "\n " in text else text
        for text in paragraphs
    )


class _CommandExit(SystemExit):
    """An exit code that a command chose, and not typer or a library."""


def _ending_cleanly(command: Callable[..., None]) -> Callable[..., None]:
    @wraps(command)
    def run(**arguments: object) -> None:
        try:
            command(**arguments)
            if sys.stdout:
                sys.stdout.flush()
            code = OK
        except typer.Exit as chosen:
            code = chosen.exit_code
        except InputError as error:
            note(str(error))
            code = BAD_INPUT
        except KeyboardInterrupt:
            code = INTERRUPTED
        except BrokenPipeError:
            # Python flushes once more on its way out, and would complain again.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            code = CLOSED_PIPE
        except BaseException as error:  # even a library's own call of `sys.exit`
            standard_error.write("")
            code = report_failure(error)
        raise _CommandExit(code)

    return run
