import json
from fractions import Fraction

import pytest

from exactefs import InputError, Instance, verify
from exactefs.documents.forms import as_json
from exactefs.explore.counterexamples import refute, worst
from exactefs.files.claims import read_claim
from exactefs.files.instances import read_instance
from tests.support import run


def test_each_optimum_gets_a_certificate_that_the_checker_accepts(tmp_path):
    out = tmp_path / "new" / "folder"
    conjecture = "price <= 2 or eps_ef(1/100) > opt or per_task < 0 or n > 2"
    result = refute(conjecture, agents=2, tasks=1, instances=100, out=out)
    values = {"eps_ef-1_100": result.values["eps_ef(1/100)"], "opt": result.values["opt"]}
    values["efs"] = values["opt"] / result.values["price"]
    names = {"instance.json", "per_task.solution.json", *(f"{v}.certificate.jsonl" for v in values)}
    assert set(result.files) == set(out.iterdir()) == {out / name for name in names}
    assert read_instance(out / "instance.json") == result.instance
    for stem, value in values.items():
        path = out / f"{stem}.certificate.jsonl"
        header = json.loads(path.read_text().splitlines()[0])
        assert Fraction(header["revenue"]) == value
        assert header["instance"]["cost"] == as_json(result.instance)["cost"]
        assert run(path, module="proofs_check").returncode == 0
    assert verify(result.instance, read_claim(out / "per_task.solution.json")).verdict == "optimal"


def test_subsidy_welfare_and_each_budget_get_their_evidence(tmp_path):
    text = "subsidy + welfare + efs_budget(subsidy / 2) + sum(efs_budget(k), k, 0, n - 1) < 0"
    pinned = "p(1, 1) == 1/5 and c(1, 1) == 0 and p(2, 1) == 1 and c(2, 1) == 1/2 and r(1) == 1"
    start = Instance([1], [["1/5"], [1]], [[0], ["1/2"]])
    result = refute(text, where=pinned, start=start, agents=2, tasks=1, out=tmp_path)
    # a1 earns 1/5 unaided. At the share 5/8 both gain 1/8, so a2 earns 3/8 less that subsidy.
    expected = {"subsidy": 5, "welfare": 20, "efs_budget(subsidy/2)": 8, "n": 80}
    expected |= {"efs_budget(0)": 8, "efs_budget(1)": 10}
    assert {label: 40 * value for label, value in result.values.items()} == expected
    for stem, budget, revenue in (("0", "0", "1/5"), ("1_16", "1/16", "1/5"), ("1", "1", "1/4")):
        path = tmp_path / f"efs_budget-{stem}.certificate.jsonl"
        assert json.loads(path.read_text().splitlines()[0])["revenue"] == revenue
        assert run(path, "--budget", budget, module="proofs_check").returncode == 0
    assert (tmp_path / "efs.certificate.jsonl") in result.files
    for name in ("subsidy", "welfare"):
        assert verify(start, read_claim(tmp_path / f"{name}.solution.json")).verdict == "optimal"


def test_unrelated_files_are_left_beside_the_evidence(tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    assert len(worst("efs", agents=1, tasks=1, instances=5, out=tmp_path).files) == 2
    assert (tmp_path / "notes.txt").read_text() == "mine"


@pytest.mark.parametrize("name", ["instance.json", "ef1.certificate.jsonl"])
def test_earlier_results_are_refused_before_the_search(tmp_path, name):
    (tmp_path / name).write_text("mine")
    with pytest.raises(InputError, match=f"already holds {name}"):
        refute(lambda _: pytest.fail("the search began"), out=tmp_path)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_results_that_appear_during_the_search_are_not_overwritten(tmp_path):
    with pytest.raises(InputError, match="already holds"):
        refute(lambda _: not (tmp_path / "instance.json").write_text("mine"), tasks=1, out=tmp_path)
    assert (tmp_path / "instance.json").read_text() == "mine"


@pytest.mark.parametrize("out", ["file", "file/below"])
def test_a_file_is_no_folder(tmp_path, out):
    (tmp_path / "file").write_text("mine")
    with pytest.raises(InputError, match="this is a file"):
        refute(lambda _: pytest.fail("the search began"), out=tmp_path / out)


def test_nothing_is_written_without_a_counterexample(tmp_path):
    assert refute("opt >= 0", instances=5, out=tmp_path / "out").files == ()
    assert not list(tmp_path.iterdir())


def test_a_full_disk_leaves_no_half_of_the_evidence_and_loses_no_counterexample(tmp_path):
    resource = pytest.importorskip("resource", reason="needs a limit on the size of a file")
    arguments = ["refute", "2*efs >= opt", "--agents", 2, "--json", "--out", tmp_path / "a" / "b"]
    # There is room for the instance, but not for a certificate.
    full = run(*arguments, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (300, 300)))
    assert (full.returncode, list(tmp_path.iterdir())) == (2, [])
    assert "efs.certificate.jsonl: cannot be written" in full.stderr
    retry = run(*arguments)
    assert retry.returncode == 1
    assert json.loads(full.stdout) == json.loads(retry.stdout) | {"files": []}
