"""No NumPy: lists for vectors, its own elimination, Jacobi's rotations for eigenvalues."""

import itertools
import math


def _dot(u, v):
    return sum(float(a) * float(b) for a, b in zip(u, v))


def _moved(x, alpha, d):
    return [float(a + alpha * b) for a, b in zip(x, d)]


def _eye(n):
    return [[int(i == j) for j in range(n)] for i in range(n)]


def _solve(a, b):
    rows = [[*map(float, row), float(value)] for row, value in zip(a, b)]
    for k in range(len(rows)):
        rows[k:] = sorted(rows[k:], key=lambda row: -abs(row[k]))
        rows[k] = [value / rows[k][k] for value in rows[k]]
        for i in set(range(len(rows))) - {k}:
            rows[i] = _moved(rows[i], -rows[i][k], rows[k])
    return [row[-1] for row in rows]


def _determinant(rows):
    if not rows:
        return 1
    minors = ([row[:j] + row[j + 1 :] for row in rows[1:]] for j in range(len(rows)))
    return sum((-1) ** j * rows[0][j] * _determinant(minor) for j, minor in enumerate(minors))


def line_search(phi, tol):
    """Needs no walk: one bracket holds every step that may be asked for. A tie moves both ends."""
    a, b, share = 0, 2000, (3 - math.sqrt(5)) / 2
    left = right = None
    while (b - a) / 2 > tol:
        left = left or (a + share * (b - a), phi(a + share * (b - a)))
        right = right or (b - share * (b - a), phi(b - share * (b - a)))
        if left[1] < right[1]:
            b, left, right = right[0], None, left
        elif left[1] > right[1]:
            a, left, right = left[0], right, None
        else:
            a, b, left, right = left[0], right[0], None, None
    return a + (b - a) / 2


def _alpha(f, x, d, search):
    search = search or (lambda phi: line_search(phi, 1e-6))
    return search(lambda alpha: f(_moved(x, alpha, d)))


def steepest_descent(f, grad, x0, eps, search=None, max_iter=10_000):
    path = [list(x0)]
    while not math.hypot(*(g := grad(path[-1]))) < eps:
        if len(path) == max_iter + 1:
            raise ArithmeticError
        d = [-value for value in g]
        path.append(_moved(path[-1], _alpha(f, path[-1], d, search), d))
    return [path[-1], path]


def newton(grad, hess, x0, eps, step=1.0, max_iter=100):
    path = [tuple(x0)]
    while not math.hypot(*(g := grad(path[-1]))) < eps:
        if len(path) == max_iter + 1:
            raise ArithmeticError
        path.append(tuple(_moved(path[-1], -step, _solve(hess(path[-1]), g))))
    return path[-1], tuple(path)


def bfgs_update(h, s, y):
    sy, hy, n = _dot(s, y), [_dot(row, y) for row in h], len(s)
    if sy <= 1e-10:
        return h
    weight = (sy + _dot(y, hy)) / sy**2
    return [
        [h[i][j] + weight * s[i] * s[j] - (hy[i] * s[j] + s[i] * hy[j]) / sy for j in range(n)]
        for i in range(n)
    ]


def bfgs(f, grad, x0, eps, search=None, restart=None, max_iter=1000):
    x, g, h, age = list(x0), grad(x0), _eye(len(x0)), 0
    path = [x]
    while not math.hypot(*g) < eps:
        if len(path) == max_iter + 1:
            raise ArithmeticError
        d = [-_dot(row, g) for row in h]
        new = _moved(x, _alpha(f, x, d, search), d)
        new_g, age = grad(new), age + 1
        if age == restart:
            h, age = _eye(len(x)), 0
        else:
            h = bfgs_update(h, _moved(new, -1, x), _moved(new_g, -1, g))
        x, g = new, new_g
        path.append(x)
    return x, path


def is_positive_definite(matrix):
    rows = matrix.tolist()
    return all(_determinant([row[: k + 1] for row in rows[: k + 1]]) > 0 for k in range(len(rows)))


def is_local_minimum(grad, hess, x, eps):
    if math.hypot(*grad(list(x))) >= eps:
        return False
    return is_positive_definite(hess(list(x)))


def descent_rate(matrix):
    a, n = matrix.tolist(), len(matrix)
    for i, j in list(itertools.combinations(range(n), 2)) * 12:
        if a[i][j]:
            gap = a[i][i] - a[j][j]
            angle = math.atan(2 * a[i][j] / gap) / 2 if gap else math.pi / 4
            cos, sin = math.cos(angle), math.sin(angle)
            for _ in range(2):
                pairs = list(zip(a[i], a[j]))
                a[i] = [cos * u + sin * v for u, v in pairs]
                a[j] = [cos * v - sin * u for u, v in pairs]
                a = [list(column) for column in zip(*a)]
    diagonal = sorted(a[k][k] for k in range(n))
    return (diagonal[-1] - diagonal[0]) / (diagonal[-1] + diagonal[0])
