"""The examples for other checkers are rejected for the faults that they are named for."""

import json
import re
from fractions import Fraction

import pytest

from exactefs import Instance
from tests import oracle
from tests.checkers.adversary_faults import FAULTS
from tests.checkers.forgery import verdict
from tests.support import EXAMPLES

FOLDER = EXAMPLES / "invalid-certificates"
REASONS = dict(re.findall(r"^\| `(\S+)` \| (.+) \|$", (FOLDER / "README.md").read_text(), re.M))


def test_the_readme_lists_every_file():
    assert set(FAULTS) < set(REASONS) == {path.stem for path in FOLDER.glob("*.jsonl")}


@pytest.mark.parametrize("name", REASONS)
def test_a_file_is_rejected_for_the_listed_reason(name):
    assert verdict((FOLDER / f"{name}.jsonl").read_bytes()) == f"rejected: {REASONS[name]}"


@pytest.mark.parametrize("name", FAULTS)
def test_a_checker_with_the_named_slip_accepts_a_false_bound(name):
    text = (FOLDER / f"{name}.jsonl").read_bytes()
    with FAULTS[name].applied():
        status = verdict(text)
    first = json.loads(text.splitlines()[0])
    amounts = {key: Fraction(first[key]) for key in ("epsilon", "budget") if key in first}
    instance, fixed = Instance(**first["instance"]), dict(first.get("fixed", []))
    weights = first.get("weights")
    optimum = oracle.optimum(instance, first["fairness"], fixed=fixed, weights=weights, **amounts)
    assert status in ("undecided", "infeasible")
    assert optimum > Fraction(first["bound"])
