"""Quantities over many instances, into one CSV file."""

from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from exactefs.explore.findings import Sweep, Tally
from exactefs.explore.ranges import Span
from exactefs.explore.sweeps.csv_file import open_sweep
from exactefs.explore.sweeps.items import Item, list_items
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
from exactefs.model.result import ByName
from exactefs.system.clock import REPORT_SECONDS, Clock
from exactefs.system.output import StrPath
from exactefs.system.pipeline import POLL_SECONDS
from exactefs.system.workers import open_executor

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

LARGEST_BATCH = 64


def sweep(
    source: StrPath,
    *,
    out: StrPath,
    quantities: str | Iterable[str] = "opt, efs, price",
    agents: Span | None = None,
    tasks: Span | None = None,
    seeds: Span | None = None,
    time_limit: float | None = None,
    drop_unprofitable: bool = False,
    workers: int = 1,
    cluster: str | None = None,
    executor: "Executor | None" = None,
    progress: Callable[[Tally], None] | None = None,
    stop: Callable[[], bool] | None = None,
) -> Sweep:
    """Write a row to `out` for each instance of a family, or of a folder, that has none yet.

    `quantities` are expressions of the conjecture language, and `time_limit` applies to each
    instance. Rows are appended as they finish, and put in order once all are there.
    """
    clock = Clock(time_limit)  # this also checks the limit
    columns = Columns(read_quantities(quantities), bool(drop_unprofitable), time_limit)
    path = _csv_path(out)
    listed = list_items(source, path, {"agents": agents, "tasks": tasks, "seed": seeds})
    items = {text_cell(item.label): item for item in listed}
    if len(items) < len(listed):
        raise InputError(f"{source}: two file names differ only in unprintable characters.")
    next_report, stopped = REPORT_SECONDS, False

    def should_stop() -> bool:
        nonlocal next_report, stopped
        if progress is not None and (seconds := clock.elapsed()) >= next_report:
            next_report = seconds + REPORT_SECONDS
            progress(Tally(stage="sweeping", done=len(rows), total=len(items), seconds=seconds))
        stopped = stopped or (stop is not None and stop())
        return stopped

    with (
        open_executor(workers, cluster, executor) as (pool, width),
        open_sweep(path, columns, items) as file,
    ):
        rows, resumed = file.rows, len(file.rows)
        missing = deque(item for label, item in items.items() if label not in rows)
        if pool is None:
            finished = _rows_here(columns, missing, should_stop)
        else:
            finished = _rows_elsewhere(columns, missing, should_stop, pool, width)
        for row in finished:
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


def _rows_here(
    columns: Columns, items: deque[Item], stop: Callable[[], bool]
) -> Iterator[SweepRow]:
    while items and not stop():
        row = columns.row(to_request(items.popleft()), stop)
        if row[STATUS] != "undecided" or not stop():  # an interrupted row is no result
            yield row


def _rows_elsewhere(
    columns: Columns, items: deque[Item], stop: Callable[[], bool], pool: "Executor", width: int
) -> Iterator[SweepRow]:
    from concurrent.futures import FIRST_COMPLETED, wait

    returned: deque[Request] = deque()  # sent once, but not reached
    running: dict[Future[list[SweepRow]], list[Request]] = {}
    batch = 1
    try:
        while (items or returned or running) and not stop():
            # A second job for each worker keeps it busy while its answer travels.
            while (left := len(items) + len(returned)) and len(running) < 2 * width:
                count = max(min(batch, left // (4 * width)), 1)
                requests = [
                    returned.popleft() if returned else to_request(items.popleft())
                    for _ in range(count)
                ]
                running[pool.submit(columns.some_rows, requests)] = requests
            for future in wait(running, POLL_SECONDS, FIRST_COMPLETED).done:
                rows = future.result()
                returned.extend(running.pop(future)[len(rows) :])
                batch = min(2 * len(rows), LARGEST_BATCH)
                yield from rows
    finally:
        for future in running:
            future.cancel()
