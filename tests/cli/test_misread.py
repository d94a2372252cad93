import pytest

from tests.misread import CASES, FOLDER, is_acceptable


@pytest.mark.parametrize("case", CASES, ids=lambda case: " ".join(case["run"])[:60])
def test_it_is_read_as_meant_or_refused(cli, monkeypatch, case):
    monkeypatch.chdir(FOLDER)
    outcome = cli(*case["run"])
    assert is_acceptable(case, *outcome), outcome


def test_another_reading_is_not_acceptable():
    case = {"accept": [{"exit": 0, "json": {"agents": ["Ann"]}, "never_says": ["Cy"]}]}
    assert is_acceptable(case, 0, '{"agents": ["Ann"]}', "")
    assert not is_acceptable(case, 0, '{"agents": ["Ann", "Bo"]}', "")
    assert not is_acceptable(case, 0, '{"agents": ["Ann"]}', "Cy")
    assert not is_acceptable(case, 1, '{"agents": ["Ann"]}', "")
