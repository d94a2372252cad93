"""Weights, the further notions and a user's own condition, through every command."""

import json

import pytest

from tests.support import EXAMPLES

# One task, and an agent with no cost beside one who cannot do it. The worker keeps what it gains.
SOLO = {"reward": [1], "probability": [[1], [0]], "cost": [[0], [1]], "agents": ["Ann", "Bo"]}
FLOOR = "view(i,i) + s(i) >= 1/20"
IMPOSSIBLE = "view(i,i) >= 1/10"
TEAM = EXAMPLES / "team.csv"


@pytest.fixture
def solo(file):
    return file("solo.json", **SOLO)


def claim(file, share, **subsidies):
    return file("claim.json", allocation={"t1": "Ann"}, shares={"t1": share}, subsidies=subsidies)


def test_a_floor_costs_itself_for_each_agent(cli, solo):
    assert cli("solve", solo, "--fairness", FLOOR, "--json").json["revenue"] == "9/10"


def test_a_broken_condition_is_named_with_its_agent(cli, file, solo):
    result = cli("verify", solo, claim(file, "1/20"), "--fairness", FLOOR, "--json")
    (violation,) = result.json["violations"]
    assert (violation["kind"], violation["agent"], violation["rival"]) == ("condition", "Bo", None)
    assert violation["message"] == "view(i, i) + s(i) >= 1/20 fails for i = Bo, by 1/20."


def test_weighted_envy_is_measured_for_each_unit_of_weight(cli, file, solo):
    path = claim(file, "1/2", Bo="1/2")
    assert "meets every constraint" in cli("verify", solo, path).out
    result = cli("verify", solo, path, "--weights", "Ann=2,Bo=1")
    assert "Ann envies Bo by 1/4 (0.25) per unit of weight" in result.words


def test_where_no_contract_exists_every_command_says_so(cli, solo):
    asked = ("--fairness", IMPOSSIBLE)
    assert cli("solve", solo, *asked, "--certificate", "none.jsonl").code == 1
    assert "there is no" in cli("check", "none.jsonl", *asked).words
    verified = cli("verify", solo, "1/2", *asked)
    assert (verified.code, "No fair contract exists." in verified.words) == (1, True)
    compared = cli("compare", solo, *asked)
    assert (compared.code, "allows no contract" in compared.words) == (0, True)
    assert "no fair contract exists" in cli("report", solo, *asked).words


@pytest.mark.parametrize("form", ["--json", "--csv"])
@pytest.mark.parametrize(
    "notion", [("--weights", "1,2,3"), ("--fairness", "props"), ("--fairness", FLOOR)]
)
def test_a_saved_solution_keeps_its_notion(cli, tmp_path, notion, form):
    revenue = cli("solve", TEAM, *notion, "--json").json["revenue"]
    (saved := tmp_path / f"saved.{form[2:]}").write_text(cli("solve", TEAM, *notion, form).out)
    result = cli("verify", TEAM, saved, "--json").json
    assert (result["verdict"], result["optimum"]) == ("optimal", revenue)
    assert revenue != "66"


def test_a_weighted_proof_is_no_proof_of_the_plain_notion(cli):
    cli("solve", TEAM, "--weights", "1,2,3", "--certificate", "weighted.jsonl")
    cli("solve", TEAM, "--certificate", "plain.jsonl")
    assert cli("check", "weighted.jsonl", "--fairness", "efs").code == 1
    assert cli("check", "weighted.jsonl", "--weights", "1,3,2").code == 1
    assert cli("check", "plain.jsonl", "--weights", "1,2,3").code == 1
    for weights in ("1,2,3", "expert=3,junior=1,senior=2"):
        accepted = cli(
            "check", "weighted.jsonl", "--fairness", "efs", "--weights", weights, "--json"
        )
        assert (accepted.code, accepted.json["weights"]["expert"]) == (0, "3")


def test_a_column_of_weights_is_used_only_when_asked_for(cli, tmp_path):
    rows = ["agent,task,probability,cost,reward,weight", "Ann,t,1,0,1,2", "Bo,t,0,1,1,1"]
    (tmp_path / "weighted.csv").write_text("\n".join(rows))
    plain = cli("solve", "weighted.csv", "--json")
    assert ("weights" in plain.json, "--weights" in plain.err) == (False, True)
    for heading in ("column", "weight"):
        asked = cli("solve", "weighted.csv", "--weights", heading, "--json")
        assert asked.json["weights"] == {"Ann": "2", "Bo": "1"}


def test_compare_adds_rows_to_the_usual_ones(cli, solo):
    usual = cli("compare", solo, "--json").json["solutions"]
    more = cli("compare", solo, "--fairness", "EQS", "--fairness", FLOOR, "--json").json
    assert [name for name in more["solutions"] if name not in usual] == [
        "eqs",
        "view(i, i) + s(i) >= 1/20",
    ]
    assert list(usual)[:6] == ["efs", "ef", "eps-ef", "ef1", "efx", "none"]
    weighted = cli("compare", solo, "--weights", "2,1", "--json").json
    assert list(weighted["solutions"]) == list(usual)[:6]


def test_a_polynomial_method_is_refused_where_its_contract_need_not_be_fair(cli, solo):
    assert cli("solve", solo, "--method", "per-task", "--weights", "1,2").code == 2
    assert cli("solve", solo, "--method", "min-wage", "--fairness", FLOOR).code == 2
    assert cli("solve", solo, "--method", "min-wage", "--fairness", "props").code == 0


def test_a_condition_is_explained_by_its_own_slack(cli, solo):
    views = cli("solve", solo, "--fairness", FLOOR, "--explain", "--json").json["explanation"]
    assert [view["slack"] for view in views.values()] == [{"Ann": "0"}, {"Bo": "0"}]


def test_where_no_subsidies_fit_the_bundles_are_exchanged(cli, file):
    crossed = file("crossed.json", reward=[1, 1], probability=[[1, 0], [0, 1]], cost=[[0, 0]] * 2)
    shares = {"t1": "1/4", "t2": "1/4"}
    path = file("claim.json", allocation={"t1": "a2", "t2": "a1"}, shares=shares)
    result = cli("verify", crossed, path, "--json").json
    assert result["exchanged"]["allocation"] == {"t1": "a1", "t2": "a2"}
    assert result["exchanged_revenue"] == "3/2"
    assert "With whole bundles exchanged" in cli("verify", crossed, path).words


def test_a_thousand_tasks_are_summed_up_on_the_screen_and_whole_in_a_file(cli, file):
    many = file("many.json", reward=[1] * 1000, probability=[[1] * 1000], cost=[[0] * 1000])
    shown = cli("solve", many, "--method", "min-wage")
    assert (len(shown.out.splitlines()) < 40, "and 990 more" in shown.out) == (True, True)
    assert (
        len(json.loads(cli("solve", many, "--method", "min-wage", "--json").out)["shares"]) == 1000
    )
