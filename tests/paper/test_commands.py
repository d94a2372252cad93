import json

import pytest
from typer.testing import CliRunner

from exactefs import paper
from exactefs.cli.app import build_app
from exactefs.files.instances import read_instance
from tests.support import EXAMPLES, case, run


def invoke(*arguments):
    return CliRunner().invoke(build_app([arguments[0]]), list(map(str, arguments)))


@pytest.mark.parametrize(
    ("arguments", "code", "status"),
    [
        (["(n+1)^2 > n^2 + 2", "--assume", "n >= 1"], 0, "proved"),
        (["i + 1 <= n", "--assume", "i < n", "--integer", "i,n"], 0, "proved"),
        (["--", "-x^2 <= 0"], 0, "proved"),
        (["n^2 < 10^9", "--assume", "n >= 1"], 1, "refuted"),
        (["x^2 != 2"], 3, "unknown"),
    ],
)
def test_prove_exits_by_its_outcome(arguments, code, status):
    ran = invoke("prove", "--json", *arguments)
    assert (ran.exit_code, json.loads(ran.stdout)["status"]) == (code, status)


def test_prove_prints_the_least_whole_witness():
    assert "Witness: n = 31623" in invoke("prove", "n^2 < 10^9", "--assume", "n >= 1").stdout


def test_a_step_refers_only_to_earlier_ones():
    steps = json.loads(invoke("prove", "--json", "x + 1/x >= 2", "--assume", "x > 0").stdout)[
        "steps"
    ]
    assert steps[-1]["because"]
    assert all(used < step["step"] for step in steps for used in step["because"])


def test_a_huge_power_is_one_message_and_exit_2():
    ran = run("prove", "9^9^9^9 > 0")
    assert (ran.returncode, ran.stdout) == (2, "")
    assert ran.stderr.startswith("statement: the value is past the limit")


def test_paper_shows_the_steps_of_a_named_result():
    ran = invoke("paper", "example-3.2")
    assert ran.exit_code == 0
    for words in ("holds with a correction", "envies a1 by 1/20", "normal form"):
        assert words in " ".join(ran.stdout.split())


def test_generate_prints_or_writes_an_instance_that_reads_back(tmp_path):
    (tmp_path / "printed.json").write_text(invoke("generate", "lower-bound", "--agents", 4).stdout)
    assert read_instance(tmp_path / "printed.json") == case("lower-bound-4")
    ran = invoke("generate", "partition", "--numbers", "4,4,5", "--out", tmp_path / "gadget.csv")
    assert (ran.exit_code, ran.stdout) == (0, "")
    assert read_instance(tmp_path / "gadget.csv") == paper.partition_gadget([4, 4, 5])


def test_generate_does_not_overwrite_its_input(tmp_path):
    path, text = tmp_path / "instance.json", (EXAMPLES / "example-3.2.json").read_text()
    path.write_text(text)
    assert invoke("generate", "reduction", "--instance", path, "--out", path).exit_code == 2
    assert path.read_text() == text


def test_rounds_are_shown_by_name():
    arguments = ("solve", EXAMPLES / "example-3.2.json", "--method", "approximate", "--rounds")
    assert "Rounds of Algorithm 1" in invoke(*arguments).stdout
    (only,) = json.loads(invoke(*arguments, "--json").stdout)["rounds"]
    assert (only["agent"], only["target"], only["share"]) == ("a2", "1/12", "2/3")
