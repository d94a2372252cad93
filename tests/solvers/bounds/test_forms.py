"""Each form that the rows take says what the notion's own rows say, and what the checker's do."""

import json
from fractions import Fraction as F
from random import Random

import numpy as np
import pytest

from exactefs import Instance
from exactefs.model.fairness import NOTIONS, to_fairness
from exactefs.paper import generate
from exactefs.solvers.bounds.capped import CappedRow, bundle_rows, row_size
from exactefs.solvers.bounds.fixed_point import FINE_BITS, Grid
from exactefs.solvers.bounds.multipliers import Prices
from exactefs.solvers.envy import Views
from exactefs.solvers.floats.matrix import RowMatrix
from exactefs.solvers.problem import SolverProblem
from exactefs.solvers.tree.nodes import node_line
from exactefs.solvers.tree.subproblems import root_subproblem
from proofs_check.certificate import Rule
from proofs_check.contract import IndexedContract, breaches
from proofs_check.reader import Header, read_node
from tests.conditions import random_condition, random_weights

KINDS = [*(name for name in NOTIONS if name != "none"), "condition"]
SEEDS = range(12)


def drawn(kind, seed):
    """A problem whose agents differ in scale, and whose rates may be far from 1."""
    random = Random(f"{kind} {seed}")
    n, m = random.randint(2, 4), random.randint(1, 4)
    given = generate("tiered", agents=n, tasks=m, seed=seed)
    shrink = [F(1, random.choice([1, 1, 1000])) for _ in range(n)]
    rows = (
        [[x * by for x in row] for row, by in zip(table, shrink, strict=True)]
        for table in (given.probability, given.cost)
    )
    instance = Instance(given.reward, *rows)
    weights = [w * random.choice([1, 1, F(1, 1000), 77]) for w in random_weights(random, n)]
    name = random_condition(random, n) if kind == "condition" else kind
    epsilon = F(1, 7) if "eps" in kind else None
    notion = to_fairness(name, epsilon, None, weights if seed % 4 else None, instance.agents)
    return SolverProblem(instance, notion), random


def random_contract(problem, random):
    owners = [random.choice(task.able) for task in problem.tasks]
    places = [
        random.randrange(task.kinks[1][j], len(task.kinks[0]))
        for task, j in zip(problem.tasks, owners, strict=True)
    ]
    shares = [task.kinks[0][at] for task, at in zip(problem.tasks, places, strict=True)]
    paid = [F(random.randrange(5), 30) * problem.notion.subsidies for _ in range(problem.n)]
    return IndexedContract(owners, shares, paid), places


@pytest.mark.parametrize("kind", KINDS)
def test_the_solvers_slack_is_what_the_checker_finds_missing(kind):
    missed = 0
    for seed in SEEDS:
        problem, random = drawn(kind, seed)
        contract, _ = random_contract(problem, random)
        views, relieves = Views(problem, *contract[:2]), problem.notion.leaves_out
        rows = {x: views.deciding_row(*x[:2]) if relieves else x for x in problem.rows.keys}
        slack = {key: views.slack(row, contract.subsidies) for key, row in rows.items()}
        found = {x.row: -x.amount for x in breaches(problem.statement(), contract)}
        assert found == {key: amount for key, amount in slack.items() if amount < 0}
        worst = views.worst_breach(contract.subsidies)
        assert worst == (rows[min(found, key=found.get)] if found else None)
        missed += len(found)
    assert missed


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind not in ("ef1", "efx")])
def test_the_arrays_of_floats_are_the_rows(kind):
    for seed in SEEDS:
        problem, random = drawn(kind, seed)
        (owners, shares, paid), places = random_contract(problem, random)
        grid, keys, views = (
            Grid(problem, lambda: None),
            problem.rows.keys,
            Views(problem, owners, shares),
        )
        matrix, owned = RowMatrix(grid), np.array(owners)
        expected = [
            -float(views.slack(key, paid) * F(2) ** grid.rounded(key).zoom / grid.money)
            for key in keys
        ]
        gains = grid.gains[:, places, range(problem.m)] / 2**FINE_BITS
        subsidies = np.array([float(x / grid.money) for x in paid])
        by_views = matrix.excess(gains @ (owned[:, None] == np.arange(problem.n)), subsidies)
        numbers = matrix.numbers(keys)
        by_columns = matrix.entries(numbers, owned, gains).sum(axis=1)
        by_columns += matrix.subsidy_entries(numbers, problem.n) @ subsidies
        by_columns -= [matrix.limit(key) for key in keys]
        assert by_views.tolist() == pytest.approx(expected, abs=1e-9)
        assert by_columns.tolist() == pytest.approx(expected, abs=1e-9)


def capped_row(problem, random):
    rungs = problem.m if problem.notion.leaves_out == "any" else 0
    tasks = random.sample(range(problem.m), random.randint(0, rungs))
    *levels, cap = sorted(random.randrange(2**30) for _ in range(len(tasks) + 1))
    viewer, holder = random.sample(range(problem.n), 2)
    ladder = tuple(zip(tasks, levels, strict=True))
    return CappedRow(viewer, holder, row_size(problem, viewer), cap, ladder)


@pytest.mark.parametrize("kind", KINDS)
def test_the_solver_strikes_as_the_checker_does_and_its_grid_hardly_less(kind):
    struck = 0
    for seed in SEEDS:
        problem, random = drawn(kind, seed)
        n, m, root, rows = problem.n, problem.m, root_subproblem(problem, {}), problem.rows.keys
        settled = {}
        if problem.notion.leaves_out:
            rows = [capped_row(problem, random) for _ in range(4)]
        if kind == "efx":
            rows += bundle_rows(problem, root._replace(bundles=((0, 0, m - 1),)))
            settled = {"fewer_than": frozenset({(0, m)})}
        grid = Grid(problem, lambda: None)
        values = grid.values({row: random.choice([0, 0.3, 2]) * random.random() for row in rows})
        prices = Prices(problem, root, values.multipliers)
        threshold = min(prices.bounded(problem.opt).bound, problem.opt)
        threshold -= problem.opt * F(random.randint(1, 50), 100) + F(1, 10**9)
        exact = prices.bounded(threshold)

        rule = Rule(Header([""] * n, [""] * m, problem.statement(), {}, None, None, threshold))
        node = read_node(json.loads(node_line(values.multipliers)), n, m, 3)
        owners = rule.strike(node, rule.root._replace(**settled))
        assert bytes(j in owners[k] for k in range(m) for j in range(n)) == exact.allowed

        rounded = grid.bounded(root.allowed, values, threshold)
        assert 0 <= rounded.bound - exact.bound < grid.money / 10**4
        assert all(x >= y for x, y in zip(rounded.allowed, exact.allowed, strict=True))
        struck += exact.allowed != root.allowed
    assert struck
