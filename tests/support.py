"""Paths and helpers that the tests share."""

import json
import os
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

from exactefs import Instance
from proofs_check.certificate import check

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"
EXAMPLES = ROOT / "examples"
CASES = {
    name: {notion: Fraction(value) for notion, value in optima.items()}
    for name, optima in json.loads((DATA / "cases" / "expected.json").read_text()).items()
}


def case(name):
    return Instance(**json.loads((DATA / "cases" / f"{name}.json").read_text()))


def run(*arguments, module="exactefs", env=None, **options):
    """Run a command in a new process, as a user would."""
    return subprocess.run(
        [sys.executable, "-m", module, *map(str, arguments)],
        capture_output=True,
        encoding="utf-8",
        env={**os.environ, "PYTHONPATH": str(ROOT), "PYTHONUTF8": "1", **(env or {})},
        timeout=300,
        **options,
    )


def epsilon_for(fairness):
    """The tolerance at which the corpus lists eps-ef."""
    return Fraction(1, 50) if fairness == "eps-ef" else None


def checked(path):
    with Path(path).open("rb") as stream:
        return check(stream)
