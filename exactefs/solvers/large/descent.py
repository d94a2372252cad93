"""A smooth convex function's minimum over vectors that are not negative, by projected L-BFGS."""

from collections import deque
from collections.abc import Callable

import numpy as np

from exactefs.solvers.large.arrays import Floats

MEMORY = 8  # steps whose curvature is remembered
FIRST_STEP = 0.2  # of what the curvatures alone suggest, since the variables pull together
SHORTER, TRIES = 0.3, 8

History = deque[tuple[Floats, Floats, float]]  # a step, the gradient's change, their product


def descend(
    function: Callable[[Floats], tuple[float, Floats]], point: Floats, curvature: Floats, steps: int
) -> Floats:
    """`function` gives a value and a gradient. `curvature` guesses the Hessian's diagonal."""
    value, gradient = function(point)
    history: History = deque(maxlen=MEMORY)
    for _ in range(steps):
        free = (point > 0) | (gradient < 0)
        direction = _direction(gradient * free, free / curvature, history) * free
        for _ in range(TRIES):
            trial = np.maximum(point - direction, 0)
            trial_value, trial_gradient = function(trial)
            if trial_value < value:
                break
            direction *= SHORTER
        else:
            if not history:
                break
            history.clear()
            continue
        step = trial - point
        change = (trial_gradient - gradient) * (step != 0)
        if (product := float(step @ change)) > 0:
            history.append((step, change, product))
        point, value, gradient = trial, trial_value, trial_gradient
    return point


def _direction(direction: Floats, reach: Floats, history: History) -> Floats:
    """The gradient times the inverse Hessian, as the history has it: the two-loop recursion."""
    parts = []
    for step, change, product in reversed(history):
        parts.append(part := step @ direction / product)
        direction -= part * change
    scale = FIRST_STEP
    if history:
        _, change, product = history[-1]
        scale = product / (float(change @ (change * reach)) or product)
    direction *= scale * reach
    for (step, change, product), part in zip(history, reversed(parts), strict=True):
        direction += step * (part - change @ direction / product)
    return direction
