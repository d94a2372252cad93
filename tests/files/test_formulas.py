"""Files whose entries are formulas in a parameter."""

import json
from fractions import Fraction

import pytest

from exactefs import (
    Claim,
    Instance,
    ParametricClaim,
    ParametricInstance,
    read_allocation,
    read_claim,
    read_instance,
    solve,
    verify,
    write_instance,
    write_solution,
)
from exactefs.report.describe import describe
from exactefs.report.layout.latex import as_latex
from tests.files.samples import CLEAN, PILOT, refusal
from tests.files.workbooks import workbook

RANGE = "0 < delta <= 1/10"
ENTRIES = {"reward": [1], "probability": [["10*delta"], ["1/2"]], "cost": [["delta"], ["1/4"]]}
EXAMPLE = ParametricInstance(**ENTRIES, parameter=RANGE)
THOUSANDTH = Instance([1], [["1/100"], ["1/2"]], [["1/1000"], ["1/4"]])
SAVED = json.dumps({"format": "exactefs-parametric/1", "parameter": RANGE, **ENTRIES})
LONG = "agent,task,probability,cost,reward\na1,t1,10*delta,delta,1\na2,t1,50%,0.25,1\n"
WITHOUT_RANGE = {
    "a long table": LONG,
    "blocks": "probability\n,t1\na1,10*delta\na2,1/2\ncost\n,t1\na1,delta\na2,1/4\nreward\nt1,1",
    "no names": "probability\n10*delta\n1/2\ncost\ndelta\n1/4\nreward\n1",
    "a workbook": workbook({"data": [line.split(",") for line in LONG.splitlines()]}),
    "JSON": json.dumps(ENTRIES),
    "LaTeX": r"\begin{tabular}{ccc} Agent & $p_i$ & $c_i$ \\ $a_1$ & $10\delta$ & $\delta$ \\"
    r"$a_2$ & $\frac12$ & $\frac14$ \\ Reward & 1 \end{tabular}",
}


@pytest.mark.parametrize("name", WITHOUT_RANGE)
def test_formulas_are_read_on_a_range_or_at_a_value(name, save):
    path = save(WITHOUT_RANGE[name])
    assert read_instance(path, parameter=RANGE) == EXAMPLE
    assert read_instance(path, at="1/1000") == THOUSANDTH
    assert read_instance(path, parameter=RANGE, at=0.001) == THOUSANDTH
    assert '--for "0 < delta <= 1/10"' in refusal(read_instance, path)


def test_a_files_own_range_may_be_narrowed_but_not_left(save):
    path = save(SAVED)
    assert read_instance(path) == EXAMPLE
    assert read_instance(path, parameter="δ <= 1/100").parameter == "0 < delta <= 1/100"
    assert read_instance(path, at="1/1000") == THOUSANDTH
    assert "is not in the range" in refusal(read_instance, path, at=0)
    assert "is not within" in refusal(read_instance, path, parameter="0 < delta < 1")


def test_a_file_of_numbers_stays_an_ordinary_instance(save):
    assert read_instance(save(CLEAN), parameter=RANGE) == PILOT == read_instance(save(CLEAN), at=1)


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ("20*delta", "'20*delta' is above 1 for 1/20 < delta <= 1/10."),
        ("delta - 1", "'delta - 1' is negative."),
        ("t", "second parameter"),
        ("10*delta +", "^"),
        ("high", "'high' is not a number"),
    ],
)
def test_a_bad_formula_is_refused_with_its_cell(cell, message, save):
    said = refusal(read_instance, save(LONG.replace("10*delta", cell)), parameter=RANGE)
    assert said.startswith("line 2, probability: ")
    assert message in said


@pytest.mark.parametrize("suffix", ["json", "csv", "tsv", "tex"])
@pytest.mark.parametrize("tasks", [1, 7])
def test_a_written_instance_reads_back_with_its_range(suffix, tasks, tmp_path):
    rows = [["-t^2 + 1"] * tasks, ["t/(1 + t)"] * tasks]
    instance = ParametricInstance(["2 + t"] * tasks, rows, rows[::-1], parameter="0 <= t < 1/2")
    path = tmp_path / f"written.{suffix}"
    if suffix == "tex":
        path.write_text(as_latex(describe(instance)))
    else:
        write_instance(instance, path)
    read = read_instance(path)
    assert (read.parameter, read.at("1/3")) == (instance.parameter, instance.at("1/3"))


@pytest.mark.parametrize("instance", [EXAMPLE, None])
@pytest.mark.parametrize(
    "text",
    [
        '{"revenue": "1/5 - 5*delta", "allocation": {"t1": "a2"}, "shares": {"t1": 0.6},'
        ' "subsidies": {"a1": "5*delta"}}',
        "task,agent,share,subsidy\nt1,a2,3/5,\n,a1,,5*delta\nrevenue,1/5 - 5*delta",
        "Total revenue: 1/5 - 5*delta\ntask,agent,share,subsidy\nt1,a2,3/5,\n,a1,,5*delta",
    ],
)
def test_a_claim_may_hold_formulas(text, instance, save):
    contract = {"allocation": {"t1": "a2"}, "shares": {"t1": "3/5"}, "subsidies": {"a1": "5*delta"}}
    assert read_claim(save(text), instance=instance) == ParametricClaim("1/5 - 5*delta", **contract)
    assert read_allocation(save(text), instance=instance) == {"t1": "a2"}
    assert "give the range of delta" in refusal(read_claim, save(text), instance=THOUSANDTH)


def test_a_claim_of_numbers_stays_an_ordinary_one(save):
    assert read_claim(save("revenue,0.2"), instance=EXAMPLE) == Claim(Fraction(1, 5))


def test_a_saved_piecewise_solution_is_a_claim(tmp_path):
    write_solution(solve(EXAMPLE), tmp_path / "pieces.json")
    claim = read_claim(tmp_path / "pieces.json", instance=EXAMPLE)
    assert verify(EXAMPLE, claim).verdict == "optimal"


def test_an_ordinary_instance_can_be_put_on_a_range():
    assert THOUSANDTH.over("0 <= B <= 1").at(1) == THOUSANDTH
