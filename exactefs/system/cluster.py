"""A Dask cluster as an executor. Dask itself reruns the jobs of a worker that is lost."""

import re
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Executor, Future, InvalidStateError
from contextlib import contextmanager, suppress
from threading import Event, Thread
from typing import Any

from exactefs.model.errors import InputError, quoted
from exactefs.system.workers import Answer

CONNECT_SECONDS = 10
WATCH_SECONDS = 0.5
_CUT_OFF = (OSError, CancelledError)
_ADDRESS = re.compile(r"(\w+://)?([\w.-]+|\[[\w:.%]+\]):\d{1,5}|inproc://\S+")


@contextmanager
def dask_cluster(address: str) -> Iterator[tuple[Executor, int]]:
    """An executor on the scheduler at `address`, and how many threads its workers have."""
    place = f"cluster {quoted(address, 80)}"
    if not isinstance(address, str) or not _ADDRESS.fullmatch(address):
        raise InputError(f"{place}: expected a scheduler's address, such as tcp://127.0.0.1:8786.")
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError("a cluster needs Dask: pip install 'exactefs[cluster]'") from None
    # A client that fails to start must still be closed, or Python waits for it at exit.
    client = Client.__new__(Client)
    try:
        client.__init__(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except Exception as error:  # each of Dask's transports fails in a way of its own
        client.close()
        cause = "no Dask scheduler answered there." if isinstance(error, OSError) else error
        raise InputError(f"{place}: {cause}") from None
    executor = _Watched(client, InputError(f"{place}: the scheduler was lost."))
    try:
        try:
            client.wait_for_workers(1, timeout=CONNECT_SECONDS)
        except TimeoutError:
            raise InputError(f"{place}: it has no workers. Start one with `dask worker`.") from None
        yield executor, max(sum(client.nthreads().values()), 1)
    except KilledWorker:
        raise InputError(f"{place}: one job ended every worker that tried it.") from None
    finally:
        executor.closed.set()
        client.close()  # this also withdraws the jobs that have not begun


class _Watched(Executor):
    """In place of Dask's own executor, which has two races.

    It can leave a job pending for ever when the scheduler dies, and it takes an answer for an
    error when the worker dies just after sending it.
    """

    def __init__(self, client: Any, lost: InputError) -> None:
        self.client, self.lost = client, lost
        self.pending: set[Future[Any]] = set()
        self.closed = Event()
        Thread(target=self._watch, daemon=True).start()

    def submit(self, job: Callable[..., Answer], /, *args: Any, **kwargs: Any) -> Future[Answer]:
        answer: Future[Answer] = Future()
        try:
            sent = self.client.submit(job, *args, pure=False, **kwargs)
        except Exception:
            if self.client.status == "running":
                raise
            raise self.lost from None
        self.pending.add(answer)
        answer.add_done_callback(self.pending.discard)
        self.client.loop.add_callback(self._pass_on, sent, answer)
        return answer

    async def _pass_on(self, sent: Any, answer: Future[Any]) -> None:
        with suppress(InvalidStateError):  # the caller may have cancelled it
            try:
                result = await sent
            except Exception as error:
                gone = self.client.status != "running" or isinstance(error, _CUT_OFF)
                answer.set_exception(self.lost if gone and sent.status != "error" else error)
            else:
                answer.set_result(result)

    def _watch(self) -> None:
        while not self.closed.wait(WATCH_SECONDS):
            if self.client.status != "running":
                for answer in self.pending.copy():
                    with suppress(InvalidStateError):
                        answer.set_exception(self.lost)
