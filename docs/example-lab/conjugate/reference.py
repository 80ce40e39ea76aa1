"""Armijo backtracking and the conjugate gradient method."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np


class Descent(NamedTuple):
    """The answer, and the iterates from x0 to it. Any pair will do."""

    x: np.ndarray
    path: list[np.ndarray]


def armijo(phi: Callable[[float], float], slope: float, c: float = 0.1) -> float:
    """Return the first t of 1, 1/2, 1/4, ... with phi(t) <= phi(0) + c * t * slope.

    slope is phi'(0). Raises ArithmeticError unless it is negative.
    """
    ### BEGIN SOLUTION
    if not 0 < c < 1:
        raise ValueError(f"c must lie between 0 and 1, not {c}")
    if not slope < 0:
        raise ArithmeticError(f"the direction is not downhill: the slope is {slope}")
    start, t = phi(0.0), 1.0
    while phi(t) > start + c * t * slope:
        t /= 2
    return t
    ### END SOLUTION


def conjugate_gradient(
    multiply: Callable[[np.ndarray], np.ndarray],
    b: np.ndarray,
    x0: np.ndarray,
    eps: float,
    max_iter: int = 100,
) -> Descent:
    """Return (x, path), minimizing x.Ax/2 - b.x with one product multiply(v) = Av per step.

    A is symmetric positive definite. Stops at the first iterate with norm(b - Ax) <= eps, and
    raises ArithmeticError if max_iter steps do not reach one.
    """
    ### BEGIN SOLUTION
    if not eps > 0:
        raise ValueError(f"eps must be positive, not {eps}")
    path = [x0]
    direction = residual = b - multiply(x0)
    while np.linalg.norm(residual) > eps:
        if len(path) > max_iter:
            raise ArithmeticError(f"no convergence in {max_iter} steps")
        product, square = multiply(direction), residual @ residual
        step = square / (direction @ product)
        path.append(path[-1] + step * direction)
        residual = residual - step * product
        direction = residual + (residual @ residual) / square * direction
    return Descent(path[-1], path)
    ### END SOLUTION
