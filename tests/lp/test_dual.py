from fractions import Fraction as F
from itertools import accumulate, pairwise

import pytest
from hypothesis import given, settings, strategies as st

from exactefs.lp import dual
from exactefs.lp.dual import DualTableau
from exactefs.lp.simplex import LinearProgram, Optimal, maximise

FAR_BELOW = F(-(10**9))


@pytest.mark.parametrize("patience", [0, dual.PIVOTS_BEFORE_BLAND])
@settings(max_examples=100)
@given(st.lists(st.integers(2, 4), min_size=1, max_size=3), st.randoms(use_true_random=False))
def test_rows_and_bans_lead_to_the_optimum_of_the_primal_method(patience, sizes, random):
    edges = [0, *accumulate(sizes)]
    mixtures = [{x: random.randint(1, 3) for x in range(a, b)} for a, b in pairwise(edges)]
    variables = range(edges[-1] + 1)
    objective = [random.randint(-3, 3) for _ in variables[:-1]] + [-1]
    tableau, rows, limits, banned = DualTableau(objective, mixtures), [], [], set()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(dual, "PIVOTS_BEFORE_BLAND", patience)
        for _ in range(4):
            banned |= set(random.sample(variables, random.randrange(2)))
            tableau = tableau.without(banned)
            rows.append({x: random.randint(-2, 2) for x in variables})
            limits.append(random.randint(0, 1))
            tableau.add_row(rows[-1], limits[-1])
            ray = tableau.descend(FAR_BELOW, lambda: None)
            kept = [x for x in variables if x not in banned]
            columns = [{at: row.get(x, 0) for at, row in enumerate(mixtures + rows)} for x in kept]
            right = [1] * len(sizes) + limits
            expected = maximise(
                LinearProgram([objective[x] for x in kept], columns, right, len(sizes))
            )
            assert (ray is None) == isinstance(expected, Optimal)
            if ray is not None:
                break
            earned = sum(objective[x] * value for x, value in tableau.point().items() if x in kept)
            assert tableau.value() == F(earned, tableau.per) == expected.value


def test_the_descent_ends_at_the_floor_and_leaves_the_original_alone():
    first = DualTableau([3, 2, 1], [{0: 1, 1: 1, 2: 1}])
    second = first.without([])
    second.add_row({0: 1}, 0)
    second.add_row({1: 1}, 0)
    second.descend(F(2), lambda: None)
    assert (first.value(), second.value()) == (3, 2)
