"""Jobs that may run anywhere and in any order, but are read in the order that they came."""

from collections import deque
from collections.abc import Callable
from typing import TYPE_CHECKING, Generic, NamedTuple, Self, TypeVar

from exactefs.model.errors import InputError
from exactefs.system.clock import Clock

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

Answer = TypeVar("Answer")

POLL_SECONDS = 0.1
GRACE_SECONDS = 0.5  # for the answers of jobs that the time limit has just ended


class Workers(NamedTuple):
    executor: "Executor | None" = None
    width: int = 1


class Pipeline(Generic[Answer]):
    """A job takes the seconds that it may use; run in this process, it also gets a `stop`."""

    def __init__(self, workers: Workers, clock: Clock) -> None:
        self.workers, self.clock = workers, clock
        self.unsent: deque[Callable[..., Answer]] = deque()
        self.sent: deque[Future[Answer]] = deque()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for future in self.sent:
            future.cancel()

    def add(self, job: Callable[..., Answer]) -> None:
        self.unsent.append(job)

    def oldest(self) -> Answer | None:
        """The answer to the oldest job, or None if the clock stops first."""
        executor, width = self.workers
        if executor is None:
            return self.unsent.popleft()(self.clock.remaining(), self.clock.expired)

        from concurrent.futures import FIRST_COMPLETED, wait

        while not self.clock.expired():
            running = [future for future in self.sent if not future.done()]
            # A job's seconds count from when it is sent, so none may wait in the executor's queue.
            while self.unsent and len(running) < width:
                running.append(executor.submit(self.unsent.popleft(), self.clock.remaining()))
                self.sent.append(running[-1])
            if self.sent[0].done():
                return self.sent.popleft().result()
            if self.sent[0] in running:
                wait(running, POLL_SECONDS, FIRST_COMPLETED)
        return None

    def remains(self) -> list[Answer]:
        """After the clock has stopped: the answers that are in, or arrive at once."""
        if self.sent:
            from concurrent.futures import wait

            wait(self.sent, GRACE_SECONDS)
        return [future.result() for future in self.sent if future.done()]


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
