"""The best legal play proves the optimum, and nothing below it."""

from collections import Counter

import pytest

from tests.checkers.adversary import SETTINGS, false_proof, game, true_proof
from tests.checkers.adversary_faults import FAULTS, beaten_at
from tests.checkers.forgery import verdict

COMMON_MOVES = {"branch", "twins", "copies"}
MORE_MOVES = {
    "ef1": {"mu", "capped", "leave", "split"},
    "efx": {"mu", "capped", "ladder", "bundle", "quotas"},
    "none": set(),
}


@pytest.mark.parametrize("setting", SETTINGS)
def test_a_tree_closes_at_the_optimum_and_never_below(setting):
    moves = Counter()
    for seed in range(25):
        played = game(setting, seed)
        assert false_proof(played, 2, moves) is None
        assert true_proof(played, moves) is not None, played
    assert set(moves) == COMMON_MOVES | MORE_MOVES.get(setting.removeprefix("weighted-"), {"mu"})


@pytest.mark.parametrize("name", FAULTS)
def test_the_adversary_beats_an_unsound_rule(name):
    first = FAULTS[name].seed
    beaten = beaten_at(name, range(first, first + 1000))
    assert beaten is not None
    assert verdict(beaten[1]).startswith("rejected: node")
