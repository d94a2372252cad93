import re
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction

import pytest

from exactefs import constructions, prove
from exactefs.files.manuscript.claims_file import read_claims_file
from exactefs.language.claims.reading import read_step
from exactefs.paper import reprove
from exactefs.paper.auditing import lemmas
from proofs_check.algebra.evaluation import evaluate
from proofs_check.algebra.syntax import parse
from proofs_check.errors import Rejected
from proofs_check.manuscript import paper
from proofs_check.manuscript.folder import read_claims
from tests.support import ROOT

ENTRIES = read_claims_file(lemmas.CLAIMS).entries


def of_part(part):
    return [entry for entry in ENTRIES if entry.part == part]


def changed(entry, **keys):
    return replace(entry, keys={**entry.keys, **keys})


def test_every_lemma_is_replayed_with_nothing_installed():
    command = [sys.executable, "-S", "-m", "proofs_check", "--paper"]
    ran = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert ran.returncode == 0
    assert f"All {sum(len(entry.keys['prove']) for entry in ENTRIES)} lemmas are" in ran.stdout


def test_the_store_holds_the_proofs_of_these_lemmas_and_no_others():
    with paper.stored() as folder:
        listed = [(x["name"], len(x["proofs"]), "example" in x) for x in read_claims(folder)]
    assert listed == [(x.name, len(x.keys["prove"]), "example" in x.keys) for x in ENTRIES]


N, I, T, A = map(Fraction, ("5", "2", "1/7", "3/4"))  # noqa: E741
VALUES = {"n": N, "i": I, "t": T, "a": A, "delta": T, "q": N, "B": N, "v": A, "c": T, "G": I}
STRONG, WEAK = constructions.crowd_lines(T)


@pytest.mark.parametrize(
    ("part", "formula", "built"),
    [
        ("example", "U1(a)", constructions.gain(constructions.example_lines(T)[0], A)),
        ("example", "U2(a)", constructions.gain(constructions.example_lines(T)[1], A)),
        ("example", "share + 2*subsidy", sum(constructions.example_contract(T)) + 5 * T),
        (
            "rounds",
            "share(v, c, G)",
            (T + constructions.round_target(I, N)) / A,
        ),
        ("lower-bound", "U(i, a)", constructions.gain(constructions.lower_bound_line(N, I), A)),
        ("lower-bound", "price", constructions.lower_bound_price(N)),
        ("gadget", "item(a)", constructions.gadget_item_line(N, A, N)[0]),
        ("gadget", "efficient(a)", constructions.gain(constructions.gadget_special_lines(N)[0], A)),
        ("gadget", "ordinary(a)", constructions.gain(constructions.gadget_special_lines(N)[1], A)),
        ("sharp-bound", "supremum", constructions.sharp_price(N)),
        ("sharp-family", "U(i, a)", constructions.gain(constructions.sharp_line(N, I, T), A)),
        ("sharp-family", "optimum", constructions.sharp_optimum(N, T)),
        ("sharp-family", "largest_t", constructions.sharp_largest_t(N)),
        ("two-agents", "strong(a)", constructions.gain(constructions.two_agent_lines()[0], A)),
        ("two-agents", "weak(a)", constructions.gain(constructions.two_agent_lines()[1], A)),
        ("two-agents", "optimum", constructions.two_agent_optimum()),
        ("crowd", "strong(a)", constructions.gain(STRONG, A)),
        ("crowd", "weak(a)", constructions.gain(WEAK, A)),
        ("crowd", "ef1", constructions.crowd_ef1_optimum(N, T)),
    ],
)
def test_the_lemmas_are_about_the_instances_that_are_generated(part, formula, built):
    reading = read_step(f"{formula} >= 0", [], [], of_part(part)[0].keys["define"])
    written_out = parse(reading.statement).operands[0]
    assert evaluate(written_out, lambda node, _: VALUES[node.name]) == built


@pytest.mark.parametrize(
    ("part", "old", "new"),
    [
        ("lower-bound", "rho^(n - 1)/2", "rho^n/2"),
        ("lower-bound", "beta = 1 + 1/n", "beta = 1 + 2/n"),
        ("rounds", "(n - 1)*s", "n*s"),
        ("example", "5*delta", "4*delta"),
        ("gadget", "q + 2", "q + 1"),
        ("two-agents", "5/16", "1/3"),
    ],
)
def test_a_changed_definition_is_rejected(part, old, new):
    entries = (
        changed(x, define=[line.replace(old, new) for line in x.keys["define"]])
        for x in of_part(part)
    )
    reasons = (proof.reason or "" for entry in entries for proof in lemmas.replayed(entry).proofs)
    assert any("proves something else" in reason for reason in reasons)


@pytest.mark.parametrize(
    ("title", "change", "words"),
    [
        ("The ratio", {"prove": ["W(n) > W(1)"]}, "proves something else"),
        ("The ratio", {"assume": ["n >= 1"]}, "proves something else"),
        ("The ratio", {"assume": ["n >= 3", "n < 3"]}, "does not meet the assumptions"),
        ("The ratio", {"prove": ["1 > 0", "W(1) > 0"]}, "no proof of it is stored"),
        (of_part("sizes")[0].name, {"prove": ["2*efs >= opt"]}, "it has changed"),
    ],
)
def test_a_changed_lemma_is_rejected(title, change, words):
    entry = changed(next(entry for entry in ENTRIES if entry.name == title), **change)
    assert words in lemmas.replayed(entry).proofs[-1].reason


def test_a_damaged_store_is_rejected(monkeypatch, tmp_path):
    (tmp_path / "proofs").write_bytes(paper.STORE.read_bytes()[:-100])
    monkeypatch.setattr(paper, "STORE", tmp_path / "proofs")
    with pytest.raises(Rejected, match="cannot be read"):
        list(paper.replay_paper())


def test_proofs_written_afresh_are_accepted(monkeypatch, tmp_path):
    (tmp_path / "claims.toml").write_text("[[claim]]\nprove = ['x^2 >= 0', '1 < 2']")
    monkeypatch.setattr(paper, "STORE", tmp_path / "proofs")
    monkeypatch.setattr(lemmas, "CLAIMS", tmp_path / "claims.toml")
    assert reprove.reprove() == 2
    assert "All 2 lemmas are proved" in list(paper.replay_paper())[-1]


def test_each_flipped_inequality_of_proposition_4_5_is_refuted():
    flipped = [
        (entry, statement[: sign.start()] + "<>"[sign[0] == "<"] + statement[sign.end() :])
        for entry in of_part("lower-bound")
        for statement in entry.keys["prove"]
        for sign in re.finditer("[<>]", statement)
    ]
    assert len(flipped) == 20
    proofs = (prove(text, assume=x.assumptions, define=x.keys["define"]) for x, text in flipped)
    assert {proof.status for proof in proofs} == {"refuted"}
