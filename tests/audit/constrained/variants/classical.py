"""Bisection, FISTA, the weight r, backtracking with tight centring, and lexicographic ties."""

import numpy as np


def project_simplex(v, total=1.0):
    low, high = v.min() - total, v.max()
    for _ in range(70):
        level = (low + high) / 2
        if np.maximum(v - level, 0).sum() > total:
            low = level
        else:
            high = level
    return np.maximum(v - level, 0)


def projected_gradient(grad, project, x0, lipschitz, eps, accelerated=False, max_iter=10_000):
    x = y = project(x0)
    t, path = 1.0, [x]
    while len(path) <= max_iter:
        new = project(y - (1 / lipschitz) * grad(y))
        path.append(new)
        if np.linalg.norm(lipschitz * (y - new)) <= eps:
            return new, np.array(path)
        following = (1 + np.sqrt(1 + 4 * t**2)) / 2
        y = new + (t - 1) / following * (new - x) if accelerated else new
        x, t = new, following
    raise ArithmeticError


def frank_wolfe(grad, vertex, x0, eps, max_iter=10_000):
    path = [x0.copy()]
    for k in range(1, max_iter + 1):
        s = vertex(grad(x0))
        if grad(x0) @ x0 - grad(x0) @ s < eps:
            return x0, path
        x0 *= 1 - 2 / (k + 1)
        x0 += 2 / (k + 1) * s
        path.append(x0.copy())
    raise ArithmeticError


def penalty(f, g, h, x0, eps, minimize, r=1.0, growth=10.0, max_iter=20):
    path = [x0]
    for k in range(max_iter):

        def penalized(z, weight=r * growth**k):
            return f(z) + weight * (np.sum(np.clip(g(z), 0, None) ** 2) + np.sum(h(z) ** 2))

        x = path[-1] + minimize(lambda p: penalized(path[-1] + p))
        path.append(x)
        print(k, f(x))
        if np.all(g(x) < eps) and np.all(np.abs(h(x)) < eps):
            return x, path
    raise ArithmeticError


def barrier(f, grad, hess, a, b, x0, eps, t=1.0, growth=10.0, max_iter=1000):
    def phi(z):
        s = b - a @ z
        return t * f(z) - np.log(s).sum() if s.min() > 0 else np.inf

    x, path = x0, [x0]
    while True:
        d = 1 / (b - a @ x)
        gradient = t * grad(x) + a.T @ d
        step = -np.linalg.inv(t * hess(x) + a.T @ np.diag(d**2) @ a) @ gradient
        squared = -gradient @ step
        if squared / 2 <= 1e-7:
            if len(b) / t < eps:
                return x, path
            t *= growth
            continue
        if len(path) > max_iter:
            raise ArithmeticError
        share, here = 1.0, phi(x)
        while phi(x + share * step) > here - 0.1 * share * squared:
            share *= 0.5
        x = x + share * step
        path.append(x)


def simplex_method(c, a, b, max_iter=1000):
    m, n = a.shape
    table = np.block([[a, np.eye(m), b[:, None]], [c, np.zeros(m + 1)]])
    basis, path = list(range(n, n + m)), [np.zeros(n)]
    for _ in range(max_iter):
        j = table[m, :-1].argmin()
        if table[m, j] >= -1e-9:
            return path[-1], path
        rows = [i for i in range(m) if table[i, j] > 1e-9]
        if not rows:
            raise OverflowError
        for column in [-1, *range(n, n + m)]:
            least = min(table[i, column] / table[i, j] for i in rows)
            rows = [i for i in rows if table[i, column] / table[i, j] <= least + 1e-9]
        i = rows[0]
        table[i] /= table[i, j]
        for other in range(m + 1):
            if other != i:
                table[other] -= table[other, j] * table[i]
        basis[i] = j
        x = np.array([table[basis.index(k), -1] if k in basis else 0 for k in range(n)])
        if abs(x - path[-1]).max() > 1e-9:
            path.append(x)
    raise ArithmeticError
