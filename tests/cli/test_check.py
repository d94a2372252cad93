import json
import sys
from pathlib import Path

import pytest

from proofs_check.__main__ import main as standalone
from tests.support import EXAMPLES, run

EXAMPLE = EXAMPLES / "example-3.2.json"
DATA = {"reward": [1], "probability": [["1/100"], ["1/2"]], "cost": [["1/1000"], ["1/4"]]}


def proof(cli, *flags, name="proof.jsonl"):
    cli("solve", EXAMPLE, "--certificate", name, *flags)
    return Path(name)


def edited(cli, old, new):
    path = proof(cli)
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))
    return path


FILES = {
    "optimal": (0, proof),
    "compressed": (0, lambda cli: proof(cli, name="proof.jsonl.gz")),
    "an interval": (3, lambda cli: proof(cli, "--method", "min-wage")),
    "fixed owners": (
        3,
        lambda cli: proof(cli, "--allocation", EXAMPLES / "example-3.2-claim.json"),
    ),
    "another revenue": (1, lambda cli: edited(cli, "237/980", "236/980")),
    "not a certificate": (1, lambda cli: EXAMPLE),
    "a newer format": (2, lambda cli: edited(cli, "certificate/1", "certificate/2")),
    "missing": (2, lambda cli: "missing.jsonl"),
    "a folder": (2, lambda cli: "."),
}


@pytest.mark.parametrize("kind", FILES)
def test_it_answers_as_the_standalone_checker_does(cli, capsys, monkeypatch, kind):
    code, make = FILES[kind]
    path = make(cli)
    result = cli("check", path)
    monkeypatch.setattr(sys, "argv", ["proofs_check", str(path)])
    assert result.code == standalone() == code
    out, err = capsys.readouterr()
    assert (result.out.split(), result.err) == (out.split(), err)
    assert cli("check", path, "--json").code == code


def test_json_gives_what_was_proved_or_why_not(cli):
    accepted = cli("check", proof(cli), "--json").json
    assert (accepted["accepted"], accepted["status"]) == (True, "optimal")
    assert accepted["revenue"] == accepted["bound"] == "237/980"
    rejected = cli("check", edited(cli, "237/980", "236/980"), "--json").json
    assert (rejected["accepted"], rejected["status"]) == (False, "rejected")
    assert "revenue" in rejected["reason"]


def test_a_compressed_certificate_is_read_from_standard_input(cli):
    with proof(cli, name="proof.gz").open("rb") as stream:
        assert run("check", "-", stdin=stream).returncode == 0


def test_the_instance_may_list_its_agents_in_another_order(cli, file):
    swapped = {key: rows[::-1] for key, rows in DATA.items()}
    result = cli("check", proof(cli), "--instance", file("i.json", agents=["a2", "a1"], **swapped))
    assert result.code == 0
    assert "the one in i.json" in result.out


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"reward": [2]}, "reward for task 't1' is 1 in the certificate and 2"),
        ({"probability": [["1/100"], ["0.5000000000000000000001"]]}, "probability of 'a2'"),
        ({"cost": [[0], ["1/4"]]}, "cost of 'a1'"),
        ({"agents": ["a2", "a1"]}, "probability of 'a2'"),
        ({"tasks": ["other"]}, "task 'other' is only in the instance file"),
        ({"probability": [["1/100"]], "cost": [["1/1000"]]}, "'a2' is only in the certificate"),
    ],
)
def test_a_proof_about_another_instance_is_rejected(cli, file, change, words):
    result = cli("check", proof(cli), "--instance", file("other.json", **{**DATA, **change}))
    assert result.code == 1
    assert words in result.words


def test_dropped_tasks_must_be_dropped_for_the_check_too(cli):
    losing = {"reward": [1, 0], "probability": [[1, 1]], "cost": [[0, 1]]}
    Path("i.json").write_text(json.dumps(losing))
    cli("solve", "i.json", "--drop-unprofitable", "--certificate", "p")
    assert cli("check", "p", "--instance", "i.json").code == 2
    assert cli("check", "p", "--instance", "i.json", "--drop-unprofitable").code == 0
