import os
import re
from contextlib import suppress
from pathlib import Path

import pytest
from rich.cells import cell_len

from exactefs.cli.app import COMMANDS
from tests.cli.processes import started
from tests.report.samples import AWKWARD, LARGE, NAMES, saved
from tests.support import EXAMPLES, run

EXAMPLE = EXAMPLES / "example-3.2.json"
CONTROLS = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202e]")
UNFAIR = {
    "allocation": dict.fromkeys(AWKWARD.tasks, "李"),
    "shares": dict(zip(AWKWARD.tasks, [1, 0], strict=True)),
}


@pytest.mark.parametrize("name", COMMANDS)
def test_help_has_an_example_and_suits_any_console(cli, name):
    result = cli(name, "--help")
    assert result.code == 0
    assert f"exactefs {name}" in result.out.partition("Example")[2]
    assert result.out.isascii()
    assert max(map(len, result.out.splitlines())) <= 80


def test_the_main_help_lists_every_command_and_the_exit_codes():
    shown = run("--help", env={"COLUMNS": "80"}).stdout
    assert all(re.search(rf"^  {name}  +[A-Z]", shown, re.MULTILINE) for name in COMMANDS)
    assert "3  undecided" in shown
    assert max(map(len, shown.splitlines())) <= 80


def test_an_unknown_command_exits_2():
    result = run("slove")
    assert (result.returncode, result.stdout) == (2, "")
    assert "slove" in result.stderr


@pytest.mark.parametrize("command", [["solve", "--explain"], ["show"], ["verify", "claim.json"]])
def test_awkward_names_stay_text_and_no_control_character_gets_through(cli, file, command):
    file("claim.json", **UNFAIR)
    result = cli(command[0], saved(AWKWARD, Path("i.json")), *command[1:])
    assert all(name in result.words for name in NAMES)
    assert r"red\x1b[31m\nline\u202e" in result.out
    assert not CONTROLS.search(result.out)
    assert max(map(cell_len, result.out.splitlines())) <= 80


def test_control_characters_stay_out_of_json_notes_and_errors(cli, file):
    path = saved(AWKWARD, Path("i.json"))
    for result in (
        cli("verify", path, file("claim.json", **UNFAIR), "--json"),
        cli("solve", "\x1b[2Jmissing.json"),
    ):
        assert r"\x1b[" in result.err
        assert not CONTROLS.search(result.out + result.err)


def test_csv_output_keeps_a_formula_as_text(cli):
    shown = cli("solve", saved(AWKWARD, Path("i.json")), "--csv").out
    assert "=1+1" in shown
    assert not re.search(r'(^|,)"?=', shown, re.MULTILINE)


@pytest.mark.parametrize(
    "command",
    [
        ["solve", "--method=approximate", "--explain", "--rounds"],
        ["compare", "--time-limit=0"],
        ["show"],
    ],
)
def test_ten_agents_and_thirty_tasks_fit_80_columns(cli, command):
    shown = cli(*command, saved(LARGE, Path("i.json"))).out
    assert "t30" in shown
    assert max(map(len, shown.splitlines())) <= 80


def test_a_console_that_is_not_utf_8_gets_aligned_escapes(tmp_path):
    path = saved(AWKWARD, tmp_path / "i.json")
    result = run("solve", path, env={"PYTHONIOENCODING": "ascii"})
    assert result.returncode == 0
    assert "\n\\u674e     0" in result.stdout  # as wide as "a_b & 50%" and the gap
    assert "李" in run("solve", path, "--latex", env={"PYTHONIOENCODING": "ascii"}).stdout


def on_a_terminal(*arguments, **env):
    screen, keyboard = os.openpty()
    shown = b""
    with started(*arguments, stdout=keyboard, stderr=keyboard, env={"TERM": "xterm", **env}):
        os.close(keyboard)
        with suppress(OSError):  # how Linux reports that the other end has closed
            while chunk := os.read(screen, 4096):
                shown += chunk
    os.close(screen)
    return shown.decode()


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_a_terminal_gets_a_bold_headline_unless_no_color_is_set():
    assert on_a_terminal("solve", EXAMPLE, NO_COLOR="").startswith("\x1b[1mOptimal")
    plain = on_a_terminal("solve", EXAMPLE, NO_COLOR="1")
    assert plain.startswith("Optimal")
    assert "\x1b" not in plain


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_a_page_is_not_poured_into_a_terminal():
    assert "--out report.html" in on_a_terminal("report", EXAMPLE)
