"""Labelled inputs are joined by label, and every number that enters is a plain one."""

from fractions import Fraction as F

import flint
import numpy as np
import pandas as pd
import pytest

from exactefs import Claim, Contract, InputError, Instance, solve, verify

P = pd.DataFrame([[0.1, 0.2], [0.9, 1]])
C = pd.DataFrame([[0, 0.05], [0.5, 0.25]])
R = pd.Series([1, 2])
PLAIN = Instance(R.to_numpy(), P.to_numpy(), C.to_numpy())
BACKWARDS = slice(None, None, -1)


def test_sorting_the_costs_leaves_the_optimum():
    # The second agent alone has welfare 1/2, and at its wage 4/9 the first gains nothing.
    probability, cost = pd.DataFrame({"job": [0.1, 0.9]}), pd.DataFrame({"job": [0.05, 0.4]})
    instance = Instance([1], probability, cost.sort_values("job", ascending=False))
    assert solve(instance).revenue == F(1, 2)


@pytest.mark.parametrize(
    "given",
    [
        (R, P, C.iloc[BACKWARDS]),
        (R, P.iloc[BACKWARDS], C),
        (R, P, C.iloc[:, BACKWARDS]),
        (R.iloc[BACKWARDS], P, C),
        ([1, 2], P.iloc[BACKWARDS, BACKWARDS], C),
        ({1: 2, 0: 1}, P, C),
        (R, P, [C.iloc[0], C.iloc[1, BACKWARDS]]),
    ],
)
def test_integer_labels_are_joined_on_both_axes(given):
    assert Instance(*given) == PLAIN
    assert Instance(*given, ["Ann", "Bo"], ["x", "y"]).cost == PLAIN.cost


def test_given_names_that_are_labels_pick_by_label():
    assert Instance(R, P, C, [1, 0], [1, 0]).cost == ((F(1, 4), F(1, 2)), (F(1, 20), 0))


@pytest.mark.parametrize("labels", [[1, 2], [7, 5]])
def test_integer_labels_that_do_not_match_are_refused(labels):
    with pytest.raises(InputError, match=r"agents are labelled .* cannot be joined"):
        Instance(R, P, C.set_axis(labels))


def test_a_list_beside_labels_in_two_orders_says_which_it_follows():
    probability, cost = (frame.set_axis(["x", "y"], axis=1) for frame in (P, C))
    with pytest.warns(UserWarning, match="read in the order 'x', 'y'") as caught:
        assert Instance([1, 2], probability, cost.iloc[:, BACKWARDS]).cost == PLAIN.cost
    assert caught[0].filename == __file__


@pytest.mark.parametrize("names", [None, [0, 1]])
def test_series_keyed_from_zero_make_a_contract(names):
    instance = Instance([1, 1], [[1, 0], [0, 1]], [[0.5, 1], [1, 0.25]], names, names)
    contract = Contract(pd.Series([0, 1]), pd.Series([0.5, 0.25]), pd.Series([0, 0]))
    assert contract.shares == {"0": F(1, 2), "1": F(1, 4)}
    result = verify(instance, contract)
    assert (result.verdict, result.revenue) == ("optimal", F(5, 4))


def test_a_number_that_may_count_from_one_is_not_taken_for_a_default_name():
    with pytest.raises(InputError, match="unknown agent '1'"):
        verify(PLAIN, Contract({"t1": 1, "t2": 1}, {"t1": 1, "t2": 1}))


@pytest.mark.parametrize(
    "number",
    [F(np.int64(853), 1000), F(853, np.int32(1000)), flint.fmpq(853, 1000), flint.fmpz(1)],
    ids=repr,
)
def test_every_number_is_plain_once_it_has_entered(number):
    instance = Instance([10**30], [[number]], [[number]])
    contract = Contract({"t": "a"}, {"t": number})
    for entered in (instance.cost[0][0], contract.shares["t"], Claim(number).revenue):
        assert type(entered.numerator) is type(entered.denominator) is int
    assert solve(instance).revenue == F(str(number)) * (10**30 - 1)


def test_some_agents_and_tasks_can_be_selected_by_name():
    assert PLAIN.select(agents=["a2"]) == Instance([1, 2], [[0.9, 1]], [[0.5, 0.25]], ["a2"])
    assert PLAIN.select(tasks=["t2", "t1"]).probability == ((F(1, 5), F(1, 10)), (1, F(9, 10)))


@pytest.mark.parametrize(
    ("chosen", "words"),
    [
        ({"agents": ["a3"]}, "unknown agent 'a3'"),
        ({"agents": []}, "at least one agent"),
        ({"tasks": ["t1", "t1"]}, "appears twice"),
        ({"tasks": "t1"}, "a list of names"),
    ],
)
def test_a_bad_selection_is_refused(chosen, words):
    with pytest.raises(InputError, match=words):
        PLAIN.select(**chosen)
