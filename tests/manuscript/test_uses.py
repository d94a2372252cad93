"""An earlier claim lends its conclusion, and never its assumptions."""

import json
from dataclasses import replace

import pytest

from exactefs import audit
from exactefs.manuscript import steps
from proofs_check.manuscript.folder import check_folder
from proofs_check.manuscript.steps import Claimed, consequences, follows


def claimed(statement, *assume, integer=()):
    return Claimed(statement, assume, integer)


@pytest.mark.parametrize(
    ("lemma", "claim", "said"),
    [
        (claimed("x^3 > 0", "x > 0"), claimed("x > -1", "x > 0"), ["x^3 > 0"]),
        (
            claimed("x^3 > 0", "x > 0"),
            claimed("x > 0"),
            ["x > 0 implies x^3 > 0", "forall(x > 0 implies x^3 > 0, x)"],
        ),
        (
            claimed("x^3 > y", "x > 1", "y < 0"),
            claimed("z > 0", "y < 0"),
            ["forall(x > 1 implies x^3 > y, x)"],
        ),
        (
            claimed("n^2 >= n", integer=("n",)),
            claimed("n > 0", integer=("n",)),
            ["n^2 >= n", "forall(integer(n) implies n^2 >= n, n)"],
        ),
        (
            claimed("n >= 1", "n > 0", integer=("n",)),
            claimed("n > 1/2", "n > 0"),
            ["integer(n) implies n >= 1"],
        ),
        (claimed("x > 0", "1/x > 0"), claimed("x != 0"), []),
        (claimed("x > 0", "log(x) > 0"), claimed("x > 0"), []),
        (claimed("x >= 0", "x^(1/2) >= 0"), claimed("x >= 0"), []),
        (claimed("x != 0", "x^(-2) >= 0"), claimed("x != 0"), []),
        (claimed("1 > 0", "x/0 > 0"), claimed("x > 0"), []),
    ],
)
def test_what_a_lemma_says_under_another_claim_s_assumptions(lemma, claim, said):
    assert consequences(lemma, claim) == said


def test_a_proof_may_assume_no_more_than_the_claim_and_its_lemmas():
    claim, lemma = claimed("y > 0", "x > 0"), claimed("x^3 > 0", "x > 0")
    assert follows(claim, claimed("y > 0", "x > 0", "x^3 > 0"), [lemma])
    assert not follows(claim, claimed("y > 0", "x > 0", "x^3 > 0"), [])
    assert not follows(claim, claimed("y > 0", "x > 0", integer=("x",)), [lemma])
    assert not follows(claim, claimed("y > 1", "x > 0"), [lemma])


@pytest.fixture
def with_lemma(tmp_path, monkeypatch):
    """Audit a lemma and a claim that uses it, with a prover that gives up on the claim alone."""

    def giving_up(statement, **options):
        proof = honest(statement, **options)
        return replace(proof, status="unknown") if "y" in statement else proof

    def run(lemma, claim):
        text = f"[[claim]]\nname = 'Lemma'\n{lemma}\n[[claim]]\nuses = 'Lemma'\n{claim}"
        (tmp_path / "claims.toml").write_text(text)
        return audit(tmp_path / "claims.toml", out=tmp_path / "out").claims[1]

    honest = steps.prove
    monkeypatch.setattr(steps, "prove", giving_up)
    return run


def test_a_claim_is_proved_from_an_earlier_one_and_rejected_without_it(with_lemma, tmp_path):
    claim = with_lemma(
        "prove = 'x^3 > 0'\nassume = 'x > 0'", "prove = 'x^3 + y^2 > 0'\nassume = 'x > 1'"
    )
    assert (claim.status, check_folder(tmp_path / "out").code) == ("holds", 0)
    header, _, second = (tmp_path / "out" / "claims.jsonl").read_text().splitlines()
    assert json.loads(second)["proofs"][0]["uses"] == ["proofs/001.jsonl.gz"]
    (tmp_path / "out" / "claims.jsonl").write_text(f"{header.replace('2}', '1}')}\n{second}\n")
    assert "uses no earlier proof" in check_folder(tmp_path / "out").headline


@pytest.mark.parametrize(
    "lemma",
    [
        "prove = 'x^3 > 0'",
        "prove = 'x^3 > 0'\nassume = 'x > 0'",
        "prove = 'x > 0'\nassume = '1/x > 0'",
    ],
    ids=["false", "conditional", "partial"],
)
def test_no_false_claim_follows_from_a_lemma(with_lemma, lemma):
    assert with_lemma(lemma, "prove = 'x^6 + y^2 > 0'").status == "unknown"
