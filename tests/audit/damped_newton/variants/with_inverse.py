"""The formulas as they are printed, with an explicit inverse and NumPy's scalars."""

import numpy as np


def newton_decrement(g, h):
    return np.sqrt(g.T @ np.linalg.inv(h) @ g)


def damped_newton(grad, hess, x0, eps, max_iter=1000):
    """Raises when exactly max_iter steps were needed, and asks for the derivatives twice."""
    path = [x0.copy()]
    for _ in range(max_iter):
        l = newton_decrement(grad(x0), hess(x0))
        if l <= np.sqrt(eps):
            return x0, np.array(path)
        x0 -= 1 / (1 + l) * np.linalg.inv(hess(x0)) @ grad(x0)
        path.append(x0.copy())
    raise FloatingPointError("no convergence")


def gap_bound(l):
    return -l - np.log(1 - l) if l < 1 else np.inf


def iteration_bound(gap, eps):
    return np.int64(np.ceil(12 * gap) + np.ceil(np.log(1 / (4 * eps)) / np.log(1.5)))
