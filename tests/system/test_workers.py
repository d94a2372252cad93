import os
import signal
import socket
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor, process
from types import SimpleNamespace

import pytest

from exactefs import InputError
from exactefs.system.workers import open_executor

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")


def test_one_worker_needs_no_executor():
    with open_executor(1, None, None) as opened:
        assert opened == (None, 1)


def test_a_callers_executor_is_used_and_left_open():
    with ThreadPoolExecutor(3) as mine:
        with open_executor(1, None, mine) as opened:
            assert opened == (mine, 3)
        with open_executor(2, None, mine) as opened:
            assert opened == (mine, 2)
        assert mine.submit(abs, -1).result() == 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((0, None, None), "1 or more"),
        ((1.5, None, None), "whole number"),
        ((10**6, None, None), "past the limit"),
        ((2, "tcp://127.0.0.1:1", None), "one or the other"),
        ((1, None, "threads"), "concurrent.futures"),
        ((1, "", None), "scheduler's address"),
        ((1, "127.0.0.1:port", None), "scheduler's address"),
    ],
)
def test_bad_choices_are_refused(arguments, message):
    with pytest.raises(InputError, match=message), open_executor(*arguments):
        pass


def test_a_port_with_no_scheduler_is_named(monkeypatch):
    pytest.importorskip("distributed", reason="needs the cluster extra")
    monkeypatch.setattr("exactefs.system.cluster.CONNECT_SECONDS", 0.2)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))  # ours, and not listening
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        with pytest.raises(InputError, match="no Dask scheduler"), open_executor(1, address, None):
            pass


@posix
def test_workers_ignore_ctrl_c_and_are_ended_with_the_block():
    with open_executor(2, None, None) as (pool, width):
        assert width == 2
        assert pool.submit(signal.getsignal, signal.SIGINT).result() == signal.SIG_IGN
        worker = pool.submit(os.getpid).result()
        assert worker != os.getpid()
        endless = [pool.submit(signal.pause) for _ in range(8)]
    assert all(job.done() for job in endless)
    with pytest.raises(ProcessLookupError):
        os.kill(worker, 0)
    assert not any(isinstance(thread, threading.Timer) for thread in threading.enumerate())


def test_a_worker_that_dies_gives_a_message():
    with pytest.raises(InputError, match="ended abruptly"), open_executor(2) as (pool, _):
        pool.submit(os._exit, 1).result()


def test_windows_gets_as_many_workers_as_it_can_run(monkeypatch):
    windows = SimpleNamespace(platform="win32")
    monkeypatch.setattr(process, "sys", windows)  # where the standard pool refuses 62
    monkeypatch.setattr("exactefs.system.processes.sys", windows, raising=False)
    with open_executor(100) as (pool, width):
        assert (width, pool.submit(abs, -7).result()) == (61, 7)


@posix
@pytest.mark.parametrize("spare", [0, 3, 16])
def test_too_few_open_files_for_the_workers_give_a_message(spare):
    script = f"""
import os, resource, signal
import exactefs.system.processes, multiprocessing.popen_spawn_posix, multiprocessing.synchronize
from exactefs.system.workers import InputError, open_executor
resource.setrlimit(resource.RLIMIT_NOFILE, (4 + {spare},) * 2)
try:
    with open_executor(20) as (pool, _):
        [pool.submit(signal.pause) for _ in range(20)]
except InputError as error:
    print(error)
"""
    ended = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=60)
    assert b"cannot start that many processes: Too many open files" in ended.stdout
    assert b"Traceback" not in ended.stderr


@posix
def test_workers_end_when_their_parent_is_killed():
    script = """
import os, signal
from exactefs.system.workers import open_executor
with open_executor(2) as (pool, _):
    pool.submit(signal.pause)
    print(pool.submit(abs, -7).result(), flush=True)
    os.kill(os.getpid(), signal.SIGKILL)
"""
    # The workers share the pipe, so it reaches its end only when every one of them has gone.
    ended = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=60)
    assert (ended.returncode, ended.stdout) == (-signal.SIGKILL, b"7\n")
