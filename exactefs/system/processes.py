"""Local worker processes that leave Ctrl-C to their parent, and never outlive it."""

import os
import signal
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from multiprocessing import get_context
from multiprocessing.connection import Connection
from threading import Lock, Thread, Timer
from typing import Any

from exactefs.model.errors import InputError
from exactefs.system.workers import Answer, Workers

GRACE_SECONDS = 0.1
MOST_ON_WINDOWS = 61  # the standard pool can wait for no more there
# A worker that ended halfway through sending an answer would leave its parent waiting for the rest.
_between_jobs = Lock()


@contextmanager
def local_processes(count: int) -> Iterator[Workers]:
    """A pool of processes. Jobs that are still running when the block ends are abandoned."""
    # Forking a process in which HiGHS or a progress line runs threads can deadlock.
    context = get_context("spawn")
    count = min(count, MOST_ON_WINDOWS) if sys.platform == "win32" else count
    with ExitStack() as opened:
        with _starting():
            lifeline, held_end = map(opened.enter_context, context.Pipe(duplex=False))
            pool = _ShieldedPool(count, context, _prepare, (lifeline,))
        try:
            yield Workers(pool, count)
        except BrokenExecutor:
            raise InputError(
                "a worker process ended abruptly. It may have run out of memory. From Python, "
                'a script needs its `if __name__ == "__main__":` guard, and a function for the '
                "workers must be in a file that they can import."
            ) from None
        finally:
            impatience = Timer(GRACE_SECONDS, held_end.close)
            impatience.start()
            pool.shutdown(cancel_futures=True)
            impatience.cancel()
            impatience.join()


class _ShieldedPool(ProcessPoolExecutor):
    def submit(self, job: Callable[..., Answer], /, *args: Any, **kwargs: Any) -> Future[Answer]:
        with _starting(), _interrupts_blocked():  # the pool starts a process when a job needs one
            return super().submit(_run, job, args, kwargs)


@contextmanager
def _starting() -> Iterator[None]:
    """The system may be out of files, processes, threads or semaphores."""
    try:
        yield
    except (OSError, NotImplementedError) as error:
        cause = getattr(error, "strerror", None) or str(error).rstrip(".")
        raise InputError(
            f"workers: the system cannot start that many processes: {cause}. Use fewer."
        ) from None


@contextmanager
def _interrupts_blocked() -> Iterator[None]:
    """A new process inherits the block, which shields it while it is still importing."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _prepare(lifeline: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _between_jobs.acquire()
    Thread(target=_end_with, args=(lifeline,), daemon=True).start()


def _end_with(lifeline: Connection) -> None:
    """Only the parent holds the other end, so it closes however the parent ends."""
    with suppress(EOFError, OSError):
        lifeline.recv_bytes()
    _between_jobs.acquire(timeout=1)
    os._exit(1)


def _run(job: Callable[..., Answer], args: tuple[Any, ...], kwargs: dict[str, Any]) -> Answer:
    _between_jobs.release()
    try:
        return job(*args, **kwargs)
    finally:
        _between_jobs.acquire()
