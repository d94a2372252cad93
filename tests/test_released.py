"""What the first release saved must keep opening whole."""

import dataclasses
import json
import pickle
import shutil
from fractions import Fraction

import pytest

from exactefs import read_claim, read_instance, solve, verify, write_instance, write_solution
from exactefs.report.describe import describe
from tests.support import DATA, EXAMPLES, checked, run

RELEASED = DATA / "released"
TEAM = read_instance(EXAMPLES / "team.csv")
RESULTS = ("instance", "solution", "verification", "comparison", "explanation")
RESULTS += ("refutation", "worst", "proof", "audit")


def unpickled(name):
    return pickle.loads((RELEASED / "results.pickle").read_bytes())[name]


def test_every_released_name_argument_and_flag_is_still_there():
    released, current = (
        set((folder / "public-surface.txt").read_text().splitlines()) for folder in (RELEASED, DATA)
    )
    assert released - current == set()


def test_an_instance_reads_and_is_written_as_before(tmp_path):
    instance = read_instance(RELEASED / "instance.json")
    assert instance == TEAM
    write_instance(instance, tmp_path / "again.json")
    assert (tmp_path / "again.json").read_text() == (RELEASED / "instance.json").read_text()


@pytest.mark.parametrize("suffix", ["csv", "json"])
def test_names_like_comments_and_totals_are_kept(suffix):
    instance = read_instance(RELEASED / f"odd-names.{suffix}")
    saved = json.loads((RELEASED / "odd-names.json").read_text())
    assert (instance.agents, instance.tasks) == (("#1", "Total", "All", "Average"), ("Sum", "task"))
    assert instance.cost == tuple(tuple(map(Fraction, row)) for row in saved["cost"])


@pytest.mark.parametrize("suffix", ["csv", "json"])
def test_a_solution_is_an_optimal_claim(suffix):
    notes = []
    claim = read_claim(RELEASED / f"solution.{suffix}", instance=TEAM, notes=notes.append)
    assert (claim.revenue, claim.contract, notes) == (66, unpickled("solution").contract, [])
    assert verify(TEAM, claim).verdict == "optimal"


def test_a_plain_solution_is_saved_with_no_key_that_the_release_refuses(tmp_path):
    write_solution(solve(TEAM), tmp_path / "best.json")
    saved, released = (
        json.loads(path.read_text())
        for path in (tmp_path / "best.json", RELEASED / "solution.json")
    )
    assert saved.keys() == released.keys()


@pytest.mark.parametrize(
    ("name", "revenue"),
    [
        ("efs.jsonl.gz", 66),
        ("ef1.jsonl.gz", 69),
        ("efx.jsonl.gz", 62),
        ("fixed-owner.jsonl", "11993/200"),
    ],
)
def test_a_certificate_is_accepted(name, revenue):
    header = checked(RELEASED / name).header
    assert header.revenue == header.bound == Fraction(revenue)


@pytest.mark.parametrize("name", RESULTS)
def test_a_pickled_result_has_every_field_and_can_be_shown(name):
    result = unpickled(name)
    assert all(hasattr(result, field.name) for field in dataclasses.fields(result))
    assert pickle.loads(pickle.dumps(result)) == result
    assert describe(result)
    assert "<" in result._repr_html_()


def test_a_pickled_solution_can_be_verified():
    assert verify(unpickled("instance"), unpickled("solution")).verdict == "optimal"


def test_a_sweep_is_resumed_with_its_rows_intact(tmp_path):
    path = shutil.copyfile(RELEASED / "sweep.csv", tmp_path / "sweep.csv")
    path.write_bytes(b"".join(path.read_bytes().splitlines(keepends=True)[:-1]))
    result = run(
        "sweep", "tiered", "--agents", "2..3", "--tasks", 2, "--seeds", "1..2", "--out", path
    )
    assert result.returncode == 0, result.stderr
    assert path.read_bytes() == (RELEASED / "sweep.csv").read_bytes()


def test_saved_names_that_look_like_comments_are_kept():
    instance = read_instance(RELEASED / "hash-names.csv")
    assert (instance.agents, instance.tasks) == (("# 1", "Bo", "#Bo"), ("# x", "y"))
    claim = read_claim(RELEASED / "hash-names-solution.csv")
    assert verify(instance, claim).verdict == "optimal"
