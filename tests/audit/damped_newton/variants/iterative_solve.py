"""Conjugate gradients in place of a factorization."""

import numpy as np


def conjugate_gradients(h, g):
    x, residual, direction = np.zeros(len(g)), g.copy(), g.copy()
    for _ in range(5 * len(g)):
        size = residual @ residual
        if size <= 1e-24 * (g @ g):
            break
        share = size / (direction @ h @ direction)
        x, residual = x + share * direction, residual - share * (h @ direction)
        direction = residual + (residual @ residual) / size * direction
    return x


def newton_decrement(g, h):
    return max(0, g @ conjugate_gradients(h, g)) ** 0.5


def damped_newton(grad, hess, x0, eps, max_iter=1000):
    """Lists a point when it arrives there, and does not ask for the Hessian at a zero gradient."""
    x, path = x0, []
    while len(path) <= max_iter:
        path.append(x)
        g = grad(x)
        if not g.any():
            return x, path
        step = conjugate_gradients(hess(x), g)
        if g @ step <= eps:
            return x, path
        x = x - step / (1 + np.sqrt(g @ step))
    raise OverflowError("out of steps")
