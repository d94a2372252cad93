"""A float may suggest; it never decides."""

from fractions import Fraction as F
from itertools import product
from math import inf, nan
from operator import mul
from random import Random

import highspy
import pytest

from exactefs import Instance, solve
from exactefs.model.fairness import to_fairness
from exactefs.paper.families import generate, random_instance
from exactefs.solvers.bounds import guided as hinted
from exactefs.solvers.bounds.capped import CappedRow
from exactefs.solvers.bounds.guided import HintedBounder
from exactefs.solvers.bounds.relaxation import Basis
from exactefs.solvers.driver import Run
from exactefs.solvers.floats import highs, hints
from exactefs.solvers.floats.hints import Hint, HintSource
from exactefs.solvers.problem import SolverProblem
from exactefs.solvers.tree.subproblems import Branch, Leave, give, root_subproblem, usable_rows
from exactefs.system.clock import Clock
from tests.support import CASES, case, certified, epsilon_for, run


class Noise(HintSource):
    random = Random(0)

    def number(self):
        return self.random.uniform(-1, 3)

    def suggest(self, subproblem, cutoff):
        n, m, pick = self.problem.n, self.problem.m, self.random.randrange
        rows = [(pick(n), pick(n), self.random.choice([None, pick(m)])) for _ in range(8)]
        size, level = self.problem.step.as_integer_ratio(), pick(2**30)
        for ladder, counted in [((), ()), (((pick(m), level),), ()), ((), [pick(m)])]:
            rows.append(CappedRow(pick(n), pick(n), size, level, ladder, frozenset(counted)))
        steps = [Branch(pick(m), pick(n)), Leave(pick(n), pick(n), pick(m))]
        parts = {self.random.choice(steps): self.number() for _ in range(pick(4))}
        return Hint(self.number(), {row: self.number() for row in rows}, parts)

    def add_better_columns(self, allowed, values):
        return self.random.random() < 0.3

    def estimate(self, subproblem, cutoff):
        return self.suggest(subproblem, cutoff)

    def basis(self):
        n, m, pick = self.problem.n, self.problem.m, self.random.randrange
        columns = [(k, pick(n), pick(self.grid.exists.shape[1])) for k in [*range(m), pick(m)]]
        return Basis(columns, [pick(n)], [(pick(n), pick(n), None)])


class NotANumber(Noise):
    def number(self):
        return self.random.choice([nan, nan, inf, -inf, 1e308])


class SingularBasis(HintSource):
    def basis(self):
        columns, _, tight, _ = super().basis()
        return Basis(columns[:1] * len(columns), range(self.problem.n), [*tight, *tight])


class FalselyInfeasible(HintSource):
    def suggest(self, subproblem, cutoff):
        return Hint(-inf, dict.fromkeys(usable_rows(self.problem, subproblem), 1e3), None, False)


class FalselyWhole(HintSource):
    def suggest(self, subproblem, cutoff):
        return super().suggest(subproblem, cutoff)._replace(revenue=1e6, steps={})


class Failing(HintSource):
    def suggest(self, *_):
        raise RuntimeError("no hint")

    estimate = basis = suggest


class FailingAtOnce(HintSource):
    def __init__(self, *_):
        raise RuntimeError("no solver")


@pytest.mark.parametrize(
    "source",
    [Noise, NotANumber, SingularBasis, FalselyInfeasible, FalselyWhole, Failing, FailingAtOnce],
)
@pytest.mark.parametrize("name", ["tiered-3x4-1", "rewards-above-one", "lower-bound-6", "sharp-3"])
def test_bad_hints_change_no_answer(source, name, monkeypatch):
    monkeypatch.setattr(hinted, "HintSource", source)
    for fairness, optimum in CASES[name].items():
        solution, proved = certified(case(name), fairness, method="branch")
        assert (solution.revenue, proved.status) == (optimum, "optimal")


@pytest.mark.parametrize("fairness", ["efs", "ef", "eps-ef", "efx", "ef1"])
def test_a_program_that_keeps_few_rows_and_columns_finds_the_same_optimum(fairness, monkeypatch):
    for name in ("ALL_ROWS_UP_TO", "ALL_COLUMNS_UP_TO"):
        monkeypatch.setattr(highs, name, 0)
    for name in ("SOLVES_BETWEEN_PURGES", "SOLVES_BETWEEN_CAPPED_PURGES"):
        monkeypatch.setattr(hints, name, 2)
    instance = random_instance("tiered", 4, 5, seed=3)
    solution, proved = certified(instance, fairness, method="branch")
    assert proved.status == "optimal"
    assert solution.revenue == certified(instance, fairness, hints=False)[0].revenue


@pytest.mark.parametrize("money", [F(1, 10**400), F(10**400)])
def test_money_that_no_double_holds_only_scales_the_optimum(money):
    base = case("tiered-3x4-1")
    costs = [[cost * money for cost in row] for row in base.cost]
    instance = Instance([reward * money for reward in base.reward], base.probability, costs)
    solution, proved = certified(instance, method="branch")
    assert (solution.revenue, proved.status) == (CASES["tiered-3x4-1"]["efs"] * money, "optimal")


def test_tiny_and_huge_tasks_in_one_instance_are_both_counted():
    instance = Instance(
        ["1e400", "1e-400", 1],
        [["1/100", "1/100", "1e-400"], ["1/2", "1/2", 1]],
        [["1e397", "1e-403", 0], ["25e398", "25e-402", "1/3"]],
    )
    solution, proved = certified(instance, method="branch")
    assert proved.status == "optimal"
    assert solution.revenue == solve(instance, method="enumerate").revenue


@pytest.mark.parametrize("lead", [F(1, 10**40), -F(1, 10**40)])
def test_revenues_that_differ_by_1e_minus_40_are_told_apart(lead):
    # a1 earns its q = 1/4 at share 0. At the crossing, a2 earns 1 - c - 2 * q * c / (1 - q).
    cost = (F(3, 4) - lead) * F(3, 5)
    solution, proved = certified(
        Instance([1], [["1/4"], [1]], [[0], [cost]]), "efs", method="branch"
    )
    assert (solution.revenue, proved.status) == (F(1, 4) + max(lead, 0), "optimal")
    assert solution.contract.allocation == {"t1": "a2" if lead > 0 else "a1"}


def test_no_hints_loads_no_floating_point_library(tmp_path):
    (tmp_path / "probe.py").write_text(
        "import sys\nfrom exactefs import Instance, solve\n"
        "big = Instance([1] * 6, [['1/100'] * 6, ['1/2'] * 6], [['1/1000'] * 6, ['1/4'] * 6])\n"
        "solve(big, hints=False)\n"
        "solve(Instance([1, 1], [[1, 1], ['1/2', 1]], [['1/3', 0], [0, 0]]))\n"
        "print(sorted({'numpy', 'highspy', 'flint', 'sympy'} & set(sys.modules)))"
    )
    assert run(module="probe", cwd=tmp_path).stdout == "[]\n"


def fallbacks(instance, fairness="efs", budget=None):
    problem = SolverProblem(instance, to_fairness(fairness, epsilon_for(fairness), budget))
    solving = Run(problem, Clock(None))
    assert solving.exact("branch").status == "optimal"
    return solving.fallbacks


@pytest.mark.parametrize("fairness", ["efs", "ef", "eps-ef", "ef1", "efx"])
@pytest.mark.parametrize(
    ("family", "agents", "tasks"), [("tiered", 4, 6), ("uniform", 7, 12), ("uniform", 3, 60)]
)
def test_an_ordinary_solve_never_falls_back(fairness, family, agents, tasks):
    assert not fallbacks(random_instance(family, agents, tasks, seed=1), fairness)


def test_neither_a_budget_nor_twins_make_it_fall_back():
    assert not fallbacks(random_instance("uniform", 7, 12, seed=1), budget="1/100")
    assert not fallbacks(random_instance("tiered", 4, 6, seed=1), budget="1/100")
    assert not fallbacks(generate("partition-yes", agents=4))


def test_an_error_in_the_hints_is_counted(monkeypatch):
    monkeypatch.setattr(hinted, "HintSource", Failing)
    counted = fallbacks(random_instance("tiered", 4, 4, seed=1))
    assert counted["RuntimeError"] > 0 < counted["simplex"]


def with_a_giant(size):
    base, sizes = random_instance("tiered", 4, 12, seed=1), [size] + [1] * 11
    rewards, *costs = (map(mul, row, sizes) for row in (base.reward, *base.cost))
    return Instance([*rewards], base.probability, [[*row] for row in costs])


def test_refined_hints_serve_where_one_task_is_a_million_times_the_others():
    assert fallbacks(with_a_giant(10**6)) == {"refine": 1}
    assert certified(with_a_giant(10**6))[1].status == "optimal"


def test_hints_are_left_alone_below_a_gap_that_no_double_resolves(monkeypatch):
    asked, suggest = [], HintSource.suggest
    monkeypatch.setattr(HintSource, "suggest", lambda *x: asked.append(x) or suggest(*x))
    assert fallbacks(with_a_giant(10**15))["simplex"] > 2 * len(asked)


def test_the_callers_own_highs_may_have_other_threads_before_and_after():
    def own_run(threads):
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("threads", threads)
        highs.addVar(0, 1)
        return highs.run()

    instance = random_instance("tiered", 4, 4, seed=1)
    try:
        assert not fallbacks(instance)
        assert own_run(7) == highspy.HighsStatus.kOk
        assert not fallbacks(instance)
        assert own_run(7) == highspy.HighsStatus.kOk
    finally:
        highspy.Highs.resetGlobalScheduler(True)


@pytest.mark.parametrize("fairness", ["ef", "ef1", "efx"])
def test_hints_see_the_envy_of_an_agent_who_gains_a_billionth_of_the_others(fairness):
    base = random_instance("tiered", 4, 6, seed=1)
    probability, cost = (
        [[x / 10**9 for x in rows[0]], *rows[1:]] for rows in (base.probability, base.cost)
    )
    instance = Instance(base.reward, probability, cost)
    assert fallbacks(instance, fairness)["simplex"] <= 2
    assert certified(instance, fairness)[1].status == "optimal"


def test_earlier_multipliers_shrink_the_tree_and_keep_to_version_1(monkeypatch):
    gadget = generate("partition-no", agents=4, seed=3)  # with twins, which a branch must not part
    solution, proved = certified(gadget)
    assert (proved.status, proved.header.version) == ("optimal", 1)
    monkeypatch.setattr(HintedBounder, "recall", lambda *_: None)
    assert solve(gadget).nodes > 2 * solution.nodes


def test_rounding_gives_no_task_to_an_owner_struck_since_the_last_program():
    problem = SolverProblem(random_instance("tiered", 3, 4, seed=1), to_fairness("efs"))
    source, root = HintedBounder(problem, lambda: None).source, root_subproblem(problem, {})
    source.suggest(root, -inf)
    for task, owner in product(range(problem.m), range(problem.n)):
        only = root._replace(allowed=give(root.allowed, problem.n, task, owner))
        assert not root.allowed[task * problem.n + owner] or source.allocation(only)[task] == owner
