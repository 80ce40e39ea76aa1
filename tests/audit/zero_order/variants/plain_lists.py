"""Lists in place of arrays, unit directions, both signs at once, and contractions inside only."""

import math


def _moved(x, t, d):
    return [a + t * b for a, b in zip(x, d)]


def _axes(n):
    return [[float(i == j) for j in range(n)] for i in range(n)]


def _go(f, x, d, search):
    t = search(lambda t: f(_moved(x, t, d)))
    return _moved(x, t, d), t


def coordinate_descent(f, x0, eps, search, max_iter=1000):
    x, path = list(x0), [list(x0)]
    for _ in range(max_iter):
        squares = 0
        for axis in _axes(len(x)):
            x, t = _go(f, x, axis, search)
            squares += t * t
        path.append(x)
        if squares < eps**2:
            return [x, path]
    raise ArithmeticError


def powell(f, x0, eps, search, max_iter=1000):
    x, n, path = list(x0), len(x0), [list(x0)]
    for k in range(max_iter):
        if k % n == 0:
            directions = _axes(n)
        for d in directions:
            x, _ = _go(f, x, d, search)
        if (length := math.dist(x, path[-1])) > 1e-12:
            directions = [*directions[1:], [(a - b) / length for a, b in zip(x, path[-1])]]
            x, _ = _go(f, path[-1], directions[-1], search)
        path.append(x)
        if k % n == 0 and math.dist(x, path[-2]) < eps:
            return x, path
    raise ArithmeticError


def explore(f, x, step):
    y, lowest = list(x), f(x)
    for axis in _axes(len(x)):
        value, trial = min((f(z), z) for z in (_moved(y, step, axis), _moved(y, -step, axis)))
        if value < lowest:
            y, lowest = trial, value
    return y


def hooke_jeeves(f, x0, step, eps, max_iter=10_000):
    x, before, path = list(x0), None, [list(x0)]
    for _ in range(max_iter):
        y = list(explore(f, [2 * a - b for a, b in zip(x, before or x)], step))
        if f(y) < f(x):
            before, x = x, y
            path.append(x)
            continue
        if before is None and step <= eps:
            return x, path
        before, step = None, step / 2 if step > eps else step
    raise ArithmeticError


def nelder_mead(f, simplex, eps, max_iter=5000):
    pairs, simplices = [(f(x), list(x)) for x in simplex], []
    while len(simplices) <= max_iter:
        pairs.sort()
        simplices.append([x for _, x in reversed(pairs)])
        (lowest, best), (highest, worst) = pairs[0], pairs[-1]
        if all(math.dist(x, best) < eps for _, x in pairs):
            return best, simplices
        centre = [sum(column) / len(best) for column in zip(*(x for _, x in pairs[:-1]))]

        def trial(t, centre=centre, worst=worst):
            x = [(1 + t) * z - t * w for z, w in zip(centre, worst)]
            return f(x), x

        reflected = trial(1)
        if reflected[0] < lowest:
            pairs[-1] = min(reflected, trial(2))
        elif reflected[0] < pairs[-2][0]:
            pairs[-1] = reflected
        elif (inside := trial(-0.5))[0] < highest:
            pairs[-1] = inside
        else:
            halved = ([(a + b) / 2 for a, b in zip(x, best)] for _, x in pairs[1:])
            pairs[1:] = [(f(x), x) for x in halved]
    raise ArithmeticError
