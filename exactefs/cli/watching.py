"""A long run at the terminal: its progress, and Ctrl-C."""

import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from math import floor, inf
from time import monotonic
from typing import TYPE_CHECKING

from exactefs.cli.console import is_terminal, note, standard_error
from exactefs.model.numbers import decimal_text, gap_text
from exactefs.model.solution import Progress
from exactefs.report.layout.blocks import counted, printable
from exactefs.report.layout.terminal import screen_width

if TYPE_CHECKING:
    from exactefs.model.parametric.results import Coverage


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
    live = is_terminal(sys.stderr)

    def show(status: str) -> None:
        nonlocal due
        elapsed = monotonic() - start
        if elapsed >= due:
            due = elapsed + (0.1 if live else min(elapsed, 30))
            line = printable(status)
            standard_error.write(line[: screen_width() - 1] if live else line + "\n", status=live)

    try:
        yield show
    finally:
        standard_error.write("")


@contextmanager
def search_progress() -> Iterator[Callable[["Progress | Coverage"], None]]:
    """Yield the `progress` argument of `solve`, `verify` and `compare`."""

    start, announced = monotonic(), False

    def report(state: "Progress | Coverage") -> None:
        nonlocal announced
        elapsed = monotonic() - start
        stage = f"{elapsed:.0f} s, {state.fairness}" if state.fairness else f"{elapsed:.0f} s"
        if not isinstance(state, Progress):
            show(f"{stage}: {floor(100 * state.covered)}% of the range is proved")
            return
        if state.allocations is not None and not announced:
            announced = True
            note(f"enumerate faces {counted(state.allocations, 'allocation')}.")
        best = "none yet" if state.revenue is None else decimal_text(state.revenue)
        done = counted(state.nodes, "node" if state.allocations is None else "allocation")
        gap = "" if state.gap is None else f", gap {gap_text(state.gap)}"
        show(f"{stage}: best revenue {best}, bound {decimal_text(state.bound)}{gap}, {done}")

    with progress_line() as show:
        yield report
