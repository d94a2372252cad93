import json
import shutil
import subprocess
import sys

import pytest

from exactefs import InputError, audit, read_instance, solve
from proofs_check.manuscript.folder import check_folder
from tests.support import DATA, EXAMPLES, run


@pytest.fixture
def audited(tmp_path):
    """Audit these claims, beside the example files."""
    shutil.copytree(EXAMPLES, tmp_path, dirs_exist_ok=True)

    def run_audit(*claims, top="", **options):
        text = "\n[[claim]]\n".join([top, *claims])
        (tmp_path / "own.toml").write_text(text, encoding="utf-8")
        return audit(tmp_path / "own.toml", **options)

    return run_audit


@pytest.fixture(scope="module")
def artifact(tmp_path_factory):
    out = tmp_path_factory.mktemp("audit") / "artifact"
    assert all(claim.certified for claim in audit(EXAMPLES / "claims.toml", out=out))
    return out


def statuses(result):
    return [claim.status for claim in result]


def test_the_artifact_checks_itself_with_nothing_installed(artifact):
    command = [sys.executable, "-S", "-E", "-m", "proofs_check", "."]
    ran = subprocess.run(command, cwd=artifact, capture_output=True, text=True)
    assert (ran.returncode, ran.stdout.splitlines()[0]) == (0, "Accepted: all 6 claims are proved.")
    assert "So optimum >= 1/5 - 5*delta." in ran.stdout
    assert run("check", artifact).returncode == 0


def test_a_saved_artifact_is_accepted():
    assert check_folder(DATA / "formats" / "audit-1").code == 0


def test_any_proof_that_is_missing_or_swapped_is_rejected(artifact, tmp_path):
    copy = shutil.copytree(
        artifact, tmp_path / "copy", ignore=shutil.ignore_patterns("proofs_check")
    )
    proofs = sorted((copy / "proofs").iterdir())
    for proof, other in zip(proofs, [*proofs[1:], proofs[0]], strict=True):
        own = proof.read_bytes()
        proof.write_bytes(other.read_bytes())
        assert "proves something else" in check_folder(copy).headline
        proof.unlink()
        assert "is missing" in check_folder(copy).headline
        proof.write_bytes(own)
    assert check_folder(copy).code == 0


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("optimum == 9*delta", "optimum == 10*delta", "not as claimed"),
        ("optimum == 9*delta", "optimum < 9*delta", "not as claimed"),
        (
            "optimum == 9*delta",
            "optimum == 9*delta*(20*delta - 1)/(20*delta - 1)",
            "not as claimed",
        ),
        ("optimum == 9*delta", "delta == 9*delta", "compares no optimum"),
        ("optimum >= 1/5 - 5*delta", "optimum >= 1/4", "not as claimed"),
        ('"false": "(2*efx >= opt)"', '"false": "2*efx < opt"', "does not break"),
        ('"false": "(2*efx >= opt)"', '"false": "2*ef >= opt"', "has no proof"),
        ('"quantity": "efx"', '"quantity": "ef1"', "another optimum"),
        ('"n >= 3"', '"n >= 2"', "proves something else"),
        ('"claims": 6', '"claims": 7', "cut off"),
        ('"proofs/001', '"../proofs/001', "misnamed"),
    ],
)
def test_a_list_that_claims_more_is_rejected(artifact, tmp_path, old, new, words):
    copy = shutil.copytree(
        artifact, tmp_path / "copy", ignore=shutil.ignore_patterns("proofs_check")
    )
    text = (copy / "claims.jsonl").read_text()
    assert old in text
    (copy / "claims.jsonl").write_text(text.replace(old, new))
    code, headline, _ = check_folder(copy)
    assert (code, words in headline) == (1, True), headline


def test_a_claim_that_is_bad_slow_or_false_does_not_lose_the_others(audited, tmp_path):
    result = audited(
        r"prove = '\int_0^1 x dx = 1/2'",
        "verify = '66'\ninstance = 'team.csv'\ntime-limit = 0",
        "verify = '1'\ninstance = 'absent.json'",
        "prove = 'x^2 >= x'",
        "prove = 'x^2 + 1 > x'",
        out=tmp_path / "out",
    )
    assert statuses(result) == ["unknown", "unknown", "unknown", "fails", "holds"]
    assert (result.status, [claim.line for claim in result]) == ("fails", [2, 4, 8, 11, 13])
    code, headline, words = check_folder(tmp_path / "out")
    assert (code, headline) == (3, "Accepted, but 4 of the 5 claims have no certificate.")
    assert words.count("It has no certificate.") == 4


def test_after_a_stop_the_claims_that_are_left_are_unknown(audited):
    seen = []
    result = audited(*["prove = '1 < 2'"] * 3, progress=seen.append, stop=lambda: len(seen) > 1)
    assert statuses(result) == ["holds", "unknown", "unknown"]


@pytest.mark.parametrize(
    ("claim", "words"),
    [
        ("prove = '1 < 2'\nasume = 'x > 0'", "line 2: unknown key 'asume'. Did you mean 'assume'"),
        ("prove = '1 < 2'\nfairness = 'ef'", "fairness does not apply"),
        ("prove = 'efs >= ef'\nagents = 2\nassume = 'opt > 0'", "assume does not apply"),
        ("prove = '1 < 2'\nrefute = 'efs > 0'", "exactly one of"),
        ("prove = []", "is empty"),
        ("verify = '1'", "needs an instance"),
        ("label = 'eq'", "needs the manuscript"),
        ("prove = '1 < 2'\nuses = ['Later']", "not the name of an earlier step"),
        (r'prove = "\beta^2 >= 0"', "lost a backslash"),
        (r'prove = "\gamma^2 >= 0"', "single quotes"),
    ],
)
def test_a_file_that_is_not_understood_is_refused_whole(audited, claim, words):
    with pytest.raises(InputError, match=words):
        audited(claim)


@pytest.mark.parametrize(
    ("keys", "status"),
    [
        ("verify = '237/980'", "holds"),
        ("verify = '39/200'", "fails"),
        ("verify = 'example-3.2-claim.json'", "fails"),
        ("verify = '>= 39/200'", "holds"),
        ("verify = '> 237/980'", "fails"),
        ("verify = 0.009\nfairness = 'ef'", "holds"),
        ("refute = 'efs <= 20*ef'", "holds"),
        ("refute = 'efs <= 30*ef'", "fails"),
        ("refute = 'efs <= 20*ef'\nwhere = 'opt > 1'", "fails"),
    ],
)
def test_claims_about_example_3_2(audited, keys, status):
    (claim,) = audited(f"instance = 'example-3.2.json'\n{keys}")
    assert (claim.status, claim.certified) == (status, status == "holds"), claim


def test_a_counterexample_in_a_quantity_with_no_proof_holds_without_a_certificate(audited):
    (claim,) = audited("instance = 'example-3.2.json'\nrefute = 'subsidy == 0'")
    assert (claim.status, claim.certified) == ("holds", False)


def test_an_example_must_meet_the_assumptions(audited):
    claims = (
        f"prove = 'n > 2'\nassume = 'n >= 3'\ninteger = 'n'\nexample = 'n = {n}'"
        for n in ("3", "2", "7/2")
    )
    assert statuses(audited(*claims)) == ["holds", "unknown", "unknown"]


def test_a_part_has_definitions_of_its_own(tmp_path):
    parts = (f"[[part]]\ndefine = 'a = {a}'\n[[part.claim]]\nprove = 'a == 1'\n" for a in (1, 2))
    (tmp_path / "parts.toml").write_text("".join(parts))
    assert statuses(audit(tmp_path / "parts.toml")) == ["holds", "fails"]


def test_a_folder_with_other_files_is_not_written_into(audited, tmp_path):
    with pytest.raises(InputError, match="holds other files"):
        audited("prove = '1 < 2'", out=tmp_path)
    audited("prove = ['1 < 2', '2 < 3']", out=tmp_path / "out")
    audited("prove = '1 < 2'", out=tmp_path / "out")
    assert len(list((tmp_path / "out" / "proofs").iterdir())) == 1


def test_the_command_prints_a_list_and_a_table_for_latex(tmp_path):
    (tmp_path / "c.toml").write_text("[[claim]]\nname = '50% & $x_1$'\nprove = 'x^2 >= x'")
    ran = run("audit", tmp_path / "c.toml", "--json")
    assert (ran.returncode, json.loads(ran.stdout)[0]["status"]) == (1, "fails")
    assert r"50\% \& \$x\_1\$" in run("audit", tmp_path / "c.toml", "--latex").stdout


def test_a_proof_of_less_than_an_optimum_proves_no_claim(tmp_path):
    (tmp_path / "proofs").mkdir()
    solve(
        read_instance(EXAMPLES / "team.csv"), time_limit=0, certificate=tmp_path / "proofs/1.jsonl"
    )
    header = json.loads((tmp_path / "proofs/1.jsonl").read_text().splitlines()[0])
    for claim, code in (
        ({}, 1),
        ({"optimum": "optimum == 65"}, 1),
        ({"optimum": "optimum >= 65"}, 0),
    ):
        proofs = [{"file": "proofs/1.jsonl", "header": header, **claim}]
        lines = [{"format": "exactefs-audit/1", "claims": 1}, {"name": "A", "proofs": proofs}]
        (tmp_path / "claims.jsonl").write_text("\n".join(map(json.dumps, lines)))
        assert check_folder(tmp_path).code == code
