import errno
import os
import sys
from functools import wraps
from importlib import import_module

import pytest

from exactefs.cli.app import COMMANDS
from tests.cli.processes import started
from tests.support import EXAMPLES, ROOT, run

EXAMPLE = EXAMPLES / "example-3.2.json"
ARGUMENTS = {
    "verify": ["x", "1"],
    "sweep": ["x", "--out", "y"],
    "export": ["x", "--to", "lp"],
    "plot": ["gains", "x", "--out", "y"],
}


def caused_by(cause):
    error = ImportError("Many lines\nof advice")
    error.__cause__ = cause
    return error


@pytest.fixture
def failing(cli, monkeypatch):
    def invoke(name, error):
        module = import_module(f"exactefs.cli.{name}")

        @wraps(module.command)
        def broken(**_):
            raise error

        monkeypatch.setattr(module, "command", broken)
        return cli(name, *ARGUMENTS.get(name, ["x"]))

    monkeypatch.delenv("EXACTEFS_TRACEBACK")
    return invoke


@pytest.mark.parametrize("name", COMMANDS)
def test_a_bug_in_any_command_exits_70_with_one_line(failing, name):
    result = failing(name, KeyError("a\nb"))
    assert (result.code, result.out, result.err.count("\n")) == (70, "", 1)
    assert result.err.startswith("internal error: KeyError")
    assert "EXACTEFS_TRACEBACK=1" in result.err


@pytest.mark.parametrize(
    ("error", "code", "words"),
    [
        (OSError(errno.EMFILE, "Too many open files"), 2, "ulimit -n"),
        (MemoryError(), 2, "out of memory"),
        (caused_by(MemoryError()), 2, "out of memory"),
        (ModuleNotFoundError("No module named 'flint'"), 2, "No module named 'flint'"),
        (RuntimeError("can't start new thread"), 2, "fewer workers"),
        (RecursionError(), 70, "RecursionError"),
        (EOFError(), 70, "EOFError"),  # which typer takes for the user giving up
        (SystemExit(0), 70, "SystemExit"),
        (SystemExit(1), 70, "SystemExit"),
    ],
)
def test_no_failure_is_taken_for_an_answer(failing, error, code, words):
    result = failing("refute", error)
    assert (result.code, result.err.count("\n")) == (code, 1)
    assert words in result.err


def test_the_traceback_is_there_on_request(failing, monkeypatch):
    monkeypatch.setenv("EXACTEFS_TRACEBACK", "1")
    result = failing("solve", ZeroDivisionError())
    assert (result.code, "in broken" in result.err) == (70, True)


@pytest.mark.parametrize(("source", "code"), [("import absent_module", 2), ("1 / 0", 70)])
def test_a_library_that_fails_at_the_start_is_one_line(tmp_path, source, code):
    (tmp_path / "typer.py").write_text(source)
    result = run("solve", EXAMPLE, env={"PYTHONPATH": f"{tmp_path}{os.pathsep}{ROOT}"})
    assert (result.returncode, result.stderr.count("\n")) == (code, 1)


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")
def test_under_a_memory_limit_only_a_command_itself_can_exit_1(tmp_path):
    import resource

    def limited():
        resource.setrlimit(resource.RLIMIT_AS, (2**33, 2**33))

    assert run("verify", EXAMPLE, "1", preexec_fn=limited).returncode == 1
    # What OpenBLAS does when it gets no memory.
    (tmp_path / "typer.py").write_text("import ctypes; ctypes.CDLL(None).exit(1)")
    path = {"PYTHONPATH": f"{tmp_path}{os.pathsep}{ROOT}"}
    assert run("solve", EXAMPLE, env=path, preexec_fn=limited).returncode == 2


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX pipes")
def test_help_into_a_closed_pipe_is_no_verdict():
    reading, writing = os.pipe()
    os.close(reading)
    with started("--help", stdout=writing) as process:
        os.close(writing)
        assert process.wait() == 141


def test_the_shell_can_complete_a_notion():
    asked = {"COMP_WORDS": "exactefs solve x --fairness efs", "COMP_CWORD": "4"}
    assert run(env={"_EXACTEFS_COMPLETE": "complete_bash", **asked}).stdout.split() == ["efs"]
