from fractions import Fraction

import pytest

from exactefs.prover.oracles import weights
from tests.algebra.values import Writer


@pytest.mark.parametrize(("length", "suggested"), [(5, False), (60, True)])
def test_a_chain_of_bounds_cancels_and_highs_is_asked_only_about_a_long_one(
    monkeypatch, length, suggested
):
    asked, ask = [], weights._suggested
    monkeypatch.setattr(weights, "_suggested", lambda *given: asked.append(1) or ask(*given))
    fact = Writer().fact
    chain = [fact(f"(x{k} - x{k + 1})/{k + 1} >= 0") for k in range(length)]
    found = weights.cancelling_weights([*chain, fact(f"x{length} > x0"), fact("x0 + y > 0")])
    assert found == {k: Fraction(k + 1) for k in range(length)} | {length: 1}
    assert bool(asked) == suggested


def test_only_an_equation_takes_a_negative_weight_and_one_column_must_be_strict():
    def found(*texts):
        return weights.cancelling_weights(list(map(Writer().fact, texts)))

    assert found("x > 0", "2*x == 0") == {0: 1, 1: Fraction(-1, 2)}
    assert found("x > 0", "2*x >= 0") is None
    assert found("x >= 0", "x <= 0") is None
