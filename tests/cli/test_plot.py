from pathlib import Path

import pytest

from exactefs.cli import plot, report
from exactefs.report import page
from tests.report.samples import HARD, saved
from tests.support import EXAMPLES

EXAMPLE = EXAMPLES / "example-3.2.json"


@pytest.mark.parametrize(
    ("kind", "out", "opening"),
    [("gains", "x.svg", b"<?xml"), ("envy", "x.PDF", b"%PDF"), ("revenue", "x.png", b"\x89PNG")],
)
def test_the_suffix_picks_the_format_and_one_input_gives_one_file(cli, kind, out, opening):
    assert cli("plot", kind, EXAMPLE, "--out", out).code == 0
    first = Path(out).read_bytes()
    cli("plot", kind, EXAMPLE, "--out", out)
    assert first.startswith(opening)
    assert Path(out).read_bytes() == first


def test_the_file_that_sweep_writes_can_be_drawn(cli):
    assert cli("sweep", "lower-bound", "--agents", "2..4", "--out", "s.csv").code == 0
    assert cli("plot", "sweep", "s.csv", "--out", "s.svg").code == 0
    assert "price of fairness" in Path("s.svg").read_text()


def test_a_picture_of_an_unfinished_search_exits_3(cli):
    path = saved(HARD, Path("hard.json"))
    assert cli("plot", "revenue", path, "--time-limit", 0, "--out", "x.svg").code == 3
    assert "proved bound" in Path("x.svg").read_text()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["gain", EXAMPLE, "--out", "x.svg"], "Did you mean 'gains'?"),
        (["gains", EXAMPLE, "--out", "x.jpg"], ".svg, .pdf or .png"),
        (["gains", EXAMPLE, "--out", "x.svg", "--task", "t2"], "3.2.json: unknown task 't2'"),
        (["gains", EXAMPLE, "--out", "x.svg", "--fairness", "ef"], "does not apply"),
        (["sweep", EXAMPLE, "--out", "x.svg"], "3.2.json: this is not the CSV file of a sweep"),
    ],
)
def test_a_wrong_request_exits_2_and_writes_nothing(cli, arguments, words):
    result = cli("plot", *arguments)
    assert result.code == 2
    assert words in result.err
    assert not list(Path().iterdir())


def test_without_matplotlib_plot_says_what_to_install_and_report_still_works(cli, monkeypatch):
    for module in (plot, report, page):
        monkeypatch.setattr(module, "can_draw", lambda: False)
    refused, made = cli("plot", "gains", EXAMPLE, "--out", "x.svg"), cli("report", EXAMPLE)
    assert (refused.code, made.code) == (2, 0)
    assert ".[plot]" in refused.err
    assert ".[plot]" in made.err
    assert "237/980" in made.out
    assert "<img" not in made.out
