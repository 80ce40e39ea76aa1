"""Swann's walk, a counted golden section, an iterative solve, and a search before the stop."""

import math

import numpy as np

RATIO = (math.sqrt(5) - 1) / 2


def line_search(phi, tol):
    a, here, step = 0.0, 0.0, 1e-4
    while phi(here + step) < phi(here):
        a, here, step = here, here + step, 2 * step
    width = here + step - a
    low, high = phi(a + RATIO**2 * width), phi(a + RATIO * width)
    for _ in range(max(0, math.ceil(math.log(tol / width, RATIO)))):
        if low > high:
            a, width = a + RATIO**2 * width, RATIO * width
            low, high = high, phi(a + RATIO * width)
        else:
            width *= RATIO
            low, high = phi(a + RATIO**2 * width), low
    return a + (RATIO**2 if low < high else RATIO) * width


def _move(f, x, d, search):
    if search is not None:
        return search(lambda alpha: f(x + alpha * d)) * d
    # Its own search runs along the unit vector, with the tolerance scaled to match.
    length = np.linalg.norm(d)
    if length == 0:
        return d
    return line_search(lambda t: f(x + t * d / length), 1e-9 * length) * d / length


def steepest_descent(f, grad, x0, eps, search=None, max_iter=10_000):
    """Works out each move before it tests the stop, and drops the last one."""
    path, x = [], x0
    while len(path) <= max_iter:
        path.append(x)
        g = grad(x)
        move = _move(f, x, -g, search)
        if np.linalg.norm(g) < eps:
            return x, path
        x = x + move
    raise ArithmeticError("no convergence")


def _krylov_solve(h, g):
    """The least residual over a growing Krylov space, as in GMRES, to a relative 1e-8."""
    basis = (g / np.linalg.norm(g))[:, None]
    for _ in range(len(g)):
        s = basis @ np.linalg.lstsq(h @ basis, g, rcond=None)[0]
        if np.linalg.norm(h @ s - g) <= 1e-8 * np.linalg.norm(g):
            return s
        basis = np.linalg.qr(np.column_stack([basis, h @ basis[:, -1]]))[0]
    raise ArithmeticError("singular Hessian")


def newton(grad, hess, x0, eps, step=1.0, max_iter=100):
    path = [x0]
    for _ in range(max_iter + 1):
        x = path[-1]
        if np.linalg.norm(grad(x)) < eps:
            return x, path
        path.append(x - step * _krylov_solve(hess(x), grad(x)))
    raise ArithmeticError("no convergence")


def bfgs_update(h, s, y):
    """DFP plus the rank-one term that turns it into BFGS."""
    hy = h @ y
    w = s / (s @ y) - hy / (y @ hy)
    return h + np.outer(s, s) / (s @ y) - np.outer(hy, hy) / (y @ hy) + (y @ hy) * np.outer(w, w)


def bfgs(f, grad, x0, eps, search=None, restart=None, max_iter=1000):
    """Updates only when the next step needs it, under a relative test of the curvature."""
    path, gradients = [x0], [grad(x0)]
    for k in range(max_iter + 1):
        if np.linalg.norm(gradients[k]) < eps:
            return path[k], path
        if k % (restart or max_iter + 1) == 0:
            h = np.eye(len(x0))
        else:
            s, y = path[k] - path[k - 1], gradients[k] - gradients[k - 1]
            if s @ y > 1e-12 * np.linalg.norm(s) * np.linalg.norm(y):
                h = bfgs_update(h, s, y)
        path.append(path[k] + _move(f, path[k], -h @ gradients[k], search))
        gradients.append(grad(path[-1]))
    raise ArithmeticError("no convergence")


def is_positive_definite(matrix):
    scaled = matrix / np.abs(matrix).max()
    return min(np.linalg.det(scaled[:k, :k]) for k in range(1, len(matrix) + 1)) > 1e-14


def is_local_minimum(grad, hess, x, eps):
    try:
        np.linalg.cholesky(hess(x))
    except np.linalg.LinAlgError:
        return False
    return bool(np.linalg.norm(grad(x)) <= eps)


def descent_rate(matrix):
    values = np.linalg.eigvals(matrix).real
    return np.ptp(values) / (values.max() + values.min())
