"""Made-up files, each of a kind that is easy to misread."""

import json
from fractions import Fraction

import pytest

from exactefs import InputError, read_claim, read_instance, solve, verify
from tests.support import DATA

FAULTS = DATA / "faults"
EXPECTED = json.loads((FAULTS / "expected.json").read_text(encoding="utf-8"))
CLAIMS = [name for name in EXPECTED if "claim_for" in EXPECTED[name]]
# These have two readings. We take the one that the file's author may not have meant, and say so.
TOLD = {"commented-matrix-row.csv"}


@pytest.mark.parametrize("name", [name for name in EXPECTED if name not in CLAIMS])
def test_an_instance_gives_its_listed_result(name):
    expected, notes = EXPECTED[name], []
    if "refused" in expected:
        with pytest.raises(InputError, match=".*".join(expected["refused"])):
            read_instance(FAULTS / name)
        return
    instance = read_instance(FAULTS / name, notes=notes.append)
    said = " ".join(notes).replace(str(FAULTS / name), "")
    assert all(word in said for word in (*expected.get("says", ()), *expected.get("or_says", ())))
    assert {*expected.get("names", ())} <= {*instance.agents, *instance.tasks}
    if "revenue" in expected and name not in TOLD:
        assert solve(instance).revenue == Fraction(expected["revenue"])


@pytest.mark.parametrize("name", CLAIMS)
def test_a_claim_gets_its_listed_verdict(name):
    expected = dict(EXPECTED[name])
    instance = read_instance(FAULTS / expected.pop("claim_for"))
    result = verify(instance, read_claim(FAULTS / name, instance=instance))
    assert {key: getattr(result, key) for key in expected} == expected
