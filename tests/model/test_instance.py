import pickle
from dataclasses import FrozenInstanceError
from fractions import Fraction as F

import numpy as np
import pandas as pd
import pytest

from exactefs import Contract, InexactFloatWarning, InputError, Instance, LimitError, solve

P, C = [[0.1, 0.2], [0.9, 1]], [[0, 0.05], [0.5, 0.25]]
AGENTS, TASKS = ["Ann", "Bo"], ["x", "y"]
NAMED = Instance([1, 2], P, C, AGENTS, TASKS)


def test_numbers_become_fractions_and_names_have_defaults():
    instance = Instance([1, 2], P, C)
    assert instance.probability == ((F(1, 10), F(1, 5)), (F(9, 10), F(1)))
    assert (instance.agents, instance.tasks) == (("a1", "a2"), ("t1", "t2"))


@pytest.mark.parametrize("dtype", [float, np.float32, object])
def test_arrays_and_unlabelled_frames_are_read_by_position(dtype):
    arrays = np.array([1, 2]), np.array(P, dtype), np.array(C, dtype)
    assert Instance(*arrays, AGENTS, TASKS) == NAMED
    frames = pd.Series(arrays[0]), pd.DataFrame(arrays[1]), pd.DataFrame(arrays[2])
    assert Instance(*frames, AGENTS, TASKS) == NAMED


def test_frames_and_dicts_are_joined_by_name():
    probability, cost = pd.DataFrame(P, AGENTS, TASKS), pd.DataFrame(C, AGENTS, TASKS)
    assert Instance(pd.Series({"x": 1, "y": 2}), probability, cost.iloc[::-1, ::-1]) == NAMED
    backwards = {"Bo": {"y": 0.25, "x": 0.5}, "Ann": {"y": 0.05, "x": 0}}
    assert Instance({"x": 1, "y": 2}, probability.to_dict("index"), backwards) == NAMED


def test_a_list_of_rewards_follows_the_order_of_the_named_tasks():
    assert Instance([1, 2], pd.DataFrame(P, AGENTS, TASKS), C) == NAMED


def test_long_floats_give_one_warning_that_names_the_first_cell():
    with pytest.warns(InexactFloatWarning, match="probability of 'a1', task 't2'") as caught:
        Instance([1, 1], [[0.5, 1 / 3]], [[1 / 7, 0]])
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"probability": [[1, 85], [1, 1]]}, "of 'Ann', task 'y': 85 is above 1. .* write 85%"),
        ({"cost": [[0, 0], [-1, 0]]}, "cost of 'Bo', task 'x': -1 is negative"),
        ({"cost": [[0, 0], [0]]}, "cost of 'Bo': found 1 entry, expected 2"),
        ({"cost": np.array([[0, np.nan], [0, 0]])}, "task 'y': 'nan' is not a number"),
        ({"cost": {"Ann": [0, 0], "Bob": [0, 0]}}, "unknown agent 'Bob'. Did you mean 'Bo'"),
        ({"cost": {"Ann": [0, 0]}}, "nothing is given for agent 'Bo'"),
        ({"agents": ["Ann", "Ann"]}, "'Ann' appears twice"),
        ({"tasks": "xy"}, "list of names"),
        ({"reward": 1}, "reward: expected a list"),
        ({"reward": [], "tasks": None}, "at least one task"),
    ],
)
def test_bad_data_is_refused_with_its_place(change, words):
    given = {"reward": [1, 2], "probability": P, "cost": C, "agents": AGENTS, "tasks": TASKS}
    with pytest.raises(InputError, match=words):
        Instance(**given | change)


@pytest.mark.parametrize(
    ("n", "m", "words"), [(201, 1, "agents"), (1, 10_001, "tasks"), (21, 10_000, "pairs")]
)
def test_an_instance_past_a_limit_is_refused(n, m, words):
    with pytest.raises(LimitError, match=words):
        Instance([1] * m, [[1] * m] * n, [[0] * m] * n)


def test_results_are_frozen_and_pickle_and_print_at_any_length():
    solution = solve(Instance([F(10**6000 + 1, 10**6000)], [[1]], [[0]]))
    assert pickle.loads(pickle.dumps(solution)) == solution
    assert hash(solution.contract) == hash(Contract({"t1": "a1"}, {"t1": 0}, {"a1": 0}))
    assert "0" * 5999 + "1" in repr(solution)
    with pytest.raises(FrozenInstanceError):
        solution.revenue = 1
    with pytest.raises(TypeError):
        solution.contract.shares["t1"] = 1
