"""A Dask cluster as an executor. Dask itself reruns the jobs of a worker that is lost."""

import re
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Executor, Future, InvalidStateError
from contextlib import contextmanager, suppress
from functools import partial
from threading import Event, Thread
from typing import Any

from exactefs.model.errors import InputError, quoted
from exactefs.system.installation import difference, installation, run_if_same
from exactefs.system.workers import Answer, Workers

CONNECT_SECONDS = 10
WATCH_SECONDS = 0.5
_CUT_OFF = (OSError, CancelledError)
_ADDRESS = re.compile(r"(\w+://)?([\w.-]+|\[[\w:.%]+\]):\d{1,5}|inproc://\S+")


@contextmanager
def dask_cluster(address: str) -> Iterator[Workers]:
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
        _require_same_code(client, place)
        try:
            client.wait_for_workers(1, timeout=CONNECT_SECONDS)
        except TimeoutError:
            raise InputError(f"{place}: it has no workers. Start one with `dask worker`.") from None
        _require_same_code(client, place)  # with the workers that were waited for
        try:
            yield Workers(executor, max(sum(client.nthreads().values()), 1))
        except Exception:
            if executor.has_failed_job:  # perhaps on a worker that has joined since
                _require_same_code(client, place)
            raise
    except KilledWorker:
        raise InputError(f"{place}: one job ended every worker that tried it.") from None
    finally:
        executor.closed.set()
        client.close()  # this also withdraws the jobs that have not begun


def _require_same_code(client: Any, place: str) -> None:
    """The scheduler unpacks each job, so it needs exactefs as much as the workers do."""
    try:
        answers = {"the scheduler": client.run_on_scheduler(installation)}
    except Exception as error:
        answers = {"the scheduler": error}
    if isinstance(answers["the scheduler"], _CUT_OFF) or client.status != "running":
        raise InputError(f"{place}: the scheduler was lost.")
    for address, answer in client.run(installation, on_error="return").items():
        if not isinstance(answer, _CUT_OFF):  # Dask does without a worker that it cannot reach
            answers[f"the worker at {address}"] = answer
    for process, answer in answers.items():
        if found := difference(answer, installation()):
            raise InputError(
                f"{place}: {process} has {found}. Install the same exactefs on every machine, "
                "then restart the scheduler and the workers."
            ) from None


class _Watched(Executor):
    """In place of Dask's own executor, which has two races.

    It can leave a job pending for ever when the scheduler dies, and it takes an answer for an
    error when the worker dies just after sending it.
    """

    def __init__(self, client: Any, lost: InputError) -> None:
        self.client, self.lost = client, lost
        self.pending: set[Future[Any]] = set()
        self.closed, self.has_failed_job = Event(), False
        Thread(target=self._watch, daemon=True).start()

    def submit(self, job: Callable[..., Answer], /, *args: Any, **kwargs: Any) -> Future[Answer]:
        answer: Future[Answer] = Future()
        try:
            call = partial(job, *args, **kwargs)
            sent = self.client.submit(run_if_same, installation(), call, pure=False)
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
                self.has_failed_job |= sent.status == "error"
                answer.set_exception(self.lost if gone and sent.status != "error" else error)
            else:
                answer.set_result(result)

    def _watch(self) -> None:
        while not self.closed.wait(WATCH_SECONDS):
            if self.client.status != "running":
                for answer in self.pending.copy():
                    with suppress(InvalidStateError):
                        answer.set_exception(self.lost)
