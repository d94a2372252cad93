import gzip
import re
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction

import pytest

from exactefs.paper import reprove
from exactefs.prover.decisions import decide
from proofs_check.algebra.syntax import parse
from proofs_check.algebra.syntax_text import as_text
from proofs_check.errors import Rejected
from proofs_check.paper import constructions, hardness, one_task, prices, replay
from proofs_check.paper.definitions import expand, spelled_out
from proofs_check.paper.groups import GROUPS
from tests.support import ROOT


@pytest.fixture(scope="module")
def store():
    return replay.read_store()


def test_every_lemma_is_replayed_with_nothing_installed():
    command = [sys.executable, "-S", "-m", "proofs_check", "--paper"]
    ran = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert ran.returncode == 0
    assert f"All {sum(len(group.statements) for group in GROUPS)} lemmas are proved" in ran.stdout


def test_the_store_holds_the_proofs_of_these_lemmas_and_no_others(store):
    assert list(store) == [(group.title, text) for group in GROUPS for text in group.statements]


def wrong_gamma(n):
    beta = constructions.beta(n)
    return (n * (beta - 1) / (beta * (n - 1))) ** n / 2


@pytest.mark.parametrize(
    ("formula", "mutant", "groups"),
    [
        ("gamma", wrong_gamma, prices.LOWER_BOUND),
        ("beta", lambda n: 1 + 2 / n, prices.LOWER_BOUND),
        ("subsidy_total", lambda n, second: n * second, prices.LOWER_BOUND[2:]),
        ("subsidy_total", lambda n, second: n * second, one_task.ROUNDS),
        ("subsidy_total", lambda n, second: n * second, prices.SHARP_BOUND),
        ("round_target", lambda gain, n: gain / n, one_task.ROUNDS),
        ("example_contract", lambda delta: (Fraction(3, 5), 4 * delta), one_task.EXAMPLE),
        ("gadget_unit", lambda q: 1 / (4 * (q + 1)), hardness.GADGET),
        ("sharp_price", lambda n: n**n / (n - 1), prices.SHARP_BOUND),
        ("two_agent_optimum", lambda: Fraction(1, 3), hardness.TWO_AGENTS),
        ("crowd_ef1_optimum", lambda n, t: Fraction(1, 4) + n * t, prices.CROWD),
    ],
)
def test_a_changed_construction_is_rejected(monkeypatch, store, formula, mutant, groups):
    monkeypatch.setattr(constructions, formula, mutant)
    with pytest.raises(Rejected, match="is not proved: line"):
        for group in groups:
            for statement in group.statements:
                replay.replay(group, statement, store)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"statements": ("V(n) > V(1)",)}, "unknown function 'V'"),
        ({"statements": ("W(n, 1) > 0",)}, r"W is defined as W\(i\)"),
        ({"statements": ("W > 0",)}, r"W is defined as W\(i\)"),
        ({"statements": ("W(n) > W(1)",)}, "no proof of it is stored"),
        ({"assume": "n >= 3 and n < 3"}, "does not meet its assumptions"),
        ({"assume": "3 < n < 4", "example": "n = 7/2"}, "does not meet its assumptions"),
        ({"assume": "n >= 1"}, "line"),
    ],
)
def test_a_faulty_lemma_is_rejected(store, change, words):
    group = replace(next(group for group in GROUPS if group.title == "The ratio"), **change)
    with pytest.raises(Rejected, match=words):
        replay.replay(group, group.statements[0], store)


@pytest.mark.parametrize("damage", [lambda data: data[:-100], lambda _: gzip.compress(b"[]\n")])
def test_a_damaged_store_is_rejected(monkeypatch, tmp_path, damage):
    (tmp_path / "proofs").write_bytes(damage(replay.STORE.read_bytes()))
    monkeypatch.setattr(replay, "STORE", tmp_path / "proofs")
    with pytest.raises(Rejected, match="cannot be read"):
        list(replay.replay_paper())


def test_proofs_written_afresh_are_accepted(monkeypatch, tmp_path):
    monkeypatch.setattr(replay, "STORE", tmp_path / "proofs")
    for module in (replay, reprove):
        monkeypatch.setattr(module, "GROUPS", hardness.TWO_AGENTS)
    assert reprove.reprove() == 10
    assert "All 10 lemmas are proved" in list(replay.replay_paper())[-1]


def test_each_flipped_inequality_of_proposition_4_5_is_refuted():
    flipped = [
        (group, statement[: sign.start()] + "<>"[sign[0] == "<"] + statement[sign.end() :])
        for group in prices.LOWER_BOUND
        for statement in group.statements
        for sign in re.finditer("[<>]", statement)
    ]
    assert len(flipped) == 20
    assert {decide(*group.written_out(text)).status for group, text in flipped} == {"refuted"}


def test_what_is_printed_is_what_is_proved():
    for group in GROUPS:
        for text in (group.assume, *group.statements):
            assert as_text(parse(text)) == text
        for equation in spelled_out(group.definitions).values():
            left, right = expand(parse(equation), group.definitions).operands
            assert left == right, equation
