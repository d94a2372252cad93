import json

from typer.testing import CliRunner

from exactefs import paper
from exactefs.cli.app import build_app
from exactefs.files.instances import read_instance
from tests.support import EXAMPLES, case


def invoke(*arguments):
    return CliRunner().invoke(build_app([arguments[0]]), list(map(str, arguments)))


def test_paper_shows_a_named_result_s_lemmas_and_their_steps_only_on_request():
    brief, full = (invoke("paper", "2.2", *flags) for flags in ([], ["--steps"]))
    assert brief.exit_code == full.exit_code == 0
    assert "- least_share(v, c) = c/v\n" in brief.stdout
    assert "target" not in brief.stdout
    assert "\n1  " in full.stdout and "\n1  " not in brief.stdout


def test_paper_sets_its_lemmas_in_math_mode():
    assert r"= \frac{c}{v}$" in invoke("paper", "2.2", "--latex").stdout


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


def test_generate_leaves_a_named_parameter_open():
    for flag in ("--for", "--delta"):
        printed = json.loads(invoke("generate", "example", flag, "delta").stdout)
        assert printed["parameter"] == "0 < delta <= 1/10"
        assert printed["probability"] == [["10*delta"], ["1/2"]]


def test_paper_gives_a_witness_in_decimals_on_request():
    shown = " ".join(invoke("paper", "efs-program", "--decimal").stdout.split())
    assert "the optimum is 0.26, but a share of 12.5 earns 0.385" in shown


def test_lean_is_offered_for_the_two_results_that_it_proves():
    assert "theorem sharp_bound" in invoke("paper", "sharp-bound", "--lean").stdout
    assert "theorem paper_bound" in invoke("paper", "4.3", "--lean").stdout
    assert invoke("paper", "4.5", "--lean").exit_code == invoke("paper", "--lean").exit_code == 2
