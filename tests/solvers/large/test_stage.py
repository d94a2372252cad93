"""The first stage, on instances that call for it, and on small ones whose optimum is known."""

import json
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction as F
from itertools import count

import pytest

from exactefs import Instance, solve
from exactefs.model.fairness import to_fairness
from exactefs.paper.families import random_instance
from exactefs.solvers import driver
from exactefs.solvers.bounds import guided
from exactefs.solvers.large import stage
from exactefs.solvers.problem import SolverProblem
from exactefs.system.clock import Clock
from exactefs.system.workers import open_executor
from tests.support import DATA, checked

LARGE = random_instance("tiered", 20, 100, seed=1)
VARIANTS = json.loads((DATA / "variants.json").read_text())


@pytest.fixture
def certified(tmp_path):
    def run(instance, fairness="efs", stop=None, gap=None, workers=None, fixed=None, **amounts):
        notion = to_fairness(fairness, agents=instance.agents, **amounts)
        run = driver.Run(SolverProblem(instance, notion), Clock(None, stop), fixed or {})
        run.certificate, run.gap, run.workers = tmp_path / "proof.jsonl", gap, workers
        solution = run.exact("branch")
        proved = checked(run.certificate)
        assert (proved.status, proved.header.revenue) == (solution.status, solution.revenue)
        assert solution.bound in (None, proved.header.bound)
        return solution, run.fallbacks

    return run


@pytest.fixture
def at_any_size(monkeypatch):
    monkeypatch.setattr(driver, "SLOW_ROOT", 0)
    monkeypatch.setattr(driver, "MANY_AGENTS", 1)
    monkeypatch.setattr(stage, "PATIENCE", 1)
    monkeypatch.setattr(stage, "PASSES", [(0.02, 2, 0)])
    monkeypatch.setattr(stage, "LATER_PASSES", [(0.2, 6)])


def after(polls):
    calls = count()
    return lambda: next(calls) >= polls


@pytest.mark.parametrize(
    ("fairness", "amounts"),
    [
        ("efs", {}),
        ("ef", {}),
        ("efs", {"budget": "1/2"}),
        ("efs", {"weights": [2, 3] * 10}),
        ("eps-ef", {"epsilon": "1/20"}),
        ("props", {}),
        ("view(i,i) + s(i) >= 1/2", {}),
        # No rounded contract meets these, so their rows are solved exactly.
        ("view(i,i) + s(i) == 1/3", {}),
        ("view(1,1) >= 1/7 and 3*view(1,1) == view(20,20)", {}),
    ],
)
def test_a_gap_is_proved_with_no_node(fairness, amounts, certified):
    solution, fallbacks = certified(LARGE, fairness, after(10_000), F(8, 100), **amounts)
    assert (solution.status, solution.nodes, fallbacks) == ("feasible", 0, {})
    assert solution.gap == 1 - solution.revenue / solution.bound <= F(8, 100)
    assert solution.bound < solution.opt


def test_agents_who_need_only_a_sliver_of_a_task_get_whole_ones(certified):
    solution, _ = certified(LARGE, "view(i,i) == 1/30", after(10_000), F(8, 100))
    assert solution.nodes == 0 and len(set(solution.contract.allocation.values())) == 20


@pytest.mark.parametrize("fairness", ["ef1", "efx"])
def test_envy_up_to_one_task_gets_an_envy_free_contract_and_not_its_bound(fairness, certified):
    envy_free, _ = certified(LARGE, "ef", gap=F(8, 100))
    solution, _ = certified(LARGE, fairness, gap=1 - envy_free.revenue / envy_free.opt)
    assert (solution.revenue, solution.nodes) == (envy_free.revenue, 0)
    assert solution.bound == solution.opt


@pytest.mark.parametrize("fairness", ["none", "eq"])
def test_where_fairness_is_free_the_optimum_needs_no_search(fairness, certified):
    solution, _ = certified(LARGE, fairness, after(50))
    assert (solution.status, solution.revenue, solution.nodes) == ("optimal", solution.opt, 0)


def test_a_later_stop_never_gives_less(certified):
    solutions = [certified(LARGE, stop=after(polls))[0] for polls in (0, 150, 400, 700, 1500)]
    revenues, bounds = [x.revenue for x in solutions], [x.bound for x in solutions]
    assert revenues == sorted(revenues) and bounds == sorted(bounds, reverse=True)
    assert len(set(revenues)) >= 3 and len(set(bounds)) >= 4


def test_fixed_owners_stay(certified):
    fixed = {task: task % 20 for task in range(0, 100, 7)}
    solution, _ = certified(LARGE, fixed=fixed, gap=F(1, 10), stop=after(10_000))
    assert solution.gap <= F(1, 10) and solution.nodes == 0
    assert all(solution.contract.allocation[f"t{k + 1}"] == f"a{j + 1}" for k, j in fixed.items())


@pytest.mark.usefixtures("at_any_size")
@pytest.mark.parametrize("fairness", ["none", "efs"])
def test_a_fixed_owner_who_would_never_work_leaves_no_contract(fairness, certified):
    instance = Instance([1, 1], [[1, 1], [1, 0]], [[0, 0], [0, 1]])
    assert certified(instance, fairness, fixed={1: 1})[0].status == "infeasible"


@pytest.mark.parametrize("scale", [F(10) ** 400, F(10) ** -400])
def test_the_unit_of_money_does_not_matter(scale, certified):
    rewards, costs = [r * scale for r in LARGE.reward], [[c * scale for c in x] for x in LARGE.cost]
    scaled, _ = certified(Instance(rewards, LARGE.probability, costs), gap=F(8, 100))
    assert scaled.revenue == certified(LARGE, gap=F(8, 100))[0].revenue * scale


@pytest.mark.usefixtures("at_any_size")
def test_weights_that_no_float_holds_leave_it_to_the_tree(certified):
    instance, weights = random_instance("tiered", 2, 2, seed=1), [1, F(10) ** -400]
    solution, fallbacks = certified(instance, weights=weights)
    assert fallbacks["OverflowError"] >= 1
    assert solution.revenue == solve(instance, weights=weights, method="enumerate").revenue


@pytest.mark.usefixtures("at_any_size")
@pytest.mark.parametrize("entry", VARIANTS[3::36])
def test_the_tree_goes_on_to_the_known_optimum(entry, certified):
    for known in entry["optima"]:
        question = {key: value for key, value in known.items() if key != "revenue"}
        solution, _ = certified(Instance(**entry["instance"]), **question)
        assert solution.revenue == (known["revenue"] and F(known["revenue"]))


@pytest.mark.usefixtures("at_any_size")
def test_the_first_program_starts_with_the_rows_that_have_multipliers(certified, monkeypatch):
    sizes, start_from = [], guided.HintSource.start_from

    def watched(source, multipliers, allowed):
        start_from(source, multipliers, allowed)
        sizes.append((set(source.rows) == set(multipliers.weights), len(source.pairs)))

    monkeypatch.setattr(guided.HintSource, "start_from", watched)
    solution, fallbacks = certified(random_instance("uniform", 8, 20, seed=1))
    assert (solution.status, fallbacks) == ("optimal", {})
    assert sizes[0][0] and sizes[0][1] >= 20


@pytest.mark.usefixtures("at_any_size")
def test_past_the_largest_grid_none_is_built(certified, monkeypatch):
    instance = random_instance("tiered", 3, 5, seed=1)
    optimum = solve(instance, method="enumerate").revenue
    monkeypatch.setattr(driver, "LARGEST_GRID", 3 * 3 * 5 - 1)
    monkeypatch.setattr(guided, "Grid", None)
    assert certified(instance)[0].revenue == optimum


@pytest.mark.parametrize("threads", [0, 2])
def test_a_tree_stops_at_the_gap(threads, certified, monkeypatch):
    instance = random_instance("tiered", 6, 20, seed=1)
    whole, _ = certified(instance)
    monkeypatch.setattr(driver, "SECONDS_ALONE", 0)
    monkeypatch.setattr("exactefs.solvers.tree.workers.JOB_SECONDS", 0)
    with (
        ThreadPoolExecutor(2) as pool,
        open_executor(1, None, pool if threads else None) as workers,
    ):
        solution, _ = certified(instance, gap=F(1, 100), workers=workers)
    assert solution.status == "feasible" and 0 < solution.gap <= F(1, 100)
    assert solution.revenue <= whole.revenue <= solution.bound
    assert solution.nodes < whole.nodes
