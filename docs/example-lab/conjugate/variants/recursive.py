"""Recursion, the gradient in place of the residual, and Hestenes and Stiefel's coefficient."""

import numpy as np


def armijo(phi, slope, c=0.1):
    def first(t, start):
        return t if (phi(t) - start) / (t * slope) >= c else first(t / 2, start)

    if slope >= 0:
        raise FloatingPointError("uphill")
    return first(np.float64(1), phi(0))


def conjugate_gradient(multiply, b, x0, eps, max_iter=100):
    def go(x, g, d, left):
        if np.linalg.norm(g) <= eps:
            return [x]
        if not left:
            raise np.linalg.LinAlgError("too many steps")
        q = multiply(d)
        t = -(g @ d) / (d @ q)
        g = g + t * q
        return [x, *go(x + t * d, g, (g @ q) / (d @ q) * d - g, left - 1)]

    gradient = multiply(x0) - b
    path = go(x0, gradient, -gradient, max_iter)
    return path[-1], np.array(path)
