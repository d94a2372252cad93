"""Each method on a truth that needs it, and on a false neighbour. The kernel replays each proof."""

from fractions import Fraction
from pathlib import Path
from random import Random

import pytest

from exactefs.prover.core.derivations import lines_of
from exactefs.prover.search import ProofSearch
from proofs_check.algebra.proofs import FORMAT, Replay, check_proof
from proofs_check.algebra.syntax import free_names, parse
from tests.algebra.values import fact_holds, holds, random_function


def rows(name):
    _, *lines = Path(__file__).with_name(name).read_text().splitlines()
    return [[cell.strip() for cell in line.split("|")] for line in lines]


TRUE, FALSE = rows("truths.txt"), rows("falsehoods.txt")


def found_proof(statement, assumptions, seconds):
    assume = [text.strip() for text in assumptions.split(";") if text]
    trees = [parse(text) for text in (statement, *assume)]
    integer = [name for name in "ijmn" if name in free_names(*trees)]
    if (found := ProofSearch(trees[0], trees[1:], integer).run(seconds, thorough=True)) is None:
        return None
    header = {"format": FORMAT, "statement": statement, "assume": assume, "integer": integer}
    check_proof(lines := [header, *lines_of(found)])
    return lines


@pytest.mark.parametrize(("note", "statement", "assumptions"), TRUE)
def test_a_truth_is_proved_by_its_method(note, statement, assumptions):
    lines = found_proof(statement, assumptions, 30)
    assert lines
    assert any(note in line.get("note", "") for line in lines)


@pytest.mark.parametrize(("statement", "assumptions"), FALSE)
def test_a_false_neighbour_is_not_proved(statement, assumptions):
    assert not found_proof(statement, assumptions, 0.4)


@pytest.mark.parametrize("row", [6, 15, 22, 24, 27])
def test_every_step_holds_for_random_sequences_that_meet_the_assumptions(row):
    """With its fixed variables at their values, and all its others at random ones."""
    header, *body, _ = found_proof(*TRUE[row][1:], 30)
    replay, met = Replay(header), 0
    for at, line in enumerate(body, 2):
        replay.read(at, line)
    names = {at: atom.name for at, atom in enumerate(replay.algebra.atoms) if not atom.function}
    numbers = [Fraction(x) for x in ("0", "1", "1", "2", "2", "3", "1/2")]
    for seed in range(40):
        random = Random(seed)
        point = {name: random_function((seed, name), [*numbers, Fraction(-1)]) for name in "ab"}
        point |= {name: random.choice(numbers[:-1]) for name in names.values()}
        if met < 4 and all(holds(parse(text), point) for text in header["assume"]):
            met += 1
            for step in replay.sequents.values():
                free = (name for at, name in names.items() if at not in step.fixed)
                there = point | {name: random.choice(numbers) for name in free}
                supposed = all(fact_holds(fact, there) for fact in step.hypotheses)
                assert not supposed or fact_holds(step.conclusion, there)
    assert met == 4
