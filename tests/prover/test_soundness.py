"""The proof search alone: no witness search and no sample point hides a wrong proof."""

from random import Random

import numpy as np
import pytest

from exactefs.prover.context.facts import Facts
from exactefs.prover.context.samples import COUNT
from exactefs.prover.core.derivations import combine, lines_of
from exactefs.prover.goals import tactics
from exactefs.prover.search import ProofSearch
from proofs_check.algebra.proofs import FORMAT, check_proof
from proofs_check.algebra.syntax import parse
from proofs_check.errors import Rejected
from tests.prover.random_statements import barely_false_statement, false_statement
from tests.prover.statements import FALSE, FALSE_IN_THE_LIMIT, rows


@pytest.fixture(autouse=True)
def no_samples(monkeypatch):
    """A goal that is false at a sample point would never reach the tactics."""
    monkeypatch.setattr(Facts, "points", np.zeros(COUNT, dtype=bool))


def is_proved(statement, assumptions, integers, seconds=0.1):
    """Whatever the search finds, the kernel must accept."""
    search = ProofSearch(parse(statement), list(map(parse, assumptions)), integers)
    if (found := search.run(seconds, thorough=True)) is None:
        return False
    header = {"format": FORMAT, "statement": statement, "assume": assumptions, "integer": integers}
    return bool(check_proof([header, *lines_of(found, search.chosen)]))


@pytest.mark.parametrize(
    ("statement", "assumptions", "integers"), [*rows(FALSE), *rows(FALSE_IN_THE_LIMIT)]
)
def test_no_rule_proves_a_known_falsehood(statement, assumptions, integers):
    assert not is_proved(statement, assumptions, integers)


def test_a_tactic_that_proves_any_inequality_is_caught(monkeypatch):
    def anything(case, goal):
        return combine(*goal.fact) if ">" in goal.fact.relation else None

    at = [tactic.name for tactic in tactics.TACTICS].index("false at a sample") + 1
    table = [*tactics.TACTICS[:at], tactics.Tactic("anything", anything, 0), *tactics.TACTICS[at:]]
    monkeypatch.setattr(tactics, "TACTICS", table)
    caught = 0
    for row in rows(FALSE):
        try:
            is_proved(*row)
        except Rejected:
            caught += 1
    assert caught >= 45  # most of the others are equations


@pytest.mark.parametrize("draw", [false_statement, barely_false_statement])
def test_random_false_statements_are_never_proved(draw):
    for seed in range(20):
        statement, assumptions, point = draw(Random(seed))
        assert not is_proved(statement, assumptions, ["n"]), (statement, assumptions, point)


def test_their_true_neighbours_are_proved_so_the_search_is_not_merely_too_short():
    drawn = [barely_false_statement(Random(seed)) for seed in range(20)]
    weakened = [(text.replace("> 0", ">= 0"), given) for text, given, _ in drawn if "> 0" in text]
    assert sum(is_proved(text, given, ["n"]) for text, given in weakened) > len(weakened) / 2


@pytest.mark.parametrize(
    ("statement", "assumptions"),
    [
        ("2^n <= 1", ["n == 0 or n >= 200"]),
        ("2^n >= n^2", ["n >= 2"]),
    ],
)
def test_induction_does_not_jump_a_gap_in_the_assumptions(statement, assumptions):
    assert not is_proved(statement, assumptions, ["n"], 0.5)
