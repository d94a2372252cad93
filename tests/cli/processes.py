"""Commands that a test talks to while they run."""

import os
import signal
import subprocess
import sys
from contextlib import contextmanager

from tests.support import ROOT


@contextmanager
def started(*arguments, env=None, **options):
    process = subprocess.Popen(
        [sys.executable, "-m", "exactefs", *map(str, arguments)],
        encoding="utf-8",
        env={**os.environ, "PYTHONPATH": str(ROOT), "PYTHONUTF8": "1", **(env or {})},
        **{
            "stdout": subprocess.PIPE,
            "stderr": subprocess.PIPE,
            "preexec_fn": _heed_ctrl_c if os.name == "posix" else None,
            **options,
        },
    )
    with process:
        try:
            yield process
        finally:
            process.kill()


def _heed_ctrl_c():
    """A test run in a shell's background would pass on its deafness to SIGINT."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)
