"""Running HiGHS on one thread, a few hundred pivots at a time, so that it can be stopped."""

from collections.abc import Callable, Mapping
from typing import Any

import highspy

ITERATIONS_BETWEEN_POLLS = 500
OPTIONS = {"output_flag": False, "threads": 1, "small_matrix_value": 1e-12, "presolve": "off"}
Status = highspy.HighsModelStatus


class PolledProgram:
    def __init__(self, options: Mapping[str, float], poll: Callable[[], None]) -> None:
        self.highs, self.poll, self.owns_threads = highspy.Highs(), poll, True
        self.highs.setOptionValue("simplex_iteration_limit", ITERATIONS_BETWEEN_POLLS)
        for option, value in {**OPTIONS, **options}.items():
            self.highs.setOptionValue(option, value)

    def solve(self, most_polls: int) -> Any:
        for _ in range(most_polls):
            self.poll()
            self.highs.run()
            status = self.highs.getModelStatus()
            if status == Status.kNotset and self.owns_threads:
                # The caller has run HiGHS with more threads, and 0 accepts those.
                self.owns_threads = False
                self.highs.setOptionValue("threads", 0)
            elif status != Status.kIterationLimit:
                break
        return status

    def release(self) -> None:
        """HiGHS fixes its number of threads at its first run. Let the caller's next run choose."""
        if self.owns_threads:
            highspy.Highs.resetGlobalScheduler(True)
