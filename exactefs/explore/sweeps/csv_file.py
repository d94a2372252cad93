"""A sweep's CSV file: it grows a line at a time, and is checked whole before it is changed."""

import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from io import FileIO
from pathlib import Path

from filelock import FileLock, Timeout

from exactefs.explore.sweeps.items import SweepItem
from exactefs.explore.sweeps.rows import LABEL, Columns, SweepRow
from exactefs.files.text.csv_text import csv_cells, csv_text
from exactefs.model.errors import InputError, quoted
from exactefs.system.output import require_writable, whole_file


@dataclass
class SweepFile:
    path: Path
    stream: FileIO
    header: SweepRow
    rows: dict[str, SweepRow]  # by label, in the file's order

    def append(self, row: SweepRow) -> None:
        self.write(_line(row))
        self.rows[row[LABEL]] = row

    def write(self, data: bytes) -> None:
        try:
            while data:
                data = data[self.stream.write(data) :]
        except OSError as error:
            raise InputError(
                f"{self.path}: cannot be written: {error.strerror}. "
                "The rows so far are kept, and the same command resumes."
            ) from None

    def replace(self, rows: Iterable[SweepRow]) -> None:
        """Swap in a whole new file. Nothing can be appended afterwards."""
        with whole_file(self.path) as stream:
            stream.writelines(map(_line, (self.header, *rows)))
            if sys.platform == "win32":
                self.stream.close()  # an open file cannot be replaced there


@contextmanager
def open_sweep(path: Path, columns: Columns, items: Mapping[str, SweepItem]) -> Iterator[SweepFile]:
    """The file, ready for more rows. One that belongs to anything else is refused untouched."""
    require_writable(path)
    if path.exists() and not path.is_file():
        raise InputError(f"{path}: a sweep needs an ordinary file, from which it can resume.")
    with _locked(path) as stream:
        rows, sound_bytes = _read(path, columns, items)
        file = SweepFile(path, stream, columns.header, rows)
        kept = [row for row in rows.values() if not columns.deserves_more_time(row)]
        if len(kept) == len(rows):
            if sound_bytes < path.stat().st_size:
                stream.truncate(sound_bytes)
            if not sound_bytes:
                file.write(_line(columns.header))
            yield file
            return
        file.replace(kept)
    with open_sweep(path, columns, items) as file:
        yield file


@contextmanager
def _locked(path: Path) -> Iterator[FileIO]:
    """Two sweeps appending to one file would repeat each other's rows."""
    lock = path.resolve().parent / f".{path.resolve().name}.lock"
    with ExitStack() as held:
        # Windows removes no file that is open. Elsewhere it must go while it is still locked.
        if sys.platform == "win32":
            held.callback(_remove, lock)
        try:
            held.enter_context(FileLock(lock, timeout=0))
        except Timeout:
            raise InputError(f"{path}: another sweep is writing to this file.") from None
        except OSError:
            pass  # some network file systems have no locks
        if sys.platform != "win32":
            held.callback(_remove, lock)
        try:
            stream = held.enter_context(FileIO(path, "a+"))
        except OSError as error:
            raise InputError(f"{path}: cannot be written: {error.strerror}.") from None
        yield stream


def _remove(lock: Path) -> None:
    with suppress(OSError):
        lock.unlink()


def _read(
    path: Path, columns: Columns, items: Mapping[str, SweepItem]
) -> tuple[dict[str, SweepRow], int]:
    """The complete rows, and where they end. Only a last line may be cut short."""

    def refusal(place: str, cause: str) -> InputError:
        return InputError(
            f"{path}{place}: {cause}, so this is not the file of this sweep. "
            "It was left as it is. Name another output file."
        )

    header, rows = _line(columns.header), {}
    with path.open("rb") as lines:
        first = lines.readline(len(header) + 1)
        if first != header and header.startswith(first):
            return {}, 0
        if not first.endswith(b"\n") or csv_cells(first) != columns.header:
            raise refusal("", "its columns are different")
        end = len(first)
        for number, line in enumerate(lines, 2):
            row, place = csv_cells(line), f", line {number}"
            label = row[LABEL]
            # A cut line may end inside its label. Once past that, it must be of this sweep.
            if not line.endswith(b"\n") and (label in items or len(row) == 1 or label[:1] == '"'):
                break
            if label not in items:
                raise refusal(place, f"{quoted(label)} is not among the instances asked for")
            if label in rows:
                raise refusal(place, f"{quoted(label)} has a second row")
            spent = "".join(row[-1].partition("@")[1:])
            if row[-1] != columns.fingerprint(items[label].identity(), row[:-1], spent):
                raise refusal(
                    place, f"the row of {quoted(label)}, its file or an option has changed"
                )
            rows[label] = row
            end += len(line)
    return rows, end


def _line(row: SweepRow) -> bytes:
    return csv_text([row]).removesuffix("\r\n").encode() + b"\n"
