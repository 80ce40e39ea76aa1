"""Polyak's heavy-ball method."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np


class Descent(NamedTuple):
    """The answer, and the iterates from x0 to it. Any pair will do."""

    x: np.ndarray
    path: list[np.ndarray]


def tuning(low: float, high: float) -> tuple[float, float]:
    """Return the best (step, beta) for a quadratic whose eigenvalues lie in [low, high]."""
    ### BEGIN SOLUTION
    if not 0 < low <= high:
        raise ValueError(f"the bounds need 0 < low <= high, not {low} and {high}")
    left, right = math.sqrt(low), math.sqrt(high)
    return 4 / (right + left) ** 2, ((right - left) / (right + left)) ** 2
    ### END SOLUTION


def heavy_ball(
    grad: Callable[[np.ndarray], np.ndarray],
    x0: np.ndarray,
    eps: float,
    low: float,
    high: float,
    max_iter: int = 200,
) -> Descent:
    """Return (x, path), moving by beta times the last move less step times the gradient.

    step and beta are those of tuning(low, high). Stops at the first iterate where the gradient's
    norm is at most eps, and raises ArithmeticError if max_iter steps do not reach one.
    """
    ### BEGIN SOLUTION
    step, beta = tuning(low, high)
    path, move = [x0], np.zeros_like(x0)
    while np.linalg.norm(slope := grad(path[-1])) > eps:
        if len(path) > max_iter:
            raise ArithmeticError(f"no convergence in {max_iter} steps")
        move = beta * move - step * slope
        path.append(path[-1] + move)
    return Descent(path[-1], path)
    ### END SOLUTION
