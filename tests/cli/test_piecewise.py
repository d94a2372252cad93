from fractions import Fraction
from pathlib import Path

import pytest

from exactefs.cli import watching
from exactefs.model.parametric.results import Coverage
from tests.cli.test_report import check_as_the_page_says
from tests.support import EXAMPLES

DELTA, PLAIN = EXAMPLES / "example-delta.json", EXAMPLES / "example-3.2.json"
PRINTED = EXAMPLES / "example-delta-claim.json"


def test_example_3_2_comes_out_as_two_formulas_with_an_exact_boundary(cli):
    result = cli("solve", DELTA)
    assert result.code == 0
    assert (
        "revenue (1 - 52*delta)/(4 - 80*delta) for 0 < delta <= delta_1 "
        "9*delta for delta_1 < delta <= 1/10 - delta_1 = (11 - 2*sqrt(19))/180 (0.0126789) "
        "- As delta tends to 0, the revenue tends to 1/4 (0.25) and the price of fairness to 1."
    ) in result.words


def test_a_root_with_no_closed_form_is_named_by_its_polynomial_and_two_decimals(cli, file):
    # With no fairness, the optimum is the larger of t^3 and 1/2.
    data = {"reward": [1], "probability": [["t^3"], ["1/2"]], "cost": [[0], [0]]}
    shown = cli("solve", file("i.json", parameter="0 <= t <= 1", **data), "--fairness", "none")
    assert "t_1 (0.793701) is the root of 2*t^3 - 1 between 0.79 and 0.8." in shown.words


@pytest.mark.parametrize("command", ["solve", "compare", "show"])
def test_at_makes_the_ordinary_instance(cli, command):
    found, known = cli(command, DELTA, "--at", "1/1000", "--json"), cli(command, PLAIN, "--json")
    assert found.json | {"note": ""} == known.json | {"note": ""}


def test_for_narrows_the_range(cli):
    pieces = cli("solve", DELTA, "--for", "delta >= 1/50", "--json").json["pieces"]
    assert [(x["from"], x["to"], x["revenue"]) for x in pieces] == [("1/50", "1/10", "9*delta")]


def test_a_budget_can_be_the_parameter_of_an_ordinary_instance(cli):
    shown = cli("solve", PLAIN, "--budget", "B", "--for", "B >= 0").words
    assert "9/1000 0.009 for 0 <= B < 1/245 237/980 0.241837 for B >= 1/245" in shown
    at = cli("solve", PLAIN, "--budget", "B/245", "--at", 1, "--json")
    assert at.json["revenue"] == "237/980"


def test_verify_finds_where_the_papers_contract_is_fair(cli):
    result = cli("verify", DELTA, PRINTED)
    assert result.code == 1
    assert "The contract is fair exactly for 0 < delta <= 1/100." in result.words
    found = cli("verify", DELTA, PRINTED, "--json").json
    assert Fraction(found["witness"]) > Fraction(1, 100)
    assert found["at_witness"]["verdict"] == "infeasible"


@pytest.mark.parametrize(
    ("arguments", "code"),
    [
        (["9*delta"], 1),
        (["9*delta", "--for", "delta >= 1/50"], 0),
        (["9*delta", "--fairness", "EF"], 0),
        (["9*delta", "--at", "1/50"], 0),
        (["9*delta", "--time-limit", 0], 3),
        ([PRINTED, "--at", "1/100"], 0),
        ([PRINTED, "--at", "1/1000"], 1),
    ],
)
def test_a_claim_is_judged_on_the_range_or_at_the_value_that_is_asked(cli, arguments, code):
    assert cli("verify", DELTA, *arguments).code == code


def test_a_saved_solution_verifies_whole_and_at_one_value(cli):
    Path("saved.json").write_text(cli("solve", DELTA, "--json").out)
    assert cli("verify", DELTA, "saved.json").code == 0
    assert cli("verify", DELTA, "saved.json", "--at", "1/20").code == 0


def test_compare_gives_the_limits_of_the_ratios(cli):
    assert "efs 1/4 1 infinity 1" in cli("compare", DELTA).words


def test_an_unfinished_range_and_one_with_no_contract_are_not_called_optimal(cli, file):
    stopped = cli("solve", DELTA, "--time-limit", 0)
    assert (stopped.code, "not decided for 0 < delta <= 1/10" in stopped.words) == (3, True)
    none = cli("solve", DELTA, "--fairness", "ef", "--allocation", file("owners.json", t1="a2"))
    assert (none.code, none.out.startswith("No contract exists")) == (1, True)


@pytest.mark.parametrize("flags", [[], ["--for", "delta <= 1/100"], ["--at", "1/1000"]])
def test_the_page_holds_a_certificate_that_its_own_command_accepts(cli, flags):
    Path("i.json").write_text(DELTA.read_text())
    assert check_as_the_page_says(cli, cli("report", "i.json", *flags).out).code == 0


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["solve", PLAIN, "--budget", "B"], '--for "B >= 0"'),
        (["solve", PLAIN, "--at", 1], "no parameter"),
        (["solve", DELTA, "--at", 1], "not in the range"),
        (["solve", DELTA, "--at", "1/20", "--budget", "B"], "B"),
        (["solve", DELTA, "--explain"], "--explain needs one value"),
        (["solve", DELTA, "--csv"], "--csv needs one value"),
        (["verify", DELTA, "1/(20*delta - 1)", "--at", "1/20"], "divides by zero"),
        (["verify", DELTA, "missing.json"], "missing.json: "),
        (["plot", "gains", DELTA, "--out", "x.svg"], "--at"),
        (["plot", "pieces", PLAIN, "--out", "x.svg"], "needs a range"),
    ],
)
def test_a_question_that_does_not_fit_the_parameter_says_what_to_do(cli, arguments, words):
    result = cli(*arguments)
    assert (result.code, result.out) == (2, "")
    assert words in result.err


def test_progress_names_the_notion_and_the_part_of_the_range(capsys, monkeypatch):
    times = iter([0, 0, 5, 5])
    monkeypatch.setattr(watching, "monotonic", lambda: next(times))
    with watching.search_progress() as progress:
        progress(Coverage(covered=Fraction(999, 1000), cells=3, seconds=5, fairness="ef1"))
    assert capsys.readouterr().err == "5 s, ef1: 99% of the range is proved\n"


def test_at_may_name_the_parameter(cli):
    example = EXAMPLES / "example-delta.json"
    assert cli("solve", example, "--at", "δ = 1/1000", "--json").json["revenue"] == "237/980"
    assert "the parameter is delta" in cli("solve", example, "--at", "t=1/1000").err
