"""Recursion throughout; a golden section that keeps a triple; BFGS without any matrix."""

import functools

import numpy as np

GOLDEN = (1 + 5**0.5) / 2


def line_search(phi, tol):
    """Starts from the uneven triple that the walk leaves, and returns the best point."""
    phi = functools.cache(phi)

    def walk(a, m, b):
        if phi(m) >= phi(a):
            return (a, a, m) if m <= tol else walk(a, m / 10, m)
        return (a, m, b) if phi(b) >= phi(m) else walk(m, b, b + 2 * (b - m))

    def narrow(a, m, b):
        if max(m - a, b - m) <= tol:
            return m
        u = m + ((b if b - m > m - a else a) - m) / GOLDEN**2
        if phi(u) < phi(m):
            return narrow(m, u, b) if u > m else narrow(a, u, m)
        return narrow(a, m, u) if u > m else narrow(u, m, b)

    return narrow(*walk(0.0, 0.1, 0.3))


def _iterate(move, grad, path, eps, left):
    g = grad(path[-1])
    if g @ g < eps * eps:
        return path[-1], path
    if left == 0:
        raise ArithmeticError("out of steps")
    return _iterate(move, grad, [*path, move(path[-1], g)], eps, left - 1)


def _along(f, x, d, search):
    search = search or functools.partial(line_search, tol=1e-7)
    return x + search(lambda alpha: f(x + alpha * d)) * d


def steepest_descent(f, grad, x0, eps, search=None, max_iter=10_000):
    return _iterate(lambda x, g: _along(f, x, -g, search), grad, [x0], eps, max_iter)


def newton(grad, hess, x0, eps, step=1.0, max_iter=100):
    def move(x, g):
        values, vectors = np.linalg.eigh(hess(x))
        if np.abs(values).min() <= 1e-14 * np.abs(values).max():
            raise ZeroDivisionError("singular Hessian")
        return x - step * vectors @ (vectors.T @ g / values)

    return _iterate(move, grad, [x0], eps, max_iter)


def _apply(h, pairs, v):
    if not pairs:
        return h @ v
    s, y = pairs[-1]
    share = s @ v / (s @ y)
    inner = _apply(h, pairs[:-1], v - share * y)
    return inner + (share - y @ inner / (s @ y)) * s


def bfgs_update(h, s, y):
    return np.column_stack([_apply(h, [(s, y)], unit) for unit in np.eye(len(s))])


def bfgs(f, grad, x0, eps, search=None, restart=None, max_iter=1000):
    seen = []

    def move(x, g):
        if len(seen) == restart:
            seen.clear()
        seen.append((x, g))
        pairs = [(new[0] - old[0], new[1] - old[1]) for old, new in zip(seen, seen[1:])]
        return _along(f, x, -_apply(np.eye(len(x)), pairs, g), search)

    return _iterate(move, grad, [x0], eps, max_iter)


def is_positive_definite(matrix):
    return not matrix.size or (np.linalg.det(matrix) > 0 and is_positive_definite(matrix[:-1, :-1]))


def is_local_minimum(grad, hess, x, eps):
    return np.linalg.norm(grad(x)) < eps and np.all(np.linalg.eigvalsh(hess(x)) > 0)


def descent_rate(matrix):
    values = np.linalg.svd(matrix, compute_uv=False)
    return (values[0] - values[-1]) / (values[0] + values[-1])
