"""Make an instance small and plain while it keeps some property.

Each pass proposes drafts, and one is taken only if it is clearly lower in `complexity`. So
shrinking ends, and never crawls down a long number one unit at a time.
"""

from collections.abc import Callable, Iterable, Iterator
from decimal import ROUND_DOWN, ROUND_UP
from fractions import Fraction
from itertools import product
from math import log2

from exactefs.explore.conjectures import drafts
from exactefs.explore.conjectures.drafts import ONE, ZERO, Draft, DraftLine, DraftTask, Space

LEAST_PROGRESS = 9  # hundredths of a bit: enough for 1/15 to become 1/14

_PLAIN = [Fraction(text) for text in ("0", "1", "1/2", "1/3", "2/3", "1/4", "3/4")]
_FACTORS = [Fraction(10**power) for power in (32, 16, 8, 4, 2, 1)] + [Fraction(5), Fraction(2)]


def complexity(draft: Draft) -> tuple[int, int, int, int]:
    """Agents, then tasks, then rewards other than 1, then the digits that would be printed."""
    numbers = [task.reward for task in draft]
    odd_rewards = sum(reward != 1 for reward in numbers)
    for task in draft:
        numbers += [x for probability, cost in task.lines for x in (probability, cost * task.unit)]
    return (*drafts.size(draft), odd_rewards, sum(round(100 * log2(_height(x))) for x in numbers))


def _height(number: Fraction) -> int:
    """Numerator plus denominator, with each final zero halving: 1/1000 is plainer than 1/203."""
    return _weight(abs(number.numerator)) + _weight(number.denominator)


def _weight(whole: int) -> int:
    zeros, rest = 0, whole
    while rest >= 100 and rest % 10 == 0:
        zeros, rest = zeros + 1, rest // 10
    return whole >> zeros


def _enough(draft: Draft) -> tuple[int, ...]:
    """The highest complexity that still counts as progress."""
    *counts, digits = complexity(draft)
    return (*counts, digits - LEAST_PROGRESS)


class Shrinker:
    """Holds the simplest draft so far, which stays valid if `keeps` or `poll` raises."""

    def __init__(
        self, draft: Draft, space: Space, keeps: Callable[[Draft], bool], poll: Callable[[], None]
    ) -> None:
        self.draft, self.space, self.keeps, self.poll = draft, space, keeps, poll
        self.refused: set[Draft] = set()

    def drop(self) -> None:
        """Remove agents and tasks, while any can go."""
        while self._first(drafts.without_an_agent(self.draft)) or self._first(
            drafts.without_a_task(self.draft)
        ):
            pass

    def shrink(self) -> None:
        """Run every pass, until none makes progress."""
        before = None
        while self.draft != before:
            before = self.draft
            self.drop()
            self._first(_rescaled_together(self.draft), _enough(self.draft))
            for at in range(len(self.draft)):
                for simplify in (_plain_reward, _rounded, _rescaled, _narrower_gaps):
                    self._improve_task(at, simplify(self.draft[at]))
                for agent in range(drafts.size(self.draft)[0]):
                    self._improve_task(at, _plainer_line(self.draft[at], agent))
        self._first([_in_order(self.draft)])

    def _improve_task(self, at: int, proposals: Iterable[DraftTask]) -> None:
        enough, simpler = _enough((self.draft[at],)), set()
        for task in filter(None, map(self.space.admit_task, proposals)):
            self.poll()
            if (level := complexity((task,))) <= enough:
                simpler.add((level, task))
        self._first(drafts.with_task(self.draft, at, task) for _, task in sorted(simpler))

    def _first(self, proposals: Iterable[Draft], enough: tuple[int, ...] | None = None) -> bool:
        for draft in filter(None, map(self.space.admit, proposals)):
            self.poll()
            if draft not in self.refused and (enough is None or complexity(draft) <= enough):
                if self.keeps(draft):
                    self.draft = draft
                    return True
                self.refused.add(draft)
        return False


def _simpler_numbers(number: Fraction) -> list[Fraction]:
    """Plain fractions, roundings, convergents, and steps up in magnitude."""
    if number <= 0:
        return _PLAIN
    found = {*_PLAIN, *_roundings(number)}
    found.update(_convergents(number))
    coarse = drafts.rounded(number, 1)
    found.update(coarse * factor for factor in _FACTORS if coarse * factor <= 1)
    if number < 1:
        whole = int(1 / number)
        steps = {whole >> power for power in (1, 2, 3)} | {1}
        found.update(Fraction(1, whole - step) for step in steps if step < whole)
        found.update(1 / near for near in _roundings(1 / number))
    else:
        found.update(Fraction(int(number) >> power) for power in (1, 2, 4))
        found.add(Fraction(int(number) - 1))
    return sorted(found)


def _roundings(number: Fraction) -> Iterator[Fraction]:
    for digits, direction in product((1, 2, 3, 5), (ROUND_DOWN, ROUND_UP)):
        yield drafts.rounded(number, digits, direction)


def _convergents(number: Fraction) -> Iterator[Fraction]:
    (top, bottom), (last_top, last_bottom) = (1, 0), (0, 1)
    for _ in range(6):
        whole, rest = divmod(number, 1)
        top, last_top = whole * top + last_top, top
        bottom, last_bottom = whole * bottom + last_bottom, bottom
        yield Fraction(top, bottom)
        if not rest:
            return
        number = 1 / rest


def _plain_reward(task: DraftTask) -> Iterator[DraftTask]:
    for reward in _simpler_numbers(task.reward):
        yield DraftTask(reward, task.lines)
        if reward:
            ratio = task.reward / reward
            yield DraftTask(
                reward,
                tuple(DraftLine(probability, cost * ratio) for probability, cost in task.lines),
            )
            yield DraftTask(reward, _times(task, ratio).lines)
        else:
            yield DraftTask(reward, tuple(line._replace(cost=ZERO) for line in task.lines))


def _rounded(task: DraftTask) -> Iterator[DraftTask]:
    for digits in (1, 2, 3, 4, 5, 6, 8):
        for probability, other in (
            (drafts.PROBABILITY_AT_WELFARE, drafts.WELFARE),
            (drafts.PROBABILITY_AT_WAGE, drafts.WAGE),
        ):
            for coarse in {1, digits}:
                lines = (
                    probability.write(line, drafts.rounded(line.probability, coarse))
                    for line in task.lines
                )
                yield DraftTask(
                    task.reward,
                    tuple(
                        other.write(line, drafts.rounded(other.read(line), digits))
                        for line in lines
                    ),
                )


def _times(task: DraftTask, factor: Fraction) -> DraftTask:
    lines = (DraftLine(probability * factor, cost * factor) for probability, cost in task.lines)
    return DraftTask(task.reward, tuple(lines))


def _rescaled(task: DraftTask) -> Iterator[DraftTask]:
    """Scale the whole task, the welfares alone, or the costs alone."""
    if top := max(line.probability for line in task.lines):
        yield _times(task, 1 / top)
        yield from (_times(task, factor) for factor in _FACTORS if top * factor <= 1)
    for line in task.lines:
        if line.welfare > 0:
            for welfare in (line.probability, *_simpler_numbers(line.welfare)):
                yield drafts.regapped(task, ZERO, welfare / line.welfare)


def _rescaled_together(draft: Draft) -> Iterator[Draft]:
    """Scaling every task alike changes no ratio of two revenues."""
    for reward in sorted({task.reward for task in draft} - {ZERO, ONE})[-3:]:
        yield tuple(DraftTask(task.reward / reward, task.lines) for task in draft)
    if top := max(line.probability for task in draft for line in task.lines):
        yield tuple(_times(task, 1 / top) for task in draft)


def _narrower_gaps(task: DraftTask) -> Iterator[DraftTask]:
    for pivot in sorted({line.probability for line in task.lines} - {ZERO}):
        for probability in _simpler_numbers(pivot):
            if probability:
                yield drafts.regapped(task, pivot, probability / pivot)


def _plainer_line(task: DraftTask, agent: int) -> Iterator[DraftTask]:
    line = task.lines[agent]
    for read, write in drafts.COORDINATES:
        for number in _simpler_numbers(read(line)):
            yield task.with_line(agent, write(line, number))
    if task.reward not in (0, 1):
        for cost in _simpler_numbers(line.cost * task.reward):
            yield task.with_line(agent, DraftLine(line.probability, cost / task.reward))


def _in_order(draft: Draft) -> Draft:
    """The agents by rising probability, as a paper would list them."""
    order = sorted(
        range(drafts.size(draft)[0]), key=lambda agent: [task.lines[agent] for task in draft]
    )
    return tuple(
        DraftTask(reward, tuple(lines[agent] for agent in order)) for reward, lines in draft
    )
