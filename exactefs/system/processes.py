"""Local worker processes that leave Ctrl-C to their parent, and never outlive it."""

import os
import signal
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from contextlib import contextmanager, suppress
from multiprocessing import get_context
from multiprocessing.connection import Connection
from threading import Lock, Thread, Timer
from typing import Any

from exactefs.system.workers import Answer

GRACE_SECONDS = 0.1
# A worker that ended halfway through sending an answer would leave its parent waiting for the rest.
_between_jobs = Lock()


@contextmanager
def local_processes(count: int) -> Iterator[Executor]:
    """A pool of processes. Jobs that are still running when the block ends are abandoned."""
    # Forking a process in which HiGHS or a progress line runs threads can deadlock.
    context = get_context("spawn")
    lifeline, held_end = context.Pipe(duplex=False)
    with lifeline, held_end:
        pool = _Pool(count, context, _prepare, (lifeline,))
        try:
            yield pool
        finally:
            impatience = Timer(GRACE_SECONDS, held_end.close)
            impatience.start()
            pool.shutdown(cancel_futures=True)
            impatience.cancel()
            impatience.join()


class _Pool(ProcessPoolExecutor):
    def submit(self, job: Callable[..., Answer], /, *args: Any, **kwargs: Any) -> Future[Answer]:
        with _interrupts_blocked():
            return super().submit(_run, job, args, kwargs)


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
