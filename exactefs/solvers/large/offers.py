"""A short list of offers for each task. An offer is an owner with a share."""

from itertools import pairwise

import numpy as np

from exactefs.solvers.large.arrays import Floats, Indices, ProblemArrays


class Shortlist:
    """Arrays are `[task, offer]`. An offer that is not `valid` only fills its place."""

    def __init__(self, arrays: ProblemArrays, owners: Indices, shares: Floats, valid: Floats):
        self.owners, self.shares = owners, shares
        kept = (1 - shares) * np.take_along_axis(arrays.value, owners, 1)
        self.revenue = np.where(valid, kept, -np.inf)
        # The gains are stored by owner, so that weighing them takes one product for each owner.
        self._by_owner = owners.ravel().argsort(kind="stable")
        self._by_task = self._by_owner.argsort().reshape(owners.shape)
        ends = owners.ravel()[self._by_owner].searchsorted(np.arange(arrays.n + 1))
        self._parts = [slice(*pair) for pair in pairwise(ends.tolist())]
        tasks, shares = self._by_owner // owners.shape[1], shares.ravel()[self._by_owner]
        self._gains = [
            arrays.gains(tasks[part], shares[part]).astype(np.float32) for part in self._parts
        ]

    def values(self, rates: Floats) -> Floats:
        """Each offer's revenue plus its weighted gains. `rates` is `[holder, viewer]`."""
        weighed = np.concatenate(list(map(np.dot, self._gains, rates.astype(np.float32))))
        values: Floats = self.revenue + weighed.take(self._by_task)
        return values

    def views(self, mix: Floats, squared: bool = False) -> Floats:
        """The gains, or their squares, summed with these weights, as `[holder, viewer]`."""
        mix = mix.take(self._by_owner).astype(np.float32)
        gains = map(np.square, self._gains) if squared else self._gains
        return np.array(list(map(np.dot, [mix[part] for part in self._parts], gains)), float)
