"""Where a climb starts: a small grid, a log scale, or a family from the literature."""

from collections.abc import Iterator
from fractions import Fraction
from random import Random

from exactefs import constructions
from exactefs.explore.conjectures.copies import grown
from exactefs.explore.conjectures.drafts import (
    ONE,
    ZERO,
    Draft,
    DraftLine,
    DraftTask,
    Space,
    rounded,
)

SOMEONE_UNABLE = 0.15  # how often one of several tasks has an agent who cannot do it
LARGEST_FAMILY = 12  # agents; the families' numbers have about n² log n digits


def sample(random: Random, space: Space, agents: int, tasks: int) -> Draft:
    return space.admit(_draw(random, agents, tasks)) or sample(random, space, agents, tasks)


def sample_copies(random: Random, space: Space, agents: int, tasks: int) -> Draft:
    """A draft with few kinds of agent and of task, and copies of them for the rest."""
    agent_kinds, task_kinds = min(random.choice((2, 2, 3)), agents), random.choice((1, 1, 1, 2))
    core = _draw(random, agent_kinds, min(task_kinds, tasks))
    draft = random.choice(list(grown(core, agents, tasks)))
    return space.admit(draft) or sample_copies(random, space, agents, tasks)


def _draw(random: Random, agents: int, tasks: int) -> Draft:
    style = random.choice((_on_a_grid, _on_a_grid, _by_wage, _by_welfare, _ladder))
    same_rewards = random.random() < 0.7
    drawn: list[DraftTask] = []
    while len(drawn) < tasks:
        if drawn and random.random() < 0.2:
            drawn.append(random.choice(drawn))
            continue
        reward = ONE if same_rewards else _power_of_ten(random.uniform(-2, 1), digits=1)
        lines = style(random, agents)
        if min(agents, tasks) > 1 and random.random() < SOMEONE_UNABLE:
            lines[random.randrange(agents)] = DraftLine(ZERO, ONE)
        if drawn and random.random() < 0.5:
            random.shuffle(lines)
        drawn.append(DraftTask(reward, tuple(lines)))
    return tuple(drawn)


def _on_a_grid(random: Random, agents: int) -> list[DraftLine]:
    """Few values, so that zeros and exact ties are common."""
    steps = random.choice((2, 3, 4, 6, 10))
    probabilities = [Fraction(random.randint(0, steps), steps) for _ in range(agents)]
    # Any agent but the first may lose money on the task.
    wages = [Fraction(random.randint(0, steps + (at > 0)), steps) for at in range(agents)]
    return [
        DraftLine(probability, probability * wage)
        for probability, wage in zip(probabilities, wages, strict=True)
    ]


def _by_wage(random: Random, agents: int) -> list[DraftLine]:
    """Probabilities over several decades, and wages that come close to 0 or to 1."""
    decades = random.choice((1, 2, 4, 8))
    lines = []
    for _ in range(agents):
        probability, near = (_power_of_ten(-random.uniform(0, decades)) for _ in range(2))
        lines.append(DraftLine(probability, probability * random.choice((near, 1 - near))))
    return lines


def _by_welfare(random: Random, agents: int) -> list[DraftLine]:
    """Probabilities far apart and welfares close, so that the lines nearly meet at share 1."""
    decades = random.uniform(0, 3 * agents)
    probabilities = [-random.uniform(0, decades) for _ in range(agents)]
    welfares = [min(probabilities) - random.uniform(0, agents) for _ in range(agents)]
    return _from_logarithms(probabilities, welfares)


def _ladder(random: Random, agents: int) -> list[DraftLine]:
    """As `_by_welfare`, but the likelier agent has the larger welfare: none is dominated."""
    decades, rise = random.uniform(0.3, 6), random.uniform(0.1, 1.5)
    probabilities, welfares = [0.0], [0.0]
    for _ in range(agents - 1):
        probabilities.append(probabilities[-1] - decades * random.uniform(0.5, 1.5))
        welfares.append(welfares[-1] - rise * random.random())
    shift = min(p - w for p, w in zip(probabilities, welfares, strict=True)) - random.random()
    return _from_logarithms(probabilities, [welfare + shift for welfare in welfares])


def _from_logarithms(probabilities: list[float], welfares: list[float]) -> list[DraftLine]:
    pairs = zip(map(_power_of_ten, probabilities), map(_power_of_ten, welfares), strict=True)
    return [DraftLine(probability, probability - welfare) for probability, welfare in pairs]


def _power_of_ten(exponent: float, digits: int = 2) -> Fraction:
    whole, part = divmod(exponent, 1)
    return rounded(Fraction(10**part), digits) * Fraction(10) ** int(whole)


def known_families(space: Space) -> Iterator[Draft]:
    """Example 3.2, Proposition 4.5, the sharp family and the crowd, at the space's sizes."""
    for agents in space.agents[:LARGEST_FAMILY]:
        for lines in _family_lines(min(agents, LARGEST_FAMILY)):
            idle = [DraftLine(Fraction(0), Fraction(0))] * (agents - len(lines))
            task = DraftTask(ONE, (*(DraftLine(*line) for line in lines), *idle))
            for tasks in space.tasks[:2]:
                if draft := space.admit((task,) * tasks):
                    yield draft
        tasks = min(max(agents, space.tasks[0]), space.tasks[-1])
        if 2 <= agents <= LARGEST_FAMILY and 2 <= tasks <= LARGEST_FAMILY:
            strong, weak = (DraftLine(*line) for line in constructions.crowd_lines(ONE / 10**6))
            if draft := space.admit((DraftTask(ONE, (strong, *[weak] * (agents - 1))),) * tasks):
                yield draft


def _family_lines(agents: int) -> Iterator[list[constructions.Line]]:
    if agents < 2:
        return
    n = Fraction(agents)
    for power in (2, 3, 6):
        yield list(constructions.example_lines(Fraction(1, 10**power)))
    yield [constructions.lower_bound_line(n, Fraction(at + 1)) for at in range(agents)]
    for power in (1, 6):
        step = Fraction(1, 10 ** (power + len(str(agents**agents))))
        yield [constructions.sharp_line(n, Fraction(at), step) for at in range(agents)]
