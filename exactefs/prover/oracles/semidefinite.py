"""Matrices with no negative eigenvalue that meet linear equations, in floating point.

An interior-point method with no objective ends near the middle of all solutions, so the ranks that
it finds are the greatest that there are.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

MAX_STEPS = 60


def central_solution(
    blocks: Sequence[Array], free: Array, target: Array, spend: Callable[[int], None]
) -> list[Array] | None:
    """X such that, for some h, the sum of <blocks[j][i], X[j]> is (target - free @ h)[i]."""
    sizes = [block.shape[1] for block in blocks]
    whole = np.hstack([block.reshape(len(target), -1) for block in blocks])
    cost = 300 * len(blocks) + whole.size * len(target) // 10_000 + whole.size // 100
    spend(5 * cost)
    if free.size:
        span = _range_of(free @ free.T)
        whole, target = whole - span @ (span.T @ whole), target - span @ (span.T @ target)
    span = _range_of(whole @ whole.T)
    if not span.size or np.linalg.norm(target - span @ (span.T @ target)) > 1e-7:
        return None
    rows, goal = span.T @ whole, span.T @ target
    scale = np.linalg.norm(rows, axis=1)
    rows, goal = rows / scale[:, None], goal / scale
    parts = np.split(rows, np.cumsum([size * size for size in sizes])[:-1], axis=1)
    blocks = [part.reshape(-1, size, size) for part, size in zip(parts, sizes, strict=True)]
    primal, dual = [10 * np.eye(size) for size in sizes], [np.eye(size) for size in sizes]
    best, least = None, 1e-6
    for _ in range(MAX_STEPS):
        spend(cost)
        try:
            primal, dual = _newton_step(blocks, goal, primal, dual)
        except np.linalg.LinAlgError:
            break
        error = float(np.linalg.norm(goal - _applied(blocks, primal)))
        if error < least:
            best, least = primal, error
        if not 1e-13 < error < np.inf or max(np.abs(z).max() for z in dual) > 1e9:
            break
    return best


def _range_of(gram: Array) -> Array:
    values, vectors = np.linalg.eigh(gram)
    return vectors[:, values > 1e-11 * max(values[-1], 1e-3)]


def _applied(blocks: Sequence[Array], matrices: Sequence[Array]) -> Array:
    pairs = zip(blocks, matrices, strict=True)
    parts = (block.reshape(len(block), -1) @ x.ravel() for block, x in pairs)
    return sum(parts, np.zeros(len(blocks[0])))


def _newton_step(
    blocks: Sequence[Array], goal: Array, primal: list[Array], dual: list[Array]
) -> tuple[list[Array], list[Array]]:
    """Errors and the gap shrink at one rate, which keeps the iterates bounded."""
    keep = 0.15
    gap = sum(np.vdot(x, z) for x, z in zip(primal, dual, strict=True)) / sum(map(len, primal))
    inverses = [np.linalg.inv(z) for z in dual]
    triples = list(zip(blocks, primal, inverses, strict=True))
    count = len(goal)
    schur = sum(a.reshape(count, -1) @ (x @ a @ w).reshape(count, -1).T for a, x, w in triples)
    # The dual's own multipliers are left implicit: it moves to keep * Z - sum of y[i] * A[i].
    drift = [keep * (gap * w - x) for _, x, w in triples]
    wanted = (1 - keep) * (goal - _applied(blocks, primal)) - _applied(blocks, drift)
    y = np.linalg.solve(schur, wanted)
    pushes = [np.tensordot(y, a, 1) for a in blocks]
    moves = [d + x @ push @ w for d, push, (_, x, w) in zip(drift, pushes, triples, strict=True)]
    moves = [(move + move.T) / 2 for move in moves]
    moves += [(keep - 1) * z - push for z, push in zip(dual, pushes, strict=True)]
    pairs = list(zip([*primal, *dual], moves, strict=True))
    length = min(1.0, 0.9 * min(_room(*pair) for pair in pairs))
    moved = [matrix + length * move for matrix, move in pairs]
    return moved[: len(primal)], moved[len(primal) :]


def _room(matrix: Array, move: Array) -> float:
    """How far the matrix can move before it is singular."""
    if len(matrix) == 1:
        least = move[0, 0] / matrix[0, 0]
    else:
        root = np.linalg.inv(np.linalg.cholesky(matrix))
        least = np.linalg.eigvalsh(root @ move @ root.T)[0]
    return float(-1 / least) if least < 0 else np.inf


def plain_rows(vectors: Array) -> list[list[Fraction]]:
    """Rows of simple fractions that span about the same space as these rows."""
    rows = vectors.copy()
    for at in range(len(rows)):
        row, column = divmod(int(np.argmax(np.abs(rows[at:]))), rows.shape[1])
        rows[[at, at + row]] = rows[[at + row, at]]
        rows[at] /= rows[at, column]
        others = np.arange(len(rows)) != at
        rows[others] -= np.outer(rows[others, column], rows[at])
    return [[_plainest(value) for value in row] for row in rows]


def _plainest(value: float) -> Fraction:
    for limit, error in ((1, 4e-3), (12, 2e-3), (100, 3e-5), (2_000, 1e-7)):
        if abs((near := Fraction(value).limit_denominator(limit)) - value) < error:
            return near
    return Fraction(value).limit_denominator(60)
