import csv
import errno
import json
import os
import shutil
import subprocess
import sys
from fractions import Fraction
from itertools import count
from pathlib import Path

import pytest

from exactefs import InputError, Instance
from exactefs.explore.sweeps.running import sweep
from exactefs.files.instances import write_instance
from tests.support import CASES, DATA, EXAMPLES

SMALL = {"agents": "2..3", "tasks": 2, "seeds": "1..3"}


def rows_of(path):
    with path.open(newline="", encoding="utf-8") as stream:
        return list(csv.DictReader(stream))


@pytest.fixture
def out(tmp_path):
    return tmp_path / "sweep.csv"


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "in").mkdir()
    for name in ("coarse-2x3-1", "tiered-3x3-1", "zero-over-zero"):
        shutil.copy(DATA / "cases" / f"{name}.json", tmp_path / "in")
    return tmp_path / "in"


def test_a_folders_rows_hold_the_known_optima(folder, out):
    result = sweep(folder, out=out, quantities="opt, max(ef, efx), eps_ef(1/50)")
    assert (result.rows, result.total, result.statuses) == (3, 3, {"ok": 3})
    for row, path in zip(rows_of(out), sorted(folder.iterdir()), strict=True):
        known = CASES[path.stem]
        assert row["instance"] == path.name
        assert Fraction(row["opt"]) == known["none"]
        assert Fraction(row["max(ef, efx)"]) == known["efx"]
        assert Fraction(row["eps_ef(1/50)"]) == known["eps-ef"]
        assert float(row["eps_ef(1/50)_decimal"]) == pytest.approx(known["eps-ef"], rel=1e-14)


def test_a_sweep_takes_subsidies_budgets_entries_and_roots(tmp_path, out):
    shutil.copy(EXAMPLES / "example-3.2.json", tmp_path)
    expected = {
        "subsidy": "1/245",
        "welfare": "1/4",
        "efs_budget(subsidy / 2)": "9/1000",
        "largest(p(i, 1) * r(1) - c(i, 1), i, 1, n)": "1/4",
        "sqrt(opt)": "1/2",
        "sqrt(n)": "",
    }
    for resumed in (0, 1):
        result = sweep(tmp_path, out=out, quantities=", ".join(expected))
        assert (result.resumed, result.statuses) == (resumed, {"ok": 1})
    (row,) = rows_of(out)
    assert {name: row[name] for name in expected} == expected
    assert row["sqrt(n)_decimal"] == f"{2**0.5:.15}"


def test_the_lower_bound_family_has_the_papers_price(out):
    sweep("lower-bound", agents="3..6", out=out)
    prices = [Fraction(row["price"]) for row in rows_of(out)]
    assert prices == [Fraction(n * n, n + 1) ** (n - 1) for n in range(3, 7)]


def test_two_workers_write_the_same_file(out, tmp_path):
    options = {"agents": "2..3", "tasks": "1..3", "seeds": "1..20"}
    sweep("tiered", out=out, **options)
    sweep("tiered", out=tmp_path / "two.csv", workers=2, **options)
    assert len(rows_of(out)) == 120
    assert (tmp_path / "two.csv").read_bytes() == out.read_bytes()


def test_a_file_cut_at_any_byte_resumes_to_the_same_file(out):
    options = {"agents": 2, "tasks": 1, "seeds": "9..10", "quantities": "min(efs, ef)"}
    sweep("tiered", out=out, **options)
    whole = out.read_bytes()
    for end in range(len(whole) + 1):
        out.write_bytes(whole[:end])
        result = sweep("tiered", out=out, **options)
        assert out.read_bytes() == whole
        assert result.resumed == max(whole[:end].count(b"\n") - 1, 0)


def test_a_killed_sweep_has_saved_its_rows(out, tmp_path):
    script = f"""
import os, sys
from pathlib import Path
from exactefs.explore.sweeps.running import sweep
out = Path(sys.argv[1])
sweep("tiered", out=out, stop=lambda: out.read_text().count("\\n") > 2 and os._exit(9), **{SMALL})
"""
    assert subprocess.run([sys.executable, "-c", script, out]).returncode == 9
    assert sweep("tiered", out=out, **SMALL).resumed == 2
    sweep("tiered", out=tmp_path / "straight.csv", **SMALL)
    assert out.read_bytes() == (tmp_path / "straight.csv").read_bytes()


def test_an_interrupted_solve_leaves_no_row(out):
    asked = count()
    result = sweep("tiered", agents=5, tasks=12, out=out, stop=lambda: next(asked) > 1)
    assert (result.rows, result.total, rows_of(out)) == (0, 10, [])


def test_more_seeds_extend_a_sweep(out):
    sweep("tiered", out=out, **SMALL)
    result = sweep("tiered", out=out, **{**SMALL, "seeds": "0..3"})
    assert (result.resumed, result.rows) == (6, 8)
    assert [row["seed"] for row in rows_of(out)] == list("01230123")


@pytest.mark.parametrize(
    ("family", "change"),
    [
        ("uniform", {}),
        ("tiered", {"seeds": "2..9"}),
        ("tiered", {"quantities": "opt, ef, price"}),
        ("tiered", {"drop_unprofitable": True}),
    ],
)
def test_another_sweeps_file_is_refused_unharmed(out, family, change):
    sweep("tiered", out=out, **SMALL)
    out.write_bytes(before := out.read_bytes()[:-20])
    with pytest.raises(InputError, match="not the file of this sweep"):
        sweep(family, out=out, **{**SMALL, **change})
    assert out.read_bytes() == before


@pytest.mark.parametrize(
    "damage",
    [
        lambda lines: [b"my notes, with no line end"],
        lambda lines: [b"\xff\xfe\x00\n"],
        lambda lines: [*lines, lines[1]],
        lambda lines: [lines[0], lines[1].replace(b"/", b"1/"), *lines[2:]],
        lambda lines: [lines[0], lines[1][:30], *lines[2:]],
        lambda lines: [lines[0], b"uniform-2x2-1,uniform,2"],
    ],
    ids=[
        "foreign",
        "binary",
        "repeated row",
        "edited value",
        "cut in the middle",
        "foreign cut row",
    ],
)
def test_a_damaged_file_is_refused_unharmed(out, damage):
    sweep("tiered", out=out, **SMALL)
    out.write_bytes(before := b"".join(damage(out.read_bytes().splitlines(keepends=True))))
    with pytest.raises(InputError, match="left as it is"):
        sweep("tiered", out=out, **SMALL)
    assert out.read_bytes() == before


def test_a_row_does_not_outlive_an_edit_of_its_instance(folder, out):
    sweep(folder, out=out)
    shutil.copy(EXAMPLES / "example-3.2.json", folder / "coarse-2x3-1.json")
    with pytest.raises(InputError, match=r"line 2: the row of 'coarse-2x3-1\.json'"):
        sweep(folder, out=out)


def test_the_output_may_lie_in_the_folder_but_may_not_be_an_instance(folder):
    for resumed in (0, 3):
        result = sweep(folder, out=folder / "sweep.csv")
        assert (result.total, result.resumed) == (3, resumed)
    before = (folder / "coarse-2x3-1.json").read_bytes()
    with pytest.raises(InputError, match="left as it is"):
        sweep(folder, out=folder / "coarse-2x3-1.json")
    assert (folder / "coarse-2x3-1.json").read_bytes() == before


def test_two_sweeps_cannot_share_a_file(out):
    def start_another():
        with pytest.raises(InputError, match="another sweep is writing"):
            sweep("tiered", out=out, **SMALL)
        return True

    assert sweep("tiered", out=out, stop=start_another, **SMALL).rows == 0
    assert list(out.parent.iterdir()) == [out]


def test_a_file_system_without_locks_still_takes_a_sweep(out, monkeypatch):
    fcntl = pytest.importorskip("fcntl", reason="needs POSIX locks")

    def refuse(*_):
        raise OSError(errno.ENOLCK, os.strerror(errno.ENOLCK))

    monkeypatch.setattr(fcntl, "flock", refuse)
    assert sweep("tiered", out=out, **SMALL).rows == 6
    assert list(out.parent.iterdir()) == [out]


@pytest.mark.skipif(os.name != "posix", reason="needs free file names")
def test_users_text_stays_text(folder, out):
    for name in ("=1+1.json", 'a,"b"\nc.json'):
        shutil.copy(EXAMPLES / "example-3.2.json", folder / name)
    sweep(folder, out=out, quantities="-opt")
    first, second, *_ = rows_of(out)
    assert (first["instance"], second["instance"]) == ("'=1+1.json", 'a,"b"\\nc.json')
    assert first["'-opt"] == "-1/4"
    assert sweep(folder, out=out, quantities="-opt").resumed == 5


def test_a_very_long_value_is_written_and_resumed(folder, out):
    for resumed in (0, 3):
        assert sweep(folder, out=out, quantities="(1 + 1/10^70)^1000").resumed == resumed
    assert len(out.read_text().splitlines()[1]) > 140_000


def test_a_sweep_with_a_very_long_value_can_be_plotted(folder, out):
    pytest.importorskip("matplotlib", reason="needs the plot extra")
    from exactefs.report.pictures.sweeps import read_points

    sweep(folder, out=out, quantities="n, (1 + 1/10^70)^1000")
    assert max(map(len, out.read_text().split(","))) > csv.field_size_limit()
    assert [point.value for point in read_points(out, "n")][:2] == [2, 3]
    assert [point.value for point in read_points(out, "(1 + 1/10^70)^1000")] == [1, 1, 1]


def test_a_bad_instance_or_a_division_by_zero_spoils_only_its_row(folder, out):
    (folder / "a.json").write_text(json.dumps({"reward": [1]}))
    write_instance(Instance([1], [[0]], [[0]]), folder / "b.json")
    result = sweep(folder, out=out, quantities="opt / efs, n")
    bad, worthless, good, *_ = rows_of(out)
    assert (bad["status"], bad["n"], result.errors) == ("error", "", (bad["note"],))
    assert bad["note"].startswith("a.json")
    assert (worthless["status"], worthless["opt / efs"], worthless["n"]) == ("undefined", "", "1")
    assert good["status"] == "ok"


def test_an_instance_with_a_parameter_is_refused_in_its_row(folder, out):
    shutil.copy(EXAMPLES / "example-delta.json", folder)
    result = sweep(folder, out=out)
    assert result.statuses == {"ok": 3, "error": 1}
    assert result.errors[0].startswith("example-delta.json: this instance has a parameter")


def test_an_unproved_value_stays_empty_until_it_gets_more_time(out):
    options = {"agents": 3, "tasks": 4, "seeds": 1}
    for resumed in (0, 1):
        assert sweep("tiered", out=out, time_limit=0, **options).resumed == resumed
        (row,) = rows_of(out)
        assert (row["status"], row["efs"], row["price"]) == ("undecided", "", "")
        assert Fraction(row["opt"]) > 0
    assert sweep("tiered", out=out, **options).statuses == {"ok": 1}
    assert len(rows_of(out)) == 1


def test_an_undecided_row_is_tried_again_only_with_more_time(out, monkeypatch):
    monkeypatch.setattr("exactefs.system.clock.monotonic", count(step=100).__next__)
    options = {"agents": 3, "tasks": 4, "seeds": 1}
    runs = [sweep("tiered", out=out, time_limit=limit, **options) for limit in (2, 1, 2, 2.5, 2.5)]
    assert [run.resumed for run in runs] == [0, 1, 1, 0, 1]
    assert runs[-1].statuses == {"undecided": 1}


def test_a_released_sweep_with_undecided_rows_resumes(out, tmp_path):
    options = {"agents": 3, "tasks": "1..2", "seeds": "1..2"}
    saved = Path(__file__).with_name("released-undecided.csv").read_text()
    out.write_text(saved, newline="")
    assert sweep("tiered", out=out, time_limit=0, **options).statuses == {"ok": 2, "undecided": 2}
    assert out.read_text() == saved
    assert sweep("tiered", out=out, **options).resumed == 2
    sweep("tiered", out=tmp_path / "straight.csv", **options)
    assert out.read_bytes() == (tmp_path / "straight.csv").read_bytes()


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        ("teired", {}, "Did you mean 'tiered'"),
        ("example", {}, "no sizes or seeds"),
        ("sharp", {"seeds": 3}, "takes no --seeds"),
        ("lower-bound", {"agents": 1}, "agents"),
        (EXAMPLES, {"agents": 2}, "not a folder"),
        (EXAMPLES / "example-3.2.json", {}, "this is a file"),
        ("tiered", {"seeds": "0..1000000"}, "limit of 1,000,000"),
        ("tiered", {"quantities": "efs, efs"}, "named twice"),
        ("tiered", {"quantities": "efs > 0"}, "expected a number"),
        ("tiered", {"workers": 0}, "workers"),
    ],
)
def test_bad_options_are_refused_before_a_file_is_made(out, source, options, message):
    with pytest.raises(InputError, match=message):
        sweep(source, out=out, **options)
    assert not out.exists()


def test_a_gap_gives_revenues_near_the_optimum_and_says_so(out, tmp_path):
    options = {"agents": 4, "tasks": 6, "seeds": "1..2", "quantities": "efs"}
    assert sweep("tiered", out=out, gap="20%", **options).statuses == {"feasible": 2}
    sweep("tiered", out=tmp_path / "exact.csv", **options)
    tables = (csv.DictReader(x.read_text().splitlines()) for x in (out, tmp_path / "exact.csv"))
    for near, exact in zip(*tables, strict=True):
        assert Fraction(4, 5) <= Fraction(near["efs"]) / Fraction(exact["efs"]) <= 1
        assert near["note"].startswith("gap ")
    with pytest.raises(InputError, match="an option has changed"):
        sweep("tiered", out=out, **options)
    with pytest.raises(InputError, match="subsidy needs the optimum itself"):
        sweep("tiered", out=out, gap="1%", quantities="subsidy")
