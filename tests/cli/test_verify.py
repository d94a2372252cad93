import json
from pathlib import Path

import pytest

from tests.cli.processes import started
from tests.report.samples import HARD, saved
from tests.support import DATA, EXAMPLES

EXAMPLE, PRINTED = EXAMPLES / "example-3.2.json", EXAMPLES / "example-3.2-claim.json"
OPTIMAL = {"allocation": {"t1": "a2"}, "shares": {"t1": "249/490"}, "subsidies": {"a1": "1/245"}}


def test_the_contract_of_example_3_2_is_suboptimal_with_a_better_one_and_the_gap(cli):
    result = cli("verify", EXAMPLE, PRINTED)
    assert result.code == 1
    for words in (
        "39/200",
        "optimum 237/980",
        "gap 459/9800",
        "t1 a2 249/490",
        "Verdict: suboptimal",
    ):
        assert words in result.words


def test_at_delta_one_fiftieth_it_is_infeasible_with_the_pair_and_the_amount(cli):
    arguments = [DATA / "cases" / "example-delta-0.02.json", PRINTED]
    shown, result = cli("verify", *arguments), cli("verify", *arguments, "--json")
    # a1 would gain 3/5 * 1/5 - 1/50 = 1/10 from the task, and is paid 1/200.
    assert "a1 envies a2 by 19/200" in shown.words
    assert "That allocation is not optimal" in shown.words
    assert (result.code, result.json["verdict"], result.json["optimum"]) == (
        1,
        "infeasible",
        "9/50",
    )
    (broken,) = result.json["violations"]
    assert (broken["agent"], broken["rival"], broken["amount"]) == ("a1", "a2", "19/200")
    assert result.err.startswith("a1 envies a2 by 19/200")


@pytest.mark.parametrize(
    ("claim", "verdict", "code"),
    [
        (OPTIMAL, "optimal", 0),
        ({"revenue": "237/980"}, "optimal", 0),
        ({"revenue": 0}, "suboptimal", 1),
        ({"revenue": "1/4"}, "unattainable", 1),
        ({"revenue": "1/4", **OPTIMAL}, "wrong-revenue", 1),
        ({"revenue": "9/1000", "fairness": "ef"}, "optimal", 0),
    ],
)
def test_each_verdict_has_its_exit_code_in_every_format(cli, file, claim, verdict, code):
    arguments = [EXAMPLE, file("claim.json", **claim)]
    assert cli("verify", *arguments, "--json").json["verdict"] == verdict
    for flags in ([], ["--latex"]):
        result = cli("verify", *arguments, *flags)
        assert result.code == code
        assert f"Verdict: {verdict}." in result.out


def test_a_revenue_can_be_given_in_place_of_a_file(cli):
    assert cli("verify", EXAMPLE, "237/980").code == 0
    assert cli("verify", EXAMPLE, "0.24").code == 1


def test_a_claim_that_time_cannot_settle_exits_3(cli):
    path = saved(HARD, Path("hard.json"))
    Path("claim.json").write_text(cli("solve", path, "--method", "per-task", "--json").out)
    result = cli("verify", path, "claim.json", "--time-limit", 0)
    assert result.code == 3
    assert "Verdict: undecided" in result.out


def test_rounded_output_is_called_so_and_repaired(cli, file):
    rounded = {**OPTIMAL, "shares": {"t1": "0.5081633"}, "subsidies": {"a1": "0.0040816"}}
    shown = cli("verify", EXAMPLE, file("claim.json", **rounded)).words
    assert "a1 envies a2 by 33/1000000000" in shown  # 0.005081633 - 0.001 - 0.0040816
    assert "rounding" in shown
    assert "best exact contract earns 237/980 (0.241837). That allocation is optimal" in shown
    assert "rounding" not in cli("verify", EXAMPLE, PRINTED).out


def test_a_claim_without_subsidies_is_told_the_least_ones(cli, file):
    claim = file("claim.json", allocation={"t1": "a2"}, shares={"t1": "3/5"})
    assert "a1 1/200 0.005 a2 0 They cost 1/200" in cli("verify", EXAMPLE, claim).words


def test_or_else_the_cycle_that_rules_them_out(cli, file):
    claim = file("claim.json", allocation={"t1": "a1"}, shares={"t1": 1})
    shown = cli("verify", EXAMPLE, claim).words
    assert "cycle a1 -> a2 -> a1" in shown
    assert "adds up to 241/1000" in shown  # the welfare of a2 less that of a1


def test_an_allocation_with_no_fair_contract_is_said_to_have_none(cli):
    assert "No fair contract has the same owners" in (
        cli("verify", EXAMPLE, PRINTED, "--fairness", "ef").words
    )


@pytest.mark.parametrize(
    "claim",
    [
        {**OPTIMAL, "allocation": {"t1": "a3"}},
        {**OPTIMAL, "subsidies": {"a3": 1}},
        {"revenue": 1, "fairness": "fair"},
        {"revenue": 1, "fairness": "eps-ef"},
    ],
)
def test_an_error_in_a_claim_names_its_file(cli, file, claim):
    result = cli("verify", EXAMPLE, file("claim.json", **claim))
    assert (result.code, result.out) == (2, "")
    assert result.err.startswith("claim.json")


@pytest.mark.parametrize(("flags", "stream"), [([], "stdout"), (["--json"], "stderr")])
def test_violations_are_shown_while_the_search_still_runs(tmp_path, flags, stream):
    unpaid = {"allocation": dict.fromkeys(HARD.tasks, "a1"), "shares": dict.fromkeys(HARD.tasks, 0)}
    (tmp_path / "claim.json").write_text(json.dumps(unpaid))
    files = [saved(HARD, tmp_path / "hard.json"), tmp_path / "claim.json"]
    with started("verify", *files, "--time-limit", 60, *flags) as process:
        assert any("would not work" in line for line in getattr(process, stream))
        assert any("best revenue" in line for line in process.stderr)  # the search goes on
