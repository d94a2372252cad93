"""Envy up to one task. The optima in up-to-one/ come from HiGHS, to a millionth."""

import json
from fractions import Fraction as F

import pytest
from hypothesis import given, settings

from exactefs import Instance, read_instance, solve
from exactefs.paper.families import random_instance
from exactefs.solvers.bounds import exact
from exactefs.solvers.floats import hints as hint_rules
from exactefs.strategies import instances
from tests.checkers.forgery import genuine, verdict
from tests.support import DATA, case, certified, symmetric_instances

OPTIMA = json.loads((DATA / "up-to-one" / "expected.json").read_text())
BOTH = pytest.mark.parametrize("fairness", ["ef1", "efx"])


@BOTH
@pytest.mark.parametrize("name", OPTIMA)
def test_a_small_tree_proves_the_known_optimum(name, fairness):
    solution, proved = certified(read_instance(DATA / "up-to-one" / f"{name}.json"), fairness)
    assert abs(solution.revenue - OPTIMA[name][fairness]) < 1e-6
    assert proved.status == "optimal"
    assert solution.nodes < 300  # without capped rows, tiered-4x10 takes 19,196 under ef1


@BOTH
def test_capped_rows_also_serve_without_hints(fairness):
    instance = read_instance(DATA / "up-to-one" / "tiered-3x12.json")
    solution, proved = certified(instance, fairness, hints=False)
    assert abs(solution.revenue - OPTIMA["tiered-3x12"][fairness]) < 1e-6
    assert (proved.status, proved.header.version) == ("optimal", 2)
    assert solution.nodes < 50


@BOTH
@settings(max_examples=15)
@given(instances(min_agents=2, max_tasks=4) | symmetric_instances(max_tasks=4))
def test_the_revised_simplex_agrees_with_enumeration(fairness, instance):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(exact, "SMALL", 0)
        solution, proved = certified(instance, fairness, hints=False)
    assert proved.status == "optimal"
    assert solution.revenue == solve(instance, fairness, method="enumerate").revenue


@BOTH
@pytest.mark.parametrize("hints", [True, False])
@pytest.mark.parametrize("money", [F(1, 10**30), F(10**30)])
def test_a_task_on_another_scale_than_the_caps_changes_no_answer(fairness, hints, money):
    base = random_instance("tiered", 3, 4, seed=1)
    rewards, *costs = ([row[0] * money, *row[1:]] for row in (base.reward, *base.cost))
    instance = Instance(rewards, base.probability, costs)
    solution, proved = certified(instance, fairness, method="branch", hints=hints)
    assert proved.status == "optimal"
    assert solution.revenue == solve(instance, fairness, method="enumerate").revenue


def test_steps_on_the_size_of_a_bundle_keep_a_tree_with_many_tasks_small():
    first, *nodes = lines = genuine(random_instance("tiered", 3, 30, seed=2), "efx")
    assert {"bundle", "quotas"} <= {key for node in nodes for key in node}
    assert len(nodes) < 2000  # with owners alone, the search takes over 7,000 nodes
    assert (first["format"][-1], verdict(lines)) == ("2", "optimal")


def test_steps_on_the_size_of_a_bundle_change_no_optimum(monkeypatch):
    monkeypatch.setattr(hint_rules, "TASKS_FOR_BUNDLES", 0)
    divided = 0
    for seed in range(12):
        instance = random_instance("tiered", 2, 6, seed=seed)
        first, *nodes = lines = genuine(instance, "efx", method="branch")
        assert F(first["revenue"]) == solve(instance, "efx", method="enumerate").revenue
        assert verdict(lines) == "optimal"
        divided += any("bundle" in node for node in nodes)
    assert divided


@BOTH
def test_version_1_is_written_wherever_it_is_enough(fairness):
    assert genuine(case("example-delta-0.001"), fairness)[0]["format"].endswith("/1")
    assert genuine(case("tiered-2x4-1"), fairness, method="enumerate")[0]["format"].endswith("/1")
