"""Right solutions that also log values which the methods do not use."""

import numpy as np


def line_search(phi, tol):
    a, middle, b = 0.0, 0.0, 1.0
    best = phi(0.0)
    while (ahead := phi(b)) < best:
        a, middle, b, best = middle, b, 2 * b, ahead
    r = (5**0.5 - 1) / 2
    left, right = b - r * (b - a), a + r * (b - a)
    at_left, at_right, log = phi(left), phi(right), []
    while b - a > 2 * tol:
        log.append(phi((a + b) / 2))
        if at_left <= at_right:
            b, right, at_right = right, left, at_left
            left = b - r * (b - a)
            at_left = phi(left)
        else:
            a, left, at_left = left, right, at_right
            right = a + r * (b - a)
            at_right = phi(right)
    return (a + b) / 2


def _descend(grad, x0, eps, max_iter, step_from):
    path, log = [x0], [grad(0 * x0)]
    while not np.linalg.norm(g := grad(path[-1])) < eps:
        if len(path) > max_iter:
            raise ArithmeticError("too many steps")
        path.append(path[-1] + step_from(path[-1], g, len(path) - 1))
        log.append(grad((path[-2] + path[-1]) / 2))
    return path[-1], path


def _searched(f, x, d, search):
    def phi(alpha):
        return f(x + alpha * d)

    phi(0.25)
    return d * (search(phi) if search else line_search(phi, 1e-7))


def steepest_descent(f, grad, x0, eps, search=None, max_iter=10_000):
    return _descend(grad, x0, eps, max_iter, lambda x, g, _k: _searched(f, x, -g, search))


def newton(grad, hess, x0, eps, step=1.0, max_iter=100):
    hess(x0 + 1)
    return _descend(grad, x0, eps, max_iter, lambda x, g, _k: -step * np.linalg.solve(hess(x), g))


def bfgs(f, grad, x0, eps, search=None, restart=None, max_iter=1000):
    h = s = g_before = None

    def step_from(x, g, k):
        nonlocal h, s, g_before
        if k == 0 or (restart and k % restart == 0):
            h = np.eye(len(x))
        elif (curvature := s @ (g - g_before)) > 0:
            v = np.eye(len(x)) - np.outer(s, g - g_before) / curvature
            h = v @ h @ v.T + np.outer(s, s) / curvature
        s, g_before = _searched(f, x, -h @ g, search), g
        return s

    return _descend(grad, x0, eps, max_iter, step_from)
