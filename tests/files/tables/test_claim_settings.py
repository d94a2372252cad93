"""No labelled number of a claim is passed over in silence."""

import json

import pandas as pd
import pytest

from exactefs import (
    Claim,
    Contract,
    Instance,
    read_claim,
    read_instance,
    solve,
    verify,
    write_solution,
)
from tests.files.samples import PILOT, refusal, with_notes
from tests.files.workbooks import workbook
from tests.support import case

LONG = "task,agent,share\naudit,René,0.5\nlabel,René,0.625\nreview,Zoë,0.25\n"
OWNERS = {"audit": "René", "label": "René", "review": "Zoë"}
CONTRACT = Contract(OWNERS, {"audit": "1/2", "label": "5/8", "review": "1/4"})
SHARES = "share\n,audit,label,review\nZoë,0,0,0.25\nRené,0.5,0.625,0\n"


@pytest.mark.parametrize(
    "text",
    [
        "Total revenue,40\n" + LONG,
        "Principal's expected revenue ($):,,40\n" + LONG,
        "# revenue = 40\n" + LONG,
        "Objective value: 40\n" + SHARES,
        LONG + "Optimal revenue,,40",
        LONG.replace("share\n", "share,,Total revenue,40\n"),
        LONG.replace("0.625\n", "0.625,,revenue,40\n"),
        ("Total revenue 40\n" + LONG).replace(",", " "),
        workbook({"x": [row.split(",") for row in LONG.split()], "y": [["Total revenue", 40]]}),
    ],
    ids=lambda text: str(text)[:30],
)
def test_a_revenue_is_read_wherever_it_stands(text, save):
    assert read_claim(save(text), instance=PILOT) == Claim(40, CONTRACT)


@pytest.mark.parametrize(
    "text", ["Profit,40\n" + LONG, "The revenue that I get is 40.\n" + LONG, LONG + "# optimum: 40"]
)
def test_a_number_that_may_be_the_revenue_is_refused(text, save):
    assert "may be the claimed revenue" in refusal(read_claim, save(text), instance=PILOT)


@pytest.mark.parametrize(
    ("text", "label"),
    [
        ("Total,40\n" + LONG, "'Total'"),
        ("Ertrag: 40\n" + LONG, "'Ertrag: 40'"),
        (LONG + "Source: made up\nTotal,,40", "'Total'"),
        (SHARES + "Total,0.5,0.625,0.25", "'Total'"),
        (SHARES + "Gain: 40", "'Gain: 40'"),
        (LONG.replace("share\n", "share,gain\n").replace("5\n", "5,40\n"), "'gain'"),
        (
            json.dumps(
                {
                    "allocation": OWNERS,
                    "shares": {"audit": 0.5, "label": 0.625, "review": 0.25},
                    "welfare": 40,
                }
            ),
            "welfare",
        ),
    ],
)
def test_any_other_labelled_number_gets_a_note(text, label, save):
    claim, notes = with_notes(read_claim, save(text), instance=PILOT)
    assert claim == Claim(contract=CONTRACT)
    assert label in notes


@pytest.mark.parametrize(
    "text",
    [
        SHARES.replace("Zoë,0,", "Zoë,1e-13,"),
        "allocation\n,audit,label,review\nZoë,1e-13,-0.0,1.0000000002\nRené,0.9999999999,1,0\n"
        "share\naudit,.5\nlabel,.625\nreview,.25",
    ],
)
def test_an_evident_owner_is_read_with_a_note(text, save):
    claim, notes = with_notes(read_claim, save(text), instance=PILOT)
    assert claim == Claim(contract=CONTRACT)
    assert "is read as 0" in notes


@pytest.mark.parametrize("orient", ["columns", "records", "split", "index", "table"])
@pytest.mark.parametrize("indexed", [False, True])
def test_a_claim_may_be_a_frame_in_json(orient, indexed, save):
    frame = pd.read_csv(save(LONG))
    frame = frame.set_index("task") if indexed and orient != "records" else frame
    assert read_claim(save(frame.to_json(orient=orient))) == Claim(contract=CONTRACT)


def test_numbered_names_may_come_back_from_pandas_with_a_point(save):
    instance = Instance([1], [[1], [1]], [[0], [0]], [1, 2], [7])
    claim = read_claim(save("task,agent,share,subsidy\n7.0,1.0,0.5,\n,2,,3"), instance=instance)
    assert claim.contract == Contract({"7": "1"}, {"7": "1/2"}, {"2": 3})


@pytest.mark.parametrize("name", ["Total", "All", "#1", "NA", "budget", "share", "task"])
@pytest.mark.parametrize("known", [True, False])
def test_an_agent_with_an_odd_name_keeps_its_subsidy(name, known, tmp_path):
    plain = case("example-delta-0.001")
    instance = Instance(plain.reward, plain.probability, plain.cost, [name, "Bo"], [name])
    solution = solve(instance)
    write_solution(solution, tmp_path / "best.csv")
    claim = read_claim(tmp_path / "best.csv", instance=instance if known else None)
    assert claim.contract == solution.contract


def test_budget_is_a_setting_unless_it_is_a_name(save):
    assert read_claim(save(LONG + "budget,2"), instance=PILOT) == Claim(contract=CONTRACT, budget=2)
    text = "p\n,budget,x\nbudget,1,1\nBo,1,1\nc\n,budget,x\nbudget,0,0\nBo,0,0\nr\nbudget,3\nx,4"
    instance = read_instance(save(text))
    claim = read_claim(save("share\n,budget,x\nbudget,1,\nBo,,0"), instance=instance)
    assert (instance.reward, claim.budget) == ((3, 4), None)
    assert claim.contract.allocation == {"budget": "budget", "x": "Bo"}


@pytest.mark.parametrize("suffix", ["json", "csv"])
def test_a_solution_under_a_budget_is_a_claim_under_that_budget(suffix, tmp_path):
    # Below the 1/245 that the optimum pays, the first agent's 9/1000 is the best.
    instance, path = case("example-delta-0.001"), tmp_path / f"best.{suffix}"
    write_solution(solve(instance, budget="1/500"), path)
    claim, notes = with_notes(read_claim, path, instance=instance)
    assert (claim.budget * 500, claim.revenue * 1000, notes) == (1, 9, "")
    assert verify(instance, claim).verdict == "optimal"
