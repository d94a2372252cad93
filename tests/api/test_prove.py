import json
import subprocess
import sys
from fractions import Fraction

import pytest
from typer.testing import CliRunner

from exactefs import InputError
from exactefs.cli.app import build_app
from exactefs.paper import prove
from proofs_check.algebra.syntax import parse
from proofs_check.algebra.syntax_text import as_text
from tests.support import ROOT, run


def invoke(*arguments):
    return CliRunner().invoke(build_app([arguments[0]]), list(map(str, arguments)))


@pytest.mark.parametrize(
    ("arguments", "code", "status"),
    [
        (["(n+1)^2 > n^2 + 2", "--assume", "n >= 1"], 0, "proved"),
        (["i + 1 <= n", "--assume", "i < n", "--integer", "i,n"], 0, "proved"),
        (["--", "-x^2 <= 0"], 0, "proved"),
        (["n^2 < 10^9", "--assume", "n >= 1"], 1, "refuted"),
        (["x^3 + y^3 != z^3", "--assume=x, y, z in Z+", "--time-limit=0.2"], 3, "unknown"),
    ],
)
def test_prove_exits_by_its_outcome(arguments, code, status):
    ran = invoke("prove", "--json", *arguments)
    assert (ran.exit_code, json.loads(ran.stdout)["status"]) == (code, status)


@pytest.mark.parametrize(
    ("statement", "assume", "read_as"),
    [
        ("½ <= 1", [], ["1/2 <= 1"]),
        ("x² + y² ≥ 2xy", [], ["x^2 + y^2 >= 2*x*y"]),
        ("p*q <= 1", ["p, q in [0, 1]"], ["p*q <= 1", "0 <= p <= 1 and 0 <= q <= 1"]),
        ("a(b + 1) > 0", ["a, b > 0"], ["a*(b + 1) > 0", "a > 0 and b > 0"]),
        (r"\frac{n^2-1}{n} \geq 1", [r"n \ge 2"], ["(n^2 - 1)/n >= 1", "n >= 2"]),
    ],
)
def test_what_is_pasted_is_proved_and_shown_as_it_was_read(statement, assume, read_as):
    proof = prove(statement, assume=assume)
    assert (proof.status, proof.statement, list(proof.read_as)) == ("proved", statement, read_as)
    shown = invoke("prove", statement, *(f"--assume={text}" for text in assume)).stdout
    typed, plain = [statement, *assume][-1], read_as[-1]
    assert f"Read {typed} as {plain}." in " ".join(shown.split())


@pytest.mark.parametrize(
    ("statement", "assume", "advice"),
    [
        ("(1+1/n)^n <= e", "n >= 1", "exp(1)"),
        ("x^2+y^2 >= 2*xy", (), "x*y"),
        ("p*q <= 1", "0 <= p, q <= 1", "p, q in [0, 1]"),
        ("3*efs >= opt", (), "exactefs refute"),
    ],
)
def test_a_refutation_of_what_was_not_meant_says_what_probably_was(statement, assume, advice):
    proof = prove(statement, assume=assume)
    assert proof.status == "refuted"
    assert advice in " ".join(proof.notes)


def test_a_certificate_holds_the_plain_form_and_the_bare_checker_accepts_it(tmp_path):
    path = tmp_path / "proof.jsonl"
    assert invoke("prove", "2n > n", "--assume", "n ∈ ℤ⁺", "--certificate", path).exit_code == 0
    header = json.loads(path.read_text().splitlines()[0])
    assert (header["statement"], header["assume"], header["integer"]) == (
        "2*n > n",
        ["n > 0"],
        ["n"],
    )
    command = [sys.executable, "-S", "-m", "proofs_check", path]
    ran = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert ran.returncode == 0
    assert "2*n > n" in ran.stdout


def test_without_a_proof_the_certificate_file_is_left_alone(tmp_path):
    path = tmp_path / "proof.jsonl"
    path.write_text("earlier")
    assert prove("x > 0", certificate=path).status == "refuted"
    assert path.read_text() == "earlier"
    with pytest.raises(InputError, match="its folder does not exist"):
        prove("x > 0", certificate=tmp_path / "missing" / "proof.jsonl")


@pytest.mark.parametrize(
    ("statement", "options", "words"),
    [
        ("W(n + 1) > 0", {}, r"two readings. For a product, write W\*"),
        ("sqr(x) > 0", {}, "Did you mean sqrt"),
        ("sin(x) <= 1", {}, "no trigonometric"),
        ("x^2 > 0 given x > 0", {}, "with --assume"),
        (r"\int_0^1 x \, dx < 1", {}, "no integrals"),
        ("x < 1,000", {}, "no commas"),
        ("x > 0", {"assume": "x"}, "assumption: expected a comparison"),
        ("x > 0", {"integer": "y"}, "unknown variable 'y'"),
        ("x > 0", {"assume": "x > 1, x < 1"}, "contradict each other"),
        ("x > 0", {"assume": [1]}, "expected text"),
        ("x > 0", {"assume": ["x > 1"] * 101}, "limit of 100"),
        ("x > 0", {"time_limit": -1}, "time limit"),
        (None, {}, "expected text"),
    ],
)
def test_bad_input_is_refused(statement, options, words):
    with pytest.raises(InputError, match=words):
        prove(statement, **options)


def test_the_index_of_a_sum_may_be_declared():
    proof = prove("sum(1, k, 1, n) == n", assume="n >= 0", integer="n, k")
    assert (proof.status, proof.integer) == ("proved", ("n",))


def test_a_witness_is_exact_unless_decimals_are_asked_for():
    assert prove("4*x != 1").witness == {"x": Fraction(1, 4)}
    assert "Witness: x = 0.25\n" in invoke("prove", "4*x != 1", "--decimal").stdout


def test_steps_are_shown_on_request_and_refer_only_to_earlier_ones():
    arguments = ("prove", "x + 1/x >= 2", "--assume", "x > 0")
    steps = json.loads(invoke(*arguments, "--json").stdout)["steps"]
    assert steps[-1]["because"]
    assert all(used < step["step"] for step in steps for used in step["because"])
    last = " ".join(steps[-1]["text"].split())
    assert last in " ".join(invoke(*arguments, "--steps").stdout.split())
    assert last not in " ".join(invoke(*arguments).stdout.split())


def test_a_quotient_keeps_its_brackets():
    assert as_text(parse("a/(b*c) + a/b*c")) == "a/(b*c) + a/b*c"


def test_a_huge_power_is_one_message_and_exit_2():
    ran = run("prove", "9^9^9^9 > 0")
    assert (ran.returncode, ran.stdout) == (2, "")
    assert ran.stderr.startswith("statement: the value is past the limit")


def test_the_first_link_that_fails_is_named_with_its_place():
    statement = (
        "\\begin{align*}\n(a+b)^2 &= a^2+2ab+b^2 \\\\\n&\\ge 4ab+1 \\\\\n&\\ge 5ab\\end{align*}"
    )
    proof = prove(statement)
    assert (proof.status, proof.link, len(proof.links)) == ("refuted", 2, 3)
    assert statement[proof.link_at :].startswith("4ab+1")
    a, b = proof.witness["a"], proof.witness["b"]
    assert (a + b) ** 2 < 4 * a * b + 1
    assert "Link 2 of 3 is the first that fails" in invoke("prove", statement).stdout


def test_definitions_are_shown_short_and_checked_in_full(tmp_path):
    arguments = ("prove", "W_{i+1} = 2 W_i", "--define", "W_i = 2^i")
    shown = invoke(*arguments, "--certificate", tmp_path / "proof.jsonl").stdout
    assert shown.startswith("Proved: W[i + 1] == 2*W[i]\n\nDefining W[i] == 2^i.")
    assert "2^(i + 1) == 2*2^i has a value" in invoke("check", tmp_path / "proof.jsonl").stdout
    assert prove("W_1 = 3", define="W_i = 2^i").reason.startswith("There W[1] == 3 reads 2 == 3")


def test_a_refutation_must_survive_what_may_have_gone_without_saying():
    assume = [r"n \ge 1", r"0 \le a_i \le 1 \quad \forall i"]
    doubted = prove(r"\sum_i a_i \le n", assume=assume, time_limit=2)
    assert (doubted.status, doubted.witness) == ("unknown", None)
    assert "i runs from 1 to n" in doubted.reason
    refuted = prove(r"\sum_i a_i < n", assume=assume)
    assert (refuted.status, refuted.witness["size"]) == ("refuted", refuted.witness["n"])


def test_a_witness_keeps_the_letters_that_were_typed():
    assert prove("β != 1 or x₁ != 2").witness == {"β": 1, "x₁": 2}


def test_a_trace_goes_to_the_error_stream():
    ran = invoke("prove", "x^2 + 1 >= 2*x", "--trace", "--json")
    assert json.loads(ran.stdout)["status"] == "proved"
    assert ran.stderr.strip()
