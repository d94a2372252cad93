"""From a mix of offers to one owner for each task."""

from copy import copy
from typing import NamedTuple

import numpy as np

from exactefs.solvers.large.arrays import Floats, Indices
from exactefs.solvers.large.smoothing import SoftBound

TEMPERATURE = 0.006
FIRST_PUSH, LAST_PUSH = 0.03, 0.7  # in all, if the push stayed as in the first round or the last
OVERTIME = 1.5  # times the rounds, after which the main holders are taken as they are
SETTLED = 0.9  # of a task, for one owner
KEPT = 1.0  # the bonus of an owner who should stay: as much as a whole task earns
DISLIKE = 0.6  # the added chance that a task is opened again, if the mix gives its owner none of it
NOISE = 0.01  # the largest random bonus, so that no two passes are alike
ROUNDS_BETWEEN_RENEWALS = 3


class Rounded(NamedTuple):
    """Owners, with the shares and the multipliers that suggested them."""

    owners: Indices
    shares: Floats
    multipliers: Floats


def settle(start: SoftBound, rounds: int, bonus: Floats | None = None) -> Rounded:
    """Push the mix, in about so many rounds, until each task has one owner.

    Each round gives every owner a bonus for the part of the task that it holds, and then moves
    the multipliers. So the tasks that are still open make up for those that have settled.
    """
    soft = copy(start)
    soft.temperature = max(start.temperature, TEMPERATURE)
    if bonus is not None:
        soft.bonus = bonus
    for done in range(int(OVERTIME * rounds)):
        if done % ROUNDS_BETWEEN_RENEWALS == 0:
            soft.renew()
        soft.improve()
        held = soft.held()
        if held.max(axis=1).min() > SETTLED:
            break
        push = FIRST_PUSH * (LAST_PUSH / FIRST_PUSH) ** (done / rounds) / rounds
        soft.bonus = soft.bonus + push * held
    return main_holders(soft)


def keeping(soft: SoftBound, owners: Indices, part: float, random: np.random.Generator) -> Floats:
    """A bonus that keeps these owners, except on a random `part` of the tasks and a few more."""
    tasks, held = np.arange(len(owners)), soft.held()
    stays = random.random(len(owners)) > part + DISLIKE * (1 - held[tasks, owners])
    bonus = NOISE * random.random(held.shape)
    bonus[tasks, owners] += KEPT * stays
    return bonus


def main_holders(soft: SoftBound) -> Rounded:
    """Each task goes to the agent who holds most of it, at that agent's mean share."""
    owners = soft.held().argmax(axis=1)
    theirs = soft.mix * (soft.offers.owners == owners[:, None])
    return Rounded(owners, np.average(soft.offers.shares, 1, theirs), soft.multipliers)
