"""Capped rows: what ef1 and efx say of a pair before it is known which task is left out.

docs/formats.md defines them. Any cap, and any rising ladder, gives a row that holds, so the
floats that choose them here decide nothing. They choose in a viewer's magnified, rounded gains.
"""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from math import lcm
from typing import NamedTuple

from exactefs.model.fairness import RowKey
from exactefs.solvers.problem import STEP_BITS, SolverProblem, Unreduced, as_float
from exactefs.solvers.tree.subproblems import Subproblem

WHOLE = 1e-6  # a weight this near 1 counts as a whole task


class CappedRow(NamedTuple):
    """The viewer's own gains plus `cap` are at least the charges for the holder's tasks.

    With weights, the own gains are over the viewer's, and the rest is over the holder's.
    """

    viewer: int
    holder: int
    size: Unreduced  # the cap and the levels are multiples of this much money
    cap: int
    ladder: tuple[tuple[int, int], ...] = ()  # efx: tasks to leave out, each with a level
    counted: frozenset[int] = frozenset()  # ef1: tasks that are not left out, so not capped
    fewest: int = 1  # efx: the holder owns at least so many tasks; it divides both parts of `size`
    each: int = 0  # in a quota, what a task adds. The viewer is the holder, so its gains cancel

    def charge(self, task: int) -> tuple[int | None, int, int]:
        """A ceiling, a step and a divisor: the charge is `gain - above / divisor + step`."""
        below = 0
        for rung, level in self.ladder:
            if rung == task:
                return below, level - below, 1
            below = level
        return None if self.each or task in self.counted else self.cap, self.each, self.fewest

    def exact_charge(self, task: int, gain: int, per: int) -> int:
        """The charge for a gain over `per`, as a number over `per` times `size[1]`."""
        ceiling, added, divisor = self.charge(task)
        gain, size = gain * self.size[1], self.size[0] * per
        above = 0 if ceiling is None else max(gain - ceiling * size, 0)
        return added * size + gain - above // divisor

    @property
    def limit(self) -> Fraction:
        return Fraction(self.cap * self.size[0], self.size[1])

    @property
    def is_local(self) -> bool:
        """Does it hold only in a part of the tree, as a quota does below "Ann owns at most 2"?"""
        return bool(self.counted or self.each or self.fewest > 1)

    def sharpened(self, exact_gain: Callable[[int, int], Fraction | None]) -> "CappedRow":
        """The row with each amount that is a viewer's rounded gain put back to that gain.

        A cap that misses a gain by a hair leaves the exact optimum a hair away from a contract.
        """
        if self.each:
            return self
        amounts = [
            (x and exact_gain(self.viewer, x)) or Fraction(x * self.size[0], self.size[1])
            for x in (self.cap, *(level for _, level in self.ladder))
        ]
        per = lcm(*[amount.denominator for amount in amounts])
        cap, *levels = [x.numerator * (per // x.denominator) for x in amounts]
        ladder = tuple(zip([task for task, _ in self.ladder], levels, strict=True))
        return self._replace(size=(self.fewest, per * self.fewest), cap=cap, ladder=ladder)


Row = RowKey | CappedRow
Holding = tuple[int, int, float, Sequence[int]]  # a column's task, owner, weight, and all gains
Seen = list[tuple[int, float, int]]  # a viewer's gain from a column, its weight and its task


def common_denominator(rows: Iterable[Row]) -> int:
    return lcm(*[row.size[1] for row in rows if isinstance(row, CappedRow)])


def holds(problem: SolverProblem, subproblem: Subproblem, row: Row) -> bool:
    """Does every fair contract in the subproblem satisfy the row?"""
    if (rule := problem.notion.leaves_out) is None:
        return row in problem.rows.given
    viewer, holder, n = row[0], row[1], problem.n
    if isinstance(row, CappedRow) and (row.each or row.fewest > 1):
        fewest, most = subproblem.bundle(holder, problem.m)
        return most * row.each <= row.cap if row.each else row.fewest <= fewest
    if viewer == holder:
        return False
    if isinstance(row, CappedRow):
        if rule == "some":
            return not row.ladder and all(
                (viewer, holder, k) in subproblem.counted for k in row.counted
            )
        return rule == "any" and not row.counted
    if rule == "some":
        return row in subproblem.left_out
    return row[2] is not None and subproblem.owners(row[2], n) == [holder]


def row_size(problem: SolverProblem, viewer: int, fewest: int = 1) -> Unreduced:
    """A step of the viewer's magnified gains."""
    up, down = problem.step.as_integer_ratio()
    return up * fewest, (down << problem.zooms[viewer]) * fewest


def _quota(problem: SolverProblem, agent: int, most: int) -> CappedRow:
    return CappedRow(agent, agent, row_size(problem, agent), most << STEP_BITS, each=1 << STEP_BITS)


def bundle_rows(problem: SolverProblem, subproblem: Subproblem) -> list[Row]:
    """The quotas that steps above have set, and the simplest rows that their fewest tasks give."""
    rows: list[Row] = []
    for holder in dict.fromkeys(x[0] for x in subproblem.bundles):
        fewest, most = subproblem.bundle(holder, problem.m)
        if most < problem.m:
            rows.append(_quota(problem, holder, most))
        if fewest > 1:
            rows += [
                CappedRow(viewer, holder, row_size(problem, viewer, fewest), 0, fewest=fewest)
                for viewer in range(problem.n)
                if viewer != holder
            ]
    return rows


def missed_rows(
    problem: SolverProblem, subproblem: Subproblem, mix: Iterable[Holding], least: float
) -> list[Row]:
    """For each pair, the row that the mix misses by the most, if that is more than `least`."""
    own, weights = [0.0] * problem.n, problem.notion.weights
    bundles: dict[int, list[Holding]] = {}
    for holding in mix:
        _, owner, weight, gains = holding
        own[owner] += weight * gains[owner]
        bundles.setdefault(owner, []).append(holding)
    settled = {row[:2]: row for row in subproblem.left_out}
    rows: list[Row] = []
    for holder, bundle in bundles.items():
        fewest, most = subproblem.bundle(holder, problem.m)
        if sum([x[2] for x in bundle]) > most + WHOLE:
            rows.append(_quota(problem, holder, most))
        fewest = max(fewest, 1)
        for viewer, gained in enumerate(own):
            enough = least + gained * (as_float(weights[holder], weights[viewer]) if weights else 1)
            if viewer == holder or sum([x[2] * x[3][viewer] for x in bundle]) <= enough:
                continue
            seen = sorted([(gains[viewer], weight, task) for task, _, weight, gains in bundle])
            row: Row
            if (viewer, holder) in settled:
                row = settled[viewer, holder]
                demand = sum([gain * weight for gain, weight, task in seen if task != row[2]])
            else:
                size = row_size(problem, viewer, fewest)
                if problem.notion.leaves_out == "some":
                    counted = subproblem.counted_by(viewer, holder)
                    row = CappedRow(viewer, holder, size, _best_cap(seen, counted), (), counted)
                else:
                    row = CappedRow(
                        viewer, holder, size, *_best_ladder(seen, fewest), fewest=fewest
                    )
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
        ceiling, step, divisor = row.charge(task)
        above = 0 if ceiling is None or gain < ceiling else gain - ceiling
        demand += weight * (step + gain - above / divisor)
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


def _best_ladder(seen: Seen, fewest: int) -> tuple[int, tuple[tuple[int, int], ...]]:
    """A cap, and as rungs the tasks that are held more surely than any of a lower gain.

    A level is forgiven as far as the holder lacks its rung's task. Above the cap, it is forgiven
    for all the weight that reaches it, over `fewest`. The cap is where the rungs have saved the
    most.
    """
    held: dict[int, tuple[float, float]] = {}
    for gain, weight, task in seen:
        part, worth = held.get(task, (0.0, 0.0))
        held[task] = part + weight, worth + weight * gain
    rungs: list[tuple[int, int]] = []  # the mean gain, and the task
    events, surest = [(gain, -weight / fewest) for gain, weight, _ in seen], 0.0
    for mean, lack, task in sorted([(round(y / x), -x, k) for k, (x, y) in held.items()]):
        if -lack > surest + WHOLE:
            rungs.append((mean, task))
            events.append((mean, -lack - surest))
            surest = -lack
    rate = sum([part for part, _ in held.values()]) / fewest - 1
    level, cap, saved, most = 0, 0, 0.0, 0.0
    for higher, change in sorted(events):
        saved += rate * (higher - level)
        level, rate = higher, rate + change
        if saved > most:
            cap, most = level, saved
    rungs = [rung for rung in rungs if rung[0] < cap]
    levels = [mean for mean, _ in rungs[1:]] + [cap]
    return cap, tuple([(task, level) for (_, task), level in zip(rungs, levels, strict=False)])
