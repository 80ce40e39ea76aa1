"""Each loop updates before it tests. FISTA begins one step early, F is scaled, the centring goes on
to rounding, and Bland's rule is kept for degenerate vertices."""

import numpy as np


def project_simplex(v, total=1.0):
    running = level = 0.0
    for count, entry in enumerate(sorted(v, reverse=True), 1):
        running += entry
        if entry > (running - total) / count:
            level = (running - total) / count
    v -= level
    v[v < 0] = 0
    return v


def projected_gradient(grad, project, x0, lipschitz, eps, accelerated=False, max_iter=10_000):
    x, previous, t, path = x0, x0, 1.0, [x0]
    for _ in range(max_iter):
        before, t = t, 0.5 + (0.25 + t * t) ** 0.5
        beta = (before - 1) / t * accelerated
        y = (1 + beta) * x - beta * previous
        previous, x = x, project((lipschitz * y - grad(y)) / lipschitz)
        if not np.array_equal(x, previous):
            path.append(x)
        if np.linalg.norm(x - y) < eps / lipschitz:
            return x, path
    raise FloatingPointError


def frank_wolfe(grad, vertex, x0, eps, max_iter=10_000):
    x, path = x0, []
    while len(path) < max_iter:
        path.append(x)
        g = grad(x)
        way = vertex(g) - x
        x = x + way * 2 / (len(path) + 1)
        if abs(g @ way) <= eps:
            return path[-1], np.array(path)
    raise FloatingPointError


def penalty(f, g, h, x0, eps, minimize, r=1.0, growth=10.0, max_iter=20):
    def violations(z):
        return np.hstack([np.where(g(z) > 0, g(z), 0), h(z)])

    x, path, worst = x0, [x0.copy()], np.inf
    while worst > eps:
        if len(path) > max_iter:
            raise FloatingPointError
        x += minimize(lambda p, r=r, x=x: f(x + p) / r + np.linalg.norm(violations(x + p)) ** 2 / 2)
        path.append(x.copy())
        worst, r = np.abs(violations(x)).max(initial=0), r * growth
    return x, path


def barrier(f, grad, hess, a, b, x0, eps, t=1.0, growth=10.0, max_iter=1000):
    x, path = x0, [x0]
    for _ in range(max_iter):
        rows = a / (b - a @ x)[:, None]
        factor = np.linalg.cholesky(t * hess(x) + rows.T @ rows)
        half = np.linalg.solve(factor, t * grad(x) + rows.sum(axis=0))
        l = np.linalg.norm(half)
        x = x - np.linalg.solve(factor.T, half) / (1 + l)
        path.append(x)
        if l < 1e-9:
            if len(b) / t <= eps:
                return x, path
            t *= growth
    raise FloatingPointError


def simplex_method(c, a, b, max_iter=1000):
    m, n = a.shape
    table = np.block([[a, np.eye(m), b[:, None]], [c, np.zeros(m + 1)]])
    basis, path = np.arange(n, n + m), [np.zeros(n)]
    while (improving := np.flatnonzero(table[m, :-1] < -1e-9)).size:
        j = improving[0] if table[:m, -1].min() <= 1e-9 else improving[-1]
        rows = np.flatnonzero(table[:m, j] > 1e-9)
        if not rows.size or len(path) > max_iter:
            raise FloatingPointError
        i = min(rows, key=lambda i: (round(table[i, -1] / table[i, j], 9), basis[i]))
        pivot = table[i] / table[i, j]
        table -= table[:, [j]] * pivot
        table[i], basis[i] = pivot, j
        path.append(np.bincount(basis, table[:m, -1], n + m)[:n])
    return path[-1], path
