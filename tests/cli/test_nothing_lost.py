import json
import os
import signal
import subprocess
from fractions import Fraction
from pathlib import Path

import pytest

from tests.cli.processes import started
from tests.report.samples import HARD, saved
from tests.support import EXAMPLES, run

EXAMPLE = EXAMPLES / "example-3.2.json"
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and limits")

# Each takes the input's name, then the output's. On HARD, none would ever finish.
WRITERS = {
    "solve": lambda source, out: ["solve", source, "--certificate", out],
    "verify": lambda source, out: ["verify", source, "1", "--certificate", out],
    "plot": lambda source, out: ["plot", "revenue", source, "--out", out],
    "report": lambda source, out: ["report", source, "--out", out],
    "report's proof": lambda source, out: ["report", source, "--certificate", out],
}


@pytest.mark.parametrize("writer", WRITERS)
@pytest.mark.parametrize("out", ["missing/out.svg", "folder.svg"])
def test_an_unwritable_output_is_refused_before_the_input_is_even_read(cli, writer, out):
    Path("folder.svg").mkdir()
    result = cli(*WRITERS[writer]("no-such-input.json", out))
    assert (result.code, result.out) == (2, "")
    assert result.err.startswith(f"{out}: ")


@pytest.mark.parametrize("writer", WRITERS)
@pytest.mark.parametrize("out", ["./input.svg", "link.svg"])
def test_no_command_overwrites_its_instance(cli, writer, out):
    Path("input.svg").write_text(EXAMPLE.read_text())
    Path("link.svg").hardlink_to("input.svg")
    result = cli(*WRITERS[writer]("input.svg", out))
    assert result.code == 2
    assert "also an input" in result.err
    assert Path("input.svg").read_text() == EXAMPLE.read_text()


@pytest.mark.parametrize("command", [["verify", EXAMPLE], ["solve", EXAMPLE, "--allocation"]])
def test_no_command_overwrites_its_second_input(cli, file, command):
    name = file("claim.json", allocation={"t1": "a2"}, shares={"t1": 1})
    assert cli(*command, name, "--certificate", name).code == 2
    assert json.loads(Path(name).read_text())["shares"] == {"t1": 1}


@posix
def test_a_file_on_standard_input_is_not_overwritten_either(tmp_path):
    path = tmp_path / "input.json"
    path.write_text(EXAMPLE.read_text())
    with path.open() as stream:
        assert run("solve", "-", "--certificate", path, stdin=stream).returncode == 2
    assert path.read_text() == EXAMPLE.read_text()


def test_a_page_and_its_certificate_cannot_share_a_file(cli):
    assert cli("report", EXAMPLE, "--out", "x", "--certificate", "./x").code == 2
    assert not Path("x").exists()


@posix
def test_a_write_that_fails_halfway_keeps_the_earlier_file(tmp_path):
    import resource

    path = tmp_path / "proof.jsonl"
    path.write_text("earlier")
    result = run(
        *("solve", EXAMPLE, "--certificate", path),
        env={"PYTHONDONTWRITEBYTECODE": "1"},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)),
    )
    assert (result.returncode, result.stderr.count("\n")) == (2, 1)
    assert [(each.name, each.read_text()) for each in tmp_path.iterdir()] == [
        (path.name, "earlier")
    ]


@posix
@pytest.mark.parametrize(
    "arguments", [["solve", EXAMPLE], ["verify", EXAMPLE, "1"], ["compare", EXAMPLE, "--latex"]]
)
def test_a_closed_pipe_ends_quietly(arguments):
    reading, writing = os.pipe()
    os.close(reading)
    with started(*arguments, stdout=writing) as process:
        os.close(writing)
        assert (process.stderr.read(), process.wait()) == ("", 141)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_a_full_disk_under_standard_output_is_one_message():
    with Path("/dev/full").open("w") as full, started("solve", EXAMPLE, stdout=full) as process:
        assert process.stderr.read().startswith("standard output: cannot be written")
        assert process.wait() == 2


@posix
def test_ctrl_c_gives_the_best_contract_a_bound_and_a_proof_of_it(cli, tmp_path):
    arguments = [saved(HARD, tmp_path / "hard.json"), "--json", "--certificate", "proof.jsonl"]
    with started("solve", *arguments, "--time-limit", 200) as process:
        progress = process.stderr.readline()
        process.send_signal(signal.SIGINT)
        out, err = process.communicate(timeout=100)
    assert all(words in progress for words in ("best revenue", "bound", "node"))
    assert process.returncode == 3
    assert "Traceback" not in err
    solution, proved = json.loads(out), cli("check", "proof.jsonl", "--json")
    assert Fraction(solution["revenue"]) < Fraction(solution["bound"])
    assert (proved.code, proved.json["bound"]) == (3, solution["bound"])


@posix
def test_ctrl_c_before_the_search_ends_quietly():
    with started("solve", "-", stdin=subprocess.PIPE) as process:
        process.stdin.write(" " * 2**20)  # more than a pipe holds, so the command is reading
        process.stdin.flush()
        process.send_signal(signal.SIGINT)
        assert process.communicate() == ("", "")
        assert process.returncode == 130
