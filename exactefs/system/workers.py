"""Where jobs run, and the one loop that submits them, waits, and cancels what is left."""

import os
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from contextlib import contextmanager
from typing import NamedTuple, TypeVar

from exactefs.model.errors import InputError, LimitError
from exactefs.model.numbers import whole_number

Tag = TypeVar("Tag")
Answer = TypeVar("Answer")

POLL_SECONDS = 0.1
MOST_WORKERS = 1024


class Workers(NamedTuple):
    executor: Executor | None = None  # None runs each job in this process
    width: int = 1  # how many jobs may be under way at once


@contextmanager
def open_executor(
    workers: int = 1, cluster: str | None = None, executor: Executor | None = None
) -> Iterator[Workers]:
    """An executor (None for one local worker), and how many jobs it runs at once.

    A caller's own executor is left open, and `workers` may say how wide it is.
    """
    if (workers := whole_number(workers, "workers")) < 1:
        raise InputError("workers: expected a whole number, 1 or more.")
    if workers > MOST_WORKERS:
        raise LimitError(f"workers: past the limit of {MOST_WORKERS:,}.")
    if cluster is not None and (workers > 1 or executor is not None):
        raise InputError("a cluster brings its own workers: give one or the other.")
    if executor is not None:
        if not callable(getattr(executor, "submit", None)):
            raise InputError("executor: expected a concurrent.futures executor.")
        # The Executor interface has no width, but the standard pools keep theirs here.
        width = getattr(executor, "_max_workers", None) or os.cpu_count() or 1
        yield Workers(executor, workers if workers > 1 else width)
    elif cluster is not None:
        from exactefs.system.cluster import dask_cluster

        with dask_cluster(cluster) as opened:
            yield opened
    elif workers == 1:
        yield Workers()
    else:
        from exactefs.system.processes import local_processes

        with local_processes(workers) as opened:
            yield opened


def run_jobs(
    workers: Workers,
    next_job: Callable[[], tuple[Tag, Callable[..., Answer]] | None],
    stop: Callable[[], bool],
    grace: float = 0,
) -> Generator[tuple[Tag, Answer], None, None]:
    """Yield each job's tag and answer as it finishes, until none is left or `stop()` is true.

    `next_job` is asked whenever a worker is free. A job that runs in this process is handed
    `stop`; the others get `grace` seconds after it to send what they have.
    """
    if workers.executor is None:
        while not stop() and (job := next_job()):
            yield job[0], job[1](stop)
        return
    running: dict[Future[Answer], Tag] = {}
    try:
        while not stop():
            while len(running) < workers.width and (job := next_job()):
                running[workers.executor.submit(job[1])] = job[0]
            if not running:
                return
            for future in wait(running, POLL_SECONDS, FIRST_COMPLETED).done:
                yield running.pop(future), future.result()
        for future in wait(running, grace).done:
            yield running.pop(future), future.result()
    finally:
        for future in running:
            future.cancel()


def require_portable(job: object, workers: Workers) -> None:
    """Refuse a function that cannot reach a worker process, before the pool fails over it."""
    import pickle
    from concurrent.futures import ProcessPoolExecutor

    if isinstance(workers.executor, ProcessPoolExecutor):
        try:
            pickle.dumps(job)
        except (pickle.PicklingError, AttributeError, TypeError):
            raise InputError(
                "a lambda or a local function cannot be sent to worker processes. "
                "Define the function at the top level of a module, or use one worker."
            ) from None
