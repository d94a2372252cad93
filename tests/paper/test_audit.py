import json
import pickle
import re
from collections import Counter
from dataclasses import replace
from fractions import Fraction

import pytest
from typer.testing import CliRunner

from exactefs import InputError, constructions, paper
from exactefs.cli.app import build_app
from exactefs.documents.forms import as_json
from exactefs.paper.auditing import evidence, instance_checks as checks, lemmas, plans as results
from exactefs.report.describe import describe
from exactefs.report.layout.terminal import as_text
from exactefs.report.paper import finding_blocks
from proofs_check.algebra.syntax import parse
from proofs_check.algebra.syntax_text import as_text as formula_text

DOCUMENTED = {
    "efs-program": "corrected",
    "prop-2.2": "certified",
    "prop-3.1": "proved",
    "example-3.2": "corrected",
    "thm-4.1": "proved",
    "lemma-4.2": "corrected",
    "prop-4.3": "proved",
    "lemma-4.4": "corrected",
    "prop-4.5": "proved",
    "prop-5.1": "certified",
    "thm-5.2": "proved",
    "prop-5.3": "corrected",
    "sharp-bound": "proved",
    "two-agents": "proved",
    "crowd": "proved",
    "ef1-two-agents": "proved",
    "efx-unbounded": "proved",
    "approximation": "proved",
}


@pytest.fixture(scope="module")
def audit():
    return paper.audit()


def test_every_printed_step_parses_back_to_itself(audit):
    waiting = [step for finding in audit for _, proof in finding.proofs for step in proof.steps]
    seen = {}
    while waiting:
        if id(step := waiting.pop()) not in seen:
            seen[id(step)] = step.formula
            waiting += step.because
    formulas = set(seen.values()) - {""}
    assert len(formulas) > 100
    assert [text for text in formulas if formula_text(parse(text)) != text] == []


def test_proposition_4_5_is_short_to_read_and_its_steps_hardly_repeat(audit):
    (finding,) = (finding for finding in audit if finding.id == "prop-4.5")
    brief, full = (as_text(finding_blocks(finding, steps=steps)) for steps in (False, True))
    assert "- W(i) = p(i) - c(i)\n" in brief and "(1 + 1/n)^n <= exp(1)" in brief
    assert len(brief.splitlines()) < 110
    steps = re.findall(r"^\d+ +(.+)", full, re.MULTILINE)
    assert max(Counter(steps).values()) <= 3  # a fact may follow in a few different ways


def test_every_result_comes_out_as_documented_and_says_what_is_left_as_prose(audit):
    assert audit.passed
    listed = json.loads(json.dumps(as_json(audit)))
    assert {entry["id"]: entry["status"] for entry in listed} == DOCUMENTED
    for finding in audit:
        assert finding.unchecked or finding.id in ("efs-program", "efx-unbounded")
        assert all(proof.status == "proved" and proof.steps for _, proof in finding.proofs)
        assert bool(finding.corrections) == (finding.status == "corrected")
        assert finding.proofs or finding.status != "proved"
    text = " ".join(as_text(describe(audit)).split())
    assert "thm-5.2 algebra proved symbolically 17 lemmas; the logic is prose" in text
    assert "opt holds for every instance with 2 to 4 agents and any number of tasks" in text
    assert "the optimum is 13/50, but a share of 25/2 earns 77/200" in text
    assert pickle.loads(pickle.dumps(audit)) == audit


@pytest.mark.parametrize(
    "change", [{"lemmas": ()}, {"lemmas": (), "symbolic": False, "on_instances": None}]
)
def test_a_result_with_nothing_to_prove_is_not_proved(monkeypatch, change):
    monkeypatch.setitem(results.RESULTS, "crowd", replace(results.RESULTS["crowd"], **change))
    assert paper.audit("crowd").findings[0].status == "failed"


def test_a_step_that_fails_fails_the_command(monkeypatch, tmp_path):
    (wrong := tmp_path / "claims.toml").write_text(
        lemmas.CLAIMS.read_text().replace("== 0", "== 1")
    )
    monkeypatch.setattr(lemmas, "CLAIMS", wrong)
    ran = CliRunner().invoke(build_app(["paper"]), ["paper", "prop-2.2"])
    assert ran.exit_code == 1
    assert "prop-2.2: FAILED" in ran.stdout


@pytest.mark.parametrize("claim", ["prop-5.1", "prop-5.3", "lemma-4.4"])
def test_a_solver_that_misreports_fails_the_audit(monkeypatch, claim):
    def misreporting(*arguments, **options):
        solution = honest(*arguments, **options)
        return replace(solution, revenue=solution.revenue + Fraction(1, 10**30))

    honest = evidence.solve
    monkeypatch.setattr(evidence, "solve", misreporting)
    audit = paper.audit(claim)
    assert not audit.passed
    assert audit.findings[0].status == "failed"


def test_a_wrong_closed_form_fails_on_instances(monkeypatch):
    monkeypatch.setattr(constructions, "lower_bound_price", lambda n: n ** (n - 1))
    with pytest.raises(evidence.Failed, match="price is as stated"):
        checks.lower_bound_price()


@pytest.mark.parametrize(
    ("formula", "mutant", "check"),
    [
        ("sharp_optimum", lambda n, t: t**n / constructions.sharp_price(n), checks.sharp_price),
        (
            "example_optima",
            lambda delta: (Fraction(1, 5) - 5 * delta, 9 * delta),
            checks.unbounded_gain,
        ),
        ("crowd_ef1_optimum", lambda n, t: Fraction(1, 4) + n * t, checks.crowd),
        ("two_agent_optimum", lambda: Fraction(1, 3), checks.two_agents),
    ],
)
def test_a_wrong_optimum_fails_on_its_family(monkeypatch, formula, mutant, check):
    monkeypatch.setattr(constructions, formula, mutant)
    with pytest.raises(evidence.Failed, match="Expected that"):
        check()


def test_a_result_is_found_as_the_paper_cites_it():
    assert [found.id for found in paper.audit("2.2", "Proposition 2.2", "PROP-2.2")] == ["prop-2.2"]
    with pytest.raises(InputError, match=r"Did you mean 'lemma-4\.\d'"):
        paper.audit("lemma 4.5")
