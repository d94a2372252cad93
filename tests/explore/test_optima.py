from dataclasses import replace
from fractions import Fraction
from itertools import product
from random import Random

import pytest

from exactefs import Instance, solve
from exactefs.explore.optima import Optima
from exactefs.model.fairness import NOTIONS, to_fairness
from exactefs.paper.extremes import crowd
from exactefs.paper.families import random_instance
from exactefs.solvers.driver import Run
from exactefs.solvers.tree.search import Search

ALL = [
    *(NOTIONS[name] for name in ("efs", "ef", "ef1", "efx", "none")),
    *(to_fairness("eps-ef", epsilon) for epsilon in ("0", "1/200", "1/30")),
    *(to_fairness("efs", budget=budget) for budget in ("0", "1/200", "1/30")),
]


@pytest.mark.parametrize(
    "instance",
    [crowd(2, "1/10"), *(random_instance("tiered", 2, 1 + seed % 3, seed) for seed in range(6))],
)
def test_the_order_of_the_questions_changes_no_optimum(instance):
    expected = {
        x: solve(instance, x.name, epsilon=x.epsilon, budget=x.budget, method="enumerate").revenue
        for x in ALL
    }
    for seed in range(6):
        optima = Optima(instance)
        assert {x: optima.revenue(x) for x in Random(seed).sample(ALL, len(ALL))} == expected
        optima.check()


def test_a_solve_is_skipped_when_a_looser_optimum_meets_the_notion(monkeypatch):
    optima = Optima(Instance([1, 1], [["1/5"] * 2, [1] * 2], [[0] * 2, ["3/4"] * 2]))
    optima.terms(NOTIONS["efs"])
    monkeypatch.setattr(Run, "__init__", lambda *_, **__: pytest.fail("it was solved"))
    optima.terms(replace(NOTIONS["efs"], budget=Fraction(1)))
    assert Optima(Instance([1], [["1/5"], [1]], [[0], ["3/4"]])).revenue(NOTIONS["ef1"]) == 0.25


def test_ef_with_one_task_needs_a_search_only_if_the_cheapest_agent_never_succeeds(monkeypatch):
    lines = [("0", "0"), ("1/4", "0"), ("1/4", "1/8"), ("1/2", "1/4"), ("1", "1/2"), ("1", "1")]
    for chosen in product(lines, repeat=3):
        instance = Instance([1], [[p] for p, _ in chosen], [[c] for _, c in chosen])
        expected = solve(instance, "ef", method="enumerate").revenue
        with monkeypatch.context() as patch:
            if ("0", "0") not in chosen:
                patch.setattr(Search, "run", lambda *_: pytest.fail("it was searched"))
            assert Optima(instance).revenue(NOTIONS["ef"]) == expected
