"""One corpus, replayed through every exact method."""

import pytest

from exactefs import solve
from tests.support import CASES, case, checked, epsilon_for

WAYS = {
    "auto": {},
    "enumerate": {"method": "enumerate"},
    "branch": {"method": "branch"},
    "no-hints": {"method": "branch", "hints": False},
}


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("name", CASES)
def test_every_known_optimum_is_matched_and_certified(name, way, tmp_path):
    for fairness, optimum in CASES[name].items():
        path = tmp_path / "proof.jsonl"
        solution = solve(
            case(name), fairness, epsilon=epsilon_for(fairness), certificate=path, **WAYS[way]
        )
        assert (solution.status, solution.revenue, solution.bound) == ("optimal", optimum, optimum)
        proved = checked(path)
        assert (proved.status, proved.header.revenue) == ("optimal", optimum)
        assert proved.header.problem.fairness == fairness
