"""What shrinking proposes: plainer numbers for one line, one task or several tasks at once."""

from collections.abc import Iterable, Iterator
from decimal import ROUND_DOWN, ROUND_UP
from fractions import Fraction
from itertools import product

from exactefs.explore.conjectures import drafts
from exactefs.explore.conjectures.drafts import ONE, ZERO, Draft, DraftLine, DraftTask

MOST_PIVOTS = 4  # numbers that each suggest a scale for several tasks at once

_PLAIN = [Fraction(text) for text in ("0", "1", "1/2", "1/3", "2/3", "1/4", "3/4")]
_FACTORS = [Fraction(10**power) for power in (32, 16, 8, 4, 2, 1)] + [Fraction(5), Fraction(2)]


def simpler_numbers(number: Fraction) -> list[Fraction]:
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


def plain_rewards(tasks: Draft) -> Iterator[Draft]:
    """Scale the rewards, and with them the costs, or nothing, or against them the probabilities."""
    if len(tasks) == 1:
        yield (DraftTask(ZERO, _times(tasks[0], ONE, ZERO).lines),)
    for old in _pivots(tasks, (task.reward for task in tasks)):
        for new in filter(None, simpler_numbers(old)) if len(tasks) == 1 else [ONE]:
            ratio = old / new
            for factors in ((ONE, ONE), (ONE, ratio), (ratio, ratio)):
                yield tuple(
                    DraftTask(task.reward / ratio, _times(task, *factors).lines) for task in tasks
                )


def _times(task: DraftTask, for_probabilities: Fraction, for_costs: Fraction) -> DraftTask:
    lines = (DraftLine(p * for_probabilities, cost * for_costs) for p, cost in task.lines)
    return DraftTask(task.reward, tuple(lines))


def all_rounded(tasks: Draft) -> Iterator[Draft]:
    """Round each probability, and each welfare or each wage."""
    for digits, (probability, other) in product(
        (1, 2, 3, 4, 5, 6, 8),
        (
            (drafts.PROBABILITY_AT_WELFARE, drafts.WELFARE),
            (drafts.PROBABILITY_AT_WAGE, drafts.WAGE),
        ),
    ):
        for coarse in {1, digits}:
            yield tuple(
                DraftTask(
                    reward,
                    tuple(other.round(probability.round(x, coarse), digits) for x in lines),
                )
                for reward, lines in tasks
            )


def rescaled(tasks: Draft) -> Iterator[Draft]:
    """Scale the tasks whole, or their welfares alone."""
    lines = [line for task in tasks for line in task.lines]
    if top := max(line.probability for line in lines):
        for factor in (1 / top, *(factor for factor in _FACTORS if top * factor <= 1)):
            yield tuple(_times(task, factor, factor) for task in tasks)
    to_no_wage = (line.probability / line.welfare for line in lines if line.welfare)
    factors = set(_pivots(tasks, to_no_wage))
    for welfare in _pivots(tasks, (line.welfare for line in lines)):
        factors.update(simpler / welfare for simpler in simpler_numbers(welfare))
    for factor in sorted(factors):
        yield tuple(drafts.regapped(task, ZERO, factor) for task in tasks)


def narrower_gaps(tasks: Draft) -> Iterator[Draft]:
    """Bring the unlikely agents nearer to the likely ones."""
    for pivot in _pivots(tasks, (line.probability for task in tasks for line in task.lines)):
        for probability in filter(None, simpler_numbers(pivot)):
            yield tuple(drafts.regapped(task, pivot, probability / pivot) for task in tasks)


def _pivots(tasks: Draft, numbers: Iterable[Fraction]) -> list[Fraction]:
    positive = sorted({number for number in numbers if number > 0})
    return positive if len(tasks) == 1 else positive[:: 1 + len(positive) // (MOST_PIVOTS + 1)]


def plainer_line(task: DraftTask, agent: int, models: Iterable[DraftLine]) -> Iterator[DraftTask]:
    """Simplify a probability, a cost, a wage or a welfare; or become one of the `models`."""
    line = task.lines[agent]
    yield from (task.with_line(agent, model) for model in models)
    for read, write in drafts.COORDINATES:
        for number in simpler_numbers(read(line)):
            yield task.with_line(agent, write(line, number))
    if task.unit != 1:
        for cost in simpler_numbers(line.cost * task.unit):
            yield task.with_line(agent, DraftLine(line.probability, cost / task.unit))
