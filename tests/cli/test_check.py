import json
import subprocess
import sys
from pathlib import Path

import pytest

from proofs_check.__main__ import main as standalone
from tests.support import EXAMPLES, ROOT, run

EXAMPLE, JUMP = EXAMPLES / "example-3.2.json", EXAMPLES / "jump-certificate.jsonl"
DATA = {"reward": [1], "probability": [["1/100"], ["1/2"]], "cost": [["1/1000"], ["1/4"]]}


def proof(cli, *flags, name="proof.jsonl"):
    cli("solve", EXAMPLE, "--certificate", name, *flags)
    return Path(name)


def edited(cli, old, new):
    path = proof(cli)
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))
    return path


def symbolic(cli):
    cli("prove", "x^2 + 1 >= 2*x", "--certificate", "step.jsonl")
    return "step.jsonl"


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
    "a newer format": (2, lambda cli: edited(cli, "certificate/1", "certificate/9")),
    "a budget": (3, lambda cli: proof(cli, "--budget", "1/500")),
    "a range": (0, lambda cli: JUMP),
    "a symbolic proof": (0, symbolic),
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


EPS = ("--fairness", "eps-ef", "--epsilon", "1/50")


@pytest.mark.parametrize(
    ("solved", "expected", "code"),
    [
        (("--fairness", "none"), ("--fairness", "efs"), 1),
        ((), ("--fairness", "EFS"), 0),
        ((), ("--epsilon", "0"), 1),
        (EPS, ("--epsilon", "0.02"), 0),
        (EPS, ("--epsilon", "1/49"), 1),
        (("--budget", "1/500"), ("--budget", "2e-3"), 0),
        (("--budget", "1/500"), ("--budget", "1/100"), 1),
        ((), ("--fairness", "fair"), 2),
        (EPS, ("--epsilon", "much"), 2),
    ],
)
def test_both_checkers_reject_any_statement_but_the_one_named(
    cli, monkeypatch, solved, expected, code
):
    path = proof(cli, *solved)
    monkeypatch.setattr(sys, "argv", ["proofs_check", str(path), *expected])
    if code != 2:
        assert cli("check", path, *expected, "--json").json["accepted"] == (code == 0)
    assert cli("check", path, *expected).code == standalone() == code


def test_a_symbolic_proof_is_no_proof_of_an_optimum(cli):
    assert cli("check", symbolic(cli), "--json").json["proves"] == "x^2 + 1 >= 2*x"
    assert cli("check", symbolic(cli), "--fairness", "efs").code == 1
    assert cli("check", symbolic(cli), "--instance", EXAMPLE).code == 1


@pytest.mark.parametrize(
    ("change", "code", "words"),
    [
        ({}, 0, "the one in i.json"),
        ({"parameter": "0 < t < 1/2"}, 0, "the one in i.json"),
        ({"parameter": "0 <= t <= 2"}, 1, "covers 0 <= t <= 1, and not all"),
        ({"cost": [["t/3"], ["1/2"]]}, 1, "is t/2 in the certificate and t/3"),
    ],
)
def test_a_range_is_held_against_the_instances_formulas(cli, file, change, code, words):
    given = {"format": "exactefs-parametric/1", "parameter": "0 <= t <= 1", "reward": [1]}
    given |= {"agents": ["a", "b"], "tasks": ["x"], "probability": [[0.5], [1]]}
    given |= {"cost": [["0.5*t"], ["1/2"]], **change}
    result = cli("check", JUMP, "--instance", file("i.json", **given))
    assert (result.code, words in result.words) == (code, True)


def test_json_gives_the_pieces_of_a_range(cli):
    pieces = cli("check", JUMP, "--json").json["pieces"]
    assert pieces[1] == {"from": "1/2", "to": "1", "includes": [True, True], "revenue": "1/2"}


def test_a_fault_in_the_checker_is_no_verdict(monkeypatch):
    monkeypatch.setattr("proofs_check.checking.check_range", lambda _: 1 / 0)
    monkeypatch.setattr(sys, "argv", ["proofs_check", str(JUMP)])
    assert standalone() == 70


@pytest.mark.parametrize("argument", [JUMP, "--paper"])
def test_the_checker_needs_nothing_installed(argument):
    command = [sys.executable, "-S", "-E", "-m", "proofs_check", str(argument)]
    assert subprocess.run(command, cwd=ROOT, capture_output=True, timeout=300).returncode == 0
