"""Weights, the further notions, and conditions of one's own, by every exact method."""

import json
from fractions import Fraction as F
from random import Random

import pytest

from exactefs import Instance, read_instance, solve
from exactefs.model.fairness import NOTIONS, notions, to_fairness
from exactefs.paper import generate
from exactefs.solvers.driver import Run
from exactefs.solvers.envy import Views
from exactefs.solvers.problem import SolverProblem
from exactefs.solvers.tree.subproblems import root_subproblem
from exactefs.system.clock import Clock
from proofs_check import fairness as checker
from tests import oracle
from tests.conditions import random_condition, random_weights
from tests.support import DATA, EXAMPLES, checked

VARIANTS = json.loads((DATA / "variants.json").read_text())
METHODS = ({"method": "branch"}, {"method": "branch", "hints": False}, {"method": "enumerate"})


@pytest.fixture
def agree(tmp_path):
    """Assert that each method finds this optimum, or none, and that the checker accepts that."""

    def check(instance, expected, fairness, methods=METHODS, **options):
        for method in methods:
            path = tmp_path / "proof.jsonl"
            solution = solve(instance, fairness, certificate=path, **method, **options)
            status = "infeasible" if expected is None else "optimal"
            assert (solution.revenue, solution.status) == (expected, status), (fairness, method)
            assert checked(path).status == status
        return path.read_text()

    return check


@pytest.mark.parametrize("number", range(len(VARIANTS)))
def test_the_shared_variants_are_matched(number, agree):
    for options in map(dict, VARIANTS[number]["optima"]):
        revenue = options.pop("revenue")
        agree(Instance(**VARIANTS[number]["instance"]), revenue and F(revenue), **options)


def with_twins(random):
    """Two of three agents are identical, more often than not."""
    base = generate("tiered", agents=3, tasks=random.randint(1, 3), seed=random.randrange(999))
    agents = random.choice([(0, 1), (0, 1, 2), (0, 0, 2), (2, 0, 2), (0, 2, 2), (1,)])
    return Instance(base.reward, *([x[i] for i in agents] for x in (base.probability, base.cost)))


@pytest.mark.parametrize("seed", range(80))
def test_a_random_condition_agrees_with_z3(seed, agree):
    random = Random(seed)
    instance = with_twins(random)
    n = len(instance.agents)
    condition, options = random_condition(random, n), {}
    if random.random() < 0.5:
        options["weights"] = random_weights(random, n)
    if "s(" in condition and random.random() < 0.3:
        options["budget"] = F(random.randrange(4), 20)
    agree(instance, oracle.optimum(instance, condition, **options), condition, **options)


@pytest.mark.parametrize("fairness", [name for name in NOTIONS if name != "none"])
@pytest.mark.parametrize("seed", range(5))
def test_weights_and_fixed_owners_agree_with_z3(fairness, seed, agree):
    random = Random(f"{fairness} {seed}")
    instance = with_twins(random)
    n = len(instance.agents)
    options = {
        "weights": random_weights(random, n),
        "epsilon": F(1, 50) if "eps" in fairness else None,
    }
    fixed = {0: random.randrange(n)} if seed % 2 else {}
    expected = oracle.optimum(instance, fairness, fixed=fixed, **options)
    allocation = {instance.tasks[k]: instance.agents[j] for k, j in fixed.items()}
    agree(instance, expected, fairness, ({}, *METHODS), allocation=allocation or None, **options)


def test_a_shortcut_of_efs_is_not_taken_under_a_tolerance(agree):
    instance = generate("tiered", agents=4, tasks=1, seed=3)
    expected = oracle.optimum(instance, "eps-efs", "1/100")
    assert solve(instance, "eps-efs", epsilon="1/100").revenue == expected > solve(instance).revenue
    agree(instance, expected, "eps-efs", [{}], epsilon="1/100")


@pytest.mark.parametrize(("fairness", "weights"), [("ef", [1, 5, 2]), ("prop", None), ("eq", None)])
def test_the_quick_optimum_for_one_task_agrees_with_z3(fairness, weights):
    for seed in range(4):
        instance = generate("tiered", agents=3, tasks=1, seed=seed)
        problem = SolverProblem(instance, to_fairness(fairness, weights=weights))
        (owner,), (share,), _ = Run(problem, Clock(None)).optimum()
        earned = (1 - share) * instance.probability[owner][0] * instance.reward[0]
        assert earned == oracle.optimum(instance, fairness, weights=weights)


@pytest.mark.parametrize(
    ("fairness", "weights", "skips"),
    [
        ("props", None, True),
        ("efs", [3, 1, 1], True),
        ("efs", [1, 1, 2], False),
        ("view(i,i) >= view(i,j) and view(1,1) <= 1", None, True),
        ("view(i,i) >= view(i,j) and view(2,2) <= 1/100", None, False),
    ],
)
def test_twins_are_skipped_only_under_rows_that_treat_them_alike(fairness, weights, skips, agree):
    instance = Instance([1] * 3, [["1/10"] * 3, [1] * 3, [1] * 3], [[0] * 3, *[["1/2"] * 3] * 2])
    expected = oracle.optimum(instance, fairness, weights=weights)
    agree(instance, expected, fairness, METHODS[:2], weights=weights)
    problem = SolverProblem(instance, to_fairness(fairness, weights=weights))
    assert root_subproblem(problem, {}).twins == ({1, 2},) * skips


def test_subsidies_may_have_to_be_far_above_opt(agree):
    instance = Instance([1], [["1/2"]] * 3, [[0]] * 3)
    chain = "s(1) >= 1 and s(2) >= 1000*s(1) and s(3) >= 1000*s(2)"
    agree(instance, F(1, 2) - 1_001_001, chain)
    agree(instance, None, f"{chain} and s(3) <= 999999")
    agree(instance, None, chain, budget=1_001_000)


@pytest.mark.parametrize("fairness", ["props", "view(i,i) + s(i) >= 1/20 + view(i,j)/2 + s(j)/2"])
def test_the_least_subsidy_among_the_optima_agrees_with_z3(fairness):
    for seed in range(4):
        instance = generate("tiered", agents=3, tasks=2, seed=seed)
        found = solve(instance, fairness, least_subsidy=True)
        assert found.least_subsidy and found.revenue == oracle.optimum(instance, fairness)
        if found.total_subsidy:
            less = oracle.optimum(instance, fairness, budget=found.total_subsidy - F(1, 10**20))
            assert less is None or less < found.revenue


@pytest.mark.parametrize("fairness", ["efs", "props", "eqs", "ef1", "view(i,i) + s(i) >= w(i)/20"])
def test_hints_settle_an_ordinary_weighted_instance(fairness):
    instance = generate("tiered", agents=4, tasks=10, seed=1)
    run = Run(SolverProblem(instance, to_fairness(fairness, weights="1,2,3,4")), Clock(None))
    assert run.exact("branch").status == "optimal"
    assert not run.fallbacks


def test_the_cheapest_subsidies_are_the_heaviest_paths_under_efs():
    outcomes = set()
    for seed in range(30):
        random, instance = Random(seed), generate("tiered", agents=4, tasks=3, seed=seed)
        owners = [random.choice([0, 3, 3]) for _ in range(3)]
        views = Views(SolverProblem(instance, NOTIONS["efs"]), owners, [F(seed % 9, 8)] * 3)
        paths = views.least_subsidies()
        assert views.cheapest_subsidies(lambda: None) == (paths if type(paths) is list else None)
        outcomes.add(type(paths))
    assert len(outcomes) == 2


def test_a_floor_has_a_contract_before_any_search():
    instance = generate("tiered", agents=3, tasks=9, seed=1)
    problem = SolverProblem(instance, to_fairness("view(i,i) + s(i) >= 1/20"))
    first = Run(problem, Clock(None))._first_incumbent(plain=False)
    assert list(first.contract.subsidies) == [F(1, 20)] * 3


def test_the_reason_for_no_contract_names_the_rows():
    instance = Instance([1], [[1], [1]], [[0], [0]], agents=["Ann", "Bo"])
    assert solve(instance, "view(i,i) >= 2/3").reason == (
        "Whatever the owners and the shares, view(i, i) >= 2/3 fails for i = Ann "
        "or view(i, i) >= 2/3 fails for i = Bo."
    )


def test_a_new_notion_is_one_row_in_each_table(monkeypatch, agree):
    text = "2*(view(i, i) + s(i))/w(i) >= (view(i, j) + s(j))/w(j)"
    monkeypatch.setitem(NOTIONS, "half-efs", notions._notion("half-efs", text))
    monkeypatch.setitem(checker.NOTIONS, "half-efs", checker.Notion(text))
    instance = generate("tiered", agents=3, tasks=3, seed=2)
    expected = oracle.optimum(instance, text, weights=[1, 2, 3])
    assert '"fairness": "half-efs"' in agree(instance, expected, "half-efs", weights="1,2,3")


def test_a_saved_file_of_version_3_opens():
    first, status, _ = checked(DATA / "formats" / "certificate-3.jsonl")
    assert (status, first.version, first.problem.weights) == ("optimal", 3, (1, 2, 3))
    instance = read_instance(EXAMPLES / "team.csv")
    assert first.revenue == oracle.optimum(instance, first.problem.fairness, weights=[1, 2, 3])
