"""Recursion; growth by 1.5, any Newton direction that descends, three terms, Dai-Yuan."""

import numpy as np
from numpy.linalg import norm


def _iterate(advance, gradient, path, eps, max_iter):
    if norm(gradient(path[-1])) < eps:
        return path[-1], path
    if len(path) > max_iter:
        raise ArithmeticError("out of steps")
    return _iterate(advance, gradient, [*path, advance(path)], eps, max_iter)


def _halved(f, x, value, d, slope, t):
    return t if f(x + t * d) <= value + t * slope else _halved(f, x, value, d, slope, t / 2)


def gradient_descent(f, grad, x0, eps, step, c=None, max_iter=10_000):
    """Each search starts from twice the last t, but never above step."""
    steps = [step]

    def advance(path):
        x, g = path[-1], grad(path[-1])
        if c:
            steps.append(_halved(f, x, f(x), -g, -c * (g @ g), min(step, 2 * steps[-1])))
        return x - steps[-1] * g

    return _iterate(advance, grad, [x0], eps, max_iter)


def wolfe(phi, dphi, c1=1e-4, c2=0.9, low=0, t=1, high=None):
    if dphi(0) >= 0:
        raise ArithmeticError("uphill")
    falls = phi(t) - phi(0) <= c1 * t * dphi(0)
    if falls and abs(dphi(t) / dphi(0)) <= c2:
        return t
    low, high = (t, high) if falls and dphi(t) < 0 else (low, t)
    return wolfe(phi, dphi, c1, c2, low, (low + high) / 2 if high else 1.5 * t, high)


def newton_descent(f, grad, hess, x0, eps, c=1e-4, max_iter=1000):
    def advance(path):
        x, g = path[-1], grad(path[-1])
        try:
            d = -np.linalg.inv(hess(x)) @ g
        except np.linalg.LinAlgError:
            d = -g
        d = d if g @ d < 0 else -g
        return x + _halved(f, x, f(x), d, c * (g @ d), 1.0) * d

    return _iterate(advance, grad, [x0], eps, max_iter)


def conjugate_gradient(multiply, b, x0, eps, max_iter=1000):
    """Multiplies the residual, and gets A d by a recurrence."""
    r, d, q, old = b - multiply(x0), 0, 0, 1

    def advance(path):
        nonlocal r, d, q, old
        beta, old = r @ r / old, r @ r
        d, q = r + beta * d, multiply(r) + beta * q
        if d @ q <= 0:
            raise ArithmeticError("not positive definite")
        r = r - old / (d @ q) * q
        return path[-1] + old / (d @ q) * d

    return _iterate(advance, lambda _x: r, [x0], eps, max_iter)


def _along(f, grad, x, d, search, c2):
    def own(phi):
        return wolfe(phi, lambda t: d @ grad(x + t * d), c2=c2)

    return x + (search or own)(lambda t: f(x + t * d)) * d


def nonlinear_cg(f, grad, x0, eps, search=None, restart=None, max_iter=10_000):
    def advance(path):
        x, g, k = path[-1], grad(path[-1]), len(path) - 1
        d = -g
        if k % (restart or np.inf):
            s = x - path[-2]
            d = -g + (g @ g) / (s @ (g - grad(path[-2]))) * s
        return _along(f, grad, x, d if g @ d < 0 else -g, search, 0.1)

    return _iterate(advance, grad, [x0], eps, max_iter)


def lbfgs(f, grad, x0, eps, search=None, memory=5, max_iter=10_000):
    pairs = []

    def times(v, kept):
        if not kept:
            return v * (pairs[-1][0] @ pairs[-1][1] / norm(pairs[-1][1]) ** 2 if pairs else 1)
        s, y = kept[-1]
        z = times(v - (s @ v) / (s @ y) * y, kept[:-1])
        return z + (s @ v - y @ z) / (s @ y) * s

    def advance(path):
        x = path[-1]
        new = _along(f, grad, x, times(-grad(x), pairs[-memory:]), search, 0.9)
        pairs.append((new - x, grad(new) - grad(x)))
        return new

    return _iterate(advance, grad, [x0], eps, max_iter)
