"""Other factorizations, and other spellings of the bounds."""

import math

import numpy as np


def newton_decrement(g, h):
    values, axes = np.linalg.eigh(h)
    g[:] = axes.T @ g
    return math.sqrt(np.sum(g**2 / values))


def damped_newton(grad, hess, x0, eps, max_iter=1000):
    """Measures the step in the Hessian's norm, and overwrites what the derivatives return."""
    path = [x0]
    while True:
        g, h = grad(path[-1]), hess(path[-1])
        g *= -1
        step = np.linalg.lstsq(h, g, rcond=None)[0]
        squared = step @ h @ step
        h[:] = 0
        if squared <= eps:
            grad(path[-1])
            return tuple(path[-1]), tuple(path)
        if len(path) > max_iter:
            raise np.linalg.LinAlgError("out of steps")
        path.append(path[-1] + step / (1 + squared**0.5))


def gap_bound(l):
    try:
        return -(l + math.log(1.0 - l))
    except ValueError:
        return math.inf


def iteration_bound(gap, eps):
    return math.ceil(gap / (1 / 12)) + math.ceil(math.log(4 * eps, 2 / 3))
