"""`--at` beside a second name, text for a terminal, and ranges too narrow for a float."""

import warnings

import pytest

from exactefs.cli import console
from tests.support import EXAMPLES

DELTA = EXAMPLES / "example-delta.json"


@pytest.mark.parametrize("at", ["delta=1/1000", "δ = 1/1000", "1/1000"])
def test_at_fixes_the_instance_and_leaves_the_budget_open(cli, at):
    result = cli("solve", DELTA, "--at", at, "--budget", "B", "--for", "B >= 0", "--json")
    revenues = [piece["revenue"] for piece in result.json["pieces"]]
    assert (result.code, revenues[0], revenues[-1]) == (0, "9/1000", "237/980")


def test_at_must_lie_in_the_range_of_for_where_both_name_one_parameter(cli):
    asked = ("solve", DELTA, "--budget", "delta", "--for", "0 < delta <= 1/100", "--at")
    assert cli(*asked, "1/1000", "--json").json["budget"] == "1/1000"
    assert "not in the range" in cli(*asked, "1/20").err


@pytest.mark.parametrize("value", ["1/4", "1/1000"])
def test_at_refuses_a_name_that_is_not_the_parameter(cli, value):
    result = cli("solve", DELTA, "--at", f"c={value}")
    assert (result.code, result.err.endswith("the parameter is delta, not 'c'.\n")) == (2, True)


@pytest.mark.parametrize("terminal", [True, False])
def test_csv_spells_out_control_characters_for_a_terminal_only(cli, file, monkeypatch, terminal):
    monkeypatch.setattr(console, "is_terminal", lambda stream: terminal)
    name = file("odd.json", reward=[1], probability=[[1]], cost=[[0]], agents=["A\x1b[2J\rB"])
    out = cli("solve", name, "--csv").out
    assert ("A\\x1b[2J\\rB" if terminal else "A\x1b[2J\rB") in out
    assert out.count("\r\n") == 2


@pytest.mark.parametrize("kind", ["pieces", "revenue"])
def test_a_range_too_narrow_for_a_float_is_drawn_from_its_left_end(cli, tmp_path, kind):
    narrow = "1/20 <= delta <= 1/20 + 1/10^30"
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        result = cli("plot", kind, DELTA, "--for", narrow, "--out", "narrow.svg")
    assert (result.code, result.err) == (0, "")
    assert "10^{-30}" in (tmp_path / "narrow.svg").read_text()
