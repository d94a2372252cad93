"""Where jobs run: in this process, in local processes, on a Dask cluster or on a given executor."""

import os
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor
from contextlib import contextmanager

from exactefs.model.errors import InputError, LimitError, quoted

MOST_WORKERS = 1024
CONNECT_SECONDS = 10


@contextmanager
def open_executor(
    workers: int = 1, cluster: str | None = None, executor: Executor | None = None
) -> Iterator[tuple[Executor | None, int]]:
    """An executor (None for one local worker), and how many jobs it runs at once.

    A caller's own executor is left open, and `workers` may say how wide it is.
    """
    if isinstance(workers, bool) or not isinstance(workers, int) or workers < 1:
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
        yield executor, workers if workers > 1 else width
    elif cluster is not None:
        with _dask(cluster) as opened:
            yield opened
    elif workers == 1:
        yield None, 1
    else:
        from exactefs.system.processes import local_processes

        try:
            with local_processes(workers) as pool:
                yield pool, workers
        except BrokenExecutor:
            raise InputError(
                "a worker process ended abruptly. It may have run out of memory. From Python, "
                'a script needs its `if __name__ == "__main__":` guard, and a function for the '
                "workers must be in a file that they can import."
            ) from None


@contextmanager
def _dask(address: str) -> Iterator[tuple[Executor, int]]:
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError("a cluster needs Dask: pip install 'exactefs[cluster]'") from None

    place = f"cluster {quoted(address, 80)}"
    if not isinstance(address, str) or not address.strip():
        raise InputError(f"{place}: expected a scheduler's address, such as tcp://127.0.0.1:8786.")
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except ValueError:
        raise InputError(f"{place}: this is no address. Write it like tcp://HOST:8786.") from None
    except (OSError, RuntimeError, TypeError):
        raise InputError(f"{place}: no Dask scheduler answered there.") from None
    try:
        try:
            client.wait_for_workers(1, timeout=CONNECT_SECONDS)
        except TimeoutError:
            raise InputError(f"{place}: it has no workers. Start one with `dask worker`.") from None
        yield client.get_executor(pure=False), max(sum(client.nthreads().values()), 1)
    except KilledWorker:
        raise InputError(f"{place}: one job ended every worker that tried it.") from None
    except CancelledError:
        raise InputError(f"{place}: the scheduler was lost, or it cancelled the work.") from None
    finally:
        client.close()
