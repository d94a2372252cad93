"""Every long step asks the clock, and a certificate spares its checker a long search."""

import json
import subprocess
import sys
from fractions import Fraction as F
from itertools import count

import pytest

from exactefs import ParametricInstance, solve, verify
from exactefs.model.errors import LimitError
from proofs_check.errors import Unsupported
from proofs_check.parametric.certificate import check_range
from proofs_check.work import METER, Allowance, setting
from tests.solvers.parametric.test_covering import load, one_task


def after(polls):
    calls = count()
    return lambda: next(calls) >= polls


def blend(n, m):
    probability = [
        [f"({20 + (7 * i + k) % 9}*(1-t) + {20 + (i + 5 * k) % 8}*t)/100" for k in range(m)]
        for i in range(n)
    ]
    cost = [[F((i + k) % 10 + 1, 100) for k in range(m)] for i in range(n)]
    return ParametricInstance([1] * m, probability, cost, parameter="0 <= t <= 1")


@pytest.mark.parametrize("size", [(2, 200), (200, 2)])
def test_a_large_instance_stops_when_it_is_told(size):
    assert solve(blend(*size), stop=after(30)).status == "undecided"


def test_so_do_close_roots_in_an_instance_and_in_a_claim():
    cost = [[0], ["2*(10^400*t - 1)^2"]]
    instance = ParametricInstance([1], [[1], ["t^50"]], cost, parameter="0 < t < 1")
    assert solve(instance, stop=after(200)).status == "undecided"
    claim = "delta^90 - 2*(10^200*delta - 1)^2"
    assert verify(load("example"), claim, stop=after(200)).parts[0][1] == "undecided"


def test_an_entry_whose_roots_cannot_be_parted_is_refused():
    with pytest.raises(LimitError, match=r"reward, task 't1'.*roots too close"):
        ParametricInstance(["t^50 - 2*(10^400*t - 1)^2"], [[1]], [[0]], parameter="0 < t < 1")


def certificate_of(instance, path):
    solve(instance, "ef", certificate=path / "proof.jsonl")
    return [json.loads(line) for line in (path / "proof.jsonl").read_text().splitlines()]


def steps_to_check(lines):
    with setting(METER, allowance := Allowance(10**9)):
        assert not check_range(iter(lines)).uncovered
    return 10**9 - allowance.left


@pytest.mark.parametrize(
    "cost", ["(3*t - 1)^2/100 + 1/10^400", "1/4 + ((3*t - 1)^2 + 1/10^400)/100"]
)
def test_the_cuts_spare_the_checker_the_search(tmp_path, cost):
    header, *rest = certificate_of(one_task(cost), tmp_path)
    assert header["format"] == "exactefs-parametric-certificate/2"
    with_cuts, without = (steps_to_check([header | x, *rest]) for x in ({}, {"cuts": []}))
    assert with_cuts * 10 < without
    with setting(METER, Allowance(2 * with_cuts)), pytest.raises(Unsupported, match="work"):
        check_range(iter([header | {"cuts": ["1/7", "2/3"]}, *rest]))


def test_a_new_certificate_is_plain_and_its_check_loads_no_notation(tmp_path):
    instance = ParametricInstance(
        [1], [["10δ"], [r"\frac{1}{2}"]], [[r"\delta"], ["0.25"]], parameter="0 < δ ≤ 1/10"
    )
    header = certificate_of(instance, tmp_path)[0]
    assert header["format"] == "exactefs-parametric-certificate/1"
    assert header["parameter"] == "0 < delta <= 1/10"
    assert header["instance"]["probability"] == [["10*delta"], ["1/2"]]
    program = (
        "import sys; from proofs_check.checking import Expected, check_file, held_against; "
        "proved = check_file(open(sys.argv[1], 'rb')); "
        "print(held_against(proved, Expected('ef')).code, *sys.modules)"
    )
    command = [sys.executable, "-c", program, tmp_path / "proof.jsonl"]
    code, *loaded = subprocess.run(
        command, capture_output=True, text=True, check=True
    ).stdout.split()
    assert code == "0"
    assert not {"released", "spellings", "latex", "tokens", "unicodedata", "exactefs"}.intersection(
        part for name in loaded for part in name.split(".")
    )
