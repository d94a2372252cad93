"""From proved cells to the fewest pieces that their contracts allow."""

from collections.abc import Callable, Iterable
from contextlib import suppress

from exactefs.model.parametric.effort import polling
from exactefs.model.parametric.results import Optimum
from exactefs.system.clock import Stopped
from proofs_check.algebra.signs import Interval
from proofs_check.parametric.bounds import signs_of
from proofs_check.parametric.contract import ParametricProblem, breached_parts


def joined(
    problem: ParametricProblem, cells: Iterable[Optimum], poll: Callable[[], None]
) -> list[Optimum]:
    """A boundary at which both neighbours are optimal goes to the left one.

    Once time is up, the rest stay apart.
    """

    def serves(one: Optimum, other: Optimum) -> bool:
        if one.terms is None or one.revenue is None or other.revenue is None:
            return one.revenue is other.revenue
        interval = other.interval
        if interval.low != interval.high and one.revenue != other.revenue:
            return False
        with suppress(Stopped), polling(poll):
            poll()
            fair = not any(breached_parts(problem, one.terms, interval))
            return fair and signs_of(one.revenue - other.revenue, interval) == {0}
        return False

    pieces: list[Optimum] = []
    for cell in sorted(cells, key=lambda cell: cell.interval.start):
        while pieces and pieces[-1].interval.end == cell.interval.start:
            last, low = pieces[-1], cell.interval.low
            both = Interval(last.interval.start, cell.interval.end)
            if serves(last, cell):
                cell = pieces.pop()._replace(interval=both)
            elif serves(cell, last):
                pieces.pop()
                cell = cell._replace(interval=both)
            else:
                if low in cell.interval and serves(
                    last, cell._replace(interval=Interval.of(low, low))
                ):
                    pieces[-1] = last._replace(interval=Interval(both.start, (low, True)))
                    cell = cell._replace(interval=Interval((low, True), both.end))
                break
        pieces.append(cell)
    return pieces
