import re
from fractions import Fraction
from pathlib import Path

import pytest

from tests.report.samples import HARD, LONG_NUMBERS, LONG_REVENUE, saved
from tests.support import CASES, DATA, EXAMPLES, run

EXAMPLE = EXAMPLES / "example-3.2.json"
LOSING = {"reward": [1, 1], "probability": [["1/2", "1/10"]], "cost": [["1/4", "1/2"]]}


def test_the_table_shows_owner_share_gain_subsidy_and_revenue_beside_opt(cli):
    assert cli("solve", EXAMPLE) == (
        0,
        """\
Optimal contract under efs (2 agents, 1 task)

task  owner  share
----  -----  -----------------
t1    a2     249/490  0.508163

agent  gain               subsidy
-----  -----------------  -----------------
a1     0                  1/245  0.00408163
a2     1/245  0.00408163  0

revenue            237/980  0.241837
total subsidy      1/245    0.00408163
welfare            1/4      0.25
OPT                1/4      0.25
price of fairness  245/237  1.03376
""",
        "",
    )


@pytest.mark.parametrize("notion", ["efs", "ef", "eps-ef", "ef1", "efx", "none"])
@pytest.mark.parametrize(
    "how", [[], ["--method", "enumerate"], ["--method", "branch", "--no-hints"]]
)
def test_json_holds_the_known_optimum(cli, notion, how):
    flags = ["--fairness", notion, *(["--epsilon", "1/50"] if notion == "eps-ef" else []), *how]
    result = cli("solve", DATA / "cases" / "tiered-2x3-1.json", "--json", *flags)
    assert (result.code, result.json["status"]) == (0, "optimal")
    assert Fraction(result.json["revenue"]) == CASES["tiered-2x3-1"][notion]


def test_two_workers_reach_the_known_optimum():
    result = run("solve", DATA / "cases" / "tiered-3x4-1.json", "--workers", 2)
    assert result.returncode == 0
    assert f" {CASES['tiered-3x4-1']['efs']} " in result.stdout


def test_enumerate_says_how_many_allocations_it_faces(cli):
    assert cli("solve", EXAMPLE, "--method", "enumerate").err == "enumerate faces 2 allocations.\n"


def test_enumerate_refuses_too_many_allocations_naming_the_file(cli):
    result = cli("solve", saved(HARD, Path("hard.json")), "--method", "enumerate")
    assert result.code == 2
    assert result.err.startswith("hard.json: enumerate faces")


def test_a_polynomial_method_exits_0_and_claims_only_its_guarantee(cli):
    result = cli("solve", EXAMPLE, "--method", "approximate")
    assert result.code == 0
    assert "not proved optimal" in result.words
    assert "at least 1/9 (0.111111) of OPT" in result.words  # (n + 1) ** -n


def test_rounds_show_the_share_that_algorithm_1_offers(cli):
    # a2 is offered a third of its welfare of 1/4, which takes a share of (1/4 + 1/12) / (1/2).
    flags = [EXAMPLE, "--method", "approximate", "--rounds"]
    assert "1/12" in cli("solve", *flags).out.partition("of OPT.")[2]
    assert [step["share"] for step in cli("solve", *flags, "--json").json["rounds"]] == ["2/3"]


def test_a_time_limit_gives_a_contract_and_a_bound_and_exits_3(cli):
    flags = [saved(HARD, Path("hard.json")), "--time-limit", 0.1]
    shown, result = cli("solve", *flags), cli("solve", *flags, "--json")
    assert (shown.code, result.code, result.json["status"]) == (3, 3, "feasible")
    assert Fraction(result.json["revenue"]) < Fraction(result.json["bound"])
    assert "proved bound" in shown.out
    assert "Optimal" not in shown.out


def test_fixed_owners_get_their_own_optimum(cli, file):
    result = cli("solve", EXAMPLE, "--allocation", file("owners.json", t1="a1"))
    assert result.code == 0
    assert "given 1 fixed owner" in result.out
    assert "revenue 9/1000" in result.words  # the welfare of a1, whom nobody envies at its wage


def test_infeasible_fixed_owners_exit_1_and_say_why(cli, file):
    flags = ["--allocation", file("owners.json", t1="a2"), "--fairness", "ef", "--explain"]
    result = cli("solve", EXAMPLE, *flags)
    assert result.code == 1
    assert result.out.startswith("No contract exists")
    assert "a1 envies a2" in result.words


def test_all_says_whether_the_optimum_is_unique(cli, file):
    assert "No other allocation" in cli("solve", EXAMPLE, "--all").out
    twins = file("twins.json", reward=[1], probability=[[1]] * 3, cost=[["1/2"]] * 3)
    result = cli("solve", twins, "--all")
    assert "Exactly 3 allocations" in result.out
    assert all(f"t1 {owner} 1/2" in result.words for owner in ("a1", "a2", "a3"))


def test_explain_names_the_comparison_that_forces_a_subsidy(cli):
    shown = cli("solve", EXAMPLE, "--explain").words
    assert (
        "subsidy of 1/245 (0.00408163) is forced at these shares: with any less, it would envy a2"
        in shown
    )
    view = cli("solve", EXAMPLE, "--explain", "--json").json["explanation"]["a1"]
    assert (view["tight"], view["worth"]) == (["a2"], {"a1": "1/245", "a2": "1/245"})


@pytest.mark.parametrize(
    ("name", "flags"), [("s.json", ["--json", "--explain"]), ("s.csv", ["--csv"])]
)
def test_a_saved_solution_is_a_claim(cli, name, flags):
    Path(name).write_text(cli("solve", EXAMPLE, *flags).out)
    assert cli("verify", EXAMPLE, name).code == 0


def test_a_number_of_6000_digits_is_shortened_on_screen_and_whole_in_json(cli):
    path = saved(LONG_NUMBERS, Path("long.json"))
    shown = cli("solve", path, "--explain", "--certificate", "proof.jsonl")
    assert "shortened" in shown.out
    assert max(map(len, shown.out.splitlines())) <= 80
    assert cli("solve", path, "--json").json["revenue"] == LONG_REVENUE
    assert LONG_REVENUE in cli("check", "proof.jsonl").out
    for command in (["compare"], ["solve", "--latex"], ["show"], ["report"]):
        assert cli(*command, path).code == 0


@pytest.mark.parametrize(
    "command", [["solve"], ["compare"], ["report"], ["plot", "--out=x.svg", "envy"]]
)
def test_an_unprofitable_task_is_named_with_its_file(cli, file, command):
    result = cli(*command, file("losing.json", **LOSING))
    assert (result.code, result.out) == (2, "")
    assert result.err.startswith("losing.json: task 't2'")
    assert "--drop-unprofitable" in result.err


def test_dropped_tasks_are_named_on_standard_error(cli, file):
    result = cli("solve", file("losing.json", **LOSING), "--drop-unprofitable", "--json")
    assert (result.code, result.json["revenue"]) == (0, "1/4")
    assert result.err == "losing.json: left out as unprofitable: 't2'.\n"


@pytest.mark.parametrize("owners", [{"t1": "nobody"}, {"t2": "a1"}])
def test_an_allocation_with_an_unknown_name_is_refused_with_its_file(cli, file, owners):
    flags = ["--drop-unprofitable", "--allocation", file("owners.json", **owners)]
    result = cli("solve", file("losing.json", **LOSING), *flags)
    assert result.code == 2
    assert result.err.splitlines()[-1].startswith("owners.json")


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--fairness", "ef2"], "unknown fairness"),
        (["--fairness", "eps-ef"], "needs a tolerance"),
        (["--method", "brunch"], "Did you mean 'branch'?"),
        (["--time-limit", "nan"], "time limit"),
        (["--rounds"], "--method approximate"),
        (["--json", "--latex"], "not both"),
        (["--csv", "--all"], "--csv"),
        (["--workers", "0"], "workers"),
        (["--certificate", "-"], "needs a file name"),
    ],
)
def test_a_wrong_flag_exits_2_with_one_line(cli, flags, words):
    result = cli("solve", EXAMPLE, *flags)
    assert (result.code, result.out, result.err.count("\n")) == (2, "", 1)
    assert words in result.err


def test_a_small_solve_from_standard_input_imports_nothing_heavy():
    result = run("solve", "-", input=EXAMPLE.read_text(), env={"PYTHONPROFILEIMPORTTIME": "1"})
    assert "237/980" in result.stdout
    loaded = {line.rpartition("|")[2].strip() for line in result.stderr.splitlines()}
    assert "typer" in loaded
    assert not loaded & {"sympy", "numpy", "flint", "highspy", "matplotlib", "openpyxl"}


def test_a_budget_holds_in_solve_compare_and_verify(cli):
    # Below 1/245 only the EF contract is left, which earns 9/1000.
    solved = cli("solve", EXAMPLE, "--budget", "1/246", "--json")
    assert solved.json["revenue"] == "9/1000"
    Path("saved.json").write_text(solved.out)
    assert "with a budget of 1/246" in cli("verify", EXAMPLE, "saved.json").words
    assert cli("verify", EXAMPLE, "9/1000", "--budget", "1/246").code == 0
    assert cli("verify", EXAMPLE, "9/1000", "--budget", "1/245").code == 1
    table = cli("compare", EXAMPLE, "--budget", "1/246", "--json").json
    assert (table["solutions"]["efs"]["revenue"], table["over_budget"][0]) == ("9/1000", "per-task")


def test_the_least_subsidy_is_called_least(cli):
    result = cli("solve", EXAMPLE, "--least-subsidy")
    assert (result.code, "No optimal contract pays less" in result.out) == (0, True)


@pytest.mark.parametrize("arguments", [["solve"], ["compare"], ["show"], ["verify", "1/3"]])
@pytest.mark.parametrize("form", [[], ["--latex"]])
def test_decimal_leaves_no_fraction(cli, file, arguments, form):
    data = file("i.json", reward=[1], probability=[["1/7"], ["2/3"]], cost=[["1/70"], ["1/3"]])
    shown = cli(arguments[0], data, *arguments[1:], "--decimal", *form).out
    assert "rounded" in shown
    assert not re.search(r"\d/\d|\\frac", shown)
    assert cli(arguments[0], data, *arguments[1:], "--decimal", "--json").code == 2


def test_a_gap_ends_the_search_with_a_proved_interval(cli):
    team = EXAMPLES / "team.csv"
    result = cli("solve", team, "--gap", "50%", "--json", "--certificate", "proof.jsonl")
    revenue, bound, gap = (Fraction(result.json[key]) for key in ("revenue", "bound", "gap"))
    assert (result.code, result.json["status"]) == (3, "feasible")
    assert revenue <= 66 <= bound and 0 < gap == 1 - revenue / bound <= Fraction(1, 2)
    assert cli("check", "proof.jsonl").code == 3
    assert "gap 17.73%" in cli("solve", team, "--time-limit", 0).words  # 65 beside OPT, which is 79
    assert cli("compare", team, "--gap", "50%").code == 3
    assert [cli("solve", team, "--gap", gap).code for gap in ("0", "3", "-1%")] == [0, 2, 2]
