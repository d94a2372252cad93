from fractions import Fraction as F

import pytest
from hypothesis import given, settings, strategies as st

from exactefs.lp import simplex
from exactefs.lp.simplex import Infeasible, LinearProgram, Optimal, Unbounded, maximise


def program(objective, rows, limits, equalities=0):
    columns = [{i: row[j] for i, row in enumerate(rows)} for j in range(len(objective))]
    return LinearProgram(objective, columns, limits, equalities)


def activity(lp, point):
    return [
        sum(lp.columns[j].get(i, 0) * x for j, x in point.items()) for i in range(len(lp.limits))
    ]


def assert_within(lp, point, limits):
    assert all(x >= 0 for x in point.values())
    for i, (used, limit) in enumerate(zip(activity(lp, point), limits, strict=True)):
        assert used == limit if i < lp.equalities else used <= limit


def assert_witnessed(lp, result):
    """Each outcome carries its own proof, by duality."""
    if isinstance(result, Unbounded):
        assert_within(lp, result.point, lp.limits)
        # The best direction whose entries sum to at most 1.
        zeros = [0] * len(lp.limits)
        columns = [{**column, len(zeros): 1} for column in lp.columns]
        direction = maximise(lp._replace(columns=columns, limits=[*zeros, 1])).point
        assert_within(lp, direction, zeros)
        assert sum(lp.objective[j] * x for j, x in direction.items()) > 0
        return
    y = result.duals if isinstance(result, Optimal) else result.weights
    assert all(weight >= 0 for weight in y[lp.equalities :])
    prices = [sum(y[i] * x for i, x in column.items()) for column in lp.columns]
    right = sum(weight * limit for weight, limit in zip(y, lp.limits, strict=True))
    if isinstance(result, Infeasible):
        assert all(price >= 0 for price in prices)
        assert right < 0
    else:
        assert_within(lp, result.point, lp.limits)
        assert all(price >= cost for price, cost in zip(prices, lp.objective, strict=True))
        assert right == result.value == sum(lp.objective[j] * x for j, x in result.point.items())


BEALE = program(
    [F(3, 4), -150, F(1, 50), -6],
    [[F(1, 4), -60, F(-1, 25), 9], [F(1, 2), -90, F(-1, 50), 3], [0, 0, 1, 0]],
    [0, 0, 1],
)


def pivot_budget(count):
    left = iter(range(count))
    return lambda: next(left)


def test_beales_program_ends_at_its_optimum():
    result = maximise(BEALE, poll=pivot_budget(100))
    assert (result.value, result.point) == (F(1, 20), {0: F(1, 25), 2: 1})
    assert_witnessed(BEALE, result)


CHVATAL = program(
    [10, -57, -9, -24],
    [[F(1, 2), F(-11, 2), F(-5, 2), 9], [F(1, 2), F(-3, 2), F(-1, 2), 1], [1, 0, 0, 0]],
    [0, 0, 1],
)


@pytest.mark.parametrize(("lp", "value"), [(BEALE, F(1, 20)), (CHVATAL, 1)])
def test_it_is_blands_rule_that_ends_the_cycle(lp, value, monkeypatch):
    assert maximise(lp, poll=pivot_budget(100)).value == value
    monkeypatch.setattr(simplex, "STALLS_BEFORE_BLAND", 10**9)
    with pytest.raises(StopIteration):
        maximise(lp, poll=pivot_budget(1000))


def test_a_degenerate_vertex_is_solved():
    lp = program([1, 1], [[1, 0], [0, 1], [1, 1], [2, 1], [1, 2]], [1, 1, 2, 3, 3])
    assert maximise(lp).point == {0: 1, 1: 1}


def test_contradictory_rows_give_a_witness():
    lp = program([1, 1], [[1, 1], [-1, -1]], [1, -1 - F(1, 10**40)])
    assert isinstance(maximise(lp), Infeasible)
    assert_witnessed(lp, maximise(lp))


def test_an_unbounded_program_gives_a_ray():
    lp = program([1, 1], [[1, -1], [-1, 0]], [1, -2])
    assert isinstance(maximise(lp), Unbounded)
    assert_witnessed(lp, maximise(lp))


def test_an_optimal_basis_needs_only_the_pivots_that_install_it():
    assert maximise(BEALE, maximise(BEALE).basis, pivot_budget(2)).value == F(1, 20)


@st.composite
def programs(draw):
    number = st.sampled_from([0, 0, 1, 1, -1, 2, -2, F(1, 3), F(-5, 2)])
    width, height = draw(st.integers(0, 5)), draw(st.integers(0, 5))

    def vector(length):
        return [draw(number) for _ in range(length)]

    rows = [vector(width) for _ in range(height)]
    return program(vector(width), rows, vector(height), draw(st.integers(0, height)))


@settings(max_examples=600)
@given(programs(), st.lists(st.integers(-1, 11), max_size=7))
def test_every_outcome_is_witnessed_from_any_basis(lp, basis):
    assert_witnessed(lp, maximise(lp, basis))
