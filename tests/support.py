"""Paths and helpers that the tests share."""

import json
import os
import subprocess
import sys
from fractions import Fraction
from pathlib import Path
from tempfile import TemporaryDirectory

from hypothesis import strategies as st

from exactefs import Instance, solve
from exactefs.paper.families import random_instance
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


def certified(instance, fairness="efs", **options):
    """A solution, and what the checker makes of its certificate."""
    with TemporaryDirectory() as folder:
        path = Path(folder) / "proof.jsonl"
        epsilon = epsilon_for(fairness)
        solution = solve(instance, fairness, epsilon=epsilon, certificate=path, **options)
        proved = checked(path)
    assert proved.header.revenue == solution.revenue
    return solution, proved


@st.composite
def symmetric_instances(draw, max_tasks):
    """Three agents, of whom two are twins, and tasks that are often copies of one another."""
    base = random_instance("tiered", 2, 2, draw(st.integers(0, 1000)))
    agents = draw(st.sampled_from([(0, 0, 1), (0, 1, 1), (1, 0, 1)]))
    tasks = draw(st.lists(st.integers(0, 1), min_size=2, max_size=max_tasks))
    return Instance(
        [base.reward[k] for k in tasks],
        [[base.probability[i][k] for k in tasks] for i in agents],
        [[base.cost[i][k] for k in tasks] for i in agents],
    )
