"""Textbook forms: a two-phase search, Cholesky with a shift, Fletcher-Reeves, a dense L-BFGS."""

import numpy as np
from numpy.linalg import norm


def gradient_descent(f, grad, x0, eps, step, c=None, max_iter=10_000):
    """Each search starts from the last t."""
    x, path, t = x0, [x0], step
    for _ in range(max_iter):
        if norm(grad(x)) <= eps:
            return x, path
        value = f(x)
        while c and f(x - t * grad(x)) > value - c * t * norm(grad(x)) ** 2:
            t *= 0.5
        x = x - t * grad(x)
        path.append(x)
    raise ArithmeticError("out of steps")


def wolfe(phi, dphi, c1=1e-4, c2=0.9):
    if dphi(0) >= 0:
        raise ArithmeticError("uphill")

    def zoom(low, high):
        for _ in range(40):
            t = (low + high) / 2
            if phi(t) > phi(0) + c1 * t * dphi(0) or phi(t) >= phi(low):
                high = t
                continue
            if abs(dphi(t)) <= -c2 * dphi(0):
                return t
            if dphi(t) * (high - low) >= 0:
                high = low
            low = t
        raise ArithmeticError("the zoom failed")

    last, t = 0, 1
    while True:
        if phi(t) > phi(0) + c1 * t * dphi(0) or (last and phi(t) >= phi(last)):
            return zoom(last, t)
        if abs(dphi(t)) <= -c2 * dphi(0):
            return t
        if dphi(t) >= 0:
            return zoom(t, last)
        last, t = t, 3 * t


def newton_descent(f, grad, hess, x0, eps, c=1e-4, max_iter=1000):
    path = [x0]
    for _ in range(max_iter):
        x = path[-1]
        g, h, shift = grad(x), hess(x), 0.0
        if norm(g) <= eps:
            return x, path
        while True:
            try:
                lower = np.linalg.cholesky(h + shift * np.eye(len(x)))
                break
            except np.linalg.LinAlgError:
                shift = max(2 * shift, 1e-6)
        d, value = -np.linalg.solve(lower.T, np.linalg.solve(lower, g)), f(x)
        while f(x + d) > value + c * g @ d:
            d = d / 2
        path.append(x + d)
    raise ArithmeticError("out of steps")


def conjugate_gradient(multiply, b, x0, eps, max_iter=1000):
    """With the gradient's sign, and beta from conjugacy."""
    x, g, path = x0, multiply(x0) - b, [x0]
    d = -g
    for _ in range(max_iter):
        if norm(g) <= eps:
            return x, path
        q = multiply(d)
        if d @ q <= 0:
            raise np.linalg.LinAlgError("not positive definite")
        t = -(g @ d) / (d @ q)
        x, g = x + t * d, g + t * q
        d = -g + (g @ q) / (d @ q) * d
        path.append(x)
    raise ArithmeticError("out of steps")


def _step(f, grad, x, d, search, c2):
    if search:
        return search(lambda t: f(x + t * d))
    return wolfe(lambda t: f(x + t * d), lambda t: grad(x + t * d) @ d, 1e-4, c2)


def nonlinear_cg(f, grad, x0, eps, search=None, restart=None, max_iter=10_000):
    path, d = [x0], 0
    for k in range(max_iter):
        x, g = path[-1], grad(path[-1])
        if norm(g) <= eps:
            return x, path
        fresh = k == 0 or (restart and k % restart == 0)
        d = -g if fresh else -g + (norm(g) / norm(grad(path[-2]))) ** 2 * d
        if g @ d >= 0:
            d = -g
        path.append(x + _step(f, grad, x, d, search, 0.1) * d)
    raise ArithmeticError("out of steps")


def lbfgs(f, grad, x0, eps, search=None, memory=5, max_iter=10_000):
    """gamma is 1, and s a difference of iterates."""
    path, identity = [x0], np.eye(len(x0))
    for _ in range(max_iter):
        x, recent, h = path[-1], path[-memory - 1 :], identity
        if norm(grad(x)) <= eps:
            return x, path
        changes = np.diff([grad(point) for point in recent], axis=0)
        for s, y in zip(np.diff(recent, axis=0), changes):
            v = identity - np.outer(s, y) / (s @ y)
            h = v @ h @ v.T + np.outer(s, s) / (s @ y)
        d = -h @ grad(x)
        path.append(x + _step(f, grad, x, d, search, 0.9) * d)
    raise ArithmeticError("out of steps")
