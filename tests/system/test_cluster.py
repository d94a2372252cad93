"""A real Dask cluster, which these tests start on the loopback interface."""

import logging
import os
import signal

import pytest

from exactefs import InputError
from exactefs.explore.counterexamples import refute, worst
from exactefs.explore.sweeps.running import sweep
from exactefs.system.cluster import dask_cluster

distributed = pytest.importorskip("distributed", reason="needs the cluster extra")
pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs SIGKILL")


def local_cluster(n_workers):
    return distributed.LocalCluster(
        host="127.0.0.1",
        n_workers=n_workers,
        threads_per_worker=1,
        dashboard_address=None,
        # Without a dashboard the scheduler still serves a status port, so keep that on loopback.
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        silence_logs=logging.CRITICAL,
    )


@pytest.fixture(scope="module")
def cluster():
    with local_cluster(2) as started:
        yield started


class Killer:
    """A `stop` that never stops, but once `ready()` kills a worker that has a job in hand."""

    def __init__(self, cluster, ready):
        self.cluster, self.ready, self.killed = cluster, ready, None

    def __call__(self):
        if self.killed is None and self.ready():
            states = dict(self.cluster.scheduler.workers)
            for nanny in self.cluster.workers.values():
                if nanny.worker_address in states and states[nanny.worker_address].processing:
                    self.killed = nanny.pid
                    os.kill(self.killed, signal.SIGKILL)
                    break
        return False


def test_a_sweep_loses_no_row_when_a_worker_is_killed(cluster, tmp_path):
    options = {"agents": 3, "tasks": "2..3", "seeds": "1..60"}
    here, there = tmp_path / "here.csv", tmp_path / "there.csv"
    sweep("tiered", out=here, **options)
    killer = Killer(cluster, lambda: there.read_text().count("\n") > 5)
    sweep("tiered", out=there, cluster=cluster.scheduler_address, stop=killer, **options)
    assert killer.killed is not None
    assert there.read_bytes() == here.read_bytes()


def test_a_search_gives_the_same_result_when_a_worker_is_killed(cluster):
    options = {"agents": 3, "tasks": 1, "families": False, "instances": 1500}
    killer = Killer(cluster, lambda: True)
    there = worst("opt / efs", cluster=cluster.scheduler_address, stop=killer, **options)
    assert killer.killed is not None
    assert there == worst("opt / efs", **options)


def test_an_answer_counts_when_its_worker_dies_just_after_sending_it(
    cluster, monkeypatch, tmp_path
):
    gather = distributed.Client._gather

    async def gather_then_lose(client, futures, **options):
        answers = await gather(client, futures, **options)
        for future in futures:
            future._state.lose()
        return answers

    monkeypatch.setattr(distributed.Client, "_gather", gather_then_lose)
    here, there = tmp_path / "here.csv", tmp_path / "there.csv"
    sweep("tiered", out=here, tasks=2)
    sweep("tiered", out=there, tasks=2, cluster=cluster.scheduler_address)
    assert there.read_bytes() == here.read_bytes()


def test_a_jobs_own_error_comes_back(cluster):
    with dask_cluster(cluster.scheduler_address) as (pool, _), pytest.raises(KeyError, match="x"):
        pool.submit({}.__getitem__, "x").result()


def test_a_lambda_reaches_the_cluster(cluster):
    result = refute(lambda i: max(i.reward) <= 1, instances=500, cluster=cluster.scheduler_address)
    assert result.instance.reward == (2,)


def test_a_cluster_without_workers_is_refused(monkeypatch, tmp_path):
    monkeypatch.setattr("exactefs.system.cluster.CONNECT_SECONDS", 1)
    with local_cluster(0) as empty, pytest.raises(InputError, match="no workers"):
        sweep("tiered", out=tmp_path / "sweep.csv", cluster=empty.scheduler_address)


def test_losing_the_scheduler_ends_a_sweep_that_can_then_resume(tmp_path):
    out, options = tmp_path / "sweep.csv", {"agents": 2, "tasks": 1, "seeds": "1..500"}
    with local_cluster(1) as doomed:

        def close_it():
            if out.read_text().count("\n") > 1:
                doomed.close()
            return False

        with pytest.raises(InputError, match="scheduler was lost"):
            sweep("tiered", out=out, cluster=doomed.scheduler_address, stop=close_it, **options)
    result = sweep("tiered", out=out, **options)
    assert 0 < result.resumed < result.rows == 500
