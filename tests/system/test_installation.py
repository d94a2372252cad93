"""A real scheduler and real workers, started on the loopback interface by the manual's lines."""

import os
import shlex
import shutil
import signal
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager

import pytest

from exactefs import InputError
from exactefs.system.cluster import dask_cluster
from exactefs.system.installation import difference, run_if_same
from tests.support import ROOT

pytest.importorskip("distributed", reason="needs the cluster extra")
psutil = pytest.importorskip("psutil", reason="needs the cluster extra")
pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs process groups")
MANUAL = (ROOT / "docs" / "clusters.md").read_text(encoding="utf-8")
NO_EXACTEFS = "No module named 'exactefs'"


@contextmanager
def dask(role, port, code, *more):
    """The manual's line for the role, with `code` as the place that it imports exactefs from."""
    (line,) = (line for line in MANUAL.splitlines() if line.startswith(f"dask {role} "))
    assert "--host 127.0.0.1" in line and "--dashboard-address 127.0.0.1:" in line
    process = psutil.Popen(
        [sys.executable, "-m", *shlex.split(line.replace("8786", str(port))), *more],
        cwd=code,
        env={**os.environ, "PYTHONPATH": str(code)},
        stderr=subprocess.PIPE,
        start_new_session=True,
    )
    try:
        ready = b"Scheduler at" if role == "scheduler" else b"Registered to"
        assert any(ready in line for line in process.stderr)
        yield process
    finally:
        os.killpg(process.pid, signal.SIGKILL)
        process.communicate()


def free_port():
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        return ours.getsockname()[1]


@pytest.fixture(scope="module")
def cluster():
    port = free_port()
    with (
        dask("scheduler", port, ROOT) as scheduler,
        dask("worker", port, ROOT, "--nworkers", "1") as worker,
    ):
        yield port, [scheduler, worker, *worker.children(recursive=True)]


@pytest.fixture
def nothing(tmp_path):
    """A folder that hides any exactefs that is installed."""
    (tmp_path / "exactefs.py").write_text(f"raise ModuleNotFoundError({NO_EXACTEFS!r})")
    return tmp_path


@pytest.fixture
def edited(tmp_path):
    for package in ("exactefs", "proofs_check"):
        shutil.copytree(ROOT / package, tmp_path / package)
    with (tmp_path / "proofs_check" / "contract.py").open("a") as source:
        source.write("ZERO = 1\n")
    return tmp_path


def test_the_manuals_lines_listen_on_loopback_only(cluster):
    port, processes = cluster
    with dask_cluster(f"tcp://127.0.0.1:{port}") as (pool, _):
        assert pool.submit(abs, -7).result() == 7
        sockets = [each for process in processes for each in process.net_connections()]
    listening = [each.laddr.ip for each in sockets if each.status == psutil.CONN_LISTEN]
    assert len(listening) >= 4 and set(listening) == {"127.0.0.1"}


def test_the_manual_does_not_recommend_the_executor_that_can_hang():
    assert "get_executor" not in MANUAL


def test_a_scheduler_without_exactefs_is_refused(nothing):
    with (
        dask("scheduler", port := free_port(), nothing),
        pytest.raises(InputError, match="the scheduler has no exactefs"),
        dask_cluster(f"tcp://127.0.0.1:{port}"),
    ):
        pass


def test_a_worker_without_exactefs_is_refused(cluster, nothing):
    with (
        dask("worker", cluster[0], nothing, "--nworkers", "1", "--no-nanny"),
        pytest.raises(InputError, match=r"the worker at tcp://\S+ has no exactefs"),
        dask_cluster(f"tcp://127.0.0.1:{cluster[0]}"),
    ):
        pass


def test_a_worker_with_other_code_is_refused_whenever_it_joins(cluster, edited):
    address, refusal = f"tcp://127.0.0.1:{cluster[0]}", r"the worker at tcp://\S+ has .*other code"
    with (
        pytest.raises(InputError, match=refusal),
        ExitStack() as joined,
        dask_cluster(address) as (pool, _),
    ):
        joined.enter_context(dask("worker", cluster[0], edited, "--nworkers", "1", "--no-nanny"))
        with pytest.raises(InputError, match=refusal), dask_cluster(address):
            pass
        for job in [pool.submit(time.sleep, 0.1) for _ in range(20)]:
            job.result()


@pytest.mark.parametrize(
    ("theirs", "found"),
    [
        (("0.2", "code"), None),
        ((None, "code"), None),
        (("0.3", "code"), "exactefs 0.3, not 0.2"),
        (("0.2", "edited"), "a copy of exactefs with other code than this one"),
        (
            Exception("No module named 'exactefs.system.installation'"),
            "another version of exactefs",
        ),
        (ModuleNotFoundError(NO_EXACTEFS), "no exactefs"),
    ],
)
def test_a_difference_is_named(theirs, found):
    assert difference(theirs, ("0.2", "code")) == found


def test_a_worker_runs_no_job_that_other_code_sent():
    with pytest.raises(InputError, match="other code"):
        run_if_same((None, "edited"), pytest.fail)
