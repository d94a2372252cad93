import json
import pickle
import re
from dataclasses import replace
from fractions import Fraction

import pytest
from typer.testing import CliRunner

from exactefs import InputError, paper
from exactefs.cli.app import build_app
from exactefs.paper.auditing import evidence
from exactefs.paper.auditing import instance_checks as checks
from exactefs.paper.auditing import plans as results
from exactefs.report import paper as views
from exactefs.report.describe import as_json, describe
from exactefs.report.terminal import as_text
from proofs_check.paper import constructions
from proofs_check.symbolic import hardness, one_task, prices, tactics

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
}


def test_every_result_comes_out_as_documented_and_says_what_is_left_as_prose():
    audit = paper.audit()
    assert audit.passed
    listed = json.loads(json.dumps(as_json(audit)))
    assert {entry["id"]: entry["status"] for entry in listed} == DOCUMENTED
    for finding in audit:
        assert finding.unchecked or finding.id == "efs-program"
        assert all(proof.status == "proved" and proof.steps for _, proof in finding.proofs)
        assert bool(finding.corrections) == (finding.status == "corrected")
        assert finding.proofs or finding.status != "proved"
    text = " ".join(as_text(describe(audit)).split())
    assert f"thm-5.2 {views.STATUS['proved']} algebra proved; the logic is prose" in text
    assert "the optimum is 13/50, but a share of 25/2 earns 77/200" in text
    assert pickle.loads(pickle.dumps(audit)) == audit


def first_failure(groups):
    answers = (group.decide(statement) for group in groups for statement in group.statements)
    return next((answer for answer in answers if answer.status != "proved"), None)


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
    ],
)
def test_a_changed_formula_makes_a_step_fail(monkeypatch, formula, mutant, groups):
    monkeypatch.setattr(constructions, formula, mutant)
    monkeypatch.setattr(tactics, "WORK", 400_000)  # give up sooner on proving what is false
    assert first_failure(groups).status == "refuted"


def test_one_definition_serves_the_proof_and_the_instance(monkeypatch):
    before = paper.lower_bound(3)
    monkeypatch.setattr(constructions, "gamma", wrong_gamma)
    assert paper.lower_bound(3) != before


def test_each_flipped_inequality_of_proposition_4_5_is_refuted():
    flipped = [
        (group, statement[: sign.start()] + "<>"[sign[0] == "<"] + statement[sign.end() :])
        for group in prices.LOWER_BOUND
        for statement in group.statements
        for sign in re.finditer("[<>]", statement)
    ]
    assert len(flipped) == 20
    assert [text for group, text in flipped if group.decide(text).status != "refuted"] == []


def test_a_step_that_fails_fails_the_command(monkeypatch):
    plan = results.RESULTS["prop-2.2"]
    wrong = replace(plan.lemmas[0], statements=("gain(v, c, 1) >= 0",))
    monkeypatch.setitem(results.RESULTS, "prop-2.2", replace(plan, lemmas=(wrong,)))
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


def test_an_unknown_id_gets_the_nearest():
    with pytest.raises(InputError, match=r"Did you mean 'prop-4\.5'"):
        paper.audit("prop4.5")
