"""Overwrites its arguments, spends every call that is allowed, and takes the textbook's options."""

import numpy as np


def coordinate_descent(f, x0, eps, search, max_iter=1000):
    x, path = x0, [x0.copy()]
    f(x)
    while len(path) <= max_iter:
        for i in range(len(x)):

            def phi(t, i=i):
                x[i] = t
                return f(x)

            x[i] = search(phi)
            f(x)
        path.append(x.copy())
        if np.linalg.norm(path[-1] - path[-2]) <= eps:
            f(x)
            return x, path
    raise OverflowError


def powell(f, x0, eps, search, max_iter=1000):
    x, n, path = x0, len(x0), [x0.copy()]

    def go(d):
        x[:] += search(lambda t: f(x + t * d)) * d
        f(x)

    for k in range(max_iter):
        if k % n == 0:
            directions = list(np.eye(n))
            go(directions[-1])
        start = x.copy()
        for d in directions:
            go(d)
        directions = [*directions[1:], x - start]
        go(directions[-1])
        path.append(x.copy())
        if k % n == 0 and np.linalg.norm(x - path[-2]) <= eps:
            return x, path
    raise ArithmeticError


def explore(f, x, step):
    lowest = f(x)
    for i in range(len(x)):
        x[i] += step
        if not (value := f(x)) < lowest:
            x[i] -= 2 * step
            if not (value := f(x)) < lowest:
                x[i] += step
                continue
        lowest = value
    f(x)
    return x


def hooke_jeeves(f, x0, step, eps, max_iter=10_000):
    x, path, moves = x0, [x0.copy()], 0
    while step > eps:
        y = np.array(explore(f, x.copy(), step))
        if not f(y) < f(x):
            step /= 2
            path.append(x.copy())
            continue
        while True:
            if (moves := moves + 1) > max_iter:
                raise ArithmeticError
            x, y = y, np.array(explore(f, 2 * y - x, step))
            path.append(x.copy())
            if not f(y) < f(x):
                break
    return x, path


def nelder_mead(f, simplex, eps, max_iter=5000):
    values, simplices = [f(x) for x in simplex], [simplex.copy()]
    for _ in range(max_iter):
        best, *_, worst = order = np.argsort(values)
        if np.linalg.norm(simplex - simplex[best], axis=1).max() < eps:
            f(simplex[best])
            return simplex[best], simplices
        centre = (simplex.sum(axis=0) - simplex[worst]) / (len(simplex) - 1)
        new = 2 * centre - simplex[worst]
        value, lowest, second = f(new), values[best], values[order[-2]]
        if value < values[worst]:
            simplex[worst], values[worst] = new, value
        if value < lowest:
            if (further := f(2 * new - centre)) < lowest:
                simplex[worst], values[worst] = 2 * new - centre, further
        elif value >= second:
            new = (centre + simplex[worst]) / 2
            if (value := f(new)) < values[worst]:
                simplex[worst], values[worst] = new, value
            else:
                simplex += (simplex[best] - simplex) / 2
                values = [f(x) for x in simplex]
        simplices.append(simplex.copy())
    raise ArithmeticError
