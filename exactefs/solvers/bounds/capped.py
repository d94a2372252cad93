"""Capped rows: what ef1 and efx say of a pair before it is known which task is left out.

docs/formats.md defines them. Any cap, and any rising ladder, gives a row that holds, so the
floats that choose them here decide nothing. They choose in a viewer's magnified, rounded gains.
"""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from math import lcm
from typing import NamedTuple

from exactefs.solvers.problem import EnvyRow, SolverProblem, Unreduced
from exactefs.solvers.tree.subproblems import Subproblem

WHOLE = 1e-6  # a weight this near 1 counts as a whole task


class CappedRow(NamedTuple):
    """The viewer's own gains plus `cap` are at least the charges for the holder's tasks."""

    viewer: int
    holder: int
    size: Unreduced  # the cap and the levels are multiples of this much money
    cap: int
    ladder: tuple[tuple[int, int], ...] = ()  # efx: tasks to leave out, each with a level
    counted: frozenset[int] = frozenset()  # ef1: tasks that are not left out, so not capped

    def charge(self, task: int) -> tuple[int | None, int]:
        """The task is charged the viewer's gain, up to the first amount, plus the second."""
        below = 0
        for rung, level in self.ladder:
            if rung == task:
                return below, level - below
            below = level
        return None if task in self.counted else self.cap, 0

    def exact_charge(self, task: int, gain: int, per: int) -> int:
        """The charge for a gain over `per`, as a number over `per` times `size[1]`."""
        ceiling, added = self.charge(task)
        gain, size = gain * self.size[1], self.size[0] * per
        return added * size + (gain if ceiling is None else min(gain, ceiling * size))

    @property
    def limit(self) -> Fraction:
        return Fraction(self.cap * self.size[0], self.size[1])

    def sharpened(self, exact_gain: Callable[[int, int], Fraction | None]) -> "CappedRow":
        """The row with each amount that is a viewer's rounded gain put back to that gain.

        A cap that misses a gain by a hair leaves the exact optimum a hair away from a contract.
        """
        amounts = [
            (x and exact_gain(self.viewer, x)) or Fraction(x * self.size[0], self.size[1])
            for x in (self.cap, *(level for _, level in self.ladder))
        ]
        per = lcm(*[amount.denominator for amount in amounts])
        cap, *levels = [x.numerator * (per // x.denominator) for x in amounts]
        ladder = tuple(zip([task for task, _ in self.ladder], levels, strict=True))
        return self._replace(size=(1, per), cap=cap, ladder=ladder)


Row = EnvyRow | CappedRow
Holding = tuple[int, int, float, Sequence[int]]  # a column's task, owner, weight, and all gains
Seen = list[tuple[int, float, int]]  # a viewer's gain from a column, its weight and its task


def common_denominator(rows: Iterable[Row]) -> int:
    return lcm(*[row.size[1] for row in rows if isinstance(row, CappedRow)])


def holds(problem: SolverProblem, subproblem: Subproblem, row: Row) -> bool:
    """Does every fair contract in the subproblem satisfy the row?"""
    viewer, holder, rule, n = row[0], row[1], problem.notion.leaves_out, problem.n
    if viewer == holder or not problem.notion.compares:
        return False
    if isinstance(row, CappedRow):
        if rule == "some":
            return not row.ladder and all(
                (viewer, holder, k) in subproblem.counted for k in row.counted
            )
        return rule == "any" and not row.counted
    if rule == "some":
        return row in subproblem.left_out
    if rule == "any":
        return row[2] is not None and subproblem.owners(row[2], n) == [holder]
    return row[2] is None


def missed_rows(
    problem: SolverProblem, subproblem: Subproblem, mix: Iterable[Holding], least: float
) -> list[Row]:
    """For each pair, the row that the mix misses by the most, if that is more than `least`."""
    own = [least] * problem.n
    bundles: dict[int, list[Holding]] = {}
    for holding in mix:
        _, owner, weight, gains = holding
        own[owner] += weight * gains[owner]
        bundles.setdefault(owner, []).append(holding)
    settled = {row[:2]: row for row in subproblem.left_out}
    rows: list[Row] = []
    (up, down), zooms = problem.step.as_integer_ratio(), problem.zooms()
    for holder, bundle in bundles.items():
        for viewer, enough in enumerate(own):
            if viewer == holder or sum([x[2] * x[3][viewer] for x in bundle]) <= enough:
                continue
            seen = sorted([(gains[viewer], weight, task) for task, _, weight, gains in bundle])
            row: Row
            if (viewer, holder) in settled:
                row = settled[viewer, holder]
                demand = sum([gain * weight for gain, weight, task in seen if task != row[2]])
            else:
                size = up, down << zooms[viewer]
                if problem.notion.leaves_out == "some":
                    counted = subproblem.counted_by(viewer, holder)
                    row = CappedRow(viewer, holder, size, _best_cap(seen, counted), (), counted)
                else:
                    row = CappedRow(viewer, holder, size, *_best_ladder(seen))
                demand = _demand(row, seen)
            if demand > enough:
                rows.append(row)
    return rows


def left_out_parts(seen: Seen, counted: frozenset[int]) -> dict[int, float]:
    """How much of each task a viewer leaves out under ef1: one task's weight, from the top."""
    parts: dict[int, float] = {}
    room = 1.0
    for gain, weight, task in sorted(seen, reverse=True):
        if gain and task not in counted and room > WHOLE:
            parts[task] = parts.get(task, 0.0) + min(weight, room)
            room -= weight
    return parts


def _demand(row: CappedRow, seen: Seen) -> float:
    demand = float(-row.cap)
    for gain, weight, task in seen:
        ceiling, step = row.charge(task)
        demand += weight * (step + (gain if ceiling is None or gain < ceiling else ceiling))
    return demand


def _best_cap(seen: Seen, counted: frozenset[int]) -> int:
    """The gain above which lies one task's weight; in the middle, if there is a gap there."""
    above, lowest = 0.0, 0
    for gain, weight, task in reversed(seen):
        if task in counted:
            continue
        if above > 1 - WHOLE:
            return (gain + lowest) // 2
        above, lowest = above + weight, gain
        if above > 1 + WHOLE:
            return gain
    return lowest // 2 if above > 1 - WHOLE else 0


def _best_ladder(seen: Seen) -> tuple[int, tuple[tuple[int, int], ...]]:
    """A cap, and as rungs the tasks that are held more surely than any of a lower gain.

    A level is forgiven as far as the holder lacks its rung's task. Above the cap, it is forgiven
    for all the weight that reaches it. The cap is where the rungs have saved the most.
    """
    held: dict[int, tuple[float, float]] = {}
    for gain, weight, task in seen:
        part, worth = held.get(task, (0.0, 0.0))
        held[task] = part + weight, worth + weight * gain
    rungs: list[tuple[int, int]] = []  # the mean gain, and the task
    events, surest = [(gain, -weight) for gain, weight, _ in seen], 0.0
    for mean, lack, task in sorted([(round(y / x), -x, k) for k, (x, y) in held.items()]):
        if -lack > surest + WHOLE:
            rungs.append((mean, task))
            events.append((mean, -lack - surest))
            surest = -lack
    rate = sum([part for part, _ in held.values()]) - 1
    level, cap, saved, most = 0, 0, 0.0, 0.0
    for higher, change in sorted(events):
        saved += rate * (higher - level)
        level, rate = higher, rate + change
        if saved > most:
            cap, most = level, saved
    rungs = [rung for rung in rungs if rung[0] < cap]
    levels = [mean for mean, _ in rungs[1:]] + [cap]
    return cap, tuple([(task, level) for (_, task), level in zip(rungs, levels, strict=False)])
