"""Quantities over many instances, into one CSV file."""

from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor
from contextlib import closing
from functools import partial
from pathlib import Path

from exactefs.api.solve import to_gap
from exactefs.explore.ranges import RangeLike
from exactefs.explore.sweeps.csv_file import open_sweep
from exactefs.explore.sweeps.items import SweepItem, list_items
from exactefs.explore.sweeps.rows import (
    LABEL,
    NOTE,
    STATUS,
    Columns,
    Request,
    SweepRow,
    read_quantities,
    text_cell,
    to_request,
)
from exactefs.files.text.csv_text import delimiter_for, plain_cell
from exactefs.model.errors import InputError
from exactefs.model.findings.searches import Sweep, Tally
from exactefs.model.numbers import Number
from exactefs.model.result import ByName
from exactefs.system.clock import Clock
from exactefs.system.output import StrPath
from exactefs.system.workers import Workers, open_executor, run_jobs

LARGEST_BATCH = 64


def sweep(
    source: StrPath,
    *,
    out: StrPath,
    quantities: str | Iterable[str] = "opt, efs, price",
    agents: RangeLike | None = None,
    tasks: RangeLike | None = None,
    seeds: RangeLike | None = None,
    time_limit: float | None = None,
    drop_unprofitable: bool = False,
    workers: int = 1,
    cluster: str | None = None,
    executor: Executor | None = None,
    progress: Callable[[Tally], None] | None = None,
    stop: Callable[[], bool] | None = None,
    gap: Number | None = None,
) -> Sweep:
    """Write a row to `out` for each instance of a family, or of a folder, that has none yet.

    `source` is the family's name or the folder. A family has an instance for each of `agents`,
    `tasks` and `seeds`, which are numbers or ranges such as "2..4" and (2, 4).
    `drop_unprofitable` leaves out a task that nobody can do at a profit, where the instance's
    row would otherwise be an error. `quantities` are expressions of the conjecture language.

    `time_limit` is in seconds for each instance, and the sweep ends once `stop()` is true.
    With a `gap` such as "1%", a revenue that is proved to be so near an optimum stands for it.
    `progress` is called with a `Tally` about twice a second. The rows are shared among `workers`
    processes, the Dask scheduler at the address `cluster`, or the caller's own `executor`.
    They are appended as they finish, and put in order once all are there.
    """
    Clock(time_limit)  # refuses a limit that is no number of seconds
    columns = Columns(read_quantities(quantities), bool(drop_unprofitable), time_limit, to_gap(gap))
    path = _csv_path(out)
    listed = list_items(source, path, {"agents": agents, "tasks": tasks, "seed": seeds})
    items = {text_cell(item.label): item for item in listed}
    if len(items) < len(listed):
        raise InputError(f"{source}: two file names differ only in unprintable characters.")

    def report() -> None:
        if progress is not None:
            seconds = clock.elapsed()
            progress(Tally(stage="sweeping", done=len(rows), total=len(items), seconds=seconds))

    clock = Clock(None, stop, report)
    with (
        open_executor(workers, cluster, executor) as opened,
        open_sweep(path, columns, items) as file,
    ):
        rows, resumed = file.rows, len(file.rows)
        missing = deque(item for label, item in items.items() if label not in rows)
        for row in _rows(columns, missing, clock.expired, opened):
            file.append(row)
        if len(rows) == len(items) and list(rows) != list(items):
            file.replace(rows[label] for label in items)
    ordered = [rows[label] for label in items if label in rows]
    return Sweep(
        out=path,
        total=len(items),
        rows=len(rows),
        resumed=resumed,
        statuses=ByName(Counter(row[STATUS] for row in ordered)),
        errors=tuple(_error(row) for row in ordered if row[STATUS] == "error"),
    )


def _csv_path(out: StrPath) -> Path:
    if out in ("", "-"):
        raise InputError("out: a sweep needs a file's name, so that it can resume.")
    if delimiter_for(out) == "\t":
        raise InputError(f"{out}: a sweep writes commas, not tabs. Name a .csv file.")
    return Path(out)


def _error(row: SweepRow) -> str:
    label, note = plain_cell(row[LABEL]), plain_cell(row[NOTE])
    return note if note.startswith(label) else f"{label}: {note}"


def _rows(
    columns: Columns, items: deque[SweepItem], stop: Callable[[], bool], workers: Workers
) -> Iterator[SweepRow]:
    returned: deque[Request] = deque()  # sent once, but not reached
    batch = 1

    def next_job() -> tuple[list[Request], Callable[..., list[SweepRow]]] | None:
        if not (left := len(items) + len(returned)):
            return None
        requests = [
            returned.popleft() if returned else to_request(items.popleft())
            for _ in range(max(min(batch, left // (4 * workers.width)), 1))
        ]
        return requests, partial(columns.some_rows, requests)

    # A second job for each worker keeps it busy while its answer travels.
    with closing(run_jobs(workers._replace(width=2 * workers.width), next_job, stop)) as finished:
        for requests, rows in finished:
            returned.extend(requests[len(rows) :])
            batch = min(2 * len(rows), LARGEST_BATCH if workers.executor else 1)
            # An interrupted row is no result.
            yield from (row for row in rows if row[STATUS] != "undecided" or not stop())
