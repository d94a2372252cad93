"""Random small changes to a draft. Floats pick the step; the result is exact."""

from fractions import Fraction
from math import exp
from random import Random

from exactefs.constructions import crossing, gain
from exactefs.explore.conjectures import drafts
from exactefs.explore.conjectures.copies import Pattern, folded, unfolded
from exactefs.explore.conjectures.drafts import ONE, ZERO, Draft, DraftLine, DraftTask, Space
from exactefs.explore.conjectures.sampling import sample

DIGITS = 8
ATTEMPTS = 30
RESHAPING = 0.06  # how often a move adds, removes or copies an agent or a task
APART = 0.15  # how often any other move changes a single one of several copies
THROUGHOUT = 0.1  # and how often it is made in every task


def neighbour(random: Random, space: Space, draft: Draft) -> Draft:
    """A different draft nearby; or, if there seems to be none, a fresh one."""
    # Without a cap, a climb on an unbounded ratio would end up doing nothing but long division.
    most_bits = 150 + 40 * drafts.size(draft)[0]
    for _ in range(ATTEMPTS):
        change = _reshape if random.random() < RESHAPING else _edit
        admitted = space.admit(change(random, draft))
        if admitted and admitted != draft:
            bits = _bits(admitted)
            if bits <= most_bits or bits <= _bits(draft):
                return admitted
    return sample(random, space, *drafts.size(draft))


def _bits(draft: Draft) -> int:
    numbers = (x for reward, lines in draft for line in lines for x in (reward, *line))
    return max([part for x in numbers for part in x.as_integer_ratio()]).bit_length()


def _edit(random: Random, draft: Draft) -> Draft:
    """Change some numbers. As a rule, identical agents and copied tasks stay so."""
    core, pattern = unfolded(draft) if random.random() < APART else folded(draft)
    (move,) = random.choices(list(_WEIGHTS), list(_WEIGHTS.values()))
    if len(core) > 1 and random.random() < THROUGHOUT:
        seed = random.getrandbits(32)
        return pattern.spread(tuple(move(Random(seed), task) for task in core))
    at = random.randrange(len(core))
    return pattern.spread(drafts.with_task(core, at, move(random, core[at])))


def _factor(random: Random, finest: float = -4) -> Fraction:
    """From a nudge in the fourth digit to a leap of some decades."""
    return Fraction(exp(random.gauss(0, 10 ** random.uniform(finest, 0.5))))


def _scale(random: Random, task: DraftTask) -> DraftTask:
    """Scale one coordinate of one agent, or of all agents on one side of it."""
    pivot = random.randrange(len(task.lines))
    level = task.lines[pivot].probability
    side = random.choice((0, 0, 1, -1))
    read, write = random.choice(
        (drafts.WELFARE,) * 5
        + (
            drafts.PROBABILITY_AT_WELFARE,
            drafts.PROBABILITY_AT_WAGE,
            drafts.PROBABILITY,
            drafts.COST,
        )
    )
    factor = _factor(random)
    for agent, line in enumerate(task.lines):
        if agent == pivot or (side and side * (line.probability - level) >= 0):
            task = task.with_line(agent, write(line, drafts.rounded(read(line) * factor, DIGITS)))
    return task


def _regap(random: Random, task: DraftTask) -> DraftTask:
    factor = drafts.rounded(_factor(random, finest=-0.5), 1)
    scaled = drafts.regapped(task, random.choice(task.lines).probability, factor)
    lines = (drafts.PROBABILITY_AT_WELFARE.round(line, DIGITS) for line in scaled.lines)
    return DraftTask(task.reward, tuple(drafts.WELFARE.round(line, DIGITS) for line in lines))


def _relocate(random: Random, task: DraftTask) -> DraftTask:
    """Put an agent near another in welfare, and decades away in probability."""
    model = random.choice(task.lines)
    probability = drafts.rounded(model.probability * Fraction(10 ** random.uniform(-4, 4)), 2)
    welfare = drafts.rounded(model.welfare * _factor(random, finest=-1), DIGITS)
    return task.with_line(
        random.randrange(len(task.lines)), DraftLine(probability, probability - welfare)
    )


def _meet(random: Random, task: DraftTask) -> DraftTask:
    """Move a line onto the point where two others cross, or where one of them leaves zero."""
    agent = random.randrange(len(task.lines))
    first, second = random.choice(task.lines), random.choice((*task.lines, DraftLine(ZERO, ZERO)))
    if first.probability == second.probability:
        return task
    share, probability = crossing(first, second), task.lines[agent].probability
    return task.with_line(agent, DraftLine(probability, share * probability - gain(first, share)))


def _snap(random: Random, task: DraftTask) -> DraftTask:
    """Make an exact tie: set a coordinate to another agent's, or to 0, 1/2 or 1."""
    agent = random.randrange(len(task.lines))
    read, write = random.choice(drafts.COORDINATES)
    value = random.choice((*map(read, task.lines), ZERO, ONE / 2, ONE))
    return task.with_line(agent, write(task.lines[agent], value))


def _reward(random: Random, task: DraftTask) -> DraftTask:
    return DraftTask(drafts.rounded(task.reward * _factor(random), DIGITS), task.lines)


_WEIGHTS = {_scale: 12, _regap: 3, _relocate: 1, _meet: 0.5, _snap: 1, _reward: 1}


def _reshape(random: Random, draft: Draft) -> Draft:
    agents, tasks = (_recount(random, count) for count in drafts.size(draft))
    return Pattern(agents, tasks).spread(draft)


def _recount(random: Random, count: int) -> list[int]:
    """Leave the agents, or the tasks, as they are; or drop one, copy one, or do both."""
    members = list(range(count))
    if random.random() < 0.4:
        members.append(random.randrange(count))
    if random.random() < 0.4:
        del members[random.randrange(count)]
    return members
