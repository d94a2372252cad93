import json
import os
import shutil
import signal
import subprocess
import sys
from fractions import Fraction

import pytest

from exactefs.explore.counterexamples import refute
from tests.support import EXAMPLES, run

HALF = ("refute", "2 * efs >= opt", "--agents", 2, "--instances", 100)


def test_a_counterexample_exits_1_and_its_json_is_an_instance():
    done = run(*HALF, "--json")
    answer = json.loads(done.stdout)
    assert (done.returncode, answer["refuted"], answer["closest"]) == (1, True, None)
    solved = json.loads(run("solve", "-", "--json", input=json.dumps(answer["instance"])).stdout)
    assert answer["values"] == {"efs": solved["revenue"], "opt": solved["opt"]}
    assert 2 * Fraction(solved["revenue"]) < Fraction(solved["opt"])


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_a_counterexample_compiles_as_latex(tmp_path):
    body = run("refute", "n^1 * per_task >= opt", "--latex", "--out", "a_b", cwd=tmp_path).stdout
    assert "\\toprule" in body
    preamble = "\\documentclass{article}\\usepackage{booktabs}\\begin{document}\n"
    (tmp_path / "paper.tex").write_text(preamble + body + "\\end{document}\n")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "paper.tex"]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True).returncode == 0


def test_finding_nothing_exits_0_and_claims_no_proof():
    done = run("refute", "efs >= ef", "--instances", 40)
    assert done.returncode == 0
    assert "Tried 40 instances with seed 0. This is not a proof." in done.stdout
    assert "The closest instance" in done.stdout


@pytest.mark.parametrize(("command", "text"), [("refute", "opt < 0"), ("worst", "opt")])
def test_a_search_that_judged_nothing_is_undecided(command, text):
    done = run(command, text, "--where", "n > 5", "--instances", 20)
    assert done.returncode == 3
    assert "20 that did not meet the condition" in " ".join(done.stdout.split())


def test_worst_reports_its_value_and_honours_the_restrictions():
    done = run("worst", "opt", "--equal-rewards", "--zero-costs", "--instances", 200, "--json")
    assert (done.returncode, json.loads(done.stdout)["value"]) == (0, "2")


def test_start_takes_a_file_and_decimal_rounds():
    options = ("--start", EXAMPLES / "example-3.2.json", "--instances", 1, "--decimal")
    done = run("refute", "efs <= 10 * ef and 2n > 0", *options)
    assert (done.returncode, "/" in done.stdout) == (1, False)
    assert "Tried 1 instance " in done.stdout
    assert "Read as: efs <= 10*ef and 2*n > 0" in done.stderr


def test_wage_and_welfare_are_shown_only_where_the_cost_hides_them():
    def shown(conjecture):
        return refute(conjecture, agents=1, tasks=1, instances=300)._repr_html_()

    assert "welfare" in shown("not 0 < opt < p(1, 1) * r(1) / 10^7")
    assert "welfare" not in shown("opt < 1")


def test_a_typo_exits_2_with_no_traceback():
    done = run("refute", "efss >= ef")
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.splitlines()[1:] == ["  efss >= ef", "  ^^^^"]


def test_a_sweeps_exit_code_tells_its_state(tmp_path):
    options = ("tiered", "--tasks", 4, "--seeds", 1, "--out", tmp_path / "a.csv")
    assert run("sweep", *options, "--time-limit", 0).returncode == 3
    done = run("sweep", *options, "--json")
    assert (done.returncode, json.loads(done.stdout)["statuses"]) == (0, {"ok": 1})
    refused = run("sweep", EXAMPLES, "--out", tmp_path / "b.csv")
    assert refused.returncode == 2
    assert "example-3.2-claim.json" in refused.stdout


@pytest.mark.skipif(os.name != "posix", reason="needs process groups")
def test_ctrl_c_ends_a_parallel_search_with_the_best_so_far():
    command = ["worst", "price", "--instances", "100000000", "--workers", "2", "--json"]
    with subprocess.Popen(
        [sys.executable, "-m", "exactefs", *command],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
    ) as process:
        next(line for line in process.stderr if "largest value" in line)
        os.killpg(process.pid, signal.SIGINT)
        output, errors = process.communicate(timeout=60)
    answer = json.loads(output)
    assert (process.returncode, answer["ended"]) == (0, "stop")
    assert 1 < Fraction(answer["value"]) < 13
    assert "Traceback" not in errors


def test_a_notebook_shows_the_counterexample():
    page = refute("opt < 1", instances=100)._repr_html_()
    assert "Refuted: opt &lt; 1" in page
    assert "<table" in page
