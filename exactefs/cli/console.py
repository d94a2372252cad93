"""Exit codes, results on standard output, and notes on standard error."""

import json
import os
import re
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import TextIO

from exactefs.cli.options import require_one_format
from exactefs.model.errors import InputError
from exactefs.report.layout.blocks import Block, printable
from exactefs.report.layout.terminal import as_text, screen_width

OK, REJECTED, BAD_INPUT, UNDECIDED = 0, 1, 2, 3
CLOSED_PIPE = 141  # what a shell reports for SIGPIPE


def emit(result: object, *, json: bool = False, latex: bool = False, decimal: bool = False) -> None:
    """Print a result whose type is registered with `describe` and `as_json`."""
    from exactefs.documents.forms import as_json
    from exactefs.report.describe import describe

    require_one_format(json, latex, decimal)
    if json:
        print_json(as_json(result))
    else:
        print_blocks(describe(result), latex=latex, decimal=decimal)


def print_json(value: object) -> None:
    write(json.dumps(value, indent=2) + "\n")


def print_blocks(blocks: Sequence[Block], *, latex: bool = False, decimal: bool = False) -> None:
    if decimal:
        from exactefs.report.layout.decimals import in_decimals

        blocks = in_decimals(blocks, 4 if latex else 6)
    if latex:
        from exactefs.report.layout.latex import as_latex

        write(as_latex(blocks), utf8=True)
    else:
        write(drawn_for(sys.stdout, blocks))


def drawn_for(stream: TextIO | None, blocks: Sequence[Block]) -> str:
    bold = is_terminal(stream) and not os.environ.get("NO_COLOR")
    encoding = getattr(stream, "encoding", None) or "utf-8"
    return as_text(blocks, width=screen_width(), encoding=encoding, bold=bold)


def write(text: str, *, utf8: bool = False) -> None:
    """Write to standard output: with `utf8`, as a file's bytes, whatever the console's encoding."""
    if sys.stdout is None:
        raise InputError("standard output: cannot be written: it is closed.")
    if utf8 and is_terminal(sys.stdout):  # which would obey a control character in a name
        text = re.sub(r"(?:[^\r\n\t]|\r(?!\n))+", lambda line: printable(line[0]), text)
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
    standard_error.write("".join(printable(line) + "\n" for line in text.splitlines()))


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


standard_error = _StandardError()


def is_terminal(stream: TextIO | None) -> bool:
    return stream is not None and stream.isatty() and os.environ.get("TERM") != "dumb"
