"""Recursion and lists. Elimination, no last plain step, full steps near the centre, and the revised
simplex method."""

import numpy as np


def project_simplex(v, total=1.0):
    def level(kept):
        mean = (sum(kept) - total) / len(kept)
        above = [entry for entry in kept if entry > mean]
        return mean if len(above) == len(kept) else level(above)

    return [max(entry - level(list(v)), 0) for entry in v]


def projected_gradient(grad, project, x0, lipschitz, eps, accelerated=False, max_iter=10_000):
    def go(path):
        k, x = len(path) - 1, path[-1]
        y = x + (k - 1) / (k + 2) * (x - path[-2]) if accelerated and k else x
        new = project(y - grad(y) / lipschitz)
        is_short = lipschitz * np.linalg.norm(new - y) < eps
        if is_short and not accelerated:
            return list(x), path
        if k == max_iter:
            raise ArithmeticError
        return (list(new), [*path, new]) if is_short else go([*path, new])

    return go([x0])


def frank_wolfe(grad, vertex, x0, eps, max_iter=10_000):
    def go(x, k):
        g = grad(x)
        s = vertex(g)
        if -np.dot(g, s - x) <= eps:
            return list(x), (list(x),)
        if k == max_iter:
            raise ArithmeticError
        answer, rest = go((k * x + 2 * s) / (k + 2), k + 1)
        return answer, (list(x), *rest)

    return go(x0, 0)


def penalty(f, g, h, x0, eps, minimize, r=1.0, growth=10.0, max_iter=20):
    def violations(x):
        return [max(entry, 0) for entry in g(x)] + list(h(x))

    if max_iter == 0:
        raise ArithmeticError
    x = x0 + minimize(lambda p: f(x0 + p) + r * sum(v * v for v in violations(x0 + p)) / 2)
    if max(map(abs, violations(x)), default=0) <= eps:
        return list(x), [x0, x]
    answer, rest = penalty(f, g, h, x, eps, minimize, r * growth, growth, max_iter - 1)
    return answer, [x0, *rest]


def barrier(f, grad, hess, a, b, x0, eps, t=1.0, growth=10.0, max_iter=1000):
    """On f plus 1/t times the barrier, with the decrement rescaled, and one call of hess."""
    curvature = hess(x0)

    def go(path, t):
        x = path[-1]
        rows = [row / (side - row @ x) for row, side in zip(a, b)]
        gradient = grad(x) + sum(rows) / t
        step = np.linalg.solve(curvature + sum(np.outer(row, row) for row in rows) / t, -gradient)
        l = max(-t * gradient @ step, 0) ** 0.5
        if l <= 0.01:
            return (list(x), path) if len(b) <= eps * t else go(path, t * growth)
        if len(path) > max_iter:
            raise ArithmeticError
        return go([*path, x + (step if l <= 0.25 else step / (1 + l))], t)

    return go([x0], t)


def simplex_method(c, a, b, max_iter=1000):
    m, n = a.shape
    columns, costs = np.hstack([a, np.eye(m)]), np.append(c, np.zeros(m))

    def go(basis, path):
        inverse = np.linalg.inv(columns[:, basis])
        sides, point = inverse @ b, np.zeros(n + m)
        point[basis] = sides
        path = [*path, list(point[:n])]
        reduced = costs - costs[basis] @ inverse @ columns
        j = next((j for j in range(n + m) if reduced[j] < -1e-9), None)
        if j is None:
            return path[-1], path
        column = inverse @ columns[:, j]
        ratios = [(round(sides[i] / column[i], 9), basis[i]) for i in range(m) if column[i] > 1e-9]
        if not ratios or len(path) > max_iter:
            raise ArithmeticError
        return go([j if k == min(ratios)[1] else k for k in basis], path)

    return go(list(range(n, n + m)), [])
