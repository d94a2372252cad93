import re

import pytest

from exactefs.lean.texts import TESTED_VERSION, fixed_text, price_of_fairness
from tests.lean.running import Output
from tests.support import ROOT

PROOFS = ["Sums", "Rows", "Rule", "Price"]


def test_lean_proves_the_upper_bound_for_every_size(lean):
    text = price_of_fairness()
    assert "revenue I C ≥ OPT I / ∑ (i : Fin n), (n : Rat) ^ i.val" in text
    assert lean(text).proves("sharp_bound", "paper_bound")


@pytest.mark.parametrize("axiom", ["sorryAx", "Lean.ofReduceBool", "ours"])
def test_any_other_axiom_is_noticed(axiom):
    assert Output(0, ["'optimal' depends on axioms: [propext]"]).proves("optimal")
    assert not Output(0, [f"'optimal' depends on axioms: [propext, {axiom}]"]).proves("optimal")


@pytest.mark.parametrize("part", PROOFS)
def test_what_a_reader_skips_cannot_change_what_is_read(part):
    text = fixed_text(part)
    words = "sorry|native_decide|axiom|notation|macro|syntax|elab|infix|prefix|unsafe|set_option"
    assert (
        re.findall(rf"\b(?:{words}|export|import|attribute)\b|def _root_|#(?!print)[a-z]", text)
        == []
    )
    assert all("Decidable" in line for line in re.findall(r"\binstance .*", text))
    assert text.count("namespace") == text.count("\nend Proof\n") == 1


def test_the_model_fits_on_one_screen():
    lines = fixed_text("Model").splitlines()
    assert len(lines) <= 45 and max(map(len, lines)) <= 100


def test_the_manual_shows_the_model_and_the_version_that_ci_installs():
    assert fixed_text("Model") in (manual := (ROOT / "docs/lean.md").read_text(encoding="utf-8"))
    assert f"lean4={TESTED_VERSION}" in manual
    assert f"lean_version={TESTED_VERSION}\n" in (ROOT / ".ci/run").read_text(encoding="utf-8")
