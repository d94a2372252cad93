"""A guess at a better allocation nearby, by tabu search in floats. It is solved exactly after."""

import numpy as np
from numpy.typing import NDArray

STEPS = 30
PATIENCE = 10  # steps with no better allocation
TABU_STEPS = 1  # how long a task stays put after it has moved
ENVY_PRICE = 1.0
LARGEST = 200_000  # (tasks * agents) squared: every swap is weighed at once

Floats = NDArray[np.float64]


def nearby_allocation(
    start: NDArray[np.intp], gains: Floats, kept: Floats, subsidies: Floats
) -> list[int]:
    """Keep the shares and subsidies, and move or swap tasks to raise revenue less envy.

    `start` has each task's owner. `gains` and `kept` are [task, agent]; `kept` is the revenue with
    that owner, or -inf if it cannot be.
    """
    m, n = kept.shape
    owners, tasks, identity = start.copy(), np.arange(m), np.eye(n)
    best, best_score, barred_until = owners.tolist(), -np.inf, np.zeros(m)
    # What a task adds to the envy [viewer, holder] when an agent owns it: [task, owner, ...].
    adds = gains[:, None, :, None] * (identity[:, None, :] - identity[:, :, None])
    adds = adds.reshape(m, n, n * n)
    paid = (subsidies[None, :] - subsidies[:, None]).ravel()
    found = 0
    for step in range(1, STEPS + 1):
        envy, revenue = paid + adds[tasks, owners].sum(axis=0), kept[tasks, owners].sum()
        if (score := revenue - ENVY_PRICE * envy.clip(0).sum()) > best_score:
            best, best_score, found = owners.tolist(), score, step
        if step - found >= PATIENCE:
            break
        shifts = adds - adds[tasks, owners][:, None]
        raises = kept - kept[tasks, owners][:, None]
        raises[tasks, owners] = raises[barred_until >= step] = -np.inf
        moves = raises - ENVY_PRICE * np.maximum(envy + shifts, 0).sum(axis=2)
        shifts, raises = (
            shifts[:, owners],
            raises[:, owners],
        )  # [task, the task whose owner it gets]
        swapped = np.maximum(envy + shifts + shifts.transpose(1, 0, 2), 0).sum(axis=2)
        swaps = raises + raises.T - ENVY_PRICE * swapped
        if max(moves.max(), swaps.max()) == -np.inf:
            break
        if moves.max() >= swaps.max():
            task, owner = divmod(int(moves.argmax()), n)
            owners[task], barred_until[task] = owner, step + TABU_STEPS
        else:
            pair = list(divmod(int(swaps.argmax()), m))
            owners[pair], barred_until[pair] = owners[pair[::-1]], step + TABU_STEPS
    return [int(owner) for owner in best]
