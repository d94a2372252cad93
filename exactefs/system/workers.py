"""Where jobs run: in this process, in local processes, on a Dask cluster or on a given executor."""

import os
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, Executor
from contextlib import contextmanager

from exactefs.model.errors import InputError, LimitError
from exactefs.model.numbers import whole_number
from exactefs.system.jobs import Workers

MOST_WORKERS = 1024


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
            yield Workers(*opened)
    elif workers == 1:
        yield Workers()
    else:
        from exactefs.system.processes import local_processes

        try:
            with local_processes(workers) as pool:
                yield Workers(pool, workers)
        except BrokenExecutor:
            raise InputError(
                "a worker process ended abruptly. It may have run out of memory. From Python, "
                'a script needs its `if __name__ == "__main__":` guard, and a function for the '
                "workers must be in a file that they can import."
            ) from None
