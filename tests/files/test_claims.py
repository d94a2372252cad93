import csv
import dataclasses
import json
from fractions import Fraction

import pytest

from exactefs import Claim, Contract, Instance, Solution
from exactefs.api.solve import solve
from exactefs.api.verify import verify
from exactefs.documents.forms import as_json
from exactefs.files.claims import read_allocation, read_claim
from exactefs.files.solutions import solution_csv, write_solution
from exactefs.files.text.csv_text import plain_cell, safe_cell
from tests.files.samples import CLEAN, INPUTS, PILOT, refusal
from tests.files.workbooks import workbook
from tests.support import EXAMPLES, case, run

OWNERS = {"audit": "René", "label": "René", "review": "Zoë"}
CONTRACT = Contract(OWNERS, {"audit": "1/2", "label": "5/8", "review": "1/4"}, {"Zoë": "1/20"})
LONG = "task,agent,share,subsidy\naudit,René,0.5,\nlabel,René,5/8,\nreview,Zoë,25%,0.05\n"
SHARES = "share\n,audit,label,review\nZoë,,,0.25\nRené,0.5,0.625,\n"
SAME = {
    "long": LONG,
    "semicolons": LONG.replace(",", ";").replace(".", ",").replace("agent", "Owner"),
    "a subsidy on a row of its own": LONG.replace("0.05", "\n,Zoë,,$0.05"),
    "a second table": LONG.replace(",subsidy", ",").replace("0.05", "\n\nagent,subsidy\nZoë,0.05"),
    "two tables side by side": "task,owner,α,,agent,subsidy\naudit,René,.5,,Zoë,.05\n"
    "label,René,.625\nreview,Zoë,.25",
    "a matrix of shares": SHARES + "\nsubsidy\nZoë,0.05",
    "a matrix with zeros": SHARES.replace(",,,", ",0,0,") + "subsidies\nZoë,René\n0.05,",
    "rows of owners and shares": "allocation\naudit,label,review\nRené,René,Zoë\n"
    "shares\nreview,label,audit\n.25,.625,.5\nsubsidy\nZoë\n.05",
    "a matrix of owners": "allocation\n,audit,label,review\nZoë,0,0,1\nRené,x,1,\n"
    "share\naudit,.5\nlabel,.625\nreview,.25\nsubsidy\n,0\nZoë,.05",
}
SOLVED = {
    "plain": {},
    "with a tolerance": {"fairness": "eps-ef", "epsilon": "1/50"},
    "with ties": {"all": True},
    "with a guarantee": {"method": "approximate"},
    "with fixed owners": {"allocation": {"audit": "Zoë"}},
}


@pytest.mark.parametrize("instance", [None, PILOT])
@pytest.mark.parametrize("name", SAME)
def test_each_form_of_table_gives_the_same_contract(name, instance, save):
    assert read_claim(save(SAME[name]), instance=instance) == Claim(contract=CONTRACT)
    assert read_allocation(save(SAME[name]), instance=instance) == OWNERS


def test_a_claim_may_be_a_workbook_of_sheets(save):
    shares = [line.split(",") for line in SHARES.splitlines()[1:]]
    sheets = {"Shares": shares, "Subsidy": [["Zoë", 0.05]], "Revenue": [[9.5]]}
    assert read_claim(save(workbook(sheets))) == Claim("19/2", CONTRACT)


@pytest.mark.parametrize(
    "text", [f"revenue,9.5\n{LONG}", f"{LONG}Revenue:,9.5", f"{LONG}\nrevenue\n9.5\n"]
)
def test_a_revenue_may_stand_above_or_below_the_table(text, save):
    assert read_claim(save(text)) == Claim("19/2", CONTRACT)


@pytest.mark.parametrize(
    "text",
    [
        '{"revenue": 0.1, "fairness": "ef"}',
        "revenue,fairness\n0.1,EF",
        "revenue,0.1\nfairness,ef",
    ],
)
def test_a_claim_may_be_a_revenue_alone(text, save):
    assert read_claim(save(text)) == Claim("1/10", fairness="ef")


def test_the_shipped_claim_is_the_contract_of_the_paper():
    contract = Contract({"t1": "a2"}, {"t1": "3/5"}, {"a1": "1/200"})
    assert read_claim(EXAMPLES / "example-3.2-claim.json") == Claim("39/200", contract)


def test_an_infeasible_contract_is_read_so_that_verify_can_judge_it(save):
    contract = read_claim(save("task,agent,share,subsidy\nt,a,1.5,-1e-7")).contract
    assert (contract.shares["t"], contract.subsidies["a"]) == (1.5, Fraction(-1, 10**7))


def test_a_repeated_subsidy_is_paid_once_with_a_note(save):
    notes = []
    claim = read_claim(save("task,agent,share,subsidy\nt,a,1,2\nu,a,1,2"), notes=notes.append)
    assert claim.contract.subsidies == {"a": 2}
    assert "paid once" in notes[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("{}", "a claim needs a revenue, a contract"),
        ('{"revenu": 1}', "unknown key 'revenu'. Did you mean 'revenue'?"),
        ('{"revenue": NaN}', "revenue: 'NaN' is not a number"),
        ('{"revenue": 1, "fairness": "efss"}', "unknown fairness 'efss'. Did you mean 'efs'?"),
        ('{"revenue": 1, "fairness": "ef", "epsilon": 1}', "epsilon applies to eps-ef"),
        ('{"format": "exactefs-solution/2", "new": 1}', "is a newer version"),
        ('{"allocation": {"audit": "Zoë"}}', "'shares' is missing"),
        ('{"allocation": {"audit": "Zoë"}, "shares": {}}', "nothing is given for task 'audit'"),
        ('{"allocation": ["Zoë"], "shares": [1]}', "allocation: expected a mapping by name"),
        ('{"allocation": {"audit": "Zoe"}, "shares": {"audit": 1}}', "unknown agent 'Zoe'"),
        ((INPUTS / "bom.json").read_bytes(), "this is an instance"),
        (CLEAN, "this is an instance"),
        (LONG.replace("Zoë", "Zoe"), "line 4: unknown agent 'Zoe'. Did you mean 'Zoë'?"),
        (LONG.replace("label", "lable"), "line 3: unknown task 'lable'."),
        (LONG.replace("subsidy", "subsidie"), "line 1: unknown column 'subsidie'."),
        (LONG.replace("task", "job"), "line 1: the header has no column 'task'."),
        (LONG.replace("5/8", ""), "line 3: task 'label' has an owner but no share."),
        (LONG.replace("label,René", "label,"), "line 3: task 'label' has a share but no owner."),
        (LONG + "audit,Zoë,0.5,", "line 5: task 'audit' has two owners"),
        (LONG + ",Zoë,,1", "line 5, subsidy: agent 'Zoë' has the subsidy '1' here"),
        (LONG + "revenue,1\nrevenue,2", "gives another revenue"),
        ("revenue,1,250", "line 1: the revenue is one value, but the row has 2."),
        (SHARES.replace("Zoë,,", "Zoë,0.1,"), "both 'Zoë' and 'René' have a share."),
        ("allocation\n,audit,label\nZoë,1,2\nRené,0,0", "expected 1 or 0, found '2'."),
        ("epsilon\nallocation\naudit", "line 3: the owner needs a row of names, then its values."),
        ("audit,René,0.5", "no header was found."),
    ],
)
def test_a_bad_claim_is_refused_with_its_place_and_cause(text, message, save):
    assert message in refusal(read_claim, save(text), instance=PILOT)


@pytest.mark.parametrize(
    "text",
    [
        '{"audit": "Zoë"}',
        '{"allocation": {"audit": "Zoë"}}',
        "Task\tAssigned to\r\naudit\tZoë\r\nlabel\t\r\n",
        "allocation\n,audit,label\nZoë,1,0\nRené,0,0",
    ],
)
def test_an_allocation_may_cover_some_tasks_only(text, save):
    assert read_allocation(save(text), instance=PILOT) == {"audit": "Zoë"}


def test_a_task_may_be_named_like_a_key_of_a_claim(save):
    owners = {"allocation": "a", "revenue": "b", "format": "c"}
    assert read_allocation(save(json.dumps(owners))) == owners
    assert read_allocation(save("task,agent\nallocation,a\nrevenue,b\nformat,c")) == owners


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("{}", "no task is given an owner."),
        ('{"audit": "Zoe"}', "unknown agent 'Zoe'"),
        ('{"audit": null}', "allocation, 'audit': the name is missing."),
        ('{"audit": ["Zoë"]}', "a name must be text, found a list."),
        ('{"format": "exactefs-solution/3"}', "is a newer version"),
        ("audit,Zoë", "An allocation needs the columns task and agent."),
    ],
)
def test_a_bad_allocation_is_refused(text, message, save):
    assert message in refusal(read_allocation, save(text), instance=PILOT)


@pytest.mark.parametrize("suffix", ["json", "csv", "tsv"])
@pytest.mark.parametrize("name", SOLVED)
def test_a_saved_solution_is_a_claim_and_an_allocation(name, suffix, tmp_path):
    solution, path, notes = solve(PILOT, **SOLVED[name]), tmp_path / f"solution.{suffix}", []
    write_solution(solution, path)
    claim = read_claim(path, instance=PILOT, notes=notes.append)
    assert claim == Claim(solution.revenue, solution.contract, solution.fairness, solution.epsilon)
    assert read_allocation(path, instance=PILOT) == solution.contract.allocation
    assert not notes


def test_what_the_command_line_adds_to_a_solution_leaves_it_a_claim(save):
    instance = EXAMPLES / "example-3.2.json"
    saved = run("solve", instance, "--method", "approximate", "--json", "--explain", "--rounds")
    assert {"explanation", "rounds"} <= json.loads(saved.stdout).keys()
    assert not verify(case("example-delta-0.001"), read_claim(save(saved.stdout))).violations


def test_a_solution_in_json_has_the_documented_keys():
    document = as_json(solve(case("example-delta-0.001")))
    assert (
        document.items()
        >= {
            "format": "exactefs-solution/1",
            "fairness": "efs",
            "status": "optimal",
            "revenue": "237/980",
            "bound": "237/980",
            "allocation": {"t1": "a2"},
            "shares": {"t1": "249/490"},
            "subsidies": {"a1": "1/245", "a2": "0"},
            "opt": "1/4",
        }.items()
    )


def test_every_field_of_a_solution_is_saved_and_read_past(save):
    full = dataclasses.replace(
        solve(PILOT, all=True, fairness="eps-ef", epsilon=0),
        guarantee=Fraction(1),
        fixed={},
        reason=".",
        least_subsidy=True,
    )
    fields = {field.name for field in dataclasses.fields(Solution)} - {"instance", "contract"}
    fields -= {"budget", "weights"}  # which are written only when they are given
    assert fields <= as_json(full).keys()
    assert read_claim(save(json.dumps(as_json(full)))).contract == full.contract


def test_a_solution_without_a_contract_claims_nothing_but_keeps_its_owners(tmp_path):
    solution = solve(Instance([1], [[1], [0]], [[0], [1]]), allocation={"t1": "a2"})
    write_solution(solution, tmp_path / "none.json")
    assert "this solution is infeasible" in refusal(read_claim, tmp_path / "none.json")
    assert read_allocation(tmp_path / "none.json") == {"t1": "a2"}


def test_names_stay_text_in_a_solution_in_csv(save):
    names = ["<b>x</b>", "[red]y", "=1+1", "a_b & 50%", "$z$", "李", "@x", "+1", "-1"]
    count = len(names)
    alone = [[int(row == column) for column in range(count)] for row in range(count)]
    solution = solve(Instance([1] * count, alone, [["1/2"] * count] * count, names, names))
    rows = list(csv.reader(solution_csv(solution).splitlines()))
    assert [row[1] for row in rows[1:]] == [
        f"'{name}" if name[0] in "=@+-" else name for name in names
    ]
    assert read_claim(save(solution_csv(solution))).contract == solution.contract


@pytest.mark.parametrize("text", ["=1", " =1", "\t1", "\r1", "'=1", "''@", "'tis", "", "a=1"])
def test_making_a_cell_safe_can_be_undone(text):
    assert not safe_cell(text).lstrip(" ").startswith(("=", "@", "\t", "\r"))
    assert plain_cell(safe_cell(text)) == text
