"""Multipliers with no simplex: each task's maximum is softened, and the bound descends."""

from collections.abc import Callable

import numpy as np

from exactefs.solvers.large.arrays import Floats, ProblemArrays, sums
from exactefs.solvers.large.bound import best_offers
from exactefs.solvers.large.descent import descend
from exactefs.solvers.large.offers import Shortlist

OFFERS, NEW_OFFERS = 24, 12  # for each task: on the list, and put on it at each renewal
STEPS = 25  # of descent, between two updates of the subsidies
FIRST_TEMPERATURE = 0.1
SUBSIDY_STIFFNESS = 0.01  # how fast a subsidy answers the multipliers, next to the mix
FIRST_PULL, LEAST_PULL = 4.0, 0.02
LOOSER, TIGHTER = 0.7, 2.0  # the pull's factor, after a list was reliable and after it was not
SURPRISE = 0.5  # of the temperature: by how much the mean task's best offer may beat the list


class SoftBound:
    """The multipliers so far, with the mix of offers and the subsidies that go with them.

    At a temperature, a task's best value becomes the log-sum-exp of its offers' values. That is
    smooth, and its gradient is the rows' slack under the mix. Only a short list of offers is
    weighed, so a pull keeps the multipliers near those for which the list was made.
    """

    def __init__(self, arrays: ProblemArrays, poll: Callable[[], None]) -> None:
        self.arrays, self.rows, self.poll = arrays, arrays.rows, poll
        self.multipliers: Floats = np.zeros(self.rows.count)
        self.subsidies: Floats = np.zeros(arrays.n)
        self.bonus: Floats = np.zeros((arrays.m, arrays.n))  # added to each owner's offers
        self.temperature, self.pull = FIRST_TEMPERATURE, FIRST_PULL
        owners = np.zeros((arrays.m, OFFERS), np.intp)
        self.offers = Shortlist(arrays, owners, np.zeros(owners.shape), np.zeros(owners.shape))
        self.mix: Floats = np.zeros(owners.shape)  # each offer's part of its task
        self.estimate = np.inf  # of the bound, when the list was last renewed
        self.renew()

    def renew(self) -> bool:
        """List the best owners at their best shares. Was the old list nearly as good?"""
        arrays, old, tasks = self.arrays, self.offers, np.arange(self.arrays.m)[:, None]
        values, shares = best_offers(arrays, self.multipliers)
        self.estimate = self._bound(float(values.max(axis=1).sum()))
        values += self.bonus
        old_values = old.values(self.rows.rates(self.multipliers)) + self.bonus[tasks, old.owners]
        surprise = (values.max(axis=1) - old_values.max(axis=1)).mean()
        owners = (-values).argsort(axis=1, kind="stable")[:, :NEW_OFFERS]
        listed = np.full(shares.shape, np.nan)
        listed[tasks, owners] = shares[tasks, owners]
        old_values[listed[tasks, old.owners] == old.shares] = -np.inf
        kept = (-old_values).argsort(axis=1, kind="stable")[:, : OFFERS - owners.shape[1]]
        self.offers = Shortlist(
            arrays,
            np.c_[owners, old.owners[tasks, kept]],
            np.c_[shares[tasks, owners], old.shares[tasks, kept]],
            np.c_[values[tasks, owners], old_values[tasks, kept]] > -np.inf,
        )
        reliable = bool(surprise < SURPRISE * self.temperature)
        self.pull = max(self.pull * LOOSER, LEAST_PULL) if reliable else self.pull * TIGHTER
        return reliable

    def improve(self) -> None:
        """Lower the soft bound, over the offers on the list."""
        temperature = self.temperature
        rows, offers, centre = self.rows, self.offers, self.multipliers
        bonus = np.take_along_axis(self.bonus, offers.owners, 1)
        stiffness = SUBSIDY_STIFFNESS / temperature * self.arrays.m / self.arrays.n

        def mixed(multipliers: Floats) -> tuple[float, Floats]:
            return _softened(offers.values(rows.rates(multipliers)) + bonus, temperature)

        def paid(multipliers: Floats) -> Floats:
            """A subsidy grows while a unit of it adds more to the weighted rows than it costs."""
            return np.maximum(
                self.subsidies + stiffness * (rows.subsidies.weighted(multipliers) - 1), 0
            )

        def soft_bound(multipliers: Floats) -> tuple[float, Floats]:
            self.poll()
            (total, mix), subsidies = mixed(multipliers), paid(multipliers)
            moved = multipliers - centre
            total += float(
                rows.constant @ multipliers
                + subsidies @ subsidies / (2 * stiffness)
                + moved @ moved * self.pull / 2
            )
            return total, rows.slack(offers.views(mix), subsidies) + self.pull * moved

        _, mix = mixed(centre)
        spread = offers.views(mix * (1 - mix), squared=True).ravel() / temperature
        curvature = rows.views.times(spread, 2) + self.pull
        curvature += rows.subsidies.times(np.full(self.arrays.n, stiffness), 2)
        self.multipliers = descend(soft_bound, centre, curvature, STEPS)
        self.subsidies = paid(self.multipliers)
        _, self.mix = mixed(self.multipliers)

    def held(self) -> Floats:
        """Each agent's part of each task, in the mix that `improve` has just left."""
        m, n = self.bonus.shape
        pairs = np.arange(m)[:, None] * n + self.offers.owners
        return sums(pairs.ravel(), self.mix.ravel(), m * n).reshape(m, n)

    def _bound(self, tasks_total: float) -> float:
        """The certificate's rule, in floats. OPT is the number of tasks."""
        total = tasks_total + float(self.rows.constant @ self.multipliers)
        excess = max(float(self.rows.subsidies.weighted(self.multipliers).max()) - 1, 0)
        return (total + excess * self.arrays.m) / (1 + excess)


def _softened(values: Floats, temperature: float) -> tuple[float, Floats]:
    """The sum of each task's log-sum-exp, and each offer's part in it."""
    best = values.max(axis=1, keepdims=True)
    # Far smaller weights would be subnormal in single precision, and slow.
    mix = np.exp(np.maximum((values - best) / temperature, -30))
    totals = mix.sum(axis=1, keepdims=True)
    return float((best + temperature * np.log(totals)).sum()), mix / totals
