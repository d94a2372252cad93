"""What the commands share: options, exit codes, reading an instance and printing a result."""

import json
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from math import inf
from time import monotonic
from typing import Annotated, TextIO

import typer

from exactefs.model.errors import InputError, quoted
from exactefs.model.instance import Instance, profitable
from exactefs.model.numbers import decimal_text
from exactefs.model.solution import Progress
from exactefs.report.blocks import Block, counted, printable
from exactefs.report.terminal import as_text, screen_width

OK, REJECTED, BAD_INPUT, UNDECIDED = 0, 1, 2, 3
INTERRUPTED, CLOSED_PIPE = 130, 141  # what a shell reports for SIGINT and SIGPIPE

InstanceArgument = Annotated[
    str,
    typer.Argument(metavar="INSTANCE", help="A JSON, CSV, TSV or xlsx file; - for standard input."),
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print JSON, with every number whole.")]
LatexOption = Annotated[bool, typer.Option("--latex", help="Print booktabs tables.")]
FairnessOption = Annotated[
    str, typer.Option("--fairness", metavar="NOTION", help="efs, ef, eps-ef, ef1, efx or none.")
]
EpsilonOption = Annotated[
    str | None,
    typer.Option("--epsilon", metavar="NUMBER", help="The envy that eps-ef allows, such as 1/50."),
]
EPSILON = "1/50"  # for the eps-ef row of a comparison
TableEpsilonOption = Annotated[
    str, typer.Option("--epsilon", metavar="NUMBER", help="The envy that eps-ef allows.")
]
TimeLimitOption = Annotated[
    float | None,
    typer.Option("--time-limit", metavar="SECONDS", help="Stop then, with what is known so far."),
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


def load_instance(path: str) -> Instance:
    """Read an instance as it is, with the reader's notes on standard error."""
    from exactefs.files.instances import read_instance

    return read_instance(path, notes=note)


def load_profitable(path: str, drop_unprofitable: bool) -> Instance:
    return only_profitable(load_instance(path), path, drop_unprofitable)


def only_profitable(instance: Instance, path: str, drop_unprofitable: bool) -> Instance:
    """Refuse the tasks that break Assumption 2.1, naming the file; or drop them, with a note."""
    with naming(path):
        kept = profitable(instance, drop_unprofitable)
    if kept is not instance:
        remaining = set(kept.tasks)
        dropped = [quoted(task) for task in instance.tasks if task not in remaining]
        more = f" and {len(dropped) - 10:,} more" if len(dropped) > 10 else ""
        note(f"{file_name(path)}: left out as unprofitable: {', '.join(dropped[:10])}{more}.")
    return kept


def file_name(path: str) -> str:
    return "standard input" if path == "-" else path


@contextmanager
def naming(path: str, kind: type[InputError] = InputError) -> Iterator[None]:
    """Put the file's name before an error in what was read from it."""
    try:
        yield
    except kind as error:
        raise type(error)(f"{file_name(path)}: {error}") from None


def require_output(path: str | None, *inputs: str | None) -> None:
    """Refuse, before any work, an output file that cannot be written or is also an input."""
    from exactefs.system.output import require_writable

    if path is None:
        return
    if path == "-":
        raise InputError("-: this output needs a file name, and cannot go to standard output.")
    require_writable(path, ["/dev/stdin" if name == "-" else name for name in inputs if name])


def require_one_stdin(*inputs: str | None) -> None:
    if inputs.count("-") > 1:
        raise InputError("standard input (-) can stand for only one of the files.")


def require_one_format(json: bool, latex: bool) -> None:
    if json and latex:
        raise InputError("choose --json or --latex, not both.")


def emit(result: object, *, json: bool = False, latex: bool = False) -> None:
    """Print a result whose type is registered with `describe` and `as_json`."""
    from exactefs.report.describe import as_json, describe

    require_one_format(json, latex)
    if json:
        print_json(as_json(result))
    else:
        print_blocks(describe(result), latex=latex)


def print_json(value: object) -> None:
    write(json.dumps(value, indent=2) + "\n")


def print_blocks(blocks: Sequence[Block], *, latex: bool = False) -> None:
    if latex:
        from exactefs.report.latex import as_latex

        write(as_latex(blocks), utf8=True)
    else:
        write(drawn_for(sys.stdout, blocks))


def drawn_for(stream: TextIO | None, blocks: Sequence[Block]) -> str:
    bold = _is_terminal(stream) and not os.environ.get("NO_COLOR")
    encoding = getattr(stream, "encoding", None) or "utf-8"
    return as_text(blocks, width=screen_width(), encoding=encoding, bold=bold)


def write(text: str, *, utf8: bool = False) -> None:
    """Write to standard output: with `utf8`, as a file's bytes, whatever the console's encoding."""
    if sys.stdout is None:
        raise InputError("standard output: cannot be written: it is closed.")
    try:
        if utf8:
            sys.stdout.flush()
            sys.stdout.buffer.write(text.encode())
        else:
            sys.stdout.write(text)
        sys.stdout.flush()
    except BrokenPipeError:
        raise
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # drop what is buffered
        raise InputError(f"standard output: cannot be written: {error.strerror}.") from None


def note(text: str) -> None:
    """A message on standard error, with no control character but its line ends."""
    _standard_error.write("".join(printable(line) + "\n" for line in text.splitlines()))


class _StandardError:
    """Remembers a status left on the terminal's last line, to wipe it before the next text."""

    status_width = 0

    def write(self, text: str, *, status: bool = False) -> None:
        wipe = f"\r{' ' * self.status_width}\r" if self.status_width else ""
        self.status_width = len(text) if status else 0
        # A result is worth more than a note, so a broken standard error must not end the run.
        if sys.stderr is not None:
            with suppress(OSError):
                sys.stderr.write(wipe + text)
                sys.stderr.flush()


_standard_error = _StandardError()


def _is_terminal(stream: TextIO | None) -> bool:
    return stream is not None and stream.isatty() and os.environ.get("TERM") != "dumb"


@contextmanager
def ctrl_c_as_stop() -> Iterator[Callable[[], bool]]:
    """Yield a `stop` that turns true at Ctrl-C. A second Ctrl-C abandons the command."""
    first = inf

    def interrupted(*_: object) -> None:
        nonlocal first
        first = min(first, monotonic())
        # `timeout` and some launchers deliver one interrupt twice.
        if monotonic() - first > 0.2:
            raise KeyboardInterrupt

    if threading.current_thread() is not threading.main_thread():
        yield lambda: False
        return
    earlier = signal.signal(signal.SIGINT, interrupted)
    try:
        yield lambda: first < inf
    finally:
        signal.signal(signal.SIGINT, earlier)


@contextmanager
def progress_line() -> Iterator[Callable[[str], None]]:
    """Yield a function that shows a status on standard error once the run has lasted a second.

    A terminal gets one line that is rewritten. A log gets lines that grow rarer.
    """
    start, due = monotonic(), 1.0
    live = _is_terminal(sys.stderr)

    def show(status: str) -> None:
        nonlocal due
        elapsed = monotonic() - start
        if elapsed >= due:
            due = elapsed + (0.1 if live else min(elapsed, 30))
            line = printable(status)
            _standard_error.write(line[: screen_width() - 1] if live else line + "\n", status=live)

    try:
        yield show
    finally:
        _standard_error.write("")


@contextmanager
def search_progress() -> Iterator[Callable[[Progress], None]]:
    """Yield the `progress` argument of `solve`, `verify` and `compare`."""

    start, announced = monotonic(), False

    def report(state: Progress) -> None:
        nonlocal announced
        if state.allocations is not None and not announced:
            announced = True
            note(f"enumerate faces {counted(state.allocations, 'allocation')}.")
        best = "none yet" if state.revenue is None else decimal_text(state.revenue)
        done = counted(state.nodes, "node" if state.allocations is None else "allocation")
        elapsed = monotonic() - start
        show(f"{elapsed:.0f} s: best revenue {best}, bound {decimal_text(state.bound)}, {done}")

    with progress_line() as show:
        yield report
