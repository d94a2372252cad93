"""A guess at a better allocation nearby, by tabu search in floats. It is solved exactly after."""

import numpy as np

from exactefs.solvers.floats.matrix import Floats, Indices

STEPS = 30
PATIENCE = 10  # steps with no better allocation
TABU_STEPS = 1  # how long a task stays put after it has moved
EXCESS_PRICE = 1.0
LARGEST = 200_000  # rows times tasks squared: every swap is weighed at once


def nearby_allocation(start: Indices, adds: Floats, kept: Floats, idle: Floats) -> list[int]:
    """Keep the shares and subsidies, and move or swap tasks to raise revenue less the rows' excess.

    `start` has each task's owner, and `idle` each row's excess with no tasks at all. `adds` is what
    a task adds to that, as [task, owner, row]. `kept` is the revenue, as [task, owner], or -inf.
    """
    m, n = kept.shape
    owners, tasks = start.copy(), np.arange(m)
    best, best_score, barred_until = owners.tolist(), -np.inf, np.zeros(m)
    found = 0
    for step in range(1, STEPS + 1):
        excess, revenue = idle + adds[tasks, owners].sum(axis=0), kept[tasks, owners].sum()
        if (score := revenue - EXCESS_PRICE * excess.clip(0).sum()) > best_score:
            best, best_score, found = owners.tolist(), score, step
        if step - found >= PATIENCE:
            break
        shifts = adds - adds[tasks, owners][:, None]
        raises = kept - kept[tasks, owners][:, None]
        raises[tasks, owners] = raises[barred_until >= step] = -np.inf
        moves = raises - EXCESS_PRICE * np.maximum(excess + shifts, 0).sum(axis=2)
        shifts, raises = (
            shifts[:, owners],
            raises[:, owners],
        )  # [task, the task whose owner it gets]
        swapped = np.maximum(excess + shifts + shifts.transpose(1, 0, 2), 0).sum(axis=2)
        swaps = raises + raises.T - EXCESS_PRICE * swapped
        if max(moves.max(), swaps.max()) == -np.inf:
            break
        if moves.max() >= swaps.max():
            task, owner = divmod(int(moves.argmax()), n)
            owners[task], barred_until[task] = owner, step + TABU_STEPS
        else:
            pair = list(divmod(int(swaps.argmax()), m))
            owners[pair], barred_until[pair] = owners[pair[::-1]], step + TABU_STEPS
    return [int(owner) for owner in best]
