import io
import json
import sys
from fractions import Fraction

import pytest
from hypothesis import given

from exactefs import InputError, Instance
from exactefs.api.solve import solve
from exactefs.documents.forms import as_json
from exactefs.files.instances import read_instance, write_instance
from exactefs.strategies import instances
from tests.files.samples import CLEAN, INPUTS, PILOT, refusal
from tests.support import EXAMPLES

EXPECTED = json.loads((INPUTS / "expected.json").read_text(encoding="utf-8"))
NAMES = ["<b>x</b>", "[red]y", "=1+1", "a_b & 50%", "$z$", "李", "'=1", "-1", '"q", r;\ts', "c"]


def document(**changes):
    return json.dumps({"reward": [1], "probability": [[1]], "cost": [[0]], **changes})


@pytest.mark.parametrize("name", EXPECTED)
def test_each_saved_example_gives_its_listed_result(name):
    if "revenue" in EXPECTED[name]:
        assert solve(read_instance(INPUTS / name)).revenue == Fraction(EXPECTED[name]["revenue"])
    else:
        message = refusal(read_instance, INPUTS / name)
        assert all(word in message for word in EXPECTED[name]["refused"])


def test_a_json_number_is_read_from_its_digits(save):
    text = '{"reward": [1e-400], "probability": [[0.10000000000000000001]], "cost": [["35%"]]}'
    instance = read_instance(save(text))
    assert instance.reward == (Fraction(1, 10**400),)
    assert instance.probability == ((Fraction(10**19 + 1, 10**20),),)
    assert instance.cost == ((Fraction(7, 20),),)


def test_json_may_give_its_entries_by_name(save):
    text = document(
        reward={"x": 2, "y": 3}, probability={"A": {"y": 1, "x": 0}}, cost={"A": [4, 5]}
    )
    assert read_instance(save(text)) == Instance([2, 3], [[0, 1]], [[4, 5]], ["A"], ["x", "y"])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (document(probability=[[1.5]]), "probability of 'a1', task 't1': 1.5 is above 1"),
        (document(cost=[[-1]]), "cost of 'a1', task 't1': -1 is negative"),
        (document(cost=[[0, 0]]), "cost of 'a1': found 2 entries, expected 1"),
        (document(cost=[[float("nan")]]), "task 't1': 'NaN' is not a number"),
        (document(reward=[float("inf")]), "task 't1': 'Infinity' is not a number"),
        (document(cost=[["1/0"]]), "task 't1': '1/0' has a zero denominator"),
        (document(cost=[[None]]), "task 't1': a number is missing"),
        (document(cost=[[True]]), "expected a number"),
        (document(cost=None), "cost: expected a list"),
        (document(agents=["x", "x"]), "agents: the name 'x' appears twice"),
        (document(rewards=[1]), "unknown key 'rewards'. Did you mean 'reward'?"),
        (document(format="exactefs-instance/2", new=1), "is a newer version"),
        (document(format="exactefs-solution/1"), "format: expected 'exactefs-instance/1'"),
        (document(format=[]), "format: expected"),
        ('{"reward": [1], "reward": [2]}', "the key 'reward' appears twice"),
        ('{"reward": [1], "cost": [[0]]}', "the key 'probability' is missing"),
        ('{"revenue": "1/2"}', "this is a claim or a solution"),
        ('{"reward":\n [1/3]}', "line 2, column 4: this is not valid JSON: put a fraction"),
        ('{"reward": [1,]}', "remove the comma"),
        ("{'reward': [1]}", "use straight double quotes"),
        ('{"reward": [.5]}', "needs a digit before its point"),
        ('// draft\n{"reward": [1]}', "JSON has no comments"),
        ('```json\n{"reward": [1]}\n```', "Markdown fence"),
        ('{"reward": [1', "the file ends too early"),
        ("[1]", "expected a JSON object"),
        (" \n", "the file is empty"),
        (b"\xd0\xcf\x11\xe0", ".xls workbook"),
        (b"\x1f\x8b\x08", "Unpack it first"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\r", "not plain text"),
    ],
)
def test_a_bad_json_file_is_refused_with_its_place_and_cause(text, message, save):
    assert message in refusal(read_instance, save(text, "input.json"))


def test_a_missing_file_and_a_folder_are_named(tmp_path):
    assert refusal(read_instance, tmp_path / "absent.json") == "no such file."
    assert "folder" in refusal(read_instance, tmp_path)


@pytest.mark.parametrize("name", ["clean.csv", "bom.json", "sheets.xlsx", "unicode-text.txt"])
def test_standard_input_is_recognised_by_its_content(name, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO((INPUTS / name).read_bytes())))
    assert read_instance("-") == PILOT


def test_a_title_in_brackets_does_not_make_a_table_json(save):
    assert read_instance(save("[draft] pilot\n" + CLEAN)) == PILOT


def test_written_numbers_are_strings_in_lowest_terms():
    assert as_json(Instance([2], [["0.50"]], [["25%"]], note="made up")) == {
        "format": "exactefs-instance/1",
        "note": "made up",
        "agents": ["a1"],
        "tasks": ["t1"],
        "reward": ["2"],
        "probability": [["1/2"]],
        "cost": [["1/4"]],
    }


@pytest.mark.parametrize("suffix", ["json", "csv", "tsv"])
@given(instance=instances())
def test_a_written_instance_reads_back(suffix, tmp_path_factory, instance):
    path = tmp_path_factory.getbasetemp() / f"written.{suffix}"
    write_instance(instance, path)
    assert read_instance(path) == instance


@pytest.mark.parametrize("suffix", ["json", "csv"])
@pytest.mark.parametrize("name", ["owns_a1_t1", r"\begin{tabular}{l}", "#1", "NA", "units"])
def test_a_name_does_not_change_the_kind_of_a_file(name, suffix, tmp_path):
    instance = Instance([1], [[1], [0]], [[0], [1]], [name, "1"], [name])
    write_instance(instance, tmp_path / f"names.{suffix}")
    assert read_instance(tmp_path / f"names.{suffix}") == instance


@pytest.mark.parametrize("suffix", ["json", "csv", "tsv"])
def test_awkward_names_survive_writing_and_reading(suffix, tmp_path):
    square = [[0] * len(NAMES)] * len(NAMES)
    instance = Instance(square[0], square, square, NAMES, NAMES)
    write_instance(instance, tmp_path / f"names.{suffix}")
    assert read_instance(tmp_path / f"names.{suffix}") == instance


def test_text_is_not_written_under_the_name_of_a_workbook(tmp_path):
    with pytest.raises(InputError, match="read but not written"):
        write_instance(PILOT, tmp_path / "pilot.xlsx")
    assert not list(tmp_path.iterdir())


def test_the_notions_differ_on_the_shipped_team_and_a_subsidy_is_paid():
    team = read_instance(EXAMPLES / "team.csv")
    ef, efs, ef1, none = (solve(team, fairness=name) for name in ("ef", "efs", "ef1", "none"))
    assert ef.revenue < efs.revenue < ef1.revenue < none.revenue == 15 + 25 + 25 + 14
    assert any(efs.contract.subsidies.values())
