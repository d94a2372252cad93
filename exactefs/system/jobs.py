"""The one loop that submits jobs, waits for them, and cancels what is left."""

from collections.abc import Callable, Generator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from typing import NamedTuple, TypeVar

from exactefs.model.errors import InputError

Tag = TypeVar("Tag")
Answer = TypeVar("Answer")

POLL_SECONDS = 0.1


class Workers(NamedTuple):
    executor: Executor | None = None  # None runs each job in this process
    width: int = 1  # how many jobs may be under way at once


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
    if workers.executor is None:
        return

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
