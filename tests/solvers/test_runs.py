"""Stopping early, spooling, several workers, and refusals."""

import gzip
from concurrent.futures import BrokenExecutor, ThreadPoolExecutor
from fractions import Fraction as F
from itertools import count

import pytest

from exactefs import InputError, Instance, LimitError, solve
from exactefs.model.fairness import NOTIONS, to_fairness
from exactefs.paper.families import random_instance
from exactefs.solvers import driver as run, task_by_task
from exactefs.solvers.problem import SolverProblem
from exactefs.solvers.tree import nodes as tree, search, workers as parallel
from exactefs.system import clock
from proofs_check.contract import IndexedContract, revenue
from tests.support import CASES, case, certified, checked, epsilon_for

TIERED = random_instance("tiered", 4, 8, seed=2)


@pytest.fixture(scope="module")
def optimum():
    solution, proved = certified(TIERED, hints=False)
    assert proved.status == "optimal"
    return solution.revenue


def after(polls):
    calls = count()
    return lambda: next(calls) >= polls


@pytest.mark.parametrize("method", ["branch", "enumerate"])
@pytest.mark.parametrize("polls", [0, 12, 25, 40])
def test_a_stopped_run_proves_an_interval_around_the_optimum(method, polls, optimum):
    solution, proved = certified(TIERED, method=method, stop=after(polls))
    assert solution.status == proved.status == "feasible"
    assert solution.revenue <= optimum <= solution.bound == proved.header.bound <= solution.opt


@pytest.mark.parametrize("fairness", ["ef1", "efx", "eps-ef"])
@pytest.mark.parametrize("polls", [8, 15, 30])
def test_a_stopped_run_is_certified_under_every_notion(fairness, polls):
    solution, proved = certified(case("tiered-3x4-1"), fairness, stop=after(polls))
    assert solution.revenue <= CASES["tiered-3x4-1"][fairness] <= proved.header.bound


def test_fixed_owners_with_no_time_are_undecided():
    solution, proved = certified(TIERED, allocation={"t1": "a3", "t2": "a4"}, time_limit=0)
    assert (solution.status, proved.status, solution.contract) == ("undecided", "undecided", None)


def test_a_stopped_listing_of_ties_says_that_it_is_incomplete():
    alike = Instance([1] * 8, [[1] * 8] * 3, [[0] * 8] * 3)
    solution = solve(alike, all=True, stop=after(100))
    assert 0 < len(solution.ties) < 3**8
    assert not solution.ties_complete


def test_progress_brackets_the_optimum(optimum, monkeypatch):
    monkeypatch.setattr(clock, "REPORT_SECONDS", 0)
    seen = []
    solve(TIERED, progress=seen.append)
    assert seen
    assert all(state.revenue <= optimum <= state.bound for state in seen)


def test_a_spooled_tree_gives_the_same_file(tmp_path, monkeypatch):
    solve(TIERED, certificate=tmp_path / "held.jsonl")
    monkeypatch.setattr(tree, "BYTES_IN_MEMORY", 100)
    solve(TIERED, certificate=tmp_path / "spooled.jsonl.gz")
    unpacked = gzip.decompress((tmp_path / "spooled.jsonl.gz").read_bytes())
    assert unpacked == (tmp_path / "held.jsonl").read_bytes()
    assert checked(tmp_path / "spooled.jsonl.gz").status == "optimal"


def test_a_full_frontier_goes_depth_first_to_the_same_optimum(optimum, monkeypatch):
    monkeypatch.setattr(search, "MOST_WAITING_BYTES", 6000)
    solution, proved = certified(TIERED)
    assert (solution.revenue, proved.status) == (optimum, "optimal")


class Breaking(ThreadPoolExecutor):
    jobs = 0
    breaks_after = 10**9

    def submit(self, *arguments):
        self.jobs += 1
        if self.jobs > self.breaks_after:
            raise BrokenExecutor
        return super().submit(*arguments)


@pytest.fixture
def short_jobs(monkeypatch):
    monkeypatch.setattr(run, "SECONDS_ALONE", -1)
    monkeypatch.setattr(parallel, "JOB_SECONDS", 0)


@pytest.mark.parametrize("breaks_after", [10**9, 5])
def test_the_parts_of_a_shared_search_join_into_one_certificate(breaks_after, optimum, short_jobs):
    with Breaking(2) as executor:
        executor.breaks_after = breaks_after
        solution, proved = certified(TIERED, executor=executor)
    assert executor.jobs > 5
    assert (solution.revenue, proved.status) == (optimum, "optimal")


def test_worker_processes_reach_the_same_optimum(optimum, short_jobs):
    solution, proved = certified(TIERED, workers=2)
    assert (solution.revenue, proved.status) == (optimum, "optimal")


def test_a_dask_cluster_reaches_the_same_optimum(optimum, short_jobs):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as cluster:
        solution, proved = certified(TIERED, cluster=cluster.scheduler_address)
    assert (solution.revenue, proved.status) == (optimum, "optimal")


def test_a_stopped_shared_search_proves_an_interval(optimum, short_jobs):
    with ThreadPoolExecutor(2) as executor:
        solution, proved = certified(TIERED, executor=executor, stop=after(4))
    assert proved.status == "feasible"
    assert solution.revenue <= optimum <= solution.bound


def test_a_solver_bug_cannot_return_an_unfair_contract(monkeypatch):
    unfair = IndexedContract([1], [F(1, 2)], [F(0), F(0)])
    monkeypatch.setattr(task_by_task, "combine", lambda *_: unfair)
    with pytest.raises(AssertionError, match="independent check"):
        solve(case("example-delta-0.001"))


def test_infeasible_owners_come_with_a_reason():
    unwilling = solve(case("zero-over-zero"), allocation={"t1": "a2"})
    assert "a2 will not work on t1 at any share: its cost is 3/4" in unwilling.reason
    envied = solve(case("example-delta-0.001"), "ef", allocation={"t1": "a2"})
    assert envied.reason == "Whatever the shares, a1 envies a2 by more than ef allows."


def test_enumerate_refuses_more_than_a_million_allocations():
    with pytest.raises(LimitError, match="1,048,576 allocations"):
        solve(Instance([1] * 20, [[1] * 20] * 2, [[0] * 20] * 2), method="enumerate")


def test_an_unprofitable_task_is_named_or_dropped():
    instance = Instance([1, 1], [[1, "1/2"]], [["1/4", 1]], tasks=["good", "bad"])
    with pytest.raises(InputError, match=r"'bad'.*--drop-unprofitable"):
        solve(instance)
    solution = solve(instance, drop_unprofitable=True)
    assert (solution.revenue, solution.instance.tasks) == (F(3, 4), ("good",))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"fairness": "efz"}, "Did you mean"),
        ({"method": "brunch"}, "Did you mean 'branch'"),
        ({"fairness": "eps-ef"}, "needs a tolerance"),
        ({"fairness": "eps-ef", "epsilon": -1}, "negative"),
        ({"epsilon": 1}, "eps-ef, eps-efs"),
        ({"time_limit": float("nan")}, "time limit"),
        ({"allocation": {"t1": "nobody"}}, "unknown agent 'nobody'"),
        ({"method": "per-task", "fairness": "ef"}, "efs contracts only"),
        ({"method": "min-wage", "all": True}, "exact method"),
        ({"method": "min-wage", "least_subsidy": True}, "exact method"),
        ({"method": "enumerate", "workers": 2}, "one core"),
        ({"certificate": "no/such/folder/proof.jsonl"}, "folder does not exist"),
    ],
)
def test_a_bad_option_is_refused_by_name(options, words):
    with pytest.raises(InputError, match=words):
        solve(TIERED, **options)


@pytest.mark.parametrize(
    ("spelling", "name"),
    [
        ("EF1", "ef1"),
        ("OPT", "none"),
        *((x, "eps-ef") for x in ("eps_ef", "ε-EF", "ϵ-ef", "Epsilon-EF")),
    ],
)
def test_a_notion_may_be_spelt_as_in_a_paper(spelling, name):
    assert solve(case("one-agent"), spelling, epsilon=epsilon_for(name)).fairness == name


@pytest.mark.parametrize("name", ["example-delta-0.001", "tiered-3x4-1"])
def test_the_bare_optimum_is_given_only_once_it_is_proved(name):
    for fairness in ("efs", "ef", "ef1"):
        problem = SolverProblem(case(name), NOTIONS[fairness])
        terms = run.Run(problem, clock.Clock(None)).optimum()
        assert revenue(problem.statement(), terms) == CASES[name][fairness]
    searched = to_fairness("eps-ef", "1/1000")  # ef has a closed form for one task
    assert run.Run(problem.under(searched), clock.Clock(0)).optimum() is None
