import random

import pytest

from exactefs.notation.formulas import read_formula
from proofs_check.algebra.syntax import ExpressionError, parse
from proofs_check.algebra.syntax_text import as_text
from proofs_check.released.formulas import parse_released
from tests.notation.typesetting import (
    NAMES,
    Typesetter,
    random_formula,
    random_term,
    source_of,
    tokens_of,
)

STRAYS = [
    *(r"\foo", r"\pm", r"\sin", r"\mathbb", r"\vec", r"\approx", r"\bmod", r"\verb|x|", r"\fi"),
    *(r"\left", r"\right", r"\end{x}", r"\begin{cases}", r"\mid", r"\|", r"\\", r"\quad", r"\]"),
    *(r"\text{ if }", r"\dots", r"\iffalse", *'#@?"`{}$&;:~°§‰€'),
]


def samples(seed, count):
    rng = random.Random(seed)
    for _ in range(count):
        tree = random_formula(rng)
        yield rng, tree, tokens_of(rng, tree)


def reading(text):
    try:
        return read_formula(text, NAMES)
    except ExpressionError:
        return None


@pytest.mark.parametrize("seed", range(3))
def test_every_way_to_set_a_formula_reads_as_the_same_tree(seed):
    for rng, tree, tokens in samples(seed, 100):
        text = source_of(rng, tokens)
        assert as_text(read_formula(text, NAMES)) == as_text(tree), text
        assert parse(as_text(tree)) == tree


@pytest.mark.parametrize("seed", range(3))
def test_a_stray_token_is_refused_or_changes_nothing(seed):
    refused = 0
    for rng, tree, tokens in samples(seed, 100):
        for stray in rng.sample(STRAYS, 4):
            at = rng.randrange(len(tokens) + 1)
            text = " ".join([*tokens[:at], stray, *tokens[at:]])
            text = text.replace("{ opt }", "{opt}").replace(" ₁", "₁")
            found = reading(text)
            assert found in (None, tree), text
            refused += found is None
    assert 250 < refused < 400


def test_what_the_released_reader_still_accepts_it_reads_rightly():
    rng, accepted = random.Random(7), 0
    for _ in range(2000):
        tree = parse(random_term(rng, 2))
        text = source_of(rng, Typesetter(rng).term(tree).split(), ["", "", "", " "])
        try:
            found = as_text(parse_released(text + r"\,", NAMES))
        except ExpressionError:
            continue
        accepted += 1
        assert found.replace("α", "alpha").replace("₁", "_1") == as_text(tree), text
    assert accepted > 200
