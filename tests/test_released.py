"""What the releases saved must keep opening whole."""

import dataclasses
import json
import pickle
import shutil
from fractions import Fraction

import pytest

from exactefs import read_claim, read_instance, solve, verify, write_instance, write_solution
from exactefs.documents.forms import as_json
from exactefs.report.describe import describe
from tests.support import DATA, EXAMPLES, checked, run

RELEASED = DATA / "released"
SECOND = RELEASED / "second"
TEAM = read_instance(EXAMPLES / "team.csv")
RESULTS = ("instance", "solution", "verification", "comparison", "explanation")
RESULTS += ("refutation", "worst", "proof", "audit")


LATER_RESULTS = ("instance", "piecewise", "verification", "comparison", "budget", "proof")
LATER_RESULTS += ("refutation",)


def unpickled(name, release=RELEASED):
    return pickle.loads((release / "results.pickle").read_bytes())[name]


@pytest.mark.parametrize("release", [RELEASED, SECOND], ids=["first", "second"])
def test_every_released_name_argument_and_flag_is_still_there(release):
    released, current = (
        set((folder / "public-surface.txt").read_text().splitlines()) for folder in (release, DATA)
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


@pytest.mark.parametrize(
    ("name", "release"),
    [*((name, RELEASED) for name in RESULTS), *((name, SECOND) for name in LATER_RESULTS)],
)
def test_a_pickled_result_has_every_field_and_can_be_shown(name, release):
    result = unpickled(name, release)
    assert all(hasattr(result, field.name) for field in dataclasses.fields(result))
    assert pickle.loads(pickle.dumps(result)) == result
    assert describe(result)
    assert json.dumps(as_json(result))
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


@pytest.mark.parametrize(
    ("name", "code", "words"),
    [
        ("budget-curve.jsonl.gz", 3, "for 0 <= B < 1: 479/8 for B >= 1: 66"),
        ("budget.jsonl", 3, "at most 1/2 in total earns more than 479/8"),
        ("ef1.jsonl.gz", 0, "1174120540969/262092600000"),
        ("efx.jsonl.gz", 0, "5731723430197/1308872950000"),
        ("parametric.jsonl", 0, "(1 - 52*delta)/(4 - 80*delta)"),
        ("proof-latex.jsonl", 0, "sum(2*k - 1, k, 1, n) == n^2"),
        ("proof-unicode.jsonl", 0, "^2 + x^2 >= 2*"),
        ("proof.jsonl.gz", 0, "(1 + 1/n)^n <= exp(1)"),
    ],
)
def test_a_proof_of_the_second_release_proves_what_it_did(name, code, words):
    result = run(SECOND / name, module="proofs_check")
    assert (result.returncode, words in " ".join(result.stdout.split())) == (code, True)


def test_a_piecewise_solution_is_an_optimal_claim_for_its_saved_instance():
    instance = read_instance(SECOND / "parametric.json")
    claim = read_claim(SECOND / "piecewise.json", instance=instance)
    assert verify(instance, claim).verdict == "optimal"


def test_a_solution_under_a_budget_keeps_its_budget():
    result = verify(TEAM, read_claim(SECOND / "budget-solution.json", instance=TEAM))
    assert (result.verdict, result.budget) == ("optimal", Fraction(1, 2))


def test_pickled_formulas_still_have_their_values():
    instance, solution = (unpickled(name, SECOND) for name in ("instance", "piecewise"))
    assert solution.at("1/1000").revenue == solve(instance.at("1/1000")).revenue
    assert solve(instance).at("1/1000").revenue == Fraction(237, 980)
