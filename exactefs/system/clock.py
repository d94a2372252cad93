"""When to stop, and when to report progress."""

from collections.abc import Callable
from math import inf
from numbers import Real
from time import monotonic

from exactefs.model.errors import InputError

REPORT_SECONDS = 0.5


class Stopped(Exception):
    """Time ran out, or the caller asked for what has been found so far."""


class Clock:
    """Asking whether time is up also calls `report`, when that is due."""

    def __init__(
        self,
        time_limit: float | None,
        stop: Callable[[], bool] | None = None,
        report: Callable[[], None] | None = None,
    ) -> None:
        if time_limit is not None and not (isinstance(time_limit, Real) and float(time_limit) >= 0):
            raise InputError("the time limit must be a number of seconds, 0 or more.")
        self.start = monotonic()
        self.deadline = inf if time_limit is None else self.start + float(time_limit)
        self.stop, self.report, self.stopped = stop, report, False
        self.next_report = self.start + REPORT_SECONDS

    def elapsed(self) -> float:
        return monotonic() - self.start

    def remaining(self) -> float | None:
        return None if self.deadline == inf else max(self.deadline - monotonic(), 0.0)

    def expired(self) -> bool:
        if self.report is not None and monotonic() >= self.next_report:
            began = monotonic()
            self.report()
            # A report on a large frontier is slow, so it gets a small part of the time at most.
            self.next_report = monotonic() + max(REPORT_SECONDS, 50 * (monotonic() - began))
        self.stopped = self.stopped or (self.stop is not None and self.stop())
        return self.stopped or monotonic() >= self.deadline

    def poll(self) -> None:
        if self.expired():
            raise Stopped
