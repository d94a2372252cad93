import re
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

from exactefs import compare, read_instance
from exactefs.documents.forms import as_json
from exactefs.report.comparisons import is_complete
from exactefs.report.describe import describe
from exactefs.report.layout.terminal import as_text
from tests.report.samples import HARD, saved
from tests.support import CASES, DATA, EXAMPLES


def test_json_holds_every_known_optimum_and_its_price(cli):
    result = cli("compare", DATA / "cases" / "tiered-3x3-1.json", "--json")
    known = CASES["tiered-3x3-1"]
    assert result.code == 0
    for notion in ("efs", "ef", "eps-ef", "ef1", "efx", "none"):
        assert Fraction(result.json["solutions"][notion]["revenue"]) == known[notion]
        assert Fraction(result.json["prices"][notion]) == known["none"] / known[notion]


def test_a_row_has_the_optimum_the_price_the_subsidies_and_the_owners(cli):
    shown = cli("compare", EXAMPLES / "example-3.2.json", "--epsilon", 0).words
    assert "efs 237/980 0.241837 245/237 1.03376 1/245 0.00408163 0.25 ef 9/1000" in shown
    assert "eps-ef 9/1000 0.009 250/9" in shown
    assert "efs a2 ef a1 eps-ef a1 ef1 a2" in shown.partition("Who owns what")[2]


def test_division_by_zero_is_explained_where_it_occurs(cli, file):
    # a1 works for nothing and earns nothing, so the least wage gives it the task.
    data = file("i.json", reward=[1], probability=[[0], [1]], cost=[[0], ["1/2"]])
    shown = cli("compare", data).words
    assert "min-wage 0 infinite" in shown
    assert "0/0 shows as 1, and x/0 as infinite" in shown
    assert cli("compare", data, "--json").json["prices"]["min-wage"] is None
    assert "efs 0 1 0" in cli("compare", DATA / "cases" / "zero-over-zero.json").words


def test_a_method_that_time_left_out_is_named_and_the_table_is_not_complete():
    whole = compare(read_instance(EXAMPLES / "example-3.2.json"))
    rows = {name: row for name, row in whole.solutions.items() if name != "per-task"}
    short = replace(whole, solutions=rows, out_of_time=("per-task",))
    assert (is_complete(whole), is_complete(short)) == (True, False)
    assert "time ran out: per-task" in as_text(describe(short))
    assert as_json(short)["out_of_time"] == ["per-task"]


def test_an_unfinished_row_shows_its_interval_and_exits_3(cli):
    result = cli("compare", saved(HARD, Path("hard.json")), "--time-limit", 0.1)
    assert result.code == 3
    assert re.search(r"^efs +[\d.]+ to [\d.]+ .*Not finished: efs", result.out, re.M | re.S)
    assert max(map(len, result.out.splitlines())) <= 80
