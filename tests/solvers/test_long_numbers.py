"""With long numbers, single sums take seconds. Each is stopped by the clock like the search."""

from fractions import Fraction as F
from itertools import count
from random import Random

import pytest

from exactefs import Instance, solve
from exactefs.paper.families import random_instance
from exactefs.solvers import problem
from tests.solvers.test_runs import after
from tests.support import CASES, case, certified


def test_a_run_with_no_time_never_sums_long_subsidies():
    base, random = random_instance("tiered", 3, 6), Random(0)
    nudged = [[p - F(1, random.getrandbits(2000)) for p in row] for row in base.probability]
    solution = solve(Instance(base.reward, nudged, base.cost), time_limit=0)
    assert (solution.status, solution.total_subsidy) == ("feasible", 0)
    assert solve(base, time_limit=0).total_subsidy > 0


@pytest.mark.parametrize("fairness", ["efs", "ef1"])
@pytest.mark.parametrize("options", [{}, {"hints": False}, {"method": "enumerate"}])
def test_a_stop_in_any_phase_leaves_a_certified_interval(fairness, options, monkeypatch):
    monkeypatch.setattr(problem, "LONG_BITS", 0)
    instance, optimum = case("tiered-3x4-1"), CASES["tiered-3x4-1"][fairness]
    for polls in (int(1.6**power) for power in count()):
        solution, proved = certified(instance, fairness, stop=after(polls), **options)
        assert solution.revenue <= optimum <= proved.header.bound
        if proved.status == "optimal":
            break
